"""Draws error-rate curves. Matplotlib and SciPy load only when a figure is drawn."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._code.storage import FilePath
from .axes import checked_axis, ebn0_db_at, highest_probability
from .labels import distinct_labels
from .link import PLAIN, is_binary
from .results import Results
from .results_file import check_writable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf")
# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers help in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "os^DPX*h<"
_AXIS_LABELS = {
    "ebn0": "Eb/N0 (dB)",
    "esn0": "Es/N0 (dB)",
    "probability": "Probability of erasure or error",
}
# The characters that fit across the figure.
_LEGEND_WIDTH = 125


def plot_results(
    runs: Results | Iterable[Results],
    path: FilePath | None = None,
    *,
    title: str | None = None,
    axis: str | None = None,
) -> Figure:
    """Return a Matplotlib figure of FER and BER, and save it to path (PNG, SVG or PDF) if given.

    The FER has 95% error bars and the normal approximation, where the channel has one. The BER has
    the uncoded link beside it. A point without errors shows as an upper bound. axis is "ebn0",
    "esn0" or "probability"; by default the last if all channels are binary, and else the first.
    """
    from matplotlib.figure import Figure

    runs = [runs] if isinstance(runs, Results) else list(runs)
    if not all(isinstance(run, Results) for run in runs):
        raise TypeError(
            "runs holds something else than Results: use what simulate() or load_results() returns"
        )
    if not any(run.points for run in runs):
        raise ValueError("there are no points to plot: run a simulation first")
    if path is not None:
        check_figure_path(path)

    if axis is None and not all(is_binary(run.link) for run in runs):
        axis = "ebn0"
    [axis] = {checked_axis(axis, run.link) for run in runs}

    figure = Figure(figsize=(9.6, 4.4))
    fer_axes, ber_axes = figure.subplots(1, 2, sharex=True)
    styles = zip(itertools.cycle(COLOURS), itertools.cycle(MARKERS))
    for run, label, style in zip(runs, distinct_labels(runs), styles, strict=False):
        _draw_run(fer_axes, ber_axes, dataclasses.replace(run, label=label), axis, *style)
    _draw_theory(fer_axes, ber_axes, runs, axis)
    points = [point for run in runs for point in run.points]
    lowest_fer = min(point.fer_interval[0] or point.fer_interval[1] for point in points)
    _label_axes(fer_axes, axis, "Frame error rate", lowest_fer)
    _label_axes(
        ber_axes, axis, "Bit error rate", min((p.ber for p in points if p.ber), default=1e-6)
    )
    _add_legend(figure, [*fer_axes.lines, *ber_axes.lines], title)
    if path is not None:
        figure.savefig(Path(path).expanduser(), dpi=110, bbox_inches="tight")
    return figure


def check_figure_path(path: FilePath) -> None:
    """Refuse a path that a figure could not be saved to."""
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise ValueError(f"cannot draw to {path}: end the name in one of {', '.join(_SUFFIXES)}")
    check_writable(path)


def _draw_run(
    fer_axes: Axes, ber_axes: Axes, run: Results, axis: str, colour: str, marker: str
) -> None:
    line: dict[str, Any] = {"color": colour, "marker": marker, "markersize": 4, "linewidth": 1.2}
    measured = [point for point in run.points if point.frame_errors]
    place = dict(zip(run.points, run.sweep(axis), strict=True))
    places, fer = [place[p] for p in measured], [p.fer for p in measured]
    intervals = np.reshape([point.fer_interval for point in measured], (-1, 2))
    fer_axes.plot(places, fer, label=_literal(run.label), **line)
    fer_axes.errorbar(places, fer, abs(intervals.T - fer), fmt="none", ecolor=colour, capsize=2)
    ber_axes.plot(places, [point.ber for point in measured], **line)

    bounds = [(place[p], p.fer_interval[1]) for p in run.points if not p.frame_errors]
    if bounds:
        fer_axes.plot(*np.transpose(bounds), "v", color=colour, fillstyle="none")


def _draw_theory(fer_axes: Axes, ber_axes: Axes, runs: Sequence[Results], axis: str) -> None:
    from .bounds import has_normal_approximation, normal_approximation_fer, uncoded_ber

    if not all(point.frame_errors for run in runs for point in run.points):
        fer_axes.plot([], "kv", fillstyle="none", label="no errors: upper bound")
    measured = [place for run in runs for place in run.sweep(axis)]
    first, last = min(measured), max(measured)
    margin = 0.04 * (last - first) or (0.1 * last if axis == "probability" else 1)
    places = np.linspace(first - margin, last + margin, 200)
    fer_axes.set_xlim(places[0], places[-1])
    if axis == "probability":
        places = places[(places > 0) & (places < min(highest_probability(r.link) for r in runs))]

    bounded = [run for run in runs if has_normal_approximation(run.link)]
    sizes = dict.fromkeys((run.code.length, run.code.payload, run.link) for run in bounded)
    for index, (length, payload, link) in enumerate(sizes):
        ebn0_db = ebn0_db_at(axis, link, payload / length, places)
        fer_axes.plot(
            places,
            normal_approximation_fer(length, payload, ebn0_db, link),
            color="0.45",
            linewidth=1,
            dashes=(5, 2, *(1, 2) * index),
            label=f"normal approximation ({length},{payload})"
            + ("" if link == PLAIN else f", {link}"),
        )
    # Without a code, the length of a block does not matter.
    links = dict.fromkeys(dataclasses.replace(run.link, block_symbols=1) for run in runs)
    for index, link in enumerate(links):
        ber_axes.plot(
            places,
            uncoded_ber(ebn0_db_at(axis, link, 1, places), link),
            color="0.45",
            dashes=(1, 1.65, *(3, 1.65) * index),
            label=f"uncoded {'BPSK' if link == PLAIN else link}",
        )


def _label_axes(axes: Axes, axis: str, name: str, lowest: float) -> None:
    bottom = 10.0 ** math.floor(math.log10(0.8 * lowest))
    axes.set(ylim=(bottom, 1.2), yscale="log", xlabel=_AXIS_LABELS[axis], ylabel=name)
    axes.grid(which="major", color="0.85")
    axes.grid(which="minor", color="0.95")


def _add_legend(figure: Figure, lines: Sequence[Any], title: str | None) -> None:
    if title:
        figure.suptitle(_literal(title))
    figure.tight_layout()
    named = [line for line in lines if not line.get_label().startswith("_")]
    longest = max(len(line.get_label()) for line in named)
    figure.legend(
        handles=named,
        loc="upper center",
        bbox_to_anchor=(0.5, 0.01),
        ncol=min(max(_LEGEND_WIDTH // (longest + 8), 1), 3),
        frameon=False,
    )


def _literal(text: str) -> str:
    """Keep Matplotlib from reading $ as mathematics, and from hiding a label that starts with _."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")
