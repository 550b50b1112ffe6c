"""One end of a link: PDUs and heard bursts in, bursts and PDUs out. The caller tells the time."""

import math
from collections import deque
from dataclasses import dataclass, field
from random import Random
from typing import Any, NamedTuple

from .access import SharedChannel
from .acks import SEQUENCE_NUMBERS
from .bursts import ANSWER_SYMBOLS, Burst, Heard
from .header import BROADCAST, SERIALS, Answer, Data, Label, parse_frame
from .inbox import Inbox
from .outbox import Outbox, Parcel
from .rates import RateChooser
from .round_trip import RoundTrip

# While a station has data of its own, its answers take at most about this share of the air.
_ANSWERS_SHARE = 1 / 8
_LEAST_LINGER_SECONDS = 2.0


@dataclass(frozen=True)
class Settings:
    address: int
    symbol_rate: float
    half_duplex: bool = False
    patience: float = 120.0
    max_queue: int = 100_000


class Received(NamedTuple):
    pdu: bytes
    source: int
    is_broadcast: bool
    metadata: Any


class Report(NamedTuple):
    """The outcome is "delivered", "broadcast" or "given_up", and only the last has a reason."""

    token: Any
    outcome: str
    reason: str | None = None


class LinkState(NamedTuple):
    """Of the link to one station. What is not known yet is None."""

    modulation: str | None = None
    rate: float | None = None
    snr_out_db: float | None = None
    snr_in_db: float | None = None
    round_trip: float | None = None


@dataclass
class _Peer:
    """What a station knows of another."""

    outbox: Outbox
    inbox: Inbox = field(default_factory=Inbox)
    # At which it is heard, and at which it says that it hears.
    snr_in_db: float | None = None
    snr_out_db: float | None = None


