"""Fits a line to the points of an error-rate curve that lie near one FER.

The line is ln(-ln(1 - FER)) against dB. That is ln FER where errors are rare, and does not bend
over as the FER nears 1. The fit is by maximum likelihood, with less weight on far points.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from .results import Point

SIGMAS = 1.96
# A point whose FER is this many factors of e from the target has 60% of its weight.
_WIDTH = 1.2
_ROUNDS = 6


class Line(NamedTuple):
    """Where the line meets the FER, and by how many factors of e it falls in a dB.

    errors says how well the line is known there: as well as from so many errors at that very place.
    distance is that of the nearest point with errors, in factors of e.
    """

    ebn0_db: float
    fall: float
    errors: float
    distance: float

    @property
    def margin_db(self) -> float:
        """The half-width of the 95% interval of ebn0_db."""
        return SIGMAS / math.sqrt(self.errors) / self.fall

    @property
    def is_close(self) -> bool:
        """Whether points vouch for the place, which is otherwise a guess from afar."""
        return self.distance < 0.7


def level_of(fer: float) -> float:
    """Return the FER on the line's scale."""
    return math.log(-math.log1p(-fer))


def fit_near(points: Sequence[Point], fer: float) -> Line | None:
    """Return the line, or None if the points show no clear fall."""
    if sum(0 < point.frame_errors < point.frames for point in points) < 2:
        return None
    # A flat or noisy curve shows its fall only over a longer stretch.
    return next(filter(None, (_fit(points, fer, _WIDTH * n) for n in (1, 2, 4))), None)


def _fit(points: Sequence[Point], fer: float, width: float) -> Line | None:
    place, frames, errors = np.array([(p.ebn0_db, p.frames, p.frame_errors) for p in points]).T
    terms, target = np.stack([np.ones_like(place), place]), level_of(fer)
    levels = np.log(-np.log1p(-(errors + 0.5) / (frames + 1)))
    # Without errors or without good frames, a point's level is unknown until there is a line.
    usable = (errors > 0) & (errors < frames)
    for _ in range(_ROUNDS):
        rate = np.exp(levels.clip(-60, 3))
        wrong = -np.expm1(-rate)
        change = rate * np.exp(-rate)
        information = frames * change**2 / (wrong * np.exp(-rate))
        nearness = usable * np.exp(-(((levels - target) / width) ** 2) / 2)
        weighted = terms * nearness * information
        try:
            inverse = np.linalg.inv(weighted @ terms.T)
        except np.linalg.LinAlgError:
            return None
        corrected = levels + ((errors / frames - wrong) / change).clip(-3, 3)
        height, slope = inverse @ weighted @ corrected
        levels, usable = height + slope * place, np.ones_like(usable)
    spread = inverse @ (weighted * nearness) @ terms.T @ inverse
    if not (spread[1, 1] > 0 and slope < -2.5 * math.sqrt(spread[1, 1])):
        return None
    crossing = np.array([1, (target - height) / slope])
    distance = abs(levels[errors > 0] - target).min()
    # An uncertain slope widens the interval, as in Fieller's theorem.
    known = (1 - SIGMAS**2 * spread[1, 1] / slope**2) / (crossing @ spread @ crossing)
    return Line(*map(float, (crossing[1], -slope, known, distance))) if known > 0 else None
