"""Measures the median and the 99th percentile of a single frame's time, in microseconds.

Usage: scripts/run python3 benchmarks/latency.py
"""

import tempfile
from pathlib import Path

import contenders
from timing import SIZES, TARGETS, plain_code, race

FRAMES = 4000
ROUNDS = 3
DECODERS = {
    "SC": ("single", 1),
    "L=8": ("single", 8),
    "L=32": ("single", 32),
    "Adaptive to L=32": ("single-adaptive", 32),
    "Adaptive to L=1024": ("single-adaptive", 1024),
}


def measure(code_file: Path) -> None:
    sizes = [f"({length},{payload})" for length, payload, _, _ in SIZES]
    print("| Decoder | Instructions |", " | ".join(sizes), "|\n|---|---|" + "---|" * len(sizes))
    for title, (kind, list_size) in DECODERS.items():
        rows: dict[str, list[str]] = {name: [] for name in TARGETS}
        for length, payload, crc, ebn0_db in SIZES:
            code = plain_code(length, payload, crc if list_size > 1 else None, ebn0_db)
            code.save(code_file)
            task = contenders.Task(kind, list_size, ebn0_db, code, code_file, FRAMES)
            entered = {name: contenders.ours(task, target) for name, target in TARGETS.items()}
            for name, timing in race(entered, ROUNDS).items():
                rows[name].append(f"{1e6 * timing.median:.3g} / {1e6 * timing.slowest_percent:.3g}")
        for name, cells in rows.items():
            print(f"| {title} | {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder) / "code.json")
