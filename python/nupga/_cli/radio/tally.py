"""Puts the packets of a recording in order, and tells which are missing."""

import itertools
from dataclasses import dataclass, field
from typing import NamedTuple

from ..._link.acks import SEQUENCE_NUMBERS
from ..._native_packets import ReceivedBurst, Status

# Senders start at a random number, so one that is further off than this begins another series.
_LONGEST_GAP = 2**16
_REMEMBERED_SERIES = 64


class Place(NamedTuple):
    """Where a packet belongs. Series count in the order heard, and numbers do not wrap."""

    series: int
    number: int


@dataclass
class _Series:
    """The packets of one transmission. Those of format 1 are numbered as they are heard."""

    is_numbered: bool
    last: int
    lowest: int
    highest: int
    # The hash of each payload.
    delivered: dict[int, int] = field(default_factory=dict)

    def gaps(self) -> list[range]:
        edges = itertools.pairwise([self.lowest - 1, *sorted(self.delivered), self.highest + 1])
        return [range(before + 1, after) for before, after in edges if after > before + 1]


class _Round(NamedTuple):
    place: Place
    round: int


class Tally:
    """Counts packets, not bursts: a round that fails is no loss if another one delivers."""

    def __init__(self) -> None:
        self._series: list[_Series] = []
        self._lost = 0
        self._rounds = 1
        # Each row of bursts without a readable number, and the numbered ones on both sides.
        self._nameless_rows: list[tuple[_Round | None, int, _Round | None]] = []
        self._nameless = 0
        self._last: _Round | None = None

    def add(self, burst: ReceivedBurst) -> Place | None:
        """Count a burst, and return its place if it brings a new packet."""
        digest = hash(bytes(burst.payload)) if burst.status == Status.good else None
        if header := burst.round:
            place = self._numbered(header.sequence, digest)
            self._rounds = max(self._rounds, header.round + 1)
            self._close_row(_Round(place, header.round))
        elif burst.status in (Status.bad_header, Status.cut_off):
            self._nameless += 1
            return None
        else:
            self._close_row(None)
            if digest is None:
                self._lost += 1
                return None
            place = self._unnumbered()
        delivered = self._series[place.series].delivered
        if digest is None or place.number in delivered:
            return None
        delivered[place.number] = digest
        return place

    def good(self) -> int:
        return sum(len(series.delivered) for series in self._series)

    def failed(self) -> int:
        rows = [*self._nameless_rows, (self._last, self._nameless, None)]
        unexplained = sum(self._unexplained(*row) for row in rows)
        return self._lost + unexplained + sum(len(gap) for gap in self.gaps())

    def gaps(self) -> list[range]:
        """Return the sequence numbers of the missing packets. They may be beyond the wrap."""
        return [gap for series in self._series for gap in series.gaps()]

    def _numbered(self, sequence: int, digest: int | None) -> Place:
        half = SEQUENCE_NUMBERS // 2
        for index in reversed(range(len(self._series))[-_REMEMBERED_SERIES:]):
            series = self._series[index]
            number = series.last + (sequence - series.last + half) % SEQUENCE_NUMBERS - half
            if series.is_numbered and abs(number - series.last) <= _LONGEST_GAP:
                # Other bytes under a known number are from a sender that has started again.
                if digest is not None and series.delivered.get(number, digest) != digest:
                    break
                series.last = number
                series.lowest = min(series.lowest, number)
                series.highest = max(series.highest, number)
                return Place(index, number)
        self._series.append(_Series(True, sequence, sequence, sequence))
        return Place(len(self._series) - 1, sequence)

    def _unnumbered(self) -> Place:
        if not self._series or self._series[-1].is_numbered:
            self._series.append(_Series(False, 0, 0, -1))
        self._series[-1].highest += 1
        return Place(len(self._series) - 1, self._series[-1].highest)

    def _close_row(self, after: _Round | None) -> None:
        if self._nameless:
            before = self._last
            self._nameless_rows.append((before, self._nameless, after))
            # Between neighbouring numbers, a row shows how many rounds a packet has.
            if before and after and after.place == (before.place.series, before.place.number + 1):
                self._rounds = max(self._rounds, before.round + 1 + self._nameless - after.round)
        self._nameless, self._last = 0, after

    def _unexplained(self, before: _Round | None, count: int, after: _Round | None) -> int:
        """Return how many packets a row holds at least, beside those whose numbers are known."""
        if before and after and before.place.series == after.place.series and before <= after:
            return 0
        if before:
            later = self._series[before.place.series].highest - before.place.number
            count -= (later + 1) * self._rounds - before.round - 1
        if after:
            earlier = after.place.number - self._series[after.place.series].lowest
            count -= earlier * self._rounds + after.round
        return max(0, -(-count // self._rounds))
