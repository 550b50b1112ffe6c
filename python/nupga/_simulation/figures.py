"""Draws error-rate curves. Matplotlib and SciPy load only when a figure is drawn."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._code.storage import FilePath
from .results import Results
from .results_file import check_writable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf")
# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers help in print.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^DPX*h<"
_LEGEND_COLUMNS = 3


def plot_results(
    runs: Results | Iterable[Results], path: FilePath | None = None, *, title: str | None = None
) -> Figure:
    """Return a Matplotlib figure of FER and BER, and save it to path (PNG, SVG or PDF) if given.

    The FER has 95% error bars and the normal approximation beside it, the BER uncoded BPSK. A point
    without errors shows as an upper bound.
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

    figure = Figure(figsize=(9.6, 4.4))
    fer_axes, ber_axes = figure.subplots(1, 2, sharex=True)
    styles = zip(itertools.cycle(_COLOURS), itertools.cycle(_MARKERS))
    for run, (colour, marker) in zip(runs, styles, strict=False):
        _draw_run(fer_axes, ber_axes, run, colour, marker)
    _draw_theory(fer_axes, ber_axes, runs)
    points = [point for run in runs for point in run.points]
    lowest_fer = min(point.fer_interval[0] or point.fer_interval[1] for point in points)
    _label_axes(fer_axes, "Frame error rate", lowest_fer)
    _label_axes(ber_axes, "Bit error rate", min((p.ber for p in points if p.ber), default=1e-6))
    _add_legend(figure, [*fer_axes.lines, *ber_axes.lines], title)
    if path is not None:
        figure.savefig(Path(path).expanduser(), dpi=110, bbox_inches="tight")
    return figure


def check_figure_path(path: FilePath) -> None:
    """Refuse a path that a figure could not be saved to."""
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise ValueError(f"cannot draw to {path}: end the name in one of {', '.join(_SUFFIXES)}")
    check_writable(path)


def _draw_run(fer_axes: Axes, ber_axes: Axes, run: Results, colour: str, marker: str) -> None:
    line: dict[str, Any] = {"color": colour, "marker": marker, "markersize": 4, "linewidth": 1.2}
    measured = [point for point in run.points if point.frame_errors]
    ebn0_db, fer = [p.ebn0_db for p in measured], [p.fer for p in measured]
    intervals = np.reshape([point.fer_interval for point in measured], (-1, 2))
    fer_axes.plot(ebn0_db, fer, label=_literal(run.label), **line)
    fer_axes.errorbar(ebn0_db, fer, abs(intervals.T - fer), fmt="none", ecolor=colour, capsize=2)
    ber_axes.plot(ebn0_db, [point.ber for point in measured], **line)

    bounds = [(p.ebn0_db, p.fer_interval[1]) for p in run.points if not p.frame_errors]
    if bounds:
        fer_axes.plot(*np.transpose(bounds), "v", color=colour, fillstyle="none")


def _draw_theory(fer_axes: Axes, ber_axes: Axes, runs: Sequence[Results]) -> None:
    from .bounds import normal_approximation_fer, uncoded_ber

    points = [point for run in runs for point in run.points]
    if not all(point.frame_errors for point in points):
        fer_axes.plot([], "kv", fillstyle="none", label="no errors: upper bound")
    first, last = min(p.ebn0_db for p in points), max(p.ebn0_db for p in points)
    margin = 0.04 * (last - first) or 1
    ebn0_db = np.linspace(first - margin, last + margin, 200)
    fer_axes.set_xlim(ebn0_db[0], ebn0_db[-1])

    sizes = dict.fromkeys((run.code.length, run.code.payload) for run in runs)
    for index, (length, payload) in enumerate(sizes):
        fer_axes.plot(
            ebn0_db,
            normal_approximation_fer(length, payload, ebn0_db),
            color="0.45",
            linewidth=1,
            dashes=(5, 2, *(1, 2) * index),
            label=f"normal approximation ({length},{payload})",
        )
    ber_axes.plot(ebn0_db, uncoded_ber(ebn0_db), ":", color="0.45", label="uncoded BPSK")


def _label_axes(axes: Axes, name: str, lowest: float) -> None:
    bottom = 10.0 ** math.floor(math.log10(0.8 * lowest))
    axes.set(ylim=(bottom, 1.2), yscale="log", xlabel="Eb/N0 (dB)", ylabel=name)
    axes.grid(which="major", color="0.85")
    axes.grid(which="minor", color="0.95")


def _add_legend(figure: Figure, lines: Sequence[Any], title: str | None) -> None:
    if title:
        figure.suptitle(_literal(title))
    figure.tight_layout()
    figure.legend(
        handles=[line for line in lines if not line.get_label().startswith("_")],
        loc="upper center",
        bbox_to_anchor=(0.5, 0.01),
        ncol=_LEGEND_COLUMNS,
        frameon=False,
    )


def _literal(text: str) -> str:
    """Keep Matplotlib from reading $ as mathematics, and from hiding a label that starts with _."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")
