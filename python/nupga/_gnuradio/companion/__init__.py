"""What the block definitions in grc/ call, as nupga._companion.

Programs that GRC has generated call logged_errors() and whole(), so those two must stay.
"""

from .callbacks import callback, dependent_callbacks, remake_callback
from .editor import allow_typing, evaluate
from .running import logged_errors, whole

__all__ = [
    "allow_typing",
    "callback",
    "dependent_callbacks",
    "evaluate",
    "logged_errors",
    "remake_callback",
    "whole",
]
