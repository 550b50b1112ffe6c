"""The LengthChart value: the SNR that codes need against their length, and its figure."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from .._code.storage import FilePath
from .axes import Floats, checked_axis, on_axis
from .figures import AXIS_LABELS, check_figure_path
from .link import Link

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclasses.dataclass(frozen=True, eq=False)
class LengthChart:
    """What length_chart() found. A notebook shows it as its figure.

    ebn0_db and margin_db hold an array for each of the codes, with an entry for each length. An
    entry is NaN where there is no such code, or no SNR reaches the FER. normal_approximation is the
    Eb/N0 that the best code would need, and NaN on links that have none.
    """

    lengths: tuple[int, ...]
    payloads: tuple[int, ...]
    target_fer: float
    link: Link
    title: str
    ebn0_db: Mapping[str, Floats]
    margin_db: Mapping[str, Floats]
    normal_approximation: Floats

    def plot(self, path: FilePath | None = None, *, axis: str | None = None) -> Figure:
        """Return a Matplotlib figure, and save it if given a path. axis is as in plot_results()."""
        from .canvas import THEORY_COLOUR, Canvas, add_legend, curve_styles, literal

        axis = checked_axis(axis, self.link)
        if path is not None:
            check_figure_path(path)
        figure = Canvas(figsize=(7.6, 4.4))
        axes = figure.subplots()
        for name, style in zip(self.ebn0_db, curve_styles(), strict=False):
            places, margins = needed_on(self, axis, name)
            axes.plot(self.lengths, places, label=literal(name), **style)
            low, high = places - margins, places + margins
            axes.vlines(self.lengths, low, high, style["color"], linewidth=0.8)
        if np.isfinite(self.normal_approximation).any():
            best = places_on(self, axis, self.normal_approximation)
            axes.plot(self.lengths, best, "--", color=THEORY_COLOUR, label="normal approximation")
        if self.lengths[-1] >= 4 * self.lengths[0]:
            steps = (2, 3) if self.lengths[-1] <= 32 * self.lengths[0] else (2,)
            ticks = [step << power for power in range(16) for step in steps]
            ticks = [tick for tick in ticks if self.lengths[0] <= tick <= self.lengths[-1]]
            axes.set_xscale("log")
            axes.set_xticks(ticks, list(map(str, ticks)))
            axes.minorticks_off()
        name = f"{AXIS_LABELS[axis]} for FER {self.target_fer:g}"
        axes.set(xlabel="Length (bits sent)", ylabel=name, title=literal(self.title))
        axes.grid(color="0.9")
        add_legend(figure, axes.lines, None)
        if path is not None:
            figure.savefig(path)
        return figure

    def _repr_png_(self) -> bytes:
        image: bytes = self.plot()._repr_png_()
        return image


def places_on(chart: LengthChart, axis: str, ebn0_db: Floats) -> Floats:
    """Return where an Eb/N0 for each length lies on the axis."""
    rates = np.divide(chart.payloads, chart.lengths)
    return np.array([on_axis(axis, chart.link, *pair) for pair in zip(rates, ebn0_db, strict=True)])


def needed_on(chart: LengthChart, axis: str, name: str) -> tuple[Floats, Floats]:
    """Return what a code needs at each length, and the margins, on the axis."""
    places = places_on(chart, axis, chart.ebn0_db[name])
    return places, abs(places_on(chart, axis, chart.ebn0_db[name] + chart.margin_db[name]) - places)
