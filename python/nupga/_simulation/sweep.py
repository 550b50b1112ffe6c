"""The simulate function: a sweep over Eb/N0 that is saved as it grows."""

import contextlib
import math
import numbers
import reprlib
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._code import Code, checked_code
from .._code.arguments import flag, whole_count
from .._code.storage import FilePath
from .._codec import Decoder
from .axes import AXES, checked_axis, ebn0_db_at, highest_probability
from .labels import default_label
from .link import Link, link_for
from .points import Limits, grow_point
from .recorder import Recorder
from .results import MAX_COUNT, MAX_EBN0_DB, Point, Results, check_fer, decoder_name
from .workers import Workers, open_workers

DEFAULT_MAX_FRAMES = 10**6
_MAX_JOBS = 100_000


def simulate(
    code: Code,
    ebn0_db: float | Iterable[float] | None = None,
    *,
    esn0_db: float | Iterable[float] | None = None,
    probability: float | Iterable[float] | None = None,
    link: Link | None = None,
    list_size: int | Sequence[int] = 8,
    adaptive: bool = False,
    max_risk: float | None = None,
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
) -> Any:
    """Measure a code's error rates over a link, from the worst point up, and return the Results.

    The points are given as ebn0_db, as esn0_db or, for a binary channel, as a probability. The link
    is by default white noise, with BPSK or the modulation that the code was designed for.

    With a max_risk, an error is undetected only if its frame's risk was no higher.

    Several list sizes give a list of Results. Each has an output of its own, such as run-L8.json.

    A point ends at `errors` frame errors, at max_frames or at max_seconds; with neither of those
    two, at a million frames. The sweep ends early after a point whose FER is below stop_below.

    Chunks of frames run `jobs` at a time, on all cores by default, or else on `executor`: a
    concurrent.futures executor, a Dask client or the address of a Dask scheduler. Unless time runs
    out, the counts depend on the seed alone.

    The results are saved to `output` as they grow, and a run continues from what that file holds.
    on_point is called with each point as it ends. A KeyboardInterrupt passes through, with the
    results so far in its attribute `results`.
    """
    link = link_for(checked_code(code), link)
    sweep = _checked_sweep(code, link, ebn0_db, esn0_db, probability)
    several = np.iterable(list_size) and not isinstance(list_size, str)
    sizes: list[Any] = list(dict.fromkeys(np.ravel(list_size).tolist())) if several else [list_size]
    for size in sizes or [list_size]:
        # Refuses bad options before any file exists.
        Decoder(code, size, adaptive, max_risk=max_risk)
    limits = _checked_limits(errors, max_frames, max_seconds)
    if stop_below is not None:
        check_fer("stop_below", stop_below)
    if jobs is not None:
        jobs = _count("jobs", jobs, limit=_MAX_JOBS)
    if not isinstance(label, (str, type(None))):
        raise TypeError(f"label is {reprlib.repr(label)}: use text")
    adaptive, seed = flag("adaptive", adaptive), _count("seed", seed, least=0)
    max_risk = None if max_risk is None else float(max_risk)

    def recorder_for(size: int) -> Recorder:
        decoder = decoder_name(size, adaptive, max_risk)
        own_label = f"{label}, {decoder}" if label and several else label
        usual_label = default_label(code, link, decoder)
        asked = Results(
            code, size, adaptive, seed, own_label or usual_label, link=link, max_risk=max_risk
        )
        path = output_for(output, size) if several and output is not None else output
        return Recorder(asked, path, keep_label=not label)

    def outcome() -> Any:
        return [one.results for one in recorders] if several else recorders[0].results

    with contextlib.ExitStack() as stack:
        recorders = [stack.enter_context(recorder_for(int(size))) for size in sizes]
        try:
            with open_workers(executor, jobs) as workers:
                for recorder in recorders:
                    for value in sweep:
                        point = _measure(recorder, value, limits, workers, on_point)
                        if stop_below and point.frames and point.fer < stop_below:
                            break
        except KeyboardInterrupt as interrupt:
            interrupt.results = outcome()  # type: ignore[attr-defined]
            raise
    return outcome()


def output_for(output: FilePath, list_size: int) -> Path:
    """Return the file for one of several list sizes."""
    return Path(output).with_stem(f"{Path(output).stem}-L{list_size}")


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
        desc=f"Eb/N0 {ebn0_db:.4g} dB",
        total=1,
        bar_format="{l_bar}{bar}| {remaining} left{postfix}",
        leave=False,
        miniters=0,
        disable=not (sys.stderr and sys.stderr.isatty()),
    )


def _checked_sweep(code: Code, link: Link, *ways: Any) -> list[float]:
    """Return the rising Eb/N0s of the points, given on just one of the axes."""
    given = [(axis, way) for axis, way in zip(AXES, ways, strict=True) if way is not None]
    if len(given) != 1:
        raise ValueError("give the points in one way: as ebn0_db, esn0_db or probability")
    [(axis, way)] = given
    checked_axis(axis, link)
    values = np.ravel(list(way) if np.iterable(way) else way)
    if values.dtype.kind in "fiu" and values.size:
        with np.errstate(all="ignore"):
            ebn0_db = ebn0_db_at(axis, link, code.rate, values)
        is_possible = axis != "probability" or values.max() < highest_probability(link)
        if is_possible and all(abs(ebn0_db) <= MAX_EBN0_DB):
            # However it was computed, a point has one seed: 0.1 + 0.2 is 0.3, and -0.0 is 0.0.
            return sorted({round(float(value), 5) + 0.0 for value in ebn0_db})
    name, span = f"{axis}_db", f"from -{MAX_EBN0_DB} to {MAX_EBN0_DB}"
    if axis == "probability":
        name, span = axis, f"above 0 and below {highest_probability(link):g}"
    raise ValueError(f"{name} is {reprlib.repr(way)}: use one or more numbers {span}")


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
