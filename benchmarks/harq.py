"""Compares each round of random HARQ families with design() and with repetition, at L=8, FER 1e-2.

Usage: scripts/run python3 benchmarks/harq.py [--families N] [--seed N]
"""

import argparse
import statistics
import sys

import numpy as np
from gnuradio import nupga
from waterfall import Link

MOST_MEAN_LOSS_DB, MOST_LOSS_DB = 0.15, 0.3


def needed_db(code: nupga.Code) -> float:
    return Link(code).needed_ebn0_db(1e-2, 800)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", type=int, default=24)
    parser.add_argument("--seed", type=int, default=2026)
    args = parser.parse_args()
    rng, losses, gains = np.random.default_rng(args.seed), [], []
    for _ in range(args.families):
        first = round(2 ** rng.uniform(7, 9.5))
        payload = round(first * rng.uniform(1 / 2, 7 / 8))
        steps = np.rint(first * rng.uniform(0.1, 1, rng.integers(1, 4))).astype(int)
        lengths = np.cumsum([first, *steps]).tolist()
        ours = np.array([needed_db(code) for code in nupga.harq_codes(lengths, payload)])
        loss = ours - [needed_db(nupga.design(length, payload)) for length in lengths]
        repeating = nupga.harq_codes(lengths, payload, scheme="repeat")[1:]
        gain = [needed_db(code) for code in repeating] - ours[1:]
        print(lengths, payload, "loss", loss.round(2), "gain", gain.round(2), flush=True)
        losses += loss.tolist()
        gains += gain.tolist()
    print(f"{len(losses)} rounds lose {statistics.mean(losses):.2f} dB, at most {max(losses):.2f}")
    print(
        f"Over repetition: {min(gains):.2f} to {max(gains):.2f}, mean {statistics.mean(gains):.2f}"
    )
    is_near = statistics.mean(losses) <= MOST_MEAN_LOSS_DB and max(losses) <= MOST_LOSS_DB
    return 0 if is_near and min(gains) >= 0 else 1


if __name__ == "__main__":
    sys.exit(main())
