"""Draws simulated curves beside theory. Matplotlib and SciPy load only when a figure is drawn."""

from __future__ import annotations

import dataclasses
import math
import reprlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._code.arguments import choice
from .._code.storage import FilePath
from . import bounds
from .axes import Floats, checked_axis, ebn0_db_at, highest_probability
from .labels import distinct_labels
from .link import PLAIN, Link, is_binary, is_own, warn_if_flat
from .paths import check_writable
from .results import Results

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PANELS = {
    "fer": "Frame error rate",
    "ber": "Bit error rate",
    "throughput": "Payload bits delivered a symbol",
}
AXIS_LABELS = {
    "ebn0": "Eb/N0 (dB)",
    "esn0": "Es/N0 (dB)",
    "probability": "Probability of erasure or error",
}
_SUFFIXES = (".png", ".svg", ".pdf")
# More than this many grey lines cannot be told apart.
_MOST_DASH_PATTERNS = 3


def plot_results(
    runs: Results | Iterable[Results | Iterable[Results]],
    path: FilePath | None = None,
    *,
    title: str | None = None,
    axis: str | None = None,
    panels: str | Sequence[str] | None = None,
) -> Figure:
    """Return a Matplotlib figure of the runs, and save it to path (PNG, SVG or PDF) if given.

    panels is one or more of "fer", "ber" and "throughput"; by default the first two, or for HARQ
    the last. The FER has 95% error bars and the normal approximation, where the channel has one.
    A point without errors shows as an upper bound. The BER has the uncoded link beside it, and the
    throughput the capacity. axis is "ebn0", "esn0" or "probability"; by default the last if all
    channels are binary, the second for HARQ, and else the first.
    """
    from .canvas import Canvas, add_legend, curve_styles, literal

    runs = _flattened(runs)
    if not any(run.points for run in runs):
        raise ValueError("there are no points to plot: run a simulation first")
    if path is not None:
        check_figure_path(path)
    is_harq = all(run.rounds for run in runs)
    if panels is None:
        panels = ["throughput"] if is_harq else ["fer", "ber"]
    names = checked_panels(panels)
    if axis is None and not all(is_binary(run.link) for run in runs):
        axis = "esn0" if is_harq else "ebn0"
    [axis] = {checked_axis(axis, run.link) for run in runs}
    for run in runs:
        warn_if_flat(run.code, run.link)

    figure = Canvas(figsize=(3.2 + 3.2 * len(names), 4.4))
    all_axes = figure.subplots(1, len(names), sharex=True, squeeze=False)[0]
    places = _span(all_axes[0], runs, axis)
    for axes, name in zip(all_axes, names, strict=True):
        for run, label, style in zip(runs, distinct_labels(runs), curve_styles(), strict=False):
            style["label"] = literal(label) if axes is all_axes[0] else None
            _draw_run(axes, name, run, axis, style)
        _draw_theory(axes, name, runs, axis, places)
        _scale(axes, name, runs)
        axes.set(xlabel=AXIS_LABELS[axis], ylabel=PANELS[name])
        axes.grid(which="major", color="0.85")
        axes.grid(which="minor", color="0.95")
    add_legend(figure, [line for axes in all_axes for line in axes.lines], title)
    if path is not None:
        figure.savefig(path)
    return figure


def _flattened(runs: object) -> list[Results]:
    """Several codes, each with several list sizes, come as a list of lists."""
    if isinstance(runs, Results):
        return [runs]
    if isinstance(runs, str) or not isinstance(runs, Iterable):
        raise TypeError(
            f"runs holds {reprlib.repr(runs)}: use what simulate() or load_results() returns, or a"
            " list of that"
        )
    return [run for part in runs for run in _flattened(part)]


def checked_panels(panels: str | Sequence[str]) -> list[str]:
    """Return the names of one or more panels."""
    given = panels.split(",") if isinstance(panels, str) else panels
    if not (isinstance(given, (list, tuple)) and given):
        raise TypeError(f"panels is {reprlib.repr(panels)}: use names, such as 'fer'")
    return list(dict.fromkeys(choice("panels", name, PANELS) for name in given))


def check_figure_path(path: FilePath) -> None:
    """Refuse a path that a figure could not be saved to."""
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise ValueError(f"cannot draw to {path}: end the name in one of {', '.join(_SUFFIXES)}")
    check_writable(path)


def _span(axes: Axes, runs: Sequence[Results], axis: str) -> Floats:
    """Set the axis to cover all points, and return the places at which to draw theory."""
    measured = [place for run in runs for place in run.sweep(axis)]
    first, last = min(measured), max(measured)
    margin = 0.04 * (last - first) or (0.1 * last if axis == "probability" else 1)
    places = np.linspace(first - margin, last + margin, 200)
    axes.set_xlim(places[0], places[-1])
    if axis == "probability":
        places = places[(places > 0) & (places < min(highest_probability(r.link) for r in runs))]
    return places


