"""Measure a code's error rates, or find the SNR that it needs."""

import argparse
import functools

from .._simulation import Point, Results, plot_results
from .._simulation.arguments import DEFAULT_MAX_FRAMES, Plan, checked_plan, checked_trials
from .._simulation.axes import AXES, checked_axis, on_axis
from .._simulation.link import PLAIN
from .._simulation.results import decoder_name
from .._simulation.runs import Run, by_list_size, open_runs, output_for
from .._simulation.tables import save_csv
from . import link_options, report, run_options, simulate_harq
from .code_options import add_code_arguments, code_from_arguments
from .run_options import count, error_rate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser)
    parser.add_argument_group("hybrid ARQ").add_argument(
        "--harq",
        type=run_options.whole_numbers,
        metavar="LENGTHS",
        help="in place of --length: measure the throughput of a family, such as 256,384,512",
    )
    link_options.add_decoder_arguments(parser)
    link_options.add_link_arguments(parser)

    group = parser.add_argument_group("points")
    add_sweep = functools.partial(
        group.add_mutually_exclusive_group().add_argument,
        type=run_options.sweep,
        nargs="+",
        action="extend",
    )
    add_sweep("--ebn0", metavar="DB", help="START:STEP:STOP, a list such as 1,1.5,2, or one value")
    add_sweep("--esn0", metavar="DB", help="the same for a symbol's energy")
    add_sweep("--probability", metavar="P", help="the same for bec and bsc")
    add = group.add_argument
    add(
        "--target-fer",
        type=error_rate,
        metavar="FER",
        help="report the Eb/N0 needed for this FER; without a sweep, search for it",
    )
    add("--margin", type=float, metavar="DB", help="search until the answer is good to this")
    add(
        "--errors",
        type=count,
        metavar="N",
        help="end a point, or a search without --margin, at this many frame errors (default: 100)",
    )
    add(
        "--max-frames",
        type=count,
        metavar="N",
        help=f"or at this many frames (default: {DEFAULT_MAX_FRAMES} in a sweep without"
        " --max-seconds)",
    )
    add("--max-seconds", type=float, metavar="S", help="or after this time")
    add("--stop-below", type=error_rate, metavar="FER", help="end the sweep below this FER")
    add("--seed", type=int, default=1, help="fixes the counts (default: 1)")

    run_options.add_worker_arguments(parser)

    add = parser.add_argument_group("results").add_argument
    add("--output", metavar="JSON", help="save results as they grow, and continue from them")
    add("--plot", metavar="FIGURE", help="draw the curves to a .png, .svg or .pdf file")
    add("--panels", **run_options.PANELS_OPTION)
    add("--csv", metavar="CSV", help="export the points")
    add("--label", metavar="TEXT", help="the curve's name")


def run(args: argparse.Namespace) -> int:
    run_options.check_distinct([args.output, args.plot, args.csv], [args.code, args.gains_db])
    run_options.check_exports(args.plot, args.csv)
    if args.panels and not args.plot:
        raise ValueError("--panels says what --plot draws: add --plot FIGURE")
    if args.harq:
        defaults = argparse.ArgumentParser()
        add_arguments(defaults)
        return simulate_harq.run(args, defaults)

    swept = [name for name in AXES if getattr(args, name)]
    if not swept and not args.target_fer:
        raise ValueError(
            "say where to measure: give --ebn0, --esn0 or --probability, or --target-fer to search"
        )
    code = code_from_arguments(args, shared=["modulation"])
    link = link_options.link_from_arguments(args)
    trials = checked_trials(code, link, **link_options.decoder_from_arguments(args))
    plan = checked_plan(
        trials[0],
        run_options.sweeps(args),
        None if swept else args.target_fer,
        errors=args.errors or 100,
        margin_db=args.margin,
        max_frames=args.max_frames,
        max_seconds=args.max_seconds,
        stop_below=args.stop_below,
    )
    axis = checked_axis(swept[0] if swept else None, link)
    named = by_list_size(trials, several=len(trials) > 1)
    workers = args.scheduler, args.jobs
    runs: list[Run] = []
    shown: list[Point] = []
    try:
        with (
            run_options.long_run(args),
            open_runs(named, plan, args.seed, args.output, args.label, *workers) as runs,
        ):
            for one in runs:
                _follow(one, plan, axis, shown)
    except KeyboardInterrupt:
        if shown:
            _finish([one.results for one in runs], axis, args)
        raise
    if not shown:
        raise RuntimeError("time ran out before any frame was counted: raise --max-seconds")
    if swept and any(point.frame_errors < plan.limits.errors for point in shown):
        limits = "--max-frames or --max-seconds"
        print(f"Points with under {plan.limits.errors} errors ended at {limits}.")
    if args.output and len(named) > 1:
        print("Wrote", *(output_for(args.output, name) for name in named))
    results = [one.results for one in runs]
    _finish(results, axis, args)
    return 0 if swept or all(one.required_ebn0(args.target_fer) for one in results) else 1


def _follow(run: Run, plan: Plan, axis: str, shown: list[Point]) -> None:
    code, link, before = run.results.code, run.results.link, len(shown)

    def show(point: Point) -> None:
        if len(shown) == before:
            print(
                f"Code {code.fingerprint}: length {code.length}, payload {code.payload},"
                f" {code.crc or 'no CRC'}. Decoder: {decoder_name(run.results)}."
                f"{'' if link == PLAIN else f' Link: {link}.'} Seed: {run.results.seed}."
            )
            print(report.header(axis))
        shown.append(point)
        place = float(on_axis(axis, link, code.rate, point.ebn0_db))
        print(report.point_line(point, axis, place), flush=True)

    run.follow(plan, show)


def _finish(runs: list[Results], axis: str, args: argparse.Namespace) -> None:
    for results in runs if args.target_fer else ():
        name = f"{decoder_name(results)}: " if len(runs) > 1 else ""
        print(name + report.target_line(results, args.target_fer, axis))
    if args.csv:
        save_csv(runs, args.csv)
    if args.plot:
        plot_results(runs, args.plot, axis=axis, panels=args.panels)
