"""The block that turns a BER sink's totals into the rates of the moment."""

import time
from collections import deque
from typing import Any, NamedTuple

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ..._code.arguments import whole_count
from ..guard import guarded
from .block import Listener, handler
from .pmts import excerpt

_COUNTS = pmt.intern("counts")
_TOTALS = ("frames", "bit_errors", "frame_errors")
_POINT_SECONDS = 0.2
_POINTS_AVERAGED = 5
_POLL_MILLISECONDS = 50
# What a rate of 0 is drawn as.
_LOWEST_RATE = 1e-9


class _Totals(NamedTuple):
    seconds: float
    frames: int = 0
    bit_errors: int = 0
    frame_errors: int = 0
    bits: int = 0
    good_bits: int = 0


class error_rate_meter(Listener, gr.sync_block):
    """A BER sink's port "counts" in, and its error rates over the last second out.

    Five times a second, outputs 0 and 1 give a vector of the last `history` values of log10 BER
    and log10 FER, the oldest first.
    """

    def __init__(self, frame_bits: int, history: int = 100) -> None:
        self.set_frame_bits(frame_bits)
        points = whole_count("history", history, 2**16)
        if points < 2:
            raise ValueError(f"history is {history}: keep 2 or more points")
        super().__init__("nupga_error_rate_meter", None, [(np.float32, points)] * 2)
        self._history = np.full((2, points), np.log10(_LOWEST_RATE))
        self._totals = _Totals(time.monotonic())
        self._earlier = deque([self._totals], maxlen=_POINTS_AVERAGED + 1)
        self._due = self._ber = self._fer = self._throughput = 0.0
        # The vector sink of GNU Radio 3.10.5 draws the second vector that it is given.
        self.set_output_multiple(2)
        self.set_blkd_input_timer_value(_POLL_MILLISECONDS)
        self._listen(_COUNTS, self._take)

    def set_frame_bits(self, frame_bits: int) -> None:
        """Set the size of the frames that are counted from now on."""
        if (bits := whole_count("frame_bits", frame_bits, 2**31)) < 1:
            raise ValueError(f"frame_bits is {frame_bits}: use the code's payload")
        self._frame_bits = bits

    def ber(self) -> float:
        """Return the share of wrong bits."""
        return self._ber

    def fer(self) -> float:
        """Return the share of wrong frames."""
        return self._fer

    def throughput(self) -> float:
        """Return the bits a second in frames without errors."""
        return self._throughput

    def summary(self) -> str:
        """Return all three as a line of text."""
        return f"BER {self._ber:.1e}, FER {self._fer:.1e}, {self._throughput / 1e3:.0f} kb/s"

    def start(self) -> bool:
        self._due = time.monotonic()
        return True

    @guarded
    def work(self, input_items: list[Any], output_items: list[NDArray[np.float32]]) -> int:
        if time.monotonic() < self._due:
            return 0
        self._due += _POINT_SECONDS
        self._earlier.append(self._totals)
        span = _Totals(*np.subtract(self._totals, self._earlier[0]).tolist())
        self._ber = span.bit_errors / max(span.bits, 1)
        self._fer = span.frame_errors / max(span.frames, 1)
        self._throughput = span.good_bits / max(span.seconds, _POINT_SECONDS)
        newest = np.log10(np.maximum([self._ber, self._fer], _LOWEST_RATE))
        self._history = np.column_stack([self._history[:, 1:], newest])
        for output, line in zip(output_items, self._history, strict=True):
            output[:2] = line
        return 2

    @handler
    def _take(self, message: Any) -> None:
        counts = pmt.to_python(message)
        if not isinstance(counts, dict) or not counts.keys() >= set(_TOTALS):
            raise TypeError(f'{excerpt(message)} has no totals: connect a BER sink\'s "counts"')
        frames, bit_errors, frame_errors = (int(counts[name]) for name in _TOTALS)
        last = self._totals
        if frames < last.frames or bit_errors < last.bit_errors or frame_errors < last.frame_errors:
            # The sink has been reset.
            last = _Totals(last.seconds)
            self._earlier.clear()
            self._earlier.append(last)
        new_bits = (frames - last.frames) * self._frame_bits
        lost_bits = (frame_errors - last.frame_errors) * self._frame_bits
        self._totals = _Totals(
            time.monotonic(),
            frames,
            bit_errors,
            frame_errors,
            last.bits + new_bits,
            last.good_bits + new_bits - lost_bits,
        )
