"""Finds the SNR at which a curve reaches a FER, spending nearly all frames at that very place.

Each step is a new point, placed by the steps before it. So a search that is started again asks for
the same points in the same order, and a results file has the answers up to where it broke off.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from .fit import Line, fit_near, level_of
from .results import MAX_EBN0_DB, Point

# Takes the Eb/N0, the frames wanted, and a number of errors at which to stop sooner.
Measure = Callable[[float, int, int], Point]

# The search starts from a point on the curve's shoulder, where frames are cheapest.
_SHOULDER = 0.08, 0.7
_SHOULDER_FRAMES = 40
# It then descends by this many factors of e at a step, with about this many errors at each.
_DESCENT = 1.5
_STEP_ERRORS = 12
# Once near the target, it takes the slope from a point so far above it, where errors are cheap.
_SLOPE_RISE = 1.8
_SLOPE_ERRORS = 50
_MAX_STEPS = 60


class Goal(NamedTuple):
    """A search ends when it is as certain as from so many errors, or else at the margin."""

    fer: float
    errors: int
    margin_db: float | None = None

    def errors_for(self, line: Line) -> float:
        """Return how well the line must be known."""
        if self.margin_db is None:
            return max(self.errors, _STEP_ERRORS)
        return max(line.errors * (line.margin_db / self.margin_db) ** 2, _STEP_ERRORS)


class _Stopped(Exception):
    """The search cannot go on."""


def search(measure: Measure, goal: Goal, length: int, rate: float) -> None:
    """Measure points until the goal is met, a limit cuts one short, or the SNRs run out.

    length is the code's, and rate the payload bits of a symbol. They only place the first steps.
    """
    points: dict[float, Point] = {}

    def step(ebn0_db: float, frames: float, errors: float) -> Point:
        place = round(min(max(ebn0_db, -MAX_EBN0_DB), MAX_EBN0_DB), 3) + 0.0
        if len(points) == _MAX_STEPS or (abs(place) == MAX_EBN0_DB and place in points):
            raise _Stopped
        while place in points:
            place = round(place + 0.001, 3)
        frames, errors = math.ceil(min(frames, 2**62)), math.ceil(min(errors, 2**62))
        point = points[place] = measure(place, frames, errors)
        if point.frames < frames and point.frame_errors < errors:
            raise _Stopped
        return point

    # In white noise, a good code's FER falls by a factor of about five in such a stride.
    stride = min(8 / math.sqrt(length * min(rate, 1)), 2)
    capacity_db = 10 * math.log10((2**rate - 1) / rate)
    try:
        _descend(step, goal, _find_shoulder(step, capacity_db + 1 + stride, stride), stride, points)
    except _Stopped:
        return


_Step = Callable[[float, float, float], Point]


def _find_shoulder(step: _Step, ebn0_db: float, stride: float) -> Point:
    bad, good = -math.inf, math.inf
    while True:
        point = step(ebn0_db, _SHOULDER_FRAMES, math.inf)
        if _SHOULDER[0] <= point.fer <= _SHOULDER[1] or good - bad < 0.01:
            return point
        bad, good = (ebn0_db, good) if point.fer > _SHOULDER[1] else (bad, ebn0_db)
        ebn0_db = min(max((bad + good) / 2, ebn0_db - stride), ebn0_db + stride)
        stride *= 2


def _descend(
    step: _Step, goal: Goal, last: Point, stride: float, points: dict[float, Point]
) -> None:
    target, has_slope = level_of(goal.fer), False
    while True:
        known = list(points.values())
        aim = level_of(min([0.5, *(p.fer for p in known if p.frame_errors > 1)])) - _DESCENT
        fer = _fer_at(aim) if aim > target + 0.4 else goal.fer
        line, errors = fit_near(known, fer), float(_STEP_ERRORS)
        if line is None:
            # No slope shows yet, so go further.
            place = last.ebn0_db + math.copysign(stride, last.fer - fer)
            stride *= 2
        elif fer != goal.fer or not line.is_close:
            place = min(max(line.ebn0_db, last.ebn0_db - 2 * stride), last.ebn0_db + 2 * stride)
            stride = max(stride, abs(place - last.ebn0_db))
        elif not has_slope:
            higher, has_slope = _fer_at(target + _SLOPE_RISE), True
            step(line.ebn0_db - _SLOPE_RISE / line.fall, _SLOPE_ERRORS / higher, 4 * _SLOPE_ERRORS)
            continue
        elif (missing := goal.errors_for(line) - line.errors) > 0:
            # A larger step could turn out to be in the wrong place.
            place, errors = line.ebn0_db, max(min(1.05 * missing + 4, 3 * line.errors), errors)
        else:
            return
        # On a curve steeper than expected, steps would jump to and fro.
        bad, good = _bracket(known, fer)
        if not bad < place < good and -math.inf < bad < good < math.inf:
            place, stride = (bad + good) / 2, (good - bad) / 2
        last = step(place, errors / fer / (1 - fer), 4 * errors / (1 - fer))


def _fer_at(level: float) -> float:
    return -math.expm1(-math.exp(level))


def _bracket(points: list[Point], fer: float) -> tuple[float, float]:
    """Return the highest Eb/N0 that is plainly too low for the FER, and the lowest too high."""
    excess = {p.ebn0_db: (p.fer - fer) * math.sqrt(p.frames / fer / (1 - fer)) for p in points}
    bad = max((place for place in excess if excess[place] > 3.5), default=-math.inf)
    return bad, min((place for place in excess if excess[place] < -2.5), default=math.inf)
