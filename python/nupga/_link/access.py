"""Decides when a station may send on a frequency that it shares."""

import math
from random import Random

from .bursts import Burst
from .header import BROADCAST, Label
from .round_trip import RoundTrip

# A receiver notices a burst within this, so a longer silence means that a turn is over.
_GAP_SYMBOLS = 1024
# No burst is added to a turn that has lasted this long, and four round trips.
_TURN_SYMBOLS = 32_000
_FEWEST_SLOTS, _MOST_SLOTS = 2.0, 32.0
# What a turn that is answered leaves of the slots. One that is not doubles them.
_EASING = 0.85


class SharedChannel:
    """Stations take turns. A turn is a run of bursts to one station, which then answers.

    After the answer, or the time for it, each station that has something to send waits for a
    random time, and the first to send is heard by the others.
    """

    def __init__(self, symbol_rate: float, round_trip: RoundTrip, random: Random) -> None:
        self._gap = _GAP_SYMBOLS / symbol_rate
        self._turn = _TURN_SYMBOLS / symbol_rate
        self._round_trip = round_trip
        self._random = random
        self._quiet_since = -math.inf
        self._answer_is_due = False
        self._slots = _FEWEST_SLOTS
        self._share = 0.0
        self._is_unanswered = False
        self._turn_ends = -math.inf

    def sense(self, now: float) -> None:
        """Note that a burst is on the air."""
        self._quiet_since = max(self._quiet_since, now)

    def ended(self, label: Label, now: float) -> None:
        """Note the end of any station's burst, this one's too."""
        self.sense(now)
        self._answer_is_due = not label.is_answer and label.destination != BROADCAST
        self._share = self._random.random()

    def answered(self) -> None:
        """Note that this station's turn has been answered."""
        self._is_unanswered = False
        self._slots = max(self._slots * _EASING, _FEWEST_SLOTS)

    def may_answer(self, now: float) -> bool:
        return now >= self._quiet_since + self._gap

    def may_begin(self, now: float) -> bool:
        """Return whether a turn may begin."""
        # Another station's burst is noticed about half a round trip after it has begun.
        slot = max((self._round_trip.seconds or 0) / 2, self._gap)
        wait = self._round_trip.timeout() if self._answer_is_due else self._gap
        return now >= self._quiet_since + wait + self._share * self._present_slots() * slot

    def begin(self, burst: Burst, now: float) -> None:
        """Note the first burst of a turn."""
        self._slots = self._present_slots()
        self._is_unanswered = burst.label.destination != BROADCAST
        self._turn_ends = now + max(self._turn, 4 * (self._round_trip.seconds or 0))

    def may_go_on(self, now: float) -> bool:
        """Return whether a burst may follow the one that has just left."""
        return now < self._turn_ends

    def _present_slots(self) -> float:
        return min(self._slots * (2 if self._is_unanswered else 1), _MOST_SLOTS)
