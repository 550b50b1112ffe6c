"""Error-rate simulation: seeded chunks of frames, their results file, its plots, and theory."""

from .chart import LengthChart
from .figures import plot_results
from .lengths import length_chart
from .link import Link
from .results import Point, Results
from .results_file import load_results
from .sweep import simulate
from .theory import normal_approximation, reliabilities

__all__ = [
    "LengthChart",
    "Link",
    "Point",
    "Results",
    "length_chart",
    "load_results",
    "normal_approximation",
    "plot_results",
    "reliabilities",
    "simulate",
]
