"""The length_chart function: a search for each of several codes at each of several lengths."""

import dataclasses
import math
import reprlib
import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent import futures
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from .._code import Code
from .._code.arguments import flag, real_number
from .._code.storage import FilePath
from .._code.warning import warn
from .._design.options import frame_length
from . import bounds
from .arguments import Plan, checked_plan, checked_trials, count
from .axes import Floats
from .chart import LengthChart
from .families import DEFAULT_FAMILIES, Family, checked_families
from .figures import check_figure_path
from .link import Link, check_length, settled_link
from .progress import progress_bar
from .recorder import Recorder
from .results import decoder_name
from .runs import Run, recorder_for
from .trial import Trial
from .workers import Workers, open_workers

DEFAULT_ERRORS = 400
# The steps of one search are too small to fill a cluster, so this many run side by side at most.
_MAX_SEARCHES = 64

# A curve's name, and the place of a length.
Cell = tuple[str, int]


def length_chart(
    lengths: Iterable[int],
    codes: Iterable[str] | Mapping[str, str | Callable[[int, int], Code]] = DEFAULT_FAMILIES,
    *,
    rate: float | None = None,
    payload: int | None = None,
    crc: str | int | None = "crc11",
    target_fer: float = 1e-2,
    margin_db: float | None = None,
    errors: int = DEFAULT_ERRORS,
    link: Link | None = None,
    list_size: int = 8,
    adaptive: bool = False,
    max_risk: float | None = None,
    decoder: Callable[[Code], Any] | None = None,
    seed: int = 1,
    jobs: int | None = None,
    executor: Any = None,
    output: FilePath | None = None,
    plot: FilePath | None = None,
) -> LengthChart:
    """Find the Eb/N0 that each of the codes needs for target_fer at each length.

    codes: names of rate matchings ("auto", "shorten", "extend", "puncture", "repeat"), of patterns
        ("bit-reversed", "pd"), "precoded", "nr-uci", "nr-dci" or "pac". "precoded:256" has a list
        size of its own. Or a dict from labels to such names or to functions make(length, payload).
    rate, payload: one of them stays the same over the lengths; by default the rate 1/2.
    crc: for the rate matchings and patterns. The other codes have their own, or none.
    output: a folder with a results file for each search, from which a later call continues.
    plot: a file to draw the chart to.

    The other arguments are those of simulate(), as is what a KeyboardInterrupt carries.
    """
    link = settled_link(link)
    sizes = _checked_sizes(lengths, rate, payload, link)
    families = checked_families(codes, list_size, crc, link)
    if plot is not None:
        check_figure_path(plot)
    trials = {}
    for name, family in families.items():
        for place, code in _codes_of(name, family, sizes).items():
            # Without a way to tell a wrong frame, the full list gives the same error rate.
            adapts = flag("adaptive", adaptive) and bool(code.crc or max_risk)
            settings = family.list_size, adapts, max_risk, decoder
            [trials[name, place]] = checked_trials(code, link, *settings)
    first = next(iter(trials.values()))
    plan = checked_plan(first, (None, None, None), target_fer, errors=errors, margin_db=margin_db)
    chart = LengthChart(
        tuple(length for length, _ in sizes),
        tuple(bits for _, bits in sizes),
        float(target_fer),
        link,
        _title(trials.values(), rate, payload),
        {name: np.full(len(sizes), math.nan) for name in families},
        {name: np.full(len(sizes), math.nan) for name in families},
        _best_ebn0_db(sizes, target_fer, link),
    )
    recorders = {cell: _recorder(cell[0], one, plan, seed, output) for cell, one in trials.items()}
    try:
        with open_workers(executor, jobs) as workers:
            _search_all(recorders, plan, workers, chart)
    except KeyboardInterrupt as interrupt:
        interrupt.results = chart  # type: ignore[attr-defined]
        raise
    if missed := sum(math.isnan(chart.ebn0_db[name][place]) for name, place in trials):
        warn(f"{missed} of the codes reach FER {target_fer:g} at no SNR, as the link has a floor")
    if plot is not None:
        chart.plot(plot)
    return chart


