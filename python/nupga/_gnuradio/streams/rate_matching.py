"""Rate matching and recovery as blocks of their own, around the mother code's blocks."""

import numpy as np
from numpy.typing import NDArray

from ..._code import Code, checked_code
from .frame_block import FrameBlock


def _places_in_mother_frame(code: Code) -> NDArray[np.intp]:
    """Return, for each bit of the code's frame, its index in a frame of the mother code."""
    extension = code.mother_length + np.arange(len(code.extension_positions))
    return np.concatenate([code.sent_positions, extension])


class rate_matcher_bb(FrameBlock):
    """Reads frames of code.mother and writes frames of code, one bit per byte."""

    def __init__(self, code: Code) -> None:
        self._places = _places_in_mother_frame(checked_code(code))
        super().__init__(
            "nupga_rate_matcher", (code.mother.length, code.length), np.uint8, [np.uint8]
        )

    def _convert(self, frames: NDArray[np.uint8]) -> list[NDArray[np.uint8]]:
        return [frames.take(self._places, axis=1)]


class rate_recovery_ff(FrameBlock):
    """Reads soft frames of code and writes soft frames of code.mother.

    A shortened bit becomes -inf, a punctured bit 0, and a repeated bit the sum of its copies, in
    which NaN counts as 0. A frame of nothing but erasures stays so, and the decoder fails it.
    """

    def __init__(self, code: Code) -> None:
        self._places = _places_in_mother_frame(checked_code(code))
        self._shortened = code.shortened_positions
        self._size = code.mother.length
        super().__init__("nupga_rate_recovery", (code.length, self._size), np.float32, [np.float32])

    def _convert(self, frames: NDArray[np.float32]) -> list[NDArray[np.float32]]:
        received = np.where(np.isnan(frames), 0, frames)
        places = self._places + self._size * np.arange(len(frames))[:, None]
        sums = np.bincount(places.ravel(), received.ravel(), len(frames) * self._size)
        with np.errstate(over="ignore"):
            recovered = sums.reshape(len(frames), self._size).astype(np.float32)
        # Certain and opposite copies of a bit cancel.
        recovered[np.isnan(recovered)] = 0
        recovered[np.ix_(received.any(axis=1), self._shortened)] = -np.inf
        return [recovered]
