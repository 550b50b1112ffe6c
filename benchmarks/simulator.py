"""Measures what simulate() adds to its encoder, channel and decoder, and how two cores serve it.

Usage: scripts/run python3 benchmarks/simulator.py [overhead] [cores]

Each takes about 15 seconds. "overhead" is in CPU time. "cores" is in real time, and so needs an
idle machine. The exit status is 1 if a figure misses its goal.
"""

import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from gnuradio import nupga
from gnuradio.nupga._simulation.channels import open_channel
from gnuradio.nupga._simulation.link import PLAIN
from timing import best_time

MOST_OVERHEAD, LEAST_SPEEDUP = 1.3, 1.8
ROUNDS = 4
SECONDS = 0.5


class Case(NamedTuple):
    length: int
    payload: int
    list_size: int
    adaptive: bool
    ebn0_db: float

    def __str__(self) -> str:
        decoder = f"adaptive to {self.list_size}" if self.adaptive else f"L={self.list_size}"
        return f"({self.length},{self.payload}) {decoder}".ljust(28)


CASES = [
    Case(128, 64, 256, True, 5.0),
    Case(320, 160, 32, True, 4.0),
    Case(1024, 512, 1, False, 3.5),
    Case(1024, 512, 8, False, 2.5),
]


def simulated(
    case: Case, code: nupga.Code, frames: int, jobs: int, clock: Callable[[], float]
) -> float:
    """Return the seconds that simulate() takes for a frame."""
    decoder = {"list_size": case.list_size, "adaptive": case.adaptive}
    start = clock()
    nupga.simulate(code, case.ebn0_db, errors=10**18, max_frames=frames, jobs=jobs, **decoder)
    return (clock() - start) / frames


def parts(case: Case, code: nupga.Code) -> list[float]:
    """Return the seconds for a frame of encoder, channel and decoder, each on its own."""
    frames = 2**18 // code.length
    bits = np.random.default_rng(1).integers(0, 2, (frames, code.payload), np.uint8)
    sent, decoder = nupga.encode(code, bits), nupga.Decoder(code, case.list_size, case.adaptive)
    channel = open_channel(PLAIN, code.length, code.rate, case.ebn0_db, 1)
    # An adaptive decoder's time depends on its rare failures, so it needs many frames.
    decoding = 0.0
    for _ in range(40):
        llr, start = channel(sent), time.process_time()
        decoder.decode(llr)
        decoding += (time.process_time() - start) / 40
    seconds = (
        best_time(lambda: nupga.encode(code, bits)),
        best_time(lambda: channel(sent)),
        decoding,
    )
    return [part / frames for part in seconds]


def frames_for(case: Case, code: nupga.Code) -> int:
    return int(SECONDS / simulated(case, code, 2**23 // code.length, 1, time.process_time))


def measure_overhead() -> bool:
    print(f"{'microseconds a frame':<28} encoder channel decoder simulate() ratio")
    ratios = []
    for case in CASES:
        code = nupga.design(case.length, case.payload)
        frames = frames_for(case, code)
        rounds = [
            [*parts(case, code), simulated(case, code, frames, 1, time.process_time)]
            for _ in range(ROUNDS)
        ]
        best = 1e6 * np.min(rounds, axis=0)
        ratios.append(best[-1] / best[:-1].sum())
        print(case, *(f"{part:7.3f}" for part in best), f"{ratios[-1]:8.2f}", flush=True)
    return max(ratios) <= MOST_OVERHEAD


def measure_cores() -> bool:
    print(f"{'frames a second':<28}      1 job     2 jobs ratio")
    ratios = []
    for case in CASES:
        code = nupga.design(case.length, case.payload)
        frames = frames_for(case, code)
        rounds = [
            [simulated(case, code, jobs * frames, jobs, time.perf_counter) for jobs in (1, 2)]
            for _ in range(ROUNDS)
        ]
        one, two = 1 / np.min(rounds, axis=0)
        ratios.append(two / one)
        print(case, f"{one:10,.0f} {two:10,.0f} {ratios[-1]:5.2f}", flush=True)
    return min(ratios) >= LEAST_SPEEDUP


if __name__ == "__main__":
    measures = {"overhead": measure_overhead, "cores": measure_cores}
    met = [measures[name]() for name in sys.argv[1:] or measures]
    sys.exit(0 if all(met) else 1)
