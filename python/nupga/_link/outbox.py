"""Brings PDUs to one other station, or finds out that it cannot."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from .acks import ROUND_NUMBERS, SEQUENCE_NUMBERS, unwrapped
from .bursts import Burst, Mode
from .header import SERIALS, Answer, Data, Label, Poll
from .rates import RateChooser
from .round_trip import RoundTrip
from .schedule import Attempt, RetrySchedule

_WINDOW = 128
_ROUNDS = 64
# With so many bursts overdue, only polls are sent until an answer comes.
_MOST_OVERDUE = 3
_LONGEST_PAUSE_SECONDS = 3.0
_FEWEST_POLLS = 4
_BURSTS_KEPT = 4 * _WINDOW
_HEADER_SIZE = len(Data(None, 0, 0, b"").to_bytes())


class Parcel(NamedTuple):
    """A PDU, with whatever the caller wants back in the report on it."""

    pdu: bytes
    token: object
    offered_at: float


@dataclass
class _Packet:
    parcel: Parcel
    last: Burst | None = None


@dataclass
class _Sent:
    burst: Burst
    begun_at: float
    # The packet's, unless it is a poll.
    number: int | None = None
    left_at: float = math.inf


class Outbox:
    """Sends a further round of a packet only when an answer shows that it is missing.

    Silence is met with polls, which are short. `report` gets each parcel once, with the reason
    why it was given up, or None if it was delivered.
    """

    def __init__(
        self,
        label: Label,
        rates: RateChooser,
        round_trip: RoundTrip,
        patience: float,
        random: Random,
        report: Callable[[Parcel, str | None], None],
    ) -> None:
        self.rates = rates
        self.round_trip = round_trip
        # That of the last burst with a PDU.
        self.mode: Mode | None = None
        self._label = label._replace(serial=random.randrange(SERIALS))
        self._patience = patience
        self._random = random
        self._report = report
        self._waiting: deque[Parcel] = deque()
        self._schedule: RetrySchedule[_Packet] = RetrySchedule(
            _ROUNDS,
            _WINDOW,
            random.randrange(SEQUENCE_NUMBERS),
            lambda packet: report(packet.parcel, "no_rounds_left"),
        )
        self._unanswered: deque[_Sent] = deque(maxlen=_BURSTS_KEPT)
        # Polls since the last answer, when the first of them was sent, and the wait after the last.
        self._polls = 0
        self._polling_since = 0.0
        self._pause = 0.0

    def __len__(self) -> int:
        return len(self._waiting) + len(self._schedule)

    def add(self, parcel: Parcel) -> None:
        self._waiting.append(parcel)

    def next_burst(self, now: float, snr_db: float | None, is_deaf: bool) -> Burst | None:
        """Return what to send now. `snr_db` is that at which the other station is heard.

        While a station is deaf, in the middle of its turn, no answer is overdue.
        """
        if self._is_in_touch(now, is_deaf) and (attempt := self._next_attempt(now)):
            sent = _Sent(self._round_of(attempt, now, snr_db), now, attempt.number)
        elif self._needs_poll(now):
            sent = _Sent(self._poll(now, snr_db), now)
        else:
            return None
        self._unanswered.append(sent)
        return sent.burst

    def left(self, now: float) -> None:
        """Start the timer of the last burst, which has now been sent in full."""
        if self._unanswered:
            self._unanswered[-1].left_at = min(self._unanswered[-1].left_at, now)

    def take(self, answer: Answer, now: float) -> float | None:
        """Close what has been delivered, and repeat what is missing.

        Return how long the answer took, or None if it is stale.
        """
        if not (named := self._forget_until(answer)):
            return None
        self._polls = 0
        seconds = max(now - named.left_at, 0)
        self.round_trip.measure(seconds)
        awaited = unwrapped(answer.number, self._schedule.oldest())
        held = answer.held
        if awaited > self._schedule.numbers().stop:
            # It has restarted, and knows none of our numbers yet.
            awaited, held = self._schedule.oldest(), 0

        def has_arrived(number: int) -> bool:
            return number < awaited or bool(held << 1 >> (number - awaited) & 1)

        if answer.snr_db is not None:
            self.rates.forecast.report(answer.snr_db, named.begun_at)
            if named.number is not None and named.burst.round == 0:
                size = len(named.burst.payload)
                self.rates.judge(named.burst.mode, size, answer.snr_db, has_arrived(named.number))
        under_way = {sent.number for sent in self._unanswered}
        for attempt in self._schedule.attempts():
            if attempt.number < awaited:
                self._schedule.close(attempt.number)
                self._report(attempt.item.parcel, None)
            elif not has_arrived(attempt.number) and attempt.number not in under_way:
                self._schedule.fail(attempt.number, attempt.round)
        return seconds

    def give_up(self, reason: str, offered_until: float = math.inf) -> None:
        """Report the parcels that were offered by a time, and send them no more."""
        for attempt in self._schedule.attempts():
            if attempt.item.parcel.offered_at <= offered_until:
                self._schedule.close(attempt.number)
                self._report(attempt.item.parcel, reason)
        while self._waiting and self._waiting[0].offered_at <= offered_until:
            self._report(self._waiting.popleft(), reason)
        if not self:
            # A new parcel gets all the patience, and its poll goes at once.
            self._polling_since, self._pause = math.inf, 0

    def _is_in_touch(self, now: float, is_deaf: bool) -> bool:
        if self._polls or self.round_trip.seconds is None:
            return False
        return (
            is_deaf
            or len(self._unanswered) < _MOST_OVERDUE
            or now < self._unanswered[_MOST_OVERDUE - 1].left_at + self.round_trip.timeout()
        )

    def _next_attempt(self, now: float) -> Attempt[_Packet] | None:
        attempt = self._schedule.due(now)
        if not attempt and self._waiting and self._schedule.has_room():
            return self._schedule.begin(_Packet(self._waiting.popleft()))
        return attempt

    def _round_of(self, attempt: Attempt[_Packet], now: float, snr_db: float | None) -> Burst:
        packet, last = attempt.item, attempt.item.last
        size = _HEADER_SIZE + len(packet.parcel.pdu)
        mode = self.rates.choose(size, now)
        if last and not _needs_new_code(last, mode):
            mode = self.rates.choose_further(last.mode, size, now)
            packet.last = last._replace(mode=mode, round=last.round + 1)
        else:
            span = attempt.number - self._schedule.oldest()
            frame = Data(snr_db, attempt.number, span, packet.parcel.pdu)
            packet.last = Burst(self._new_label(), frame.to_bytes(), mode)
        self.mode = mode
        return packet.last

    def _needs_poll(self, now: float) -> bool:
        if self._unanswered:
            left_at = self._unanswered[-1].left_at
            if now < left_at + (self._pause if self._polls else self.round_trip.timeout()):
                return False
            if self._polls >= _FEWEST_POLLS and left_at >= self._polling_since + self._patience:
                self.give_up("no_answer", left_at - self._patience)
        return bool(self)

    def _poll(self, now: float, snr_db: float | None) -> Burst:
        if not self._polls or self._polling_since == math.inf:
            self._polls, self._polling_since = 0, now
        timeout = self.round_trip.timeout()
        # A weak link loses several polls in a row, so the pauses grow slowly. Chance parts two
        # stations whose polls have collided.
        growth = 1.3 ** min(self._polls, 100)
        self._pause = max(min(timeout * growth, _LONGEST_PAUSE_SECONDS), timeout)
        self._pause *= self._random.uniform(1, 1.5)
        self._polls += 1
        return Burst(self._new_label(), Poll(snr_db, self._schedule.oldest()).to_bytes())

    def _new_label(self) -> Label:
        self._label = self._label._replace(serial=(self._label.serial + 1) % SERIALS)
        return self._label

    def _forget_until(self, answer: Answer) -> _Sent | None:
        """Return the burst that an answer names. Those before it will get no answer any more."""
        for count, sent in enumerate(self._unanswered, 1):
            if (sent.burst.label.serial, sent.burst.round) == (answer.serial, answer.round):
                for _ in range(count):
                    self._unanswered.popleft()
                return sent
        return None


def _needs_new_code(last: Burst, suitable: Mode) -> bool:
    """Return whether to start again rather than add a round to what the receiver has combined.

    Interference may have spoilt that by the last round. And the first was of little use if the
    channel has collapsed, as only two rounds bring new code bits.
    """
    has_collapsed = last.round == 0 and 2.5 * suitable.rate < last.mode.rate
    return has_collapsed or last.round + 1 == ROUND_NUMBERS
