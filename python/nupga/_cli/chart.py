"""Find the SNR that several codes need, over a range of lengths, and draw it."""

import argparse
import dataclasses
import math
from fractions import Fraction

from .._channel import MODULATIONS
from .._simulation import LengthChart, length_chart
from .._simulation.axes import AXES, checked_axis
from .._simulation.chart import needed_on, places_on
from .._simulation.families import DEFAULT_FAMILIES, FAMILIES
from .._simulation.lengths import DEFAULT_ERRORS
from .._simulation.tables import write_csv
from . import link_options, run_options
from .code_options import one_of
from .run_options import count

_DEFAULT_FIGURE = "chart.png"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("codes").add_argument
    add(
        "--lengths",
        type=run_options.sweep,
        nargs="+",
        action="extend",
        required=True,
        metavar="N",
        help="START:STEP:STOP as in 64:32:512, or a list",
    )
    add("--rate", type=rate, metavar="R", help="payload bits for each bit sent (default: 1/2)")
    add("--payload", type=count, metavar="N", help="in place of --rate: the same at each length")
    add(
        "--codes",
        nargs="+",
        default=DEFAULT_FAMILIES,
        metavar="NAMES",
        help=f"of {', '.join(FAMILIES)}; NAME:L has a list size of its own (default:"
        f" {','.join(DEFAULT_FAMILIES)})",
    )
    add("--crc", default="crc11", help="for the rate matchings and patterns (default: crc11)")
    add("--modulation", **one_of(MODULATIONS), help="design for it, and simulate with it")
    link_options.add_decoder_arguments(parser)
    link_options.add_link_arguments(parser)

    add = parser.add_argument_group("search").add_argument
    add("--target-fer", type=run_options.error_rate, default=1e-2, metavar="FER", help="(1e-2)")
    add("--margin", type=float, metavar="DB", help="search until each answer is good to this")
    add(
        "--errors",
        type=count,
        default=DEFAULT_ERRORS,
        metavar="N",
        help=f"or else until it rests on this many frame errors (default: {DEFAULT_ERRORS})",
    )
    add("--seed", type=int, default=1, help="fixes the answers (default: 1)")
    run_options.add_worker_arguments(parser)

    add = parser.add_argument_group("results").add_argument
    add("--output", metavar="FOLDER", help="save each search as it grows, and continue from it")
    add(
        "--plot",
        metavar="FIGURE",
        help=f"a .png, .svg or .pdf file (default: {_DEFAULT_FIGURE}, none with --csv)",
    )
    add("--csv", metavar="CSV", help="export the table")
    add("--axis", **one_of(AXES), help="(default: ebn0, or probability for binary channels)")
    add("--title", metavar="TEXT", help="the figure's title")


def rate(text: str) -> float:
    """Read a number or a fraction. argparse names this function in its error."""
    try:
        return float(Fraction(text))
    except ZeroDivisionError:
        raise ValueError(text) from None


def run(args: argparse.Namespace) -> int:
    figure = args.plot or (None if args.csv else _DEFAULT_FIGURE)
    run_options.check_distinct([args.output, figure, args.csv], [args.gains_db])
    run_options.check_exports(figure, args.csv)
    link = link_options.link_from_arguments(args)
    axis = checked_axis(args.axis, link)
    decoder = link_options.decoder_from_arguments(args)
    sizes = decoder.pop("list_size")
    names = [name for word in args.codes for name in word.split(",") if name]
    if len(sizes) > 1:
        names = [name if ":" in name else f"{name}:{size}" for name in names for size in sizes]
    try:
        with run_options.long_run(args):
            chart = length_chart(
                [length for values in args.lengths for length in values],
                names,
                rate=args.rate,
                payload=args.payload,
                crc=args.crc,
                target_fer=args.target_fer,
                margin_db=args.margin,
                errors=args.errors,
                link=link,
                list_size=sizes[0],
                **decoder,
                seed=args.seed,
                jobs=args.jobs,
                executor=args.scheduler,
                output=args.output,
            )
    except KeyboardInterrupt as interrupt:
        if hasattr(interrupt, "results"):
            _print(interrupt.results, axis)
        raise
    _print(chart, axis)
    if args.csv:
        _export(chart, axis, args.csv)
        print(f"Wrote {args.csv}")
    if figure:
        dataclasses.replace(chart, title=args.title or chart.title).plot(figure, axis=axis)
        print(f"Wrote {figure}")
    return 0


def _print(chart: LengthChart, axis: str) -> None:
    def number(value: float, margin: float = 0) -> str:
        digits = 4 if axis == "probability" else 2 if not 0 < margin < 0.015 else 3
        text = f"{value:.{digits}f}" + (f" +/- {margin:.{digits}f}" if margin else "")
        return "-" if math.isnan(value) else text

    columns = {"length": list(map(str, chart.lengths)), "payload": list(map(str, chart.payloads))}
    columns |= {name: list(map(number, *needed_on(chart, axis, name))) for name in chart.ebn0_db}
    columns["normal approx."] = list(
        map(number, places_on(chart, axis, chart.normal_approximation))
    )
    unit = "" if axis == "probability" else " (dB)"
    print(f"{chart.title}. {AXES[axis]}{unit} for FER {chart.target_fer:g}:")
    table = [[name, *cells] for name, cells in columns.items()]
    padded = ([cell.rjust(max(map(len, column))) for cell in column] for column in table)
    for row in zip(*padded, strict=True):
        print(*row, sep="  ")


def _export(chart: LengthChart, axis: str, path: str) -> None:
    curves = {name: needed_on(chart, axis, name) for name in chart.ebn0_db}
    best = places_on(chart, axis, chart.normal_approximation)
    rows = (
        [name, *size, *("" if math.isnan(value) else f"{value:.4g}" for value in values)]
        for name, needed in curves.items()
        for size, *values in zip(
            zip(chart.lengths, chart.payloads, strict=True), *needed, best, strict=True
        )
    )
    value = axis if axis == "probability" else f"{axis}_db"
    write_csv(path, ["code", "length", "payload", value, "margin", "normal_approximation"], rows)