def _checked_sizes(lengths: Any, rate: Any, payload: Any, link: Link) -> list[tuple[int, int]]:
    """Return the rising lengths, each with its payload."""
    given = list(lengths) if np.iterable(lengths) and not isinstance(lengths, str) else []
    if not given:
        raise ValueError(
            f"lengths is {reprlib.repr(lengths)}: use several, as in range(64, 513, 32)"
        )
    whole = (int(one) if isinstance(one, float) and one.is_integer() else one for one in given)
    rising = sorted({frame_length("an entry of lengths", length) for length in whole})
    for length in rising:
        check_length(link, length)
    if payload is not None:
        if rate is not None:
            raise ValueError("rate and payload both give the payload: leave one out")
        if count("payload", payload) > rising[0]:
            raise ValueError(f"payload is {payload}: use lengths above it, not {rising[0]}")
        return [(length, int(payload)) for length in rising]
    rate = 0.5 if rate is None else real_number("rate", rate)
    if not 0 < rate < 1:
        raise ValueError(f"rate is {rate:g}: use payload bits for each bit sent, such as 0.5")
    return [(length, max(int(length * rate + 0.5), 1)) for length in rising]


def _codes_of(name: str, family: Family, sizes: list[tuple[int, int]]) -> dict[int, Code]:
    """Return the family's codes by the place of their size, and say which sizes it lacks."""
    codes, reasons = {}, {}
    for place, size in enumerate(sizes):
        try:
            codes[place] = code = family.make(*size)
        except ValueError as error:
            reasons[size[0]] = str(error)
            continue
        if not isinstance(code, Code) or (code.length, code.payload) != size:
            raise TypeError(
                f"{name} made {code!r:.70} for the size {size}: make a Code of that size"
            )
    if reasons:
        reason = next(iter(reasons.values()))
        if not codes:
            raise ValueError(f"{name} has no code of any of these sizes: {reason}")
        lacking = reprlib.repr(list(reasons))[1:-1]
        warn(f"{name} leaves a gap at length {lacking}: {reason}")
    return codes


def _title(trials: Iterable[Trial], rate: float | None, payload: int | None) -> str:
    size = f"Payload {payload:g}" if payload else f"Rate {float(rate or 0.5):.3g}"
    plain = [dataclasses.replace(trial, adaptive=False).empty_results(0) for trial in trials]
    decoders = list(map(decoder_name, plain))
    return f"{size}; {plain[0].link}; {max(decoders, key=decoders.count)}"


def _best_ebn0_db(sizes: list[tuple[int, int]], fer: float, link: Link) -> Floats:
    if not bounds.has_normal_approximation(link):
        return np.full(len(sizes), math.nan)
    return np.array([bounds.normal_approximation_ebn0_db(*size, fer, link) for size in sizes])


def _recorder(name: str, trial: Trial, plan: Plan, seed: int, folder: FilePath | None) -> Recorder:
    if folder is None:
        return recorder_for(trial, plan, seed)
    folder = Path(folder).expanduser()
    if folder.suffix.lower() in (".json", ".csv", ".png", ".svg", ".pdf") or folder.is_file():
        raise ValueError(
            f"output is {folder}: name a folder, which gets a results file for each search. The"
            " figure goes to plot, and the command's table to --csv"
        )
    path = folder / f"{quote(name.replace(':', '-L'), ' ,()=')}-{trial.code.length}.json"
    recorder = recorder_for(trial, plan, seed, path)
    folder.mkdir(parents=True, exist_ok=True)
    recorder.check_path()
    return recorder


def _search_all(
    recorders: dict[Cell, Recorder], plan: Plan, workers: Workers, chart: LengthChart
) -> None:
    """Run the searches, and enter what they find in the chart."""
    ended = threading.Event()

    def watch(_: object) -> None:
        if ended.is_set():
            raise futures.CancelledError

    def fill(name: str, place: int) -> None:
        with recorders[name, place] as recorder:
            Run(recorder, workers, watch).follow(plan)
        if needed := recorder.results.required_ebn0(chart.target_fer):
            chart.ebn0_db[name][place], chart.margin_db[name][place] = needed

    searches = futures.ThreadPoolExecutor(min(workers.capacity()[0], _MAX_SEARCHES))
    try:
        with progress_bar(f"{len(recorders)} searches", len(recorders)) as bar:
            for search in futures.as_completed([searches.submit(fill, *c) for c in recorders]):
                search.result()
                bar.update()
    finally:
        ended.set()
        searches.shutdown(cancel_futures=True)
