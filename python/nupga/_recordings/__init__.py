"""Reads and writes recordings of complex samples: SigMF, WAV and raw."""

from .files import created, files_of, open_recording, write_recording
from .names import FORMATS
from .recording import Rates, Recording, Samples

__all__ = [
    "FORMATS",
    "Rates",
    "Recording",
    "Samples",
    "created",
    "files_of",
    "open_recording",
    "write_recording",
]
