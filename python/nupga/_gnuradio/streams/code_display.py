"""A picture of a code, for the window of a flowgraph."""

import math
from typing import Any

import numpy as np

from ..._code import Code, checked_code
from ..._code.arguments import real_number
from ..._design.prediction import source_means

_REFRESH_MILLISECONDS = 100
_LEAST_MEAN = 1e-2
_COLOURS = {
    "information": "#0072B2",
    "frozen": "#B0B0B0",
    "sent": "#CFE3F0",
    "shortened": "#009E73",
    "punctured": "#D55E00",
    "repeated": "#CC79A7",
    "extended": "#E69F00",
}


class code_display:
    """Shows how a code was brought to its length, and how reliable its bit channels are at ebn0_db.

    It has no ports. Any thread may call its setters.
    """

    def __init__(self, code: Code, ebn0_db: float) -> None:
        self.set_code(code)
        self.set_ebn0_db(ebn0_db)

    def set_code(self, code: Code) -> None:
        self._code = checked_code(code)

    def set_ebn0_db(self, ebn0_db: float) -> None:
        if not -100 <= real_number("ebn0_db", ebn0_db) <= 100:
            raise ValueError(f"ebn0_db is {ebn0_db}: use -100 to 100")
        self._ebn0_db = float(ebn0_db)

    def text(self) -> str:
        """Return the picture's title."""
        return _title(self._code)

    def widget(self) -> Any:
        """Return a Qt widget that follows the setters. Call this in the window's thread."""
        # Matplotlib takes the binding of Qt that is already loaded.
        from PyQt5 import QtCore  # noqa: I001
        from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
        from matplotlib.figure import Figure

        figure = Figure(figsize=(8, 3), layout="constrained")
        canvas = FigureCanvasQTAgg(figure)
        canvas.setMinimumSize(640, 280)
        shown = wanted = self._code, self._ebn0_db
        draw_code(figure, *shown)

        # Drawing holds up the window, so it waits until a slider that is dragged rests.
        def refresh() -> None:
            nonlocal shown, wanted
            before, wanted = wanted, (self._code, self._ebn0_db)
            if wanted == before != shown:
                shown = wanted
                draw_code(figure, *shown)
                canvas.draw_idle()

        timer = QtCore.QTimer(canvas)
        timer.timeout.connect(refresh)
        timer.start(_REFRESH_MILLISECONDS)
        return canvas


def draw_code(figure: Any, code: Code, ebn0_db: float) -> None:
    """Draw the code bits as a strip, and below it the bit channels."""
    figure.clear()
    strip, channels = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": (1, 8)})
    figure.suptitle(_title(code), fontweight="bold")
    _draw_code_bits(strip, code)
    _draw_bit_channels(channels, code, ebn0_db)
    channels.set_xlim(-0.5, code.mother_length - 0.5)
    channels.set_xlabel("Position in the mother code")


def _fates(code: Code) -> dict[str, Any]:
    """Return, for each thing that can happen to a code bit, a mask of those that it happens to."""
    copies = np.bincount(code.sent_positions, minlength=code.mother_length)
    shortened = np.isin(np.arange(code.mother_length), code.shortened_positions)
    return {
        "sent": copies == 1,
        "shortened": shortened,
        "punctured": (copies == 0) & ~shortened,
        "repeated": copies > 1,
    }


def _title(code: Code) -> str:
    fates = _fates(code)
    counts = {
        "shortened": fates["shortened"].sum(),
        "punctured": fates["punctured"].sum(),
        "repeated": code.sent_positions.size - fates["sent"].sum() - fates["repeated"].sum(),
        "extended": code.extension_positions.size,
    }
    changes = [f"{n} bit{'s' * int(n > 1)} {fate}" for fate, n in counts.items() if n]
    return (
        f"({code.length}, {code.payload}) code: mother length {code.mother_length},"
        f" {' and '.join(changes) or 'all bits sent'}"
    )


def _draw_code_bits(axes: Any, code: Code) -> None:
    edges = np.arange(code.mother_length + 1).repeat(2)[1:-1] - 0.5
    for fate, mask in _fates(code).items():
        if mask.any():
            style = {"color": _COLOURS[fate], "linewidth": 0}
            axes.fill_between(edges, 1.0 * mask.repeat(2), label=fate.title(), **style)
    axes.set(ylim=(0, 1), yticks=[])
    axes.set_ylabel("Code\nbits", rotation=0, ha="right", va="center")
    _add_legend(axes)


def _draw_bit_channels(axes: Any, code: Code, ebn0_db: float) -> None:
    means = source_means(code, ebn0_db)
    # A shortened position is known to the decoder. Its infinite mean is drawn above all others.
    heights = np.clip(means, _LEAST_MEAN, 2 * max(means[np.isfinite(means)].max(), 1))
    groups = {
        "shortened": code.shortened_positions,
        "frozen": np.setdiff1d(code.frozen_positions, code.shortened_positions),
        "information": np.setdiff1d(code.info_positions, code.extension_positions),
        "extended": np.unique(code.extension_positions),
    }
    labels = {
        "shortened": "Known",
        "frozen": "Frozen",
        "information": "Payload and CRC" if code.crc else "Payload",
        "extended": "Sent again",
    }
    size = float(np.clip(100 / math.sqrt(code.mother_length), 1.5, 7))
    for name, group in groups.items():
        if group.size:
            style = {"color": _COLOURS[name], "markersize": size, "markeredgewidth": 0}
            axes.plot(group, heights[group], "o", label=labels[name], **style)
    axes.set_yscale("log")
    axes.minorticks_off()
    axes.set_ylabel("Bit channels:\nmean LLR")
    axes.grid(color="0.92")
    _add_legend(axes)


def _add_legend(axes: Any) -> None:
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, handlelength=1)
