"""Tells the time of a sample from a source's tags."""

import contextlib
import math
from collections import deque
from typing import Any, NamedTuple

import pmt

RX_TIME = pmt.intern("rx_time")
_RX_RATE = pmt.intern("rx_rate")


class _Mark(NamedTuple):
    offset: int
    seconds: int
    fraction: float
    sample_rate: float | None


class StreamClock:
    """Remembers the tags rx_time and rx_rate, as a UHD source writes them, for `memory` samples.

    A given sample rate overrules rx_rate, which resamplers pass on unchanged.
    """

    def __init__(self, sample_rate: float | None, memory: int) -> None:
        self._sample_rate = sample_rate
        self._follows_tags = sample_rate is None
        self._memory = memory
        self._marks: deque[_Mark] = deque()

    def lacks_rate(self) -> bool:
        """Return whether there is a time, but no rate to count on from it."""
        return bool(self._marks) and self._sample_rate is None

    def read(self, tags: list[Any], first: int) -> None:
        """Take the tags of the samples from offset `first` on. Malformed ones are passed over."""
        while len(self._marks) > 1 and self._marks[1].offset < first - self._memory:
            self._marks.popleft()
        for tag in sorted(tags, key=lambda tag: int(tag.offset)):
            with contextlib.suppress(TypeError, ValueError, RuntimeError, IndexError):
                if pmt.eq(tag.key, RX_TIME):
                    self._set_time(tag.offset, tag.value)
                elif self._follows_tags and pmt.eq(tag.key, _RX_RATE):
                    self._set_rate(tag.offset, pmt.to_double(tag.value))

    def time_at(self, offset: int) -> tuple[int, float] | None:
        """Return the whole seconds and their fraction at a sample, if they are known."""
        mark = next((mark for mark in reversed(self._marks) if mark.offset <= offset), None)
        if mark is None or (mark.sample_rate is None and offset > mark.offset):
            return None
        elapsed = (offset - mark.offset) / (mark.sample_rate or 1)
        carry, fraction = divmod(mark.fraction + elapsed, 1)
        return (mark.seconds + int(carry), fraction) if 0 <= mark.seconds + carry < 2**63 else None

    def _set_time(self, offset: int, time: Any) -> None:
        seconds = pmt.to_uint64(pmt.tuple_ref(time, 0))
        fraction = pmt.to_double(pmt.tuple_ref(time, 1))
        self._marks.append(_Mark(offset, seconds, fraction, self._sample_rate))

    def _set_rate(self, offset: int, sample_rate: float) -> None:
        if 0 < sample_rate < math.inf:
            self._sample_rate = sample_rate
            if time := self.time_at(offset):
                self._marks.append(_Mark(offset, *time, sample_rate))
