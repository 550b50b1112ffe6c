"""Measures what optimize() gains: the figures of docs/codes/unequal-channels.md.

Usage: scripts/run python3 benchmarks/optimize.py unequal|white|published [--seed N]
The seed draws the sizes and channels. The search was tried out on seed 0; the manual has seed 1.
"""

import argparse
import time
from collections.abc import Iterator

import numpy as np
from gnuradio import nupga

FER = 1e-2
ERRORS = 4000
BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6}
Case = tuple[str, int, int, nupga.Link, int]


def slope(rng: np.random.Generator, symbols: int) -> np.ndarray:
    return np.linspace(0, -rng.uniform(10, 20), symbols)


def multipath(rng: np.random.Generator, symbols: int) -> np.ndarray:
    taps = rng.normal(size=(rng.integers(3, 7), 2)) @ [1, 1j]
    return 20 * np.log10(abs(np.fft.fft(taps, 64)[:48]))[:symbols]


def dead(rng: np.random.Generator, symbols: int) -> np.ndarray:
    return np.where(rng.permutation(20) < rng.integers(3, 7), -np.inf, 0.0)


def two_levels(rng: np.random.Generator, symbols: int) -> np.ndarray:
    return np.array([0, -rng.uniform(6, 12)])


def unequal(rng: np.random.Generator) -> Iterator[Case]:
    for kind in (slope, multipath, dead, two_levels):
        for modulation in ("bpsk", "qpsk", rng.choice(["16qam", "64qam"]).item()):
            bits = BITS[modulation]
            symbols = int(rng.integers(120, 513)) // bits
            gains = kind(rng, symbols)
            gains -= 10 * np.log10(np.mean(10 ** (gains / 10)))
            payload = round(symbols * bits * rng.uniform(0.3, 0.55))
            link = nupga.Link(modulation, gains_db=gains)
            yield f"{kind.__name__}, {modulation}", symbols * bits, payload, link, 8


def white(rng: np.random.Generator) -> Iterator[Case]:
    for length in sorted(rng.integers(32, 257, 10).tolist()):
        yield "white", length, round(length * rng.uniform(0.25, 0.75)), nupga.Link("bpsk"), 8


def published(rng: np.random.Generator) -> Iterator[Case]:
    yield "white, L = 32", 64, 32, nupga.Link("bpsk"), 32


def needed(code: nupga.Code, link: nupga.Link, list_size: int) -> float:
    options = {"link": link, "list_size": list_size, "errors": ERRORS, "seed": 99, "jobs": 1}
    return nupga.simulate(code, target_fer=FER, **options).required_ebn0(FER)[0]


def main() -> None:
    sets = {cases.__name__: cases for cases in (unequal, white, published)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", choices=sets)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    print("Eb/N0 needed; gain over precoded(), the same for this list, and design();")
    print("the gain that optimize() reports, over the best of all fixed rules; CPU seconds")
    gains = []
    for name, length, payload, link, list_size in sets[args.cases](
        np.random.default_rng(args.seed)
    ):
        start = time.process_time()
        code = nupga.optimize(length, payload, link=link, list_size=list_size, jobs=1)
        seconds = time.process_time() - start
        others = [
            nupga.precoded(length, payload, modulation=link.modulation),
            nupga.precoded(length, payload, list_size, modulation=link.modulation),
            nupga.design(length, payload, modulation=link.modulation),
        ]
        ours = needed(code, link, list_size)
        gains.append([needed(other, link, list_size) - ours for other in others])
        row = " ".join(f"{db:6.2f}" for db in (ours, *gains[-1], code.notes["gain_db"]))
        print(f"{name:20} {f'({length},{payload})':10} {row} {seconds:5.0f}", flush=True)
    for summary in (np.mean, np.min, np.max):
        print(f"{summary.__name__:38}", *(f"{db:6.2f}" for db in summary(gains, axis=0)))


if __name__ == "__main__":
    main()