class Station:
    """The caller takes what appears in `received` and `reports`. Every PDU gets one report."""

    def __init__(self, settings: Settings, random: Random) -> None:
        self.received: deque[Received] = deque()
        self.reports: deque[Report] = deque()
        self._peers: dict[int, _Peer] = {}
        self._settings = settings
        self._random = random
        self._answer_seconds = ANSWER_SYMBOLS / settings.symbol_rate
        # Over all peers, for what concerns them all.
        self._round_trip = RoundTrip(self._answer_seconds)
        self._channel = None
        if settings.half_duplex:
            self._channel = SharedChannel(
                settings.address, settings.symbol_rate, self._round_trip, random
            )
        self._broadcast_rates = RateChooser()
        self._broadcasts: deque[Parcel] = deque()
        # Those with PDUs for them, in the order in which they are served.
        self._destinations: deque[int] = deque()
        self._owed: deque[int] = deque()
        self._serial = random.randrange(SERIALS)
        self._broadcast_number = random.randrange(SEQUENCE_NUMBERS)
        self._leaving: Burst | None = None
        self._symbols_since_answer = math.inf
        self._addressed_at = -math.inf
        self._waiting = 0

    def waiting(self) -> int:
        """Return how many PDUs have no report yet."""
        return self._waiting

    def state_of(self, address: int) -> LinkState:
        if not (peer := self._peers.get(address)):
            return LinkState()
        modulation, rate = peer.outbox.mode or (None, None)
        round_trip = peer.outbox.round_trip.seconds
        return LinkState(modulation, rate, peer.snr_out_db, peer.snr_in_db, round_trip)

    def is_finished(self, now: float) -> bool:
        """Return whether nothing waits, and no station is likely to ask for an answer again."""
        linger = max(8 * self._round_trip.timeout(), _LEAST_LINGER_SECONDS)
        return not (self._waiting or self._owed) and now >= self._addressed_at + linger

    def fix(self, modulation: str | None, rate: float | None) -> None:
        """Set modulation and rate, or with None leave them to be chosen."""
        for rates in (self._broadcast_rates, *(peer.outbox.rates for peer in self._peers.values())):
            rates.modulation, rates.rate = modulation, rate

    def offer(self, pdu: bytes, destination: int, token: object, now: float) -> None:
        parcel = Parcel(pdu, token, now)
        self._waiting += 1
        if self._waiting > self._settings.max_queue:
            self._report(parcel, "queue_full")
            return
        if destination == BROADCAST:
            self._broadcasts.append(parcel)
        else:
            self._peer(destination).outbox.add(parcel)
        if destination not in self._destinations:
            self._destinations.append(destination)

    def give_up(self, reason: str) -> None:
        """Report every PDU that waits, and send it no more."""
        for peer in self._peers.values():
            peer.outbox.give_up(reason)
        while self._broadcasts:
            self._report(self._broadcasts.popleft(), reason)
        if self._leaving and self._leaving.label.destination == BROADCAST:
            self._leaving = None

    def sense(self, now: float) -> None:
        """Note that a burst is being received."""
        if self._channel:
            self._channel.sense(now)

    def hear(self, heard: Heard, now: float) -> None:
        """Take a burst that has ended. Raises ValueError if it is for us but cannot be read."""
        label, address = heard.label, self._settings.address
        if self._channel:
            self._channel.ended(label, now)
        if label.source in (address, BROADCAST) or label.destination not in (address, BROADCAST):
            return
        frame = parse_frame(heard.payload) if heard.payload else None
        if label.destination == BROADCAST:
            if isinstance(frame, Data):
                self.received.append(Received(frame.pdu, label.source, True, heard.metadata))
            return
        peer = self._peer(label.source)
        peer.snr_in_db = heard.snr_db
        self._addressed_at = now
        if frame and frame.snr_db is not None and heard.round == 0:
            peer.snr_out_db = frame.snr_db
        if isinstance(frame, Answer):
            if (seconds := peer.outbox.take(frame, now)) is not None:
                self._round_trip.measure(seconds)
        elif not label.is_answer:
            if not peer.inbox.owes_answer():
                self._owed.append(label.source)
            peer.inbox.note(label.serial, heard.round, heard.snr_db)
            for pdu, metadata in peer.inbox.take(frame, heard.metadata) if frame else ():
                self.received.append(Received(pdu, label.source, False, metadata))

    def next_burst(self, now: float) -> Burst | None:
        """Return what to send now. The burst returned before must have been sent in full."""
        last, self._leaving = self._leaving, None
        if last:
            self._note_left(last.label, now)
        if self._channel:
            self._leaving = self._next_in_turn(self._channel, last, now)
        elif self._owed and self._symbols_since_answer >= ANSWER_SYMBOLS / _ANSWERS_SHARE:
            self._leaving = self._answer()
        else:
            self._leaving = self._next_for_anyone(now) or self._answer()
        if self._leaving and not self._leaving.label.is_answer:
            self._symbols_since_answer += self._leaving.symbols()
        return self._leaving

    def _next_in_turn(self, channel: SharedChannel, last: Burst | None, now: float) -> Burst | None:
        if last and not last.label.is_answer and channel.may_go_on(now):
            return self._next_for(last.label.destination, now, is_deaf=True)
        if self._owed:
            return self._answer() if channel.may_answer(now) else None
        if channel.may_begin(now) and (burst := self._next_for_anyone(now)):
            channel.begin(burst, now)
            return burst
        return None

    def _next_for_anyone(self, now: float) -> Burst | None:
        for _ in range(len(self._destinations)):
            destination = self._destinations.popleft()
            burst = self._next_for(destination, now)
            if self._broadcasts if destination == BROADCAST else self._peers[destination].outbox:
                self._destinations.append(destination)
            if burst:
                return burst
        return None

    def _next_for(self, destination: int, now: float, is_deaf: bool = False) -> Burst | None:
        if destination == BROADCAST:
            return self._broadcast(now) if self._broadcasts else None
        peer = self._peers[destination]
        return peer.outbox.next_burst(now, peer.snr_in_db, is_deaf)

    def _broadcast(self, now: float) -> Burst:
        self._broadcast_number += 1
        payload = Data(None, self._broadcast_number, 0, self._broadcasts[0].pdu).to_bytes()
        mode = self._broadcast_rates.choose(len(payload), now)
        return Burst(self._new_label(BROADCAST, is_answer=False), payload, mode)

    def _answer(self) -> Burst | None:
        if not self._owed:
            return None
        source = self._owed.popleft()
        self._symbols_since_answer = 0
        answer = self._peers[source].inbox.answer()
        return Burst(self._new_label(source, is_answer=True), answer.to_bytes())

    def _note_left(self, label: Label, now: float) -> None:
        if self._channel:
            self._channel.ended(label, now)
        if label.destination == BROADCAST:
            self._waiting -= 1
            self.reports.append(Report(self._broadcasts.popleft().token, "broadcast"))
        elif not label.is_answer:
            self._peers[label.destination].outbox.left(now)

    def _new_label(self, destination: int, is_answer: bool) -> Label:
        self._serial = (self._serial + 1) % SERIALS
        return Label(self._settings.address, destination, is_answer, self._serial)

    def _peer(self, address: int) -> _Peer:
        if address not in self._peers:
            outbox = Outbox(
                Label(self._settings.address, address, False, 0),
                RateChooser(self._broadcast_rates.modulation, self._broadcast_rates.rate),
                RoundTrip(self._answer_seconds),
                self._settings.patience,
                self._random,
                self._report,
            )
            self._peers[address] = _Peer(outbox)
        return self._peers[address]

    def _report(self, parcel: Parcel, reason: str | None) -> None:
        self._waiting -= 1
        self.reports.append(Report(parcel.token, "given_up" if reason else "delivered", reason))
