"""Measures precoded() against design(), the best published codes and the finite-length limit.

Usage: scripts/run python3 benchmarks/precoded.py {gain,published,limit,floor}
"""

import argparse
import statistics
import time

import numpy as np
from gnuradio import nupga
from gnuradio.nupga._simulation.bounds import normal_approximation_ebn0_db
from waterfall import Link

# Eb/N0 by FER at L=32, interpolated from You et al. (github.com/barryu9/polar-subcode-design).
PUBLISHED = {
    (nupga.precoded, 64, 32): {1e-2: 2.48, 1e-3: 3.32, 1e-4: 3.99},
    (nupga.precoded, 128, 64): {1e-2: 2.07, 1e-3: 2.71, 1e-4: 3.21},
    (nupga.precoded, 256, 128): {1e-2: 1.85, 1e-3: 2.34, 1e-4: 2.72},
    (nupga.precoded, 1024, 512): {1e-3: 1.74, 1e-4: 2.02},
    (nupga.pac, 128, 64): {1e-2: 2.21, 1e-3: 2.85, 1e-4: 3.37},
}
# Sizes, and the Eb/N0 at which design() has a FER near 1e-6 with a list of 32.
FLOORS = {(100, 50): 4.85, (200, 100): 3.85, (320, 160): 3.5, (720, 540): 3.9}


def needed_db(code: nupga.Code, list_size: int, fer: float, errors: int) -> float:
    return Link(code, list_size, adaptive=bool(code.crc) or list_size > 8).needed_ebn0_db(
        fer, errors
    )


def gain(args: argparse.Namespace) -> None:
    rng = np.random.default_rng(args.seed)
    lengths = np.rint(2 ** rng.uniform(6, 10, args.sizes)).astype(int).tolist()
    sizes = [(n, min(round(n * rng.uniform(1 / 8, 5 / 6)), n - 11)) for n in sorted(lengths)]
    for list_size in args.list_sizes:
        for fer, errors in ((1e-2, 600), (1e-3, 200)):
            gains = [
                needed_db(nupga.design(*size, args.crc), list_size, fer, errors)
                - needed_db(nupga.precoded(*size, list_size), list_size, fer, errors)
                for size in sizes
            ]
            print(
                f"L={list_size}, FER {fer:g}: mean {statistics.mean(gains):.2f} dB, least"
                f" {min(gains):.2f} at {sizes[np.argmin(gains)]}, most {max(gains):.2f}",
                flush=True,
            )


def published(_: argparse.Namespace) -> None:
    for (make, *size), points in PUBLISHED.items():
        for fer, theirs in points.items():
            ours = needed_db(
                make(*size), 32, fer, 1500 if fer > 1e-3 else 400 if fer > 1e-4 else 150
            )
            print(
                f"{make.__name__}{tuple(size)}, FER {fer:g}: {ours:.2f} dB ({ours - theirs:+.2f})"
            )


def limit(_: argparse.Namespace) -> None:
    for length in (64, 70, 96, 128, 140, 200, 256, 282, 384, 450, 512):
        needed = needed_db(nupga.precoded(length, length // 2, 1024), 1024, 1e-2, 300)
        gap = needed - normal_approximation_ebn0_db(length, length // 2, 1e-2)
        print(f"Length {length}: {needed:.2f} dB, {gap:+.2f} from the normal approximation")
    for length in (1000, 65536):
        start = time.process_time()
        nupga.precoded(length, length // 2)
        print(f"Length {length} is designed in {time.process_time() - start:.2f} s")


def floor(_: argparse.Namespace) -> None:
    for size, ebn0_db in FLOORS.items():
        for code in (nupga.design(*size), nupga.precoded(*size)):
            # At such rates, the CRC alone would stop an adaptive decoder too early.
            frames, errors, _ = Link(code, 32, max_risk=2e-6).count(ebn0_db, 60, 3e7)
            print(f"{code} at {ebn0_db} dB: {errors} errors, FER {errors / frames:.1e}", flush=True)


if __name__ == "__main__":
    tasks = {task.__name__: task for task in (gain, published, limit, floor)}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("task", choices=tasks)
    parser.add_argument("--sizes", type=int, default=40)
    parser.add_argument("--crc", default="crc11", help="of design(), in the task gain")
    parser.add_argument("--list-sizes", type=int, nargs="+", default=[8, 32])
    parser.add_argument("--seed", type=int, default=2026)
    arguments = parser.parse_args()
    tasks[arguments.task](arguments)
