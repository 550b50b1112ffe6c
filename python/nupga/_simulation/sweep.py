"""The simulate function."""

import reprlib
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from .._code import Code
from .._code.storage import FilePath
from .arguments import checked_plan, checked_trials, is_several
from .link import Link
from .results import Point
from .runs import Run, by_list_size, open_runs


def simulate(
    code: Code | Sequence[Code],
    ebn0_db: float | Iterable[float] | None = None,
    *,
    esn0_db: float | Iterable[float] | None = None,
    probability: float | Iterable[float] | None = None,
    target_fer: float | None = None,
    margin_db: float | None = None,
    link: Link | None = None,
    list_size: int | Sequence[int] = 8,
    adaptive: bool = False,
    max_risk: float | None = None,
    decoder: Callable[[Code], Any] | None = None,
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

    The points are given as ebn0_db, as esn0_db or, for a binary channel, as a probability. In their
    place, target_fer searches for that FER, until about `errors` errors lie near it or else until
    the answer is good to margin_db. Results.required_ebn0() then gives the answer.

    The link is by default white noise, with BPSK or the modulation that the code was designed for.
    A list of codes, as from harq_codes(), runs hybrid ARQ, and [code] * 4 plain retransmission.

    decoder is ReferenceDecoder, or any function of the code that returns an object with a method
    decode(llr) -> bits, ok. With a max_risk, an error is undetected only if its frame's risk was no
    higher. Several list sizes give a list of Results, each with an output such as run-L8.json.

    A point ends at `errors` frame errors, at max_frames or at max_seconds; with neither of those
    two, at a million frames. The sweep ends early after a point whose FER is below stop_below.

    Chunks of frames run `jobs` at a time, on all cores by default, or else on `executor`: a
    concurrent.futures executor, a Dask client or the address of a Dask scheduler. Unless time runs
    out, the counts depend on the seed alone.

    The results are saved to `output` as they grow, and a run continues from what that file holds.
    on_point is called with each point as it ends. A KeyboardInterrupt passes through, with the
    results so far in its attribute `results`.
    """
    trials = checked_trials(code, link, list_size, adaptive, max_risk, decoder)
    plan = checked_plan(
        trials[0],
        (ebn0_db, esn0_db, probability),
        target_fer,
        errors=errors,
        margin_db=margin_db,
        max_frames=max_frames,
        max_seconds=max_seconds,
        stop_below=stop_below,
    )
    if on_point is not None and not callable(on_point):
        raise TypeError(f"on_point is {reprlib.repr(on_point)}: use a function, such as print")
    named = by_list_size(trials, several=is_several(list_size))
    runs: list[Run] = []

    def outcome() -> Any:
        return [run.results for run in runs] if is_several(list_size) else runs[0].results

    try:
        with open_runs(named, plan, seed, output, label, executor, jobs) as runs:
            for run in runs:
                run.follow(plan, on_point)
    except KeyboardInterrupt as interrupt:
        if runs:
            interrupt.results = outcome()  # type: ignore[attr-defined]
        raise
    return outcome()
