"""The reference decoder as a block."""

from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from ..._code import Code
from ..._native_blocks import OneSidedReport
from ..._reference import ReferenceDecoder
from .frame_block import FrameBlock


class reference_decoder_fb(FrameBlock):
    """ReferenceDecoder with the ports of decoder_fb: LLRs in; bits and optional verdicts out."""

    def __init__(
        self, code: Code, list_size: int = 8, exact: bool = False, prune: float = 0.0
    ) -> None:
        self._decoder = ReferenceDecoder(code, list_size, exact, prune)
        self._report = OneSidedReport()
        super().__init__(
            "nupga_reference_decoder", (code.length, code.payload), np.float32, [np.uint8, np.uint8]
        )

    def _convert(self, frames: NDArray[np.float32]) -> tuple[NDArray[Any], NDArray[Any]]:
        bits, ok = self._decoder.decode(frames)
        for frame, passed in zip(frames, ok, strict=True):
            if line := self._report.look(frame, 1, int(not passed)):
                gr.logger(self.name()).warn(line)
        return bits, ok
