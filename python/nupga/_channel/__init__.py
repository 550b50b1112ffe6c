"""What lies between encoder and decoder, for arrays: modulation, fading and their theory."""

from .fading import fade
from .modulation import (
    MODULATIONS,
    constellation_of,
    demodulate,
    modulate,
    modulation_of,
    whole_symbols,
)

__all__ = [
    "MODULATIONS",
    "constellation_of",
    "demodulate",
    "fade",
    "modulate",
    "modulation_of",
    "whole_symbols",
]
