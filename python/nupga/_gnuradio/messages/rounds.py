"""The rounds that burst_transmitter sends of each packet of format 2."""

import math
from collections.abc import Callable

import pmt

from ..._code.arguments import real_number, whole_count
from ..._link.acks import ROUND_NUMBERS, SEQUENCE_NUMBERS, Ack, sequence_numbers, unwrapped
from ..._link.schedule import Attempt, RetrySchedule
from .packet import Packet
from .pmts import TX_TIME
from .source import is_power_of_ten

# Half of what a receiver keeps of failed packets.
MAX_WINDOW = 32


class Rounds:
    """Joins the retry schedule to the transmitter's settings, packets and acknowledgements."""

    def __init__(
        self, rounds: int, ack_timeout: float, window: int, warn: Callable[[str], None]
    ) -> None:
        self._rounds = whole_count("rounds", rounds, 2**63)
        timeout = real_number("ack_timeout", ack_timeout, "seconds")
        window = whole_count("window", window, 2**63)
        if self._rounds < 1:
            raise ValueError(f"rounds is {rounds}: send each packet in 1 or more")
        if not 0 <= timeout < math.inf:
            raise ValueError(f"ack_timeout is {ack_timeout}: use seconds, or 0 not to wait")
        if not 1 <= window <= MAX_WINDOW:
            raise ValueError(f"window is {window}: use 1 to {MAX_WINDOW} packets")
        self._waits_for_acks = timeout > 0
        self.given_up = 0
        self._warn = warn
        self._told_of_acks = False
        self._last: Packet | None = None
        self._schedule: RetrySchedule[Packet] = RetrySchedule(
            self._rounds, window, next(sequence_numbers()), self._give_up, timeout
        )

    def is_idle(self) -> bool:
        return not self._schedule

    def next_round(self, now: float, new: Callable[[], Packet | None]) -> Packet | None:
        """Return a further round that is due, or if there is room, the first of a new packet.

        The round returned before has been written by now.
        """
        if self._last:
            self.left(self._last, now)
        attempt = self._schedule.due(now)
        if not attempt and self._schedule.has_room() and (packet := new()):
            attempt = self._schedule.begin(packet)
        self._last = _round_of(attempt) if attempt else None
        return self._last

    def left(self, packet: Packet, now: float) -> None:
        """Start the timer of a round, or start it anew."""
        self._schedule.left(unwrapped(packet.sequence, self._schedule.oldest()), packet.round, now)

    def acknowledge(self, ack: Ack) -> None:
        """Close a delivered packet, or make a failed one due. A stale answer changes nothing."""
        if not self._waits_for_acks and not self._told_of_acks:
            self._told_of_acks = True
            self._warn(
                "acknowledgements arrive, but with an ack_timeout of 0 nothing waits for them: set "
                "packet_format=2, rounds and ack_timeout, or use burst_transceiver"
            )
        number = unwrapped(ack.sequence, self._schedule.oldest())
        round = self._schedule.round_of(number)
        if ack.delivered:
            self._schedule.close(number)
        elif round is not None and round % ROUND_NUMBERS == ack.round:
            self._schedule.fail(number, round)

    def _give_up(self, packet: Packet) -> None:
        if not self._waits_for_acks:
            return
        self.given_up += 1
        if is_power_of_ten(self.given_up):
            self._warn(
                f"gave up the packet that starts with {packet.payload[:8].hex()} after "
                f"{self._rounds} rounds, {self.given_up} so far: check the way back to the port "
                '"acks", or raise rounds or ack_timeout'
            )


def _round_of(attempt: Attempt[Packet]) -> Packet:
    packet = attempt.item._replace(sequence=attempt.number % SEQUENCE_NUMBERS)
    if not attempt.round:
        return packet
    tags = [tag for tag in packet.tags if not pmt.eq(tag[0], TX_TIME)]
    return packet._replace(round=attempt.round, tags=tags, counted=True)
