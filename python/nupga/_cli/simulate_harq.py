"""What `nupga simulate --harq` does: it runs three schemes side by side."""

import argparse
import dataclasses

from .._design import harq_codes
from .._simulation import Point, Results, plot_results
from .._simulation.arguments import checked_plan, checked_trials
from .._simulation.axes import on_axis
from .._simulation.bounds import capacity
from .._simulation.link import fades
from .._simulation.results import MAX_COUNT
from .._simulation.runs import Run, open_runs, output_for
from .._simulation.tables import write_csv
from .._simulation.trial import Trial
from . import link_options, run_options
from .code_options import flags

DEFAULT_FRAMES = 2000
_TAKEN = {"harq", "payload", "crc", "modulation", "channel", "block_symbols", "k_factor"}
_TAKEN |= {"dropouts", "gains_db", "list_size", "adaptive", "max_risk", "decoder", "esn0", "errors"}
_TAKEN |= {"max_frames", "max_seconds", "seed", "jobs", "scheduler"}
_TAKEN |= {"output", "plot", "panels", "csv", "label"}
_SCHEMES = ("incremental", "repetition", "retransmission")
_COLUMNS = ("Es/N0", *_SCHEMES, "capacity", "lost", "undetected")


def run(args: argparse.Namespace, defaults: argparse.ArgumentParser) -> int:
    """Print and draw the throughput of a family. defaults knows which options were left alone."""
    _check(args, defaults)
    trials = _trials(args)
    is_limited = args.errors or args.max_seconds
    plan = checked_plan(
        trials[_SCHEMES[0]],
        run_options.sweeps(args),
        None,
        errors=args.errors or MAX_COUNT,
        max_frames=args.max_frames or (None if is_limited else DEFAULT_FRAMES),
        max_seconds=args.max_seconds,
    )
    link = trials[_SCHEMES[0]].link
    shown_link = link if args.block_symbols else dataclasses.replace(link, block_symbols=1)
    title = f"Payload {args.payload} in {', '.join(map(str, args.harq))} bits; {shown_link}"
    workers = args.scheduler, args.jobs
    runs: list[Run] = []
    rows: list[list[float]] = []
    try:
        with (
            run_options.long_run(args),
            open_runs(trials, plan, args.seed, args.output, args.label, *workers) as runs,
        ):
            print(
                f"{title}. Payload bits delivered a symbol, and the incremental scheme's failures:"
            )
            print(*(f"{name:>8}" for name in _COLUMNS))
            for ebn0_db in plan.sweep:
                points = [one.measure(ebn0_db, plan.limits) for one in runs]
                rows.append(_row([one.results for one in runs], points))
                cells = zip(rows[-1], _COLUMNS, strict=True)
                print(*(f"{value:>{max(len(name), 8)}.3g}" for value, name in cells), flush=True)
    except KeyboardInterrupt:
        if rows:
            _export(runs, rows, title, args)
        raise
    if args.output:
        print("Wrote", *(output_for(args.output, name) for name in trials))
    _export(runs, rows, title, args)
    return 0


def _check(args: argparse.Namespace, defaults: argparse.ArgumentParser) -> None:
    given = {name for name, value in vars(args).items() if value != defaults.get_default(name)}
    if unused := sorted(given - _TAKEN - {"command", "run"}):
        cure = "use --esn0" if unused[0] in ("ebn0", "probability") else "leave that out"
        raise ValueError(f"{flags(unused)} cannot apply to --harq: {cure}")
    if missing := [name for name in ("payload", "esn0") if getattr(args, name) is None]:
        raise ValueError(f"--harq needs {flags(missing)}: add that")


def _trials(args: argparse.Namespace) -> dict[str, Trial]:
    decoder = link_options.decoder_from_arguments(args)
    if len(set(decoder["list_size"])) > 1:
        raise ValueError(f"--list-size has {len(decoder['list_size'])} values: give --harq one")
    link = link_options.link_from_arguments(args)
    if fades(link) and not args.block_symbols:
        # No block outlasts a round, so each round has one fade.
        link = dataclasses.replace(link, block_symbols=max(args.harq))
    crc = "crc11" if args.crc is None else args.crc
    repeating = harq_codes(args.harq, args.payload, crc, "repeat")
    families = harq_codes(args.harq, args.payload, crc), repeating, repeating[:1] * len(repeating)
    return {
        name: checked_trials(codes, link, **decoder)[0]
        for name, codes in zip(_SCHEMES, families, strict=True)
    }


def _row(runs: list[Results], points: list[Point]) -> list[float]:
    if not all(point.frames for point in points):
        raise RuntimeError("time ran out before any frame was counted: raise --max-seconds")
    first, place = points[0], (runs[0].link, runs[0].code.rate, points[0].ebn0_db)
    return [
        round(float(on_axis("esn0", *place)), 4) + 0.0,
        *(run.throughput()[run.points.index(p)] for run, p in zip(runs, points, strict=True)),
        float(capacity(*place)),
        (first.frame_errors - first.undetected_errors) / first.frames,
        first.undetected_errors / first.frames,
    ]


def _export(runs: list[Run], rows: list[list[float]], title: str, args: argparse.Namespace) -> None:
    if args.csv:
        cells = ([f"{value:.6g}" for value in row] for row in rows)
        write_csv(args.csv, ["esn0_db", *_COLUMNS[1:]], cells)
    if args.plot:
        named = zip(runs, _SCHEMES, strict=True)
        curves = [dataclasses.replace(one.results, label=name) for one, name in named]
        plot_results(curves, args.plot, title=args.label or title, axis="esn0", panels=args.panels)
