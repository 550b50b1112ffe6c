"""Checks the code that design(length, payload) returns, with CRC-11 and adaptive lists up to 8.

Usage: scripts/run python3 benchmarks/default_code.py {nr,cliffs,extremes} [--errors N]

nr        the Eb/N0 needed against nr_uci, on a grid of sizes or on --random ones
cliffs    the Es/N0 that one more bit costs, where the rate matching changes or at --random sizes
extremes  the gap to the normal approximation, and the design time, at sizes far from those
"""

import argparse
import itertools
import time
from collections.abc import Iterator

import numpy as np
from gnuradio import nupga
from gnuradio.nupga._simulation.bounds import normal_approximation_ebn0_db
from waterfall import Link, nr_in_order

LENGTHS = (64, 100, 140, 200, 280, 400, 560, 800, 1024)
RATES = (1 / 8, 1 / 3, 1 / 2, 2 / 3, 5 / 6)
CLIFF_PAYLOADS = {24: (64, 260), 50: (64, 400), 100: (120, 600), 200: (240, 1030), 420: (500, 1030)}
EXTREMES = (
    (24, 8),
    (1000, 960),
    (4000, 16),
    (3000, 1500),
    (4100, 1000),
    (9000, 7000),
    (65536, 32768),
)
NR_MIN_PAYLOAD = 20  # below it, NR takes CRC-6
LIMIT_DB = 0.05


def matching(code: nupga.Code) -> str:
    return str(code.notes.get("pattern", code.notes["rate_matching"]))


def sizes(args: argparse.Namespace) -> list[tuple[int, int]]:
    """Return lengths and payloads: the grid, or as many random ones as asked for."""
    if args.random:
        rng = np.random.default_rng(args.seed)
        lengths = np.rint(2 ** rng.uniform(6, 10, args.random)).astype(int).tolist()
        shapes = list(zip(lengths, rng.uniform(1 / 8, 5 / 6, args.random), strict=True))
    else:
        shapes = list(itertools.product(LENGTHS, RATES))
    return [(length, max(int(length * rate), NR_MIN_PAYLOAD)) for length, rate in sorted(shapes)]


def targets(args: argparse.Namespace) -> list[tuple[float, int]]:
    """Return each FER, and the errors to count there."""
    return [(1e-2, 2 * args.errors), (1e-3, args.errors)]


def against_nr(args: argparse.Namespace) -> bool:
    print(
        "length payload matching       FER 1e-2:  NR   ours   gain    FER 1e-3:  NR   ours   gain"
    )
    gains = []
    for length, payload in sizes(args):
        codes = nr_in_order(length, payload), nupga.design(length, payload)
        line = f"{length:6} {payload:7} {matching(codes[1]):12}"
        for fer, errors in targets(args):
            needed = {c: Link(c, seed=args.seed).needed_ebn0_db(fer, errors) for c in set(codes)}
            nr, ours = (needed[code] for code in codes)
            gains.append(nr - ours)
            line += f"{nr:16.2f} {ours:6.2f} {nr - ours:+6.2f}"
        print(line, flush=True)
    by_fer = np.reshape(gains, (-1, 2))
    print(f"mean gain {by_fer.mean(axis=0).round(3)}, least gain {by_fer.min(axis=0).round(3)} dB")
    return bool(by_fer.min() >= -LIMIT_DB and by_fer.mean(axis=0).min() >= LIMIT_DB)


def borders() -> Iterator[tuple[nupga.Code, nupga.Code]]:
    """Yield the neighbouring codes that differ in their rate matching."""
    for payload, (first, last) in CLIFF_PAYLOADS.items():
        pairs = itertools.pairwise(nupga.design(n, payload) for n in range(first, last))
        yield from (pair for pair in pairs if matching(pair[0]) != matching(pair[1]))


def cliffs(args: argparse.Namespace) -> bool:
    anywhere = ((nupga.design(n, k), nupga.design(n + 1, k)) for n, k in sizes(args))
    print("payload length  matching      then          cost in Es/N0 at FER 1e-2 and 1e-3")
    costs = []
    for shorter, longer in anywhere if args.random else borders():
        line = (
            f"{shorter.payload:7} {shorter.length:6}  {matching(shorter):13} {matching(longer):13}"
        )
        for fer, errors in targets(args):
            before, after = (
                Link(code, seed=args.seed).needed_esn0_db(fer, errors) for code in (shorter, longer)
            )
            costs.append(after - before)
            line += f" {costs[-1]:+.3f}"
        print(line, flush=True)
    print(f"{len(costs) // 2} steps, greatest cost {max(costs):+.3f} dB")
    return max(costs) <= LIMIT_DB


def extremes(args: argparse.Namespace) -> bool:
    print("length payload matching     design (ms)  Eb/N0 for FER 1e-2  normal approximation")
    for length, payload in EXTREMES:
        start = time.process_time()
        code = nupga.design(length, payload)
        milliseconds = 1e3 * (time.process_time() - start)
        needed = Link(code, seed=args.seed).needed_ebn0_db(1e-2, args.errors // 7)
        bound = normal_approximation_ebn0_db(length, payload, 1e-2)
        print(
            f"{length:6} {payload:7} {matching(code):12} {milliseconds:11.0f} {needed:19.2f}"
            f" {bound:21.2f}",
            flush=True,
        )
    return True


def main() -> int:
    checks = {"nr": against_nr, "cliffs": cliffs, "extremes": extremes}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("check", choices=list(checks))
    parser.add_argument("--errors", type=int, default=700, help="at FER 1e-3; twice that at 1e-2")
    parser.add_argument("--random", type=int, metavar="COUNT", help="draw this many sizes")
    parser.add_argument("--seed", type=int, default=2)
    args = parser.parse_args()
    return 0 if checks[args.check](args) else 1


if __name__ == "__main__":
    raise SystemExit(main())
