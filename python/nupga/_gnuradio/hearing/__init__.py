"""What burst_receiver and `nupga receive` share around the C++ receiver."""

from .advice import Wording, advice
from .tuner import Tuner, checked_shift

__all__ = ["Tuner", "Wording", "advice", "checked_shift"]
