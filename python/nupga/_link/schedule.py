"""Decides which round of which packet is sent next. The caller tells the time."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

Item = TypeVar("Item")
_AT_ONCE = -math.inf


@dataclass
class Attempt(Generic[Item]):
    """An open packet, and the last of its rounds that was handed out."""

    number: int
    item: Item
    round: int = 0
    due_at: float = math.inf


class RetrySchedule(Generic[Item]):
    """The packets that have been begun, and neither confirmed nor given up.

    A further round is due when the last one has failed, or `timeout` after it has left. In place
    of a round beyond `rounds`, the packet goes to `give_up`. Numbers count up and never wrap.
    """

    def __init__(
        self,
        rounds: int,
        window: float,
        first_number: int,
        give_up: Callable[[Item], None],
        timeout: float = math.inf,
    ) -> None:
        self._rounds = rounds
        self._window = window
        self._give_up = give_up
        self._timeout = timeout
        self._next_number = first_number
        # By number, the oldest first.
        self._open: dict[int, Attempt[Item]] = {}

    def __len__(self) -> int:
        return len(self._open)

    def oldest(self) -> int:
        """Return the number below which every packet is closed."""
        return next(iter(self._open), self._next_number)

    def numbers(self) -> range:
        """Return the numbers from the oldest open packet to the newest that was begun."""
        return range(self.oldest(), self._next_number)

    def attempts(self) -> list[Attempt[Item]]:
        """Return the open packets, the oldest first."""
        return list(self._open.values())

    def has_room(self) -> bool:
        """Return whether a new packet is within the window of the oldest open one."""
        return len(self.numbers()) < self._window

    def begin(self, item: Item) -> Attempt[Item]:
        """Open a packet, and return its first round."""
        attempt = self._open[self._next_number] = Attempt(self._next_number, item)
        self._next_number += 1
        return attempt

    def due(self, now: float) -> Attempt[Item] | None:
        """Return a further round of the oldest packet that needs one."""
        for attempt in [attempt for attempt in self._open.values() if attempt.due_at <= now]:
            if attempt.round + 1 < self._rounds:
                attempt.round += 1
                attempt.due_at = math.inf
                return attempt
            del self._open[attempt.number]
            self._give_up(attempt.item)
        return None

    def left(self, number: int, round: int, now: float) -> None:
        """Start the timer of a round that has been sent in full, or start it anew."""
        self._make_due(number, round, now + self._timeout)

    def fail(self, number: int, round: int) -> None:
        """Make the next round due at once. News of an earlier round changes nothing."""
        self._make_due(number, round, _AT_ONCE)

    def close(self, number: int) -> Item | None:
        """Send a packet no more, and return it unless it was closed already."""
        attempt = self._open.pop(number, None)
        return attempt.item if attempt else None

    def close_all(self) -> list[Item]:
        """Send no open packet any more, and return them all."""
        attempts, self._open = self.attempts(), {}
        return [attempt.item for attempt in attempts]

    def round_of(self, number: int) -> int | None:
        """Return the last round of a packet, if it is open."""
        attempt = self._open.get(number)
        return attempt.round if attempt else None

    def _make_due(self, number: int, round: int, time: float) -> None:
        attempt = self._open.get(number)
        if attempt and attempt.round == round and attempt.due_at != _AT_ONCE:
            attempt.due_at = time
