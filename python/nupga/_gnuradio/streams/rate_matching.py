"""Rate matching and recovery as blocks of their own, around the mother code's blocks."""

import numpy as np
from numpy.typing import NDArray

from ..._code import Code
from ..._native_blocks import FrameBlock, FrameRole
from .frame_coder import FrameCoder


class rate_matcher_bb(FrameBlock):
    """Reads frames of code.mother and writes frames of code, one bit per byte."""

    def __init__(self, code: Code) -> None:
        super().__init__("nupga_rate_matcher", FrameRole.rate_matcher, 1, [1], code, _Matcher)


class rate_recovery_ff(FrameBlock):
    """Reads soft frames of code and writes soft frames of code.mother.

    A shortened bit becomes -inf, a punctured bit 0, and a repeated bit the sum of its copies, in
    which NaN counts as 0. A frame of nothing but erasures stays so, and the decoder fails it.
    """

    def __init__(self, code: Code) -> None:
        super().__init__("nupga_rate_recovery", FrameRole.rate_recovery, 4, [4], code, _Recovery)


def _places_in_mother_frame(code: Code) -> NDArray[np.intp]:
    """Return, for each bit of the code's frame, its index in a frame of the mother code."""
    extension = code.mother_length + np.arange(len(code.extension_positions))
    return np.concatenate([code.sent_positions, extension])


class _Matcher(FrameCoder):
    """Frames that the encoder has matched itself pass as they are."""

    def __init__(self, code: Code, reads_mother: bool) -> None:
        super().__init__(np.uint8, (code.mother if reads_mother else code).length, code.length)
        self._places = _places_in_mother_frame(code) if reads_mother else np.arange(code.length)

    def convert(self, frames: NDArray[np.uint8]) -> list[NDArray[np.uint8]]:
        return [frames.take(self._places, axis=1)]


class _Recovery(FrameCoder):
    def __init__(self, code: Code, reads_mother: bool) -> None:
        code = code.mother if reads_mother else code
        super().__init__(np.float32, code.length, code.mother.length)
        self._places = _places_in_mother_frame(code)
        self._shortened = code.shortened_positions

    def convert(self, frames: NDArray[np.float32]) -> list[NDArray[np.float32]]:
        size = self.output_items
        received = np.where(np.isnan(frames), 0, frames)
        places = self._places + size * np.arange(len(frames))[:, None]
        sums = np.bincount(places.ravel(), received.ravel(), len(frames) * size)
        with np.errstate(over="ignore"):
            recovered = sums.reshape(len(frames), size).astype(np.float32)
        # Certain and opposite copies of a bit cancel.
        recovered[np.isnan(recovered)] = 0
        recovered[np.ix_(received.any(axis=1), self._shortened)] = -np.inf
        return [recovered]
