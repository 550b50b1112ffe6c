"""What all figures share: their class, and the styles of their curves. It loads Matplotlib."""

import io
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers help in print.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^DPX*h<>pd"
_LINES = ("-", "--", "-.", ":")
THEORY_COLOUR = "0.45"
_CHARACTERS_AN_INCH = 13


class Canvas(Figure):
    """A figure that a notebook shows without pyplot, and whose PDF a publisher accepts."""

    def savefig(self, fname: Any, **options: Any) -> None:
        """Save with TrueType fonts in place of Type 3, and with room for the legend."""
        settings = {"pdf.fonttype": 42, "ps.fonttype": 42, "savefig.bbox": "tight"}
        with matplotlib.rc_context(settings):
            target = Path(fname).expanduser() if isinstance(fname, (str, Path)) else fname
            super().savefig(target, **{"dpi": 110} | options)

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=90)
        return image.getvalue()


def curve_styles() -> Iterator[dict[str, Any]]:
    """Yield the options of a line for each curve. Any two of the first 28 differ in two ways."""
    for number, marker in enumerate(itertools.cycle(_MARKERS)):
        turn, colour = divmod(number, len(_COLOURS))
        yield {
            "color": _COLOURS[colour],
            "linestyle": _LINES[turn % len(_LINES)],
            "marker": marker,
            "markerfacecolor": "white" if turn % 2 else _COLOURS[colour],
            "markersize": 5 if turn % 2 else 4,
            "linewidth": 1.2,
        }


def add_legend(figure: Figure, lines: Sequence[Any], title: str | None) -> None:
    """Lay the figure out, with its title above and the names of the lines below."""
    if title:
        figure.suptitle(literal(title))
    figure.tight_layout()
    named = [line for line in lines if not line.get_label().startswith("_")]
    longest = max(len(line.get_label()) for line in named)
    room = int(figure.get_figwidth() * _CHARACTERS_AN_INCH)
    figure.legend(
        handles=named,
        loc="upper center",
        bbox_to_anchor=(0.5, 0.01),
        ncol=min(max(room // (longest + 8), 1), 3),
        handlelength=2.8,
        frameon=False,
    )


def literal(text: str) -> str:
    """Keep Matplotlib from reading $ as mathematics, and from hiding a label that starts with _."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")
