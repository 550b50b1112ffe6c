"""A station's time, counted in received samples."""

import math
import time
from collections.abc import Callable

# Two of HackRF's buffers, the largest pieces in which a device takes and gives samples.
_MOST_AHEAD = 2**18
_STALL_SECONDS = 2.0


class SampleClock:
    """Runs as fast as the air does, in a simulation too, and however loaded the machine is.

    With `fills`, it waits for the stream that is sent, which in a simulation can fall behind.
    While nothing is received it follows the wall clock, so that no PDU waits for good.
    """

    def __init__(self, sample_rate: float, fills: bool, warn: Callable[[str], None]) -> None:
        self._sample_rate = sample_rate
        self._warn: Callable[[str], None] | None = warn
        self._seconds = 0.0
        self._most_credit = _MOST_AHEAD if fills else math.inf
        self._credit = self._most_credit
        self._stalls_at = math.inf

    def start(self) -> None:
        self._stalls_at = time.monotonic() + _STALL_SECONDS

    def sent(self, samples: int) -> None:
        self._credit = min(self._credit + samples, self._most_credit)

    def received(self, samples: int) -> None:
        counted = min(samples, self._credit)
        self._credit -= counted
        self._seconds += counted / self._sample_rate
        self.start()

    def now(self) -> float:
        """Return the seconds since the first start."""
        if (stalled := time.monotonic() - self._stalls_at) > 0:
            self._seconds += stalled
            self._stalls_at += stalled
            if self._warn:
                self._warn(
                    f"no samples have come in for {_STALL_SECONDS:g} s, and the link keeps time by "
                    "them: check the source, or in a simulation leave fill on"
                )
                self._warn = None
        return self._seconds
