"""Compare saved simulations in one figure, or export them as CSV."""

import argparse
import collections
import dataclasses

from .._simulation import Results, load_results, plot_results
from .._simulation.axes import AXES, checked_axis
from .._simulation.tables import save_csv
from . import report, run_options
from .code_options import one_of

_DEFAULT_FIGURE = "plot.png"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("results", nargs="+", metavar="JSON", help="files from `nupga simulate --output`")
    add(
        "--output",
        metavar="FIGURE",
        help=f"a .png, .svg or .pdf file (default: {_DEFAULT_FIGURE}, none with --csv)",
    )
    add("--csv", metavar="CSV", help="export the points")
    add("--title", metavar="TEXT", help="the figure's title")
    add("--axis", **one_of(AXES), help="(default: ebn0, or probability for binary channels)")
    add("--panels", **run_options.PANELS_OPTION)
    add("--label", action="append", metavar="TEXT", help="a curve's name; once for each file")
    add(
        "--target-fer",
        type=run_options.error_rate,
        metavar="FER",
        help="report the Eb/N0 that each run needs for this FER",
    )


def run(args: argparse.Namespace) -> int:
    figure_path = args.output or (None if args.csv else _DEFAULT_FIGURE)
    run_options.check_distinct([figure_path, args.csv], args.results)
    run_options.check_exports(figure_path, args.csv)
    runs = _labelled_runs(args.results, args.label)
    if args.target_fer:
        for results in runs:
            axis = checked_axis(args.axis, results.link)
            print(f"{results.label}: {report.target_line(results, args.target_fer, axis)}")
    if figure_path:
        plot_results(runs, figure_path, title=args.title, axis=args.axis, panels=args.panels)
        print(f"Wrote {figure_path}")
    if args.csv:
        save_csv(runs, args.csv)
        print(f"Wrote {args.csv}")
    return 0


def _labelled_runs(paths: list[str], labels: list[str] | None) -> list[Results]:
    runs = [load_results(path) for path in paths]
    if labels is None:
        uses = collections.Counter(results.label for results in runs)
        labels = [
            results.label if uses[results.label] == 1 else f"{results.label} [{path}]"
            for results, path in zip(runs, paths, strict=True)
        ]
    if len(labels) != len(runs):
        raise ValueError(f"{len(labels)} labels for {len(runs)} files: give one --label for each")
    return [dataclasses.replace(r, label=label) for r, label in zip(runs, labels, strict=True)]
