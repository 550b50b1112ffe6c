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
# The random wait is up to so many slots. Each unanswered turn in a row doubles them, up to twice.
_SLOTS_ALONE, _SLOTS_WITH_RIVALS, _MOST_DOUBLINGS = 2, 16, 2
# A station is alone after so many answered turns of its own with no sign of another sender.
_TURNS_UNTIL_ALONE = 16


class SharedChannel:
    """Stations take turns. A turn is a run of bursts to one station, which then answers.

    After the answer, or the time for it, each station that has something to send waits for a
    random time, and the first to send is heard by the others. An answer ends every station's
    backing off. If it ended only the winner's, that one would keep the frequency for good.
    """

    def __init__(
        self, address: int, symbol_rate: float, round_trip: RoundTrip, random: Random
    ) -> None:
        self._address = address
        self._gap = _GAP_SYMBOLS / symbol_rate
        self._turn = _TURN_SYMBOLS / symbol_rate
        self._round_trip = round_trip
        self._random = random
        self._quiet_since = -math.inf
        self._answer_is_due = False
        self._share = 0.0
        # Those begun since any station last answered.
        self._unanswered_turns = 0
        self._turns_until_alone = 0
        self._turn_ends = -math.inf

    def sense(self, now: float) -> None:
        """Note that a burst is on the air."""
        self._quiet_since = max(self._quiet_since, now)

    def ended(self, label: Label, now: float) -> None:
        """Note the end of any station's burst, this one's too."""
        self.sense(now)
        self._answer_is_due = not label.is_answer and label.destination != BROADCAST
        self._share = self._random.random()
        if (label.destination if label.is_answer else label.source) != self._address:
            self._turns_until_alone = _TURNS_UNTIL_ALONE
        elif label.is_answer:
            self._turns_until_alone -= 1
        if label.is_answer:
            self._unanswered_turns = 0

    def may_answer(self, now: float) -> bool:
        return now >= self._quiet_since + self._gap

    def may_begin(self, now: float) -> bool:
        """Return whether a turn may begin."""
        # Another station's burst is noticed about half a round trip after it has begun.
        slot = max(self._round_trip.shortest() / 2, self._gap)
        wait = self._round_trip.timeout() if self._answer_is_due else self._gap
        return now >= self._quiet_since + wait + self._share * self._slots() * slot

    def begin(self, burst: Burst, now: float) -> None:
        """Note the first burst of a turn."""
        if self._unanswered_turns:
            self._turns_until_alone = _TURNS_UNTIL_ALONE
        self._unanswered_turns += burst.label.destination != BROADCAST
        self._turn_ends = now + max(self._turn, 4 * self._round_trip.shortest())

    def may_go_on(self, now: float) -> bool:
        """Return whether a burst may follow the one that has just left."""
        return now < self._turn_ends

    def _slots(self) -> int:
        if self._turns_until_alone <= 0 and not self._unanswered_turns:
            return _SLOTS_ALONE
        return _SLOTS_WITH_RIVALS << min(self._unanswered_turns, _MOST_DOUBLINGS)
