"""Measure a code's error rates in noise, fading or erasures."""

import argparse
import functools
import itertools
import sys

from .._native_codec import MAX_LIST_SIZE
from .._simulation import Link, Point, Results, plot_results, simulate
from .._simulation.axes import AXES, on_axis
from .._simulation.figures import check_figure_path
from .._simulation.link import CHANNELS, PLAIN, link_for
from .._simulation.results import decoder_name
from .._simulation.results_file import check_writable, save_csv
from .._simulation.sweep import DEFAULT_MAX_FRAMES, output_for
from . import report, run_options, simulate_harq
from .code_options import add_code_arguments, code_from_arguments
from .run_options import count, error_rate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser)
    parser.add_argument_group("hybrid ARQ").add_argument(
        "--harq",
        type=whole_numbers,
        metavar="LENGTHS",
        help="in place of --length: measure the throughput of a family, such as 256,384,512",
    )

    add = parser.add_argument_group("decoder").add_argument
    add(
        "--list-size",
        type=whole_numbers,
        nargs="+",
        metavar="L",
        help=f"1 (SC), 2, 4 ... {MAX_LIST_SIZE}, or several such as 1,8,32 (default: 8)",
    )
    add("--adaptive", action="store_true", help="SC first, longer lists while in doubt")
    add("--max-risk", type=float, metavar="P", help="call a frame good only up to this risk")

    add = parser.add_argument_group("channel").add_argument
    add("--channel", default="awgn", metavar="NAME", help=f"{', '.join(CHANNELS)} (default: awgn)")
    add(
        "--block-symbols",
        type=count,
        default=1,
        metavar="N",
        help="symbols that share a fade, dropout or erasure (default: 1)",
    )
    add("--k-factor", type=float, default=0.0, metavar="K", help="for rice, as a ratio")
    add("--dropouts", type=float, default=0.0, metavar="P", help="the chance that a block is lost")

    group = parser.add_argument_group("sweep")
    add = functools.partial(
        group.add_mutually_exclusive_group(required=True).add_argument,
        type=run_options.sweep,
        nargs="+",
        action="extend",
    )
    add("--ebn0", metavar="DB", help="START:STEP:STOP, a list such as 1,1.5,2, or one value")
    add("--esn0", metavar="DB", help="the same for a symbol's energy")
    add("--probability", metavar="P", help="the same for bec and bsc")
    add = group.add_argument
    add(
        "--errors",
        type=count,
        default=100,
        metavar="N",
        help="end a point at this many frame errors (default: 100)",
    )
    add(
        "--max-frames",
        type=count,
        metavar="N",
        help=f"or at this many frames (default: {DEFAULT_MAX_FRAMES}, none with --max-seconds)",
    )
    add("--max-seconds", type=float, metavar="S", help="or after this time")
    add("--stop-below", type=error_rate, metavar="FER", help="end the sweep below this FER")
    add("--target-fer", type=error_rate, metavar="FER", help="report the Eb/N0 needed for this FER")
    add("--seed", type=int, default=1, help="fixes the counts (default: 1)")

    run_options.add_worker_arguments(parser)

    add = parser.add_argument_group("results").add_argument
    add("--output", metavar="JSON", help="save results as they grow, and continue from them")
    add("--plot", metavar="FIGURE", help="draw the curves to a .png, .svg or .pdf file")
    add("--csv", metavar="CSV", help="export the points")
    add("--label", metavar="TEXT", help="the curve's name")


def whole_numbers(text: str) -> list[int]:
    """Read numbers set apart by commas."""
    try:
        return [int(word) for word in text.strip(",").split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is no list of whole numbers: write them as in 128,256"
        ) from None


def run(args: argparse.Namespace) -> int:
    sizes = list(dict.fromkeys(itertools.chain(*args.list_size or [[8]])))
    run_options.check_distinct([args.output, args.plot, args.csv], [args.code])
    if args.plot is not None:
        check_figure_path(args.plot)
    if args.csv is not None:
        check_writable(args.csv)
    if args.harq:
        defaults = argparse.ArgumentParser()
        add_arguments(defaults)
        return simulate_harq.run(args, defaults, sizes)

    code = code_from_arguments(args, shared=["modulation"])
    link = Link(args.modulation, args.channel, args.block_symbols, args.k_factor, args.dropouts)
    link = link_for(code, link)
    axis = next(name for name in AXES if getattr(args, name))
    shown: list[Point] = []

    sweep = [value for values in getattr(args, axis) for value in values]
    waiting = iter(sizes)

    def show(point: Point) -> None:
        # Each list size starts again from the worst point.
        if not shown or point.ebn0_db <= shown[-1].ebn0_db:
            decoder = decoder_name(next(waiting), args.adaptive, args.max_risk)
            print(
                f"Code {code.fingerprint}: length {code.length}, payload {code.payload},"
                f" {code.crc or 'no CRC'}. Decoder: {decoder}."
                f"{'' if link == PLAIN else f' Link: {link}.'} Seed: {args.seed}."
            )
            print(report.header(axis))
        shown.append(point)
        place = float(on_axis(axis, link, code.rate, point.ebn0_db))
        print(report.point_line(point, axis, place), flush=True)

    run_options.prepare_long_run(args)
    try:
        outcome = simulate(
            code,
            sweep if args.ebn0 else None,
            esn0_db=sweep if args.esn0 else None,
            probability=sweep if args.probability else None,
            link=link,
            list_size=sizes if len(sizes) > 1 else sizes[0],
            adaptive=args.adaptive,
            max_risk=args.max_risk,
            errors=args.errors,
            max_frames=args.max_frames,
            max_seconds=args.max_seconds,
            stop_below=args.stop_below,
            seed=args.seed,
            jobs=args.jobs,
            executor=args.scheduler,
            output=args.output,
            label=args.label,
            on_point=show,
        )
    except KeyboardInterrupt as interrupt:
        advice = (
            "the same command continues it" if args.output else "--output would let it continue"
        )
        print(f"nupga simulate: interrupted; {advice}", file=sys.stderr)
        if shown and hasattr(interrupt, "results"):
            _finish(interrupt.results, axis, args)
        raise
    if not shown:
        raise RuntimeError("time ran out before any frame was counted: raise --max-seconds")
    if any(point.frame_errors < args.errors for point in shown):
        print(f"Points with under {args.errors} errors ended at --max-frames or --max-seconds.")
    if args.output and len(sizes) > 1:
        print("Wrote", *(output_for(args.output, size) for size in sizes))
    _finish(outcome, axis, args)
    return 0


def _finish(outcome: Results | list[Results], axis: str, args: argparse.Namespace) -> None:
    runs = [outcome] if isinstance(outcome, Results) else outcome
    for results in runs if args.target_fer else ():
        name = f"{decoder_name(results.list_size, results.adaptive)}: " if len(runs) > 1 else ""
        print(name + report.target_line(results, args.target_fer, axis))
    if args.csv:
        save_csv(runs, args.csv)
    if args.plot:
        plot_results(runs, args.plot, axis=axis)
