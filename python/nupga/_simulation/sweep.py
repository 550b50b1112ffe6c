"""The simulate function: a sweep over Eb/N0 that is saved as it grows."""

import math
import numbers
import reprlib
import sys
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._code import Code, checked_code
from .._code.arguments import flag, whole_count
from .._code.storage import FilePath
from .._codec import Decoder
from .points import Limits, grow_point
from .recorder import Recorder
from .results import MAX_COUNT, MAX_EBN0_DB, Point, Results, check_fer, decoder_name
from .workers import Workers, open_workers

DEFAULT_MAX_FRAMES = 10**6
_MAX_JOBS = 100_000


def simulate(
    code: Code,
    ebn0_db: float | Iterable[float],
    *,
    list_size: int = 8,
    adaptive: bool = False,
    errors: int = 100,
    max_frames: int | None = None,
    max_seconds: float | None = None,
    stop_below: float | None = None,
    seed: int = 1,
    jobs: int | None = None,
    executor: Any = None,
    output: FilePath | None = None,
    label: str | None = None,
    on_point: Callable[[Point], object] | None = None,
) -> Results:
    """Measure a code's error rates with BPSK over AWGN at each Eb/N0, from the lowest up.

    A point ends at `errors` frame errors, at max_frames or at max_seconds; with neither of those
    two, at a million frames. The sweep ends early after a point whose FER is below stop_below.

    Chunks of frames run `jobs` at a time, on all cores by default, or else on `executor`: a
    concurrent.futures executor, a Dask client or the address of a Dask scheduler. Unless time runs
    out, the counts depend on the seed alone.

    The results are saved to `output` as they grow, and a run continues from what that file holds.
    on_point is called with each point as it ends. A KeyboardInterrupt passes through, with the
    results so far in its attribute `results`.
    """
    Decoder(checked_code(code), list_size, adaptive)  # Refuses bad options before any file exists.
    sweep = _checked_sweep(ebn0_db)
    limits = _checked_limits(errors, max_frames, max_seconds)
    if stop_below is not None:
        check_fer("stop_below", stop_below)
    if jobs is not None:
        jobs = _count("jobs", jobs, limit=_MAX_JOBS)
    if not isinstance(label, (str, type(None))):
        raise TypeError(f"label is {reprlib.repr(label)}: use text")
    asked = Results(
        code,
        int(list_size),
        flag("adaptive", adaptive),
        _count("seed", seed, least=0),
        label or _default_label(code, list_size, adaptive),
    )

    with Recorder(asked, output, keep_label=not label) as recorder:
        try:
            with open_workers(executor, jobs) as workers:
                for value in sweep:
                    point = _measure(recorder, value, limits, workers, on_point)
                    if stop_below and point.frames and point.fer < stop_below:
                        break
        except KeyboardInterrupt as interrupt:
            interrupt.results = recorder.results  # type: ignore[attr-defined]
            raise
    return recorder.results


def _measure(
    recorder: Recorder,
    ebn0_db: float,
    limits: Limits,
    workers: Workers,
    on_point: Callable[[Point], object] | None,
) -> Point:
    known = (point for point in recorder.results.points if point.ebn0_db == ebn0_db)
    point = next(known, Point(ebn0_db, recorder.results.code.payload))
    growth = grow_point(recorder.results, point, limits, workers)
    try:
        with _progress_bar(ebn0_db) as bar:
            for point in growth:
                recorder.record(point)
                shares = (
                    point.frame_errors / limits.errors,
                    point.frames / limits.frames,
                    point.seconds / limits.seconds,
                )
                bar.set_postfix_str(f"{point.frame_errors} errors in {point.frames:,}", False)
                bar.update(min(max(shares), 1) - bar.n)
    finally:
        if on_point and point.frames:
            on_point(point)
    recorder.save()
    return point


def _progress_bar(ebn0_db: float) -> Any:
    from tqdm import tqdm

    return tqdm(
        desc=f"{ebn0_db:g} dB",
        total=1,
        bar_format="{l_bar}{bar}| {remaining} left{postfix}",
        leave=False,
        miniters=0,
        disable=not (sys.stderr and sys.stderr.isatty()),
    )


def _default_label(code: Code, list_size: int, adaptive: bool) -> str:
    return f"{code}, {decoder_name(list_size, adaptive)}"


def _checked_sweep(ebn0_db: Any) -> list[float]:
    values = np.ravel(list(ebn0_db) if np.iterable(ebn0_db) else ebn0_db)
    if values.dtype.kind not in "fiu" or not values.size or not all(abs(values) <= MAX_EBN0_DB):
        raise ValueError(
            f"ebn0_db is {reprlib.repr(ebn0_db)}: use one or more numbers from -{MAX_EBN0_DB} to"
            f" {MAX_EBN0_DB}"
        )
    # However it was computed, a point must have one seed: 0.1 + 0.2 is 0.3, and -0.0 is 0.0.
    return sorted({round(float(value), 5) + 0.0 for value in values})


def _checked_limits(errors: int, max_frames: int | None, max_seconds: float | None) -> Limits:
    if max_frames is None:
        max_frames = DEFAULT_MAX_FRAMES if max_seconds is None else MAX_COUNT
    if max_seconds is None:
        max_seconds = math.inf
    if not isinstance(max_seconds, numbers.Real) or not max_seconds > 0:
        raise ValueError(f"max_seconds is {max_seconds!r}: use a number above 0")
    return Limits(_count("errors", errors), _count("max_frames", max_frames), float(max_seconds))


def _count(name: str, value: Any, least: int = 1, limit: int = MAX_COUNT + 1) -> int:
    count = whole_count(name, value, limit)
    if count < least:
        raise ValueError(f"{name} is {count}: use {least} or more")
    return count
