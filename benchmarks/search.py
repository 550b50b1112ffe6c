"""Compares the search for a target FER with the shortest sweep in steps of 0.25 dB.

Usage: scripts/run python3 benchmarks/search.py

The sweep starts at 0 dB, takes 100 errors at a point, and stops once it is below the target.
The search runs twice: with its default of 100 errors, and to the margin that the sweep reached.
"""

import numpy as np
from gnuradio import nupga

SEEDS = 8
CASES = [
    (nupga.design(128, 64), 1e-2, None),
    (nupga.design(128, 64), 1e-3, None),
    (nupga.design(320, 160), 1e-2, None),
    (nupga.design(320, 160), 1e-3, None),
    (nupga.design(1024, 512), 1e-2, None),
    (nupga.design(240, 120, modulation="16qam"), 1e-3, nupga.Link(channel="rayleigh")),
]


def compare(code: nupga.Code, fer: float, link: nupga.Link | None, seed: int) -> list[list[float]]:
    """Return the frames, the Eb/N0 and the margin of the sweep and of both searches."""
    run = {"link": link, "adaptive": True, "seed": seed}
    sweep = nupga.simulate(code, np.arange(0, 20, 0.25), stop_below=fer, **run)
    margins = None, sweep.required_ebn0(fer)[1]
    runs = [sweep, *(nupga.simulate(code, target_fer=fer, margin_db=m, **run) for m in margins)]
    return [[sum(point.frames for point in one.points), *one.required_ebn0(fer)] for one in runs]


if __name__ == "__main__":
    print("code, FER | sweep: frames, dB | search: share of its frames, dB | to the same margin")
    for code, fer, link in CASES:
        means = np.mean([compare(code, fer, link, seed) for seed in range(SEEDS)], axis=0)
        costs = [f"{means[0, 0]:.0f}", *(f"{frames / means[0, 0]:.2f}" for frames in means[1:, 0])]
        cells = (f"{c}, {m[1]:.2f} +/- {m[2]:.3f}" for c, m in zip(costs, means, strict=True))
        print(f"{code}, {fer:g}", *cells, sep=" | ", flush=True)
