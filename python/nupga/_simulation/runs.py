"""A run: one trial's points, measured by a plan and recorded as they grow."""

import contextlib
import dataclasses
import os
import reprlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from .._code.storage import FilePath
from .arguments import Plan, count
from .link import bits_per_symbol
from .points import Limits, Runner
from .probes import take_probe
from .progress import progress_bar
from .recorder import Recorder
from .results import MAX_COUNT, Point, Results, decoder_name
from .search import Goal, search
from .trial import Trial
from .workers import Workers, open_workers

OnPoint = Callable[[Point], object]


class Run:
    """Measures points on workers, and gives them to a recorder.

    watch is called as a point grows, in place of showing a progress bar.
    """

    def __init__(self, recorder: Recorder, workers: Workers, watch: OnPoint | None = None) -> None:
        self._recorder, self._watch = recorder, watch
        self._runner = Runner(recorder.trial, recorder.results.seed, workers)

    @property
    def results(self) -> Results:
        """The results so far."""
        return self._recorder.results

    def follow(self, plan: Plan, on_point: OnPoint | None = None) -> None:
        """Measure the plan's points, and call on_point with each as it ends."""
        for ebn0_db in plan.sweep:
            point = self.measure(ebn0_db, plan.limits, on_point)
            if plan.stop_below and point.frames and point.fer < plan.stop_below:
                break
        if plan.goal:

            def measure(ebn0_db: float, frames: int, errors: int) -> Point:
                limits = Limits(errors, min(frames, plan.limits.frames), plan.limits.seconds)
                return self.measure(ebn0_db, limits, on_point)

            code = self.results.code
            search(measure, plan.goal, code.length, code.rate * bits_per_symbol(self.results.link))

    def measure(self, ebn0_db: float, limits: Limits, on_point: OnPoint | None = None) -> Point:
        """Grow the point at this Eb/N0 to its limits, and return it."""
        known = (point for point in self.results.points if point.ebn0_db == ebn0_db)
        point = next(known, Point(ebn0_db, self.results.code.payload))
        growth = self._runner.grow(point, limits)
        try:
            with self._watching(ebn0_db, limits) as watch:
                for point in growth:
                    self._recorder.record(point)
                    watch(point)
        finally:
            if on_point and point.frames:
                on_point(point)
        self._recorder.save()
        return point

    @contextlib.contextmanager
    def _watching(self, ebn0_db: float, limits: Limits) -> Iterator[OnPoint]:
        def show(point: Point) -> None:
            shares = (
                point.frame_errors / limits.errors,
                point.frames / limits.frames,
                point.seconds / limits.seconds,
            )
            bar.set_postfix_str(f"{point.frame_errors} errors in {point.frames:,}", False)
            bar.update(min(max(shares), 1) - bar.n)

        if self._watch:
            yield self._watch
        else:
            with progress_bar(f"Eb/N0 {ebn0_db:.4g} dB") as bar:
                yield show


def recorder_for(
    trial: Trial, plan: Plan, seed: int, output: FilePath | None = None, label: str | None = None
) -> Recorder:
    """Return a recorder that is yet to be entered. The user's functions have then been tried."""
    asked = trial.empty_results(count("seed", seed, least=0), label or "")
    asked = dataclasses.replace(asked, target_fer=plan.goal.fer if plan.goal else None)
    return Recorder(trial, asked, output, take_probe(trial, plan.sweep[0] if plan.sweep else 3.0))


@contextlib.contextmanager
def open_runs(
    trials: Mapping[str, Trial],
    plan: Plan,
    seed: int,
    output: FilePath | None,
    label: str | None,
    executor: Any,
    jobs: int | None,
) -> Iterator[list[Run]]:
    """Yield a run for each trial. A trial's name, unless it is empty, goes into its file's name."""
    if not isinstance(label, (str, type(None))):
        raise TypeError(f"label is {reprlib.repr(label)}: use text")
    if not isinstance(output, (str, os.PathLike, type(None))):
        raise TypeError(f"output is {reprlib.repr(output)}: use a path, such as 'run.json'")
    recorders = []
    for name, trial in trials.items():
        detail = name if trial.rounds else decoder_name(trial.empty_results(0))
        own_label = f"{label}, {detail}" if label and name else label
        path = output_for(output, name) if name and output is not None else output
        recorders.append(recorder_for(trial, plan, seed, path, own_label))
    with contextlib.ExitStack() as stack:
        for recorder in recorders:
            recorder.check_path()
        workers = stack.enter_context(open_workers(executor, jobs))
        runs = [Run(recorder, workers) for recorder in recorders]
        for recorder in recorders:
            stack.enter_context(recorder)
        yield runs


def by_list_size(trials: list[Trial], *, several: bool) -> dict[str, Trial]:
    """Return the trials by the names that open_runs takes."""
    return {f"L{trial.list_size}" if several else "": trial for trial in trials}


def output_for(output: FilePath, name: str) -> Path:
    """Return the file for one of several runs."""
    return Path(output).with_stem(f"{Path(output).stem}-{name}")


def required_ebn0(
    trial: Trial, goal: Goal, workers: Workers, seed: int
) -> tuple[float, float] | None:
    """Search quietly, and return the Eb/N0 for the goal and its margin, if any reaches it."""
    plan = Plan(Limits(goal.errors, MAX_COUNT, float("inf")), [], None, goal)
    run = Run(recorder_for(trial, plan, seed), workers, watch=lambda _: None)
    run.follow(plan)
    return run.results.required_ebn0(goal.fer)
