"""Decides which round of which packet of format 2 is sent next."""

import math
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pmt

from ..._code.arguments import real_number, whole_count
from ..._link.acks import ROUND_NUMBERS, Ack
from .packet import Packet
from .pmts import TX_TIME
from .source import is_power_of_ten

SEQUENCE_NUMBERS = 2**32
# Half of what a receiver keeps of failed packets.
MAX_WINDOW = 32


def sequence_numbers() -> Iterator[int]:
    """Count from a random start, so that a restarted sender's packets are not taken for old."""
    number = secrets.randbelow(SEQUENCE_NUMBERS)
    while True:
        yield number
        number = (number + 1) % SEQUENCE_NUMBERS


@dataclass
class _Open:
    last_sent: Packet
    # When the next round is due. None while the last one is being written.
    deadline: float | None = None


class RoundSchedule:
    """The packets that have been begun, and neither acknowledged nor sent in all their rounds."""

    def __init__(
        self, rounds: int, ack_timeout: float, window: int, warn: Callable[[str], None]
    ) -> None:
        self._rounds = whole_count("rounds", rounds, 2**63)
        self._timeout = real_number("ack_timeout", ack_timeout, "seconds")
        self._window = whole_count("window", window, 2**63)
        if self._rounds < 1:
            raise ValueError(f"rounds is {rounds}: send each packet in 1 or more")
        if not 0 <= self._timeout < math.inf:
            raise ValueError(f"ack_timeout is {ack_timeout}: use seconds, or 0 not to wait")
        if not 1 <= self._window <= MAX_WINDOW:
            raise ValueError(f"window is {window}: use 1 to {MAX_WINDOW} packets")
        self._warn = warn
        self.given_up = 0
        self._numbers = sequence_numbers()
        self._next_number = next(self._numbers)
        # By sequence number, the oldest first.
        self._open: dict[int, _Open] = {}

    def is_idle(self) -> bool:
        return not self._open

    def has_room(self) -> bool:
        """Return whether a new packet is within the window of the oldest open one."""
        oldest = next(iter(self._open), self._next_number)
        return (self._next_number - oldest) % SEQUENCE_NUMBERS < self._window

    def begin(self, packet: Packet) -> Packet:
        """Return a new packet's first round."""
        first = packet._replace(sequence=self._next_number)
        self._open[first.sequence] = _Open(first)
        self._next_number = next(self._numbers)
        return first

    def due(self, now: float) -> Packet | None:
        """Return a further round, if one is due. Those returned before count as written by now."""
        for entry in self._open.values():
            if entry.deadline is None:
                entry.deadline = now + self._timeout
        for sequence, entry in list(self._open.items()):
            if entry.deadline is None or entry.deadline > now:
                continue
            sent = entry.last_sent
            if sent.round + 1 < self._rounds:
                tags = [tag for tag in sent.tags if not pmt.eq(tag[0], TX_TIME)]
                further = sent._replace(round=sent.round + 1, tags=tags, counted=True)
                self._open[sequence] = _Open(further)
                return further
            del self._open[sequence]
            if self._timeout:
                self._give_up()
        return None

    def acknowledge(self, ack: Ack) -> None:
        """Close a delivered packet, or make a failed one due. A stale answer changes nothing."""
        if entry := self._open.get(ack.sequence):
            if ack.delivered:
                del self._open[ack.sequence]
            elif ack.round == entry.last_sent.round % ROUND_NUMBERS:
                entry.deadline = -math.inf

    def _give_up(self) -> None:
        self.given_up += 1
        if is_power_of_ten(self.given_up):
            self._warn(
                f"gave up a packet after {self._rounds} rounds, {self.given_up} so far: check the "
                'way back to the port "acks", or raise rounds or ack_timeout'
            )
