"""Stations on a model of the air, with no samples: a packet decodes once its rounds have brought
enough information. Time goes in ticks."""

import heapq
import itertools
import math
from dataclasses import dataclass, field
from random import Random

from gnuradio.nupga._link.bursts import Heard
from gnuradio.nupga._link.station import Settings, Station

SYMBOL_RATE = 100_000
TICK = 250 / SYMBOL_RATE
NOTICED_AFTER = 640 / SYMBOL_RATE
BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4}


def bits_a_code_bit(modulation, snr_db):
    """Shannon's capacity less 1.4 dB, bent to level off at one bit."""
    snr = 10 ** ((snr_db - 1.4) / 10)
    bits = math.log2(1 + 2 * snr) / 2 if modulation == "bpsk" else math.log2(1 + snr)
    return (1 + (BITS[modulation] / bits) ** 8) ** (-1 / 8)


@dataclass
class Flight:
    sender: int
    burst: object
    start: float
    end: float


@dataclass
class Node:
    station: Station
    busy_until: float = 0
    information: dict = field(default_factory=dict)
    decoded: set = field(default_factory=set)


@dataclass
class Air:
    addresses: tuple = (1, 2)
    snr_db: object = 10
    loss: float = 0
    delay: float = 0.01
    # Each burst is heard up to so much later, which reorders them.
    jitter: float = 0
    half_duplex: bool = False
    patience: float = 120
    max_queue: int = 100_000
    # A packet of more bytes never decodes.
    max_size: int = 2044
    seed: int = 0

    def __post_init__(self):
        self.random, self.now, self.away = Random(self.seed), 0.0, set()
        self.nodes, self.flights, self.collisions = {}, [], 0
        self.received = {address: [] for address in self.addresses}
        self.reports = {address: [] for address in self.addresses}
        self._arrivals, self._order, self._recent = [], itertools.count(), []
        for address in self.addresses:
            self.restart(address)

    def __getitem__(self, address):
        return self.nodes[address].station

    def restart(self, address):
        settings = Settings(address, SYMBOL_RATE, self.half_duplex, self.patience, self.max_queue)
        self.nodes[address] = Node(Station(settings, Random(self.random.random())))

    def offer(self, source, destination, count, size=200):
        """Return the PDUs, each of which is its own token."""
        pdus = [self.random.randbytes(size) for _ in range(count)]
        for pdu in pdus:
            self[source].offer(pdu, destination, pdu, self.now)
        return pdus

    def got(self, address, source):
        return [item.pdu for item in self.received[address] if item.source == source]

    def symbols(self, source):
        return sum(flight.burst.symbols() for flight in self.flights if flight.sender == source)

    def run(self, seconds):
        end = self.now + seconds
        while self.now < end:
            self._tick()

    def settle(self, seconds=600):
        """Run until every PDU has its report."""
        end = self.now + seconds
        while any(node.station.waiting() for node in self.nodes.values()):
            assert self.now < end, "the link is stuck"
            self._tick()
        self.run(2 * (self.delay + self.jitter) + TICK)

    def _tick(self):
        self.now += TICK
        while self._arrivals and self._arrivals[0][0] <= self.now:
            self._arrive(heapq.heappop(self._arrivals)[2])
        is_busy = self.half_duplex and any(
            flight.start + NOTICED_AFTER <= self.now - self.delay < flight.end
            for _, _, flight in self._arrivals
        )
        for address, node in self.nodes.items():
            if self.now >= node.busy_until:
                if is_busy:
                    node.station.sense(self.now)
                if burst := node.station.next_burst(self.now):
                    self._send(address, burst)
            for kept, new in (
                (self.received, node.station.received),
                (self.reports, node.station.reports),
            ):
                while new:
                    kept[address].append(new.popleft())

    def _send(self, address, burst):
        flight = Flight(address, burst, self.now, self.now + burst.symbols() / SYMBOL_RATE)
        self.nodes[address].busy_until = flight.end
        self.flights.append(flight)
        arrival = flight.end + self.delay + self.random.uniform(0, self.jitter)
        heapq.heappush(self._arrivals, (arrival, next(self._order), flight))

    def _arrive(self, flight):
        # This also makes a station deaf while it sends.
        if self.half_duplex and any(
            other is not flight and other.start < flight.end and flight.start < other.end
            for other in self.flights[-100:]
        ):
            self.collisions += 1
            return
        for address, node in self.nodes.items():
            if not self.away & {address, flight.sender} and self.random.random() >= self.loss:
                self._hear(node, flight)

    def _hear(self, node, flight):
        burst, snr_at = flight.burst, self.snr_db
        times = [flight.start + (flight.end - flight.start) * part / 4 for part in range(5)]
        levels = [snr_at(time) if callable(snr_at) else snr_at for time in times]
        if levels[0] + self.random.gauss(0, 0.6) < -6.6:
            return
        luck = self.random.gauss(0, 0.2)
        brought = sum(bits_a_code_bit(burst.mode.modulation, db + luck) for db in levels) / 5
        key = (burst.label, len(burst.payload), burst.mode.rate)
        node.information[key] = node.information.get(key, 0) + brought
        is_new = node.information[key] > burst.mode.rate and key not in node.decoded
        if is_new := is_new and len(burst.payload) <= self.max_size:
            node.decoded.add(key)
        error = 4.34 * math.sqrt((1 + 2 * 10 ** (-levels[0] / 10)) / 384)
        snr_db = self.random.gauss(levels[0], error)
        payload = burst.payload if is_new else b""
        node.station.hear(Heard(burst.label, burst.round, snr_db, payload), self.now)
