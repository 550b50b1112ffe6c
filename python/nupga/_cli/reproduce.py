"""Simulate Figs. 8 to 11 of the NUPGA paper, and test its claims."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._simulation import Results, plot_results, simulate
from .._simulation.paper import BER_TARGET, CURVES, FIGURES, Estimate, gain, required_ebn0s
from . import run_options

_STEP_DB = 0.25
_LAST_EBN0_DB = 9


class _Effort(NamedTuple):
    errors: int
    max_frames: int
    targets: tuple[float, ...]


_QUICK = _Effort(errors=200, max_frames=200_000, targets=(1e-2, 1e-3))
_FULL = _Effort(errors=400, max_frames=1_500_000, targets=(1e-2, 1e-3, 1e-4))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    effort = parser.add_mutually_exclusive_group().add_argument
    effort("--quick", action="store_true", help="reach FER 1e-3, in minutes (the default)")
    effort("--full", action="store_true", help="reach FER 1e-4, about eight times as long")
    parser.add_argument(
        "--figure", type=int, nargs="+", choices=FIGURES, help="these figures only (default: all)"
    )
    parser.add_argument(
        "--output",
        default="paper",
        metavar="FOLDER",
        help="for the figures and the results, which a later run continues (default: paper)",
    )
    run_options.add_worker_arguments(parser)


def run(args: argparse.Namespace) -> int:
    with run_options.long_run(args):
        _reproduce(args)
    return 0


def _reproduce(args: argparse.Namespace) -> None:
    effort = _FULL if args.full else _QUICK
    folder = Path(args.output).expanduser()
    folder.mkdir(parents=True, exist_ok=True)
    columns = [*(f"FER {fer:.0e}" for fer in effort.targets), f"BER {BER_TARGET:.0e}"]
    for number in args.figure or FIGURES:
        figure = FIGURES[number]
        crc = figure.crc or "no CRC"
        decoder = "SC" if figure.list_size == 1 else f"L={figure.list_size}"
        title = f"Fig. {number}: ({figure.length},{figure.payload}), {crc}, {decoder}"
        print(f"{title}\n{_row('Eb/N0 (dB) for', columns)}")
        runs, needed = [], {}
        for name in figure.curves:
            runs.append(_simulate_curve(number, name, effort, folder, args))
            needed[name] = required_ebn0s(runs[-1], effort.targets)
            print(_row(runs[-1].label, map(_cell, needed[name])), flush=True)
        for better, worse, claimed in figure.claims:
            gains = map(_cell, map(gain, needed[better], needed[worse]))
            print(f"{_row(f'gain of {better} over {worse}', gains)}   claim: {claimed}")
        plot_results(runs, folder / f"fig{number}.png", title=title)
        print(f"Wrote {folder / f'fig{number}.png'}\n", flush=True)


def _simulate_curve(
    number: int, name: str, effort: _Effort, folder: Path, args: argparse.Namespace
) -> Results:
    figure = FIGURES[number]
    code = figure.code(name)
    results: Results = simulate(
        code,
        np.arange(figure.first_ebn0_db, _LAST_EBN0_DB, _STEP_DB),
        list_size=figure.list_size,
        errors=effort.errors,
        max_frames=effort.max_frames,
        stop_below=min(effort.targets),
        # A seed for each curve, since the interval of a gain assumes independent runs.
        seed=100 * number + list(CURVES).index(name),
        jobs=args.jobs,
        executor=args.scheduler,
        output=folder / f"fig{number}-{name}.json",
        label=CURVES[name].label + (f" ({code.length},{code.payload})" if name == "mother" else ""),
    )
    return results


def _row(name: str, cells: Iterable[str]) -> str:
    return f"  {name:<38}" + "".join(f"{cell:>16}" for cell in cells)


def _cell(value: Estimate) -> str:
    return f"{value[0]:.2f} +/- {value[1]:.2f}" if value else "not reached"
