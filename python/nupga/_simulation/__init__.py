"""Error-rate simulation: seeded chunks of frames, their results file, and its plots."""

from .figures import plot_results
from .link import Link
from .results import Point, Results
from .results_file import load_results
from .sweep import simulate

__all__ = ["Link", "Point", "Results", "load_results", "plot_results", "simulate"]
