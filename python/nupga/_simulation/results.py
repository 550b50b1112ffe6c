"""What a simulation found, and the statistics that follow from it."""

from __future__ import annotations

import dataclasses
import itertools
import math
import numbers
from collections.abc import Callable, Iterable
from typing import NamedTuple

from .._code import Code
from .axes import checked_axis, on_axis
from .fit import SIGMAS, fit_near
from .link import PLAIN, Link, bits_per_symbol

MAX_COUNT = 2**63 - 1
MAX_EBN0_DB = 100
_TAIL = 0.025  # All intervals are 95% intervals.


class Counts(NamedTuple):
    """The outcome of some frames. An undetected error is a wrong frame reported as good."""

    frames: int
    frame_errors: int
    bit_errors: int
    undetected_errors: int
    sent_bits: int = 0


def total(parts: Iterable[Counts]) -> Counts:
    """Return the sum of one or more counts."""
    return Counts(*map(sum, zip(*parts, strict=True)))


@dataclasses.dataclass(frozen=True)
class Point:
    """The counts at one Eb/N0. Points that differ only in the time they took are equal.

    sent_bits counts the bits of all rounds for HARQ, and is 0 otherwise.
    """

    ebn0_db: float
    payload: int
    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    undetected_errors: int = 0
    seconds: float = dataclasses.field(default=0.0, compare=False)
    sent_bits: int = 0

    @property
    def fer(self) -> float:
        """The share of frames that were wrong."""
        return self.frame_errors / max(self.frames, 1)

    @property
    def ber(self) -> float:
        """The share of payload bits that were wrong."""
        return self.bit_errors / max(self.frames * self.payload, 1)

    @property
    def fer_interval(self) -> tuple[float, float]:
        """The 95% Clopper-Pearson interval of the FER. Without errors it is an upper bound."""
        from scipy.special import betaincinv

        wrong, right = self.frame_errors, self.frames - self.frame_errors
        return (
            float(betaincinv(wrong, right + 1, _TAIL)) if wrong else 0.0,
            float(betaincinv(wrong + 1, right, 1 - _TAIL)) if right else 1.0,
        )


def add_counts(point: Point, counts: Counts) -> Point:
    """Return the point with more frames counted in."""
    totals = {name: getattr(point, name) + count for name, count in counts._asdict().items()}
    return dataclasses.replace(point, **totals)


@dataclasses.dataclass(frozen=True)
class Results:
    """The points of one code, link and decoder, by rising Eb/N0.

    decoder names the user's own, if one ran. For HARQ, rounds holds each round's code, and code is
    the first. target_fer is the FER that a search placed the points around.
    """

    code: Code
    list_size: int
    adaptive: bool
    seed: int
    label: str
    points: tuple[Point, ...] = ()
    link: Link = PLAIN
    max_risk: float | None = None
    decoder: str | None = None
    rounds: tuple[Code, ...] = ()
    target_fer: float | None = None

    def sweep(self, axis: str | None = None) -> list[float]:
        """Return where each point lies: as "ebn0" or "esn0" in dB, or as a "probability".

        None gives the probability for a binary channel, and else Eb/N0.
        """
        ebn0_db = [point.ebn0_db for point in self.points]
        return list(
            map(float, on_axis(checked_axis(axis, self.link), self.link, self.code.rate, ebn0_db))
        )

    def required_ebn0(self, fer: float) -> tuple[float, float] | None:
        """Return the Eb/N0 that gives this FER and the half-width of its 95% interval, in dB.

        Interpolates log FER between the last two neighbouring points with errors that enclose it,
        and returns None if there are none. After a search, it fits a line to the points near it.
        """
        check_fer("fer", fer)
        if self.target_fer is not None and (line := fit_near(self.points, fer)) and line.is_close:
            return line.ebn0_db, line.margin_db
        return crossing(self.points, fer, lambda point: point.fer)

    def throughput(self) -> list[float]:
        """Return the payload bits that each point delivered correctly for each symbol sent."""
        bits = self.code.payload * bits_per_symbol(self.link)
        return [
            bits * (p.frames - p.frame_errors) / (p.sent_bits or p.frames * self.code.length)
            for p in self.points
        ]


def crossing(
    points: Iterable[Point], target: float, rate: Callable[[Point], float]
) -> tuple[float, float] | None:
    """Return where an error rate falls to the target, with the margin that frame counts give."""
    measured = [point for point in points if point.frame_errors]
    for left, right in reversed(list(itertools.pairwise(measured))):
        if rate(left) >= target >= rate(right) and rate(left) > rate(right):
            fall, step = math.log(rate(left) / rate(right)), right.ebn0_db - left.ebn0_db
            share = math.log(rate(left) / target) / fall
            spread = math.hypot((1 - share) * _log_spread(left), share * _log_spread(right))
            return left.ebn0_db + share * step, SIGMAS * spread * step / fall
    return None


def with_point(results: Results, point: Point) -> Results:
    """Return the results with this point in place of any other at its Eb/N0."""
    points = {p.ebn0_db: p for p in (*results.points, point) if p.frames}
    return dataclasses.replace(results, points=tuple(points[key] for key in sorted(points)))


def check_fer(name: str, fer: float) -> None:
    """Refuse a target that no curve can cross."""
    if not (isinstance(fer, numbers.Real) and 0 < fer < 1):
        raise ValueError(f"{name} is {fer!r}: use a frame error rate between 0 and 1, such as 1e-4")


def decoder_name(results: Results) -> str:
    """Return the decoder's short name, such as "SC" or "adaptive L=32"."""
    if results.decoder is not None:
        return results.decoder
    name = "SC" if results.list_size == 1 else f"L={results.list_size}"
    name = f"adaptive {name}" if results.adaptive else name
    return name if results.max_risk is None else f"{name}, risk up to {results.max_risk:g}"


def _log_spread(point: Point) -> float:
    """Return the standard deviation of ln FER."""
    return math.sqrt((1 - point.fer) / point.frame_errors)
