"""Measures the codec's speed on one core against gr-fec, and against any other decoder.

Usage: scripts/run python3 benchmarks/speed.py [--peer NAME COMMAND] [--chart FILE]

docs/internals/performance.md gives the method, and what a peer's command must do.
"""

import argparse
import tempfile
from pathlib import Path

import contenders
import numpy as np
from matplotlib.figure import Figure
from timing import SIZES, TARGETS, Timing, plain_code, race

TASKS = {
    "SC": ("batch", 1),
    "SC from int8": ("int8", 1),
    "L=8": ("batch", 8),
    "L=16": ("batch", 16),
    "L=32": ("batch", 32),
    "Adaptive to L=32": ("adaptive", 32),
    "SC, one frame a call": ("single", 1),
    "L=8, one frame a call": ("single", 8),
    "L=32, one frame a call": ("single", 32),
    "Encoder": ("encode", 1),
    "Simulation, SC": ("chain", 1),
    "Simulation, L=8": ("chain", 8),
}
CHARTED = ["SC", "L=8", "L=16", "L=32", "Adaptive to L=32"]

# Payload Mb/s by size, task and contender.
Speeds = dict[str, dict[str, dict[str, float]]]


def megabits(timing: Timing, payload: int) -> float:
    return float(f"{payload / timing.seconds / 1e6:.3g}")


def measure(peers: list[list[str]], tasks: list[str], rounds: int, folder: Path) -> Speeds:
    ours = {f"gr-nupga, {name}": target for name, target in TARGETS.items()}
    names = [*ours, *(name for name, _ in peers), "gr-fec"]
    print("| Task | Code |", " | ".join(names), "|\n|---|---|" + "---|" * len(names))
    speeds: Speeds = {}
    for title in tasks:
        kind, list_size = TASKS[title]
        for length, payload, crc, ebn0_db in SIZES:
            code = plain_code(length, payload, crc if list_size > 1 else None, ebn0_db)
            code.save(folder / "code.json")
            task = contenders.Task(kind, list_size, ebn0_db, code, folder / "code.json")
            entered = {
                **{name: contenders.ours(task, target) for name, target in ours.items()},
                **{name: contenders.peer(command, task) for name, command in peers},
                "gr-fec": contenders.gr_fec(task),
            }
            results = race({name: run for name, run in entered.items() if run}, rounds)
            size = f"({length},{payload})"
            row = {name: megabits(timing, payload) for name, timing in results.items()}
            speeds.setdefault(size, {})[title] = row
            cells = dict.fromkeys(names, "")
            for name, timing in results.items():
                cells[name] = f"{row[name]:g}" + f" [{timing.fer:.3f}]" * (kind != "encode")
                if name not in ours:
                    ratios = (f"{float(f'{row[own] / row[name]:.3g}'):g}×" for own in ours)
                    cells[name] += f" **{', '.join(ratios)}**"
            print(f"| {title} | {size} |", " | ".join(cells.values()), "|", flush=True)
    return speeds


def draw(speeds: Speeds, path: str) -> None:
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    panels = figure.subplots(1, len(speeds), sharex=True, sharey=True)
    for axes, (size, by_task) in zip(panels, speeds.items(), strict=True):
        rows = {title: by_task[title] for title in CHARTED if title in by_task}
        names = list(dict.fromkeys(name for row in rows.values() for name in row))
        height = 0.85 / len(names)
        for index, name in enumerate(names):
            values = [row.get(name, 0) for row in rows.values()]
            places = np.arange(len(rows)) + (index - (len(names) - 1) / 2) * height
            bars = axes.barh(places, values, height, label=name, log=True)
            axes.bar_label(bars, [f" {value:g}" if value else "" for value in values], fontsize=8)
        axes.set(title=size, xlabel="Payload Mb/s on one core", xlim=(0.05, 40000))
        axes.set_yticks(range(len(rows)), list(rows))
    panels[0].invert_yaxis()
    panels[1].legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncol=2, fontsize=8)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer", nargs=2, action="append", default=[], metavar=("NAME", "COMMAND"))
    parser.add_argument("--task", action="append", choices=TASKS, metavar="TITLE")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--chart", metavar="FILE")
    args = parser.parse_args()
    print("Payload Mb/s [FER], and how many times faster each column of gr-nupga is.\n")
    with tempfile.TemporaryDirectory() as folder:
        speeds = measure(args.peer, args.task or list(TASKS), args.rounds, Path(folder))
    if args.chart:
        draw(speeds, args.chart)


if __name__ == "__main__":
    main()
