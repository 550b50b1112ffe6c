"""The reference decoder as a block."""

from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from ..._code import Code
from ..._codec.frames import unwatched
from ..._native_blocks import FrameBlock, FrameRole, OneSidedReport
from ..._reference import ReferenceDecoder
from .frame_coder import FrameCoder

_NAME = "nupga_reference_decoder"


class reference_decoder_fb(FrameBlock):
    """ReferenceDecoder with the ports of decoder_fb: LLRs in; bits and optional verdicts out."""

    def __init__(
        self, code: Code, list_size: int = 8, exact: bool = False, prune: float = 0.0
    ) -> None:
        def make_coder(code: Code, reads_mother: bool) -> FrameCoder:
            return _Decoding(code.mother if reads_mother else code, list_size, exact, prune)

        super().__init__(_NAME, FrameRole.decoder, 4, [1, 1], code, make_coder)


class _Decoding(FrameCoder):
    def __init__(self, code: Code, list_size: int, exact: bool, prune: float) -> None:
        super().__init__(np.float32, code.length, code.payload)
        self._decoder = unwatched(ReferenceDecoder(code, list_size, exact, prune))
        self._report = OneSidedReport()

    def convert(self, frames: NDArray[np.float32]) -> tuple[NDArray[Any], NDArray[Any]]:
        bits, ok = self._decoder.decode(frames)
        for frame, passed in zip(frames, ok, strict=True):
            if line := self._report.look(frame, 1, int(not passed)):
                gr.logger(_NAME).warn(line)
        return bits, ok
