"""Learns how long an answer takes."""

from collections import deque

_RECENT = 8
# A guess that is too short costs only a few polls.
_FIRST_GUESS_SECONDS = 0.25


class RoundTrip:
    """The time from a burst's leaving to its answer's arrival, smoothed as in RFC 6298."""

    def __init__(self, answer_seconds: float) -> None:
        self.seconds: float | None = None
        self._answer_seconds = answer_seconds
        self._deviation = 0.0
        self._recent: deque[float] = deque(maxlen=_RECENT)

    def measure(self, seconds: float) -> None:
        self._recent.append(seconds)
        if self.seconds is None:
            self.seconds, self._deviation = seconds, seconds / 2
        else:
            self._deviation += (abs(seconds - self.seconds) - self._deviation) / 4
            self.seconds += (seconds - self.seconds) / 8

    def shortest(self) -> float:
        """Return what an answer has lately taken that no other burst held up, or 0."""
        return min(self._recent, default=0)

    def timeout(self) -> float:
        """Return how long to wait for an answer."""
        if self.seconds is None:
            return _FIRST_GUESS_SECONDS + 4 * self._answer_seconds
        return self.seconds + max(4 * self._deviation, self.seconds / 4) + self._answer_seconds