def _draw_run(axes: Axes, panel: str, run: Results, axis: str, style: dict[str, Any]) -> None:
    if run.target_fer is not None:
        # A search leaves close points with few errors each, which a line would join in a zigzag.
        style = style | {"linestyle": "none"}
    if panel == "throughput":
        axes.plot(run.sweep(axis), run.throughput(), **style)
        return
    place = dict(zip(run.points, run.sweep(axis), strict=True))
    measured = [point for point in run.points if getattr(point, panel)]
    places, rates = [place[p] for p in measured], [getattr(p, panel) for p in measured]
    axes.plot(places, rates, **style)
    if panel == "fer":
        bars = abs(np.reshape([point.fer_interval for point in measured], (-1, 2)).T - rates)
        axes.errorbar(places, rates, bars, fmt="none", ecolor=style["color"], capsize=2)
        if upper := [(place[p], p.fer_interval[1]) for p in run.points if not p.frame_errors]:
            axes.plot(*np.transpose(upper), "v", color=style["color"], fillstyle="none")


def _scale(axes: Axes, panel: str, runs: Sequence[Results]) -> None:
    points = [point for run in runs for point in run.points]
    if panel == "throughput":
        axes.set_ylim(bottom=0)
        return
    if panel == "fer":
        lowest = min(point.fer_interval[0] or point.fer_interval[1] for point in points)
    else:
        lowest = min((point.ber for point in points if point.ber), default=1e-6)
    axes.set(ylim=(10.0 ** math.floor(math.log10(0.8 * lowest)), 1.2), yscale="log")


class _Theory(NamedTuple):
    """A curve from theory. Runs that share one give equal values."""

    kind: str
    link: Link
    length: int = 1
    payload: int = 1

    def values(self, axis: str, places: Floats) -> Floats:
        rate = self.payload / self.length
        ebn0_db = ebn0_db_at(axis, self.link, rate, places)
        if self.kind == "uncoded":
            return bounds.uncoded_ber(ebn0_db, self.link)
        if self.kind == "capacity":
            return bounds.capacity(self.link, rate, ebn0_db)
        return bounds.normal_approximation_fer(self.length, self.payload, ebn0_db, self.link)

    def name(self, *, is_alone: bool) -> str:
        if self.kind == "uncoded":
            return f"uncoded {'BPSK' if self.link == PLAIN else self.link}"
        if self.kind == "capacity" and is_alone:
            return self.kind
        size = f" ({self.length},{self.payload})" if self.length > 1 else ""
        return self.kind + size + ("" if self.link == PLAIN else f", {self.link}")


def _theory_for(panel: str, run: Results, axis: str) -> _Theory | None:
    size = run.code.length, run.code.payload
    if panel == "fer":
        holds = bounds.has_normal_approximation(run.link) and not run.rounds
        return _Theory("normal approximation", run.link, *size) if holds else None
    if is_own(run.link):
        return None
    # Neither curve depends on the length of a block.
    link = dataclasses.replace(run.link, block_symbols=1)
    if panel == "ber":
        return _Theory("uncoded", link)
    return _Theory("capacity", link, *(size if axis == "ebn0" else ()))


def _draw_theory(
    axes: Axes, panel: str, runs: Sequence[Results], axis: str, places: Floats
) -> None:
    from .canvas import THEORY_COLOUR, curve_styles

    if panel == "fer" and not all(point.frame_errors for run in runs for point in run.points):
        axes.plot([], "kv", fillstyle="none", label="no errors: upper bound")
    colours: dict[_Theory, str] = {}
    for run, style in zip(runs, curve_styles(), strict=False):
        if theory := _theory_for(panel, run, axis):
            colours.setdefault(theory, style["color"])
    if len(colours) > _MOST_DASH_PATTERNS:
        for theory, colour in colours.items():
            axes.plot(places, theory.values(axis, places), ":", color=colour, linewidth=1)
        name = next(iter(colours)).kind
        axes.plot([], ":", color=THEORY_COLOUR, linewidth=1, label=name)
        return
    dash, dot = (1, 3) if panel == "ber" else (5, 1)
    for number, theory in enumerate(colours):
        line = {"color": THEORY_COLOUR, "linewidth": 1, "dashes": (dash, 2, *(dot, 2) * number)}
        name = theory.name(is_alone=len(colours) == 1)
        axes.plot(places, theory.values(axis, places), label=name, **line)
