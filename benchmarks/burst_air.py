"""Measures the burst receiver in echoes, fading and interference, for docs/radio/reception.md."""

import argparse
import math
import time
from collections.abc import Callable

import numpy as np
from burst_links import air

CASES = (air.BPSK, air.QPSK, air.QAM)
BATCH = 25
# The Es/N0 in dB at which a receiver that is told the gains loses 1%, from `slow-fading`.
FADING_POINTS = {air.BPSK: 17.0, air.QPSK: 20.0, air.QAM: 29.0}
# Takes a case, an Es/N0 in dB, a number of bursts and a seed, and returns how many are lost.
Trial = Callable[[air.Case, float, int, int], int]

CONDITIONS: dict[str, Callable[[air.Case], air.Air]] = {
    "default": lambda case: air.Air(),
    "echoes": lambda case: air.echoes(),
    "tones": lambda case: air.tones(10 if case == air.QAM else 30),
    "pulses": lambda case: air.pulses(),
    "gain-step": lambda case: air.gain_step(),
    "agc-step": lambda case: air.gain_step(of_noise_too=True),
    "swapped": lambda case: air.swapped(),
}


def point_db(trial: Trial, case: air.Case, start_db: float, bursts: int, step: float) -> float:
    """Return the Es/N0 at which 1% is lost, or infinity if that is 20 dB above the start or more.

    A staircase goes a step up for each loss and a step down for each 100 bursts. Once it has
    settled, the steps are finer and its mean level counts.
    """
    level, levels, settling = start_db, [], bursts // BATCH // 4
    for seed in range(bursts // BATCH):
        lost = min(trial(case, level, BATCH, seed), 3)
        level += (lost - BATCH / 100) * (step if seed < settling else step / 3)
        levels.append(level)
        if level > start_db + 20:
            return math.inf
    return float(np.mean(levels[settling:]))


def condition(name: str, bursts: int) -> None:
    for case in CASES:
        point = point_db(CONDITIONS[name](case).lost, case, case.point_db, bursts, 0.2)
        print(f"{name}, {case.modulation}: {point:.2f} dB, loss {point - case.point_db:.2f} dB")
        if point > case.point_db + 10:
            share_lost(name, CONDITIONS[name](case), case, case.point_db + 10, bursts // 8)


def slow_fading(bursts: int) -> None:
    """Both receivers meet the same fades."""
    fading = air.fading(1e-4)
    for case in CASES:
        ideal, real = (
            point_db(trial, case, FADING_POINTS[case], 2 * bursts, 0.6)
            for trial in (fading.lost_ideally, fading.lost)
        )
        print(f"slow-fading, {case.modulation}: told {ideal:.1f} dB, loss {real - ideal:.1f} dB")


def share_lost(label: str, medium: air.Air, case: air.Case, esn0_db: float, bursts: int) -> None:
    lost = medium.lost(case, esn0_db, bursts)
    print(f"{label}, {case.modulation} at {esn0_db:.1f} dB: {lost / bursts:.1%} lost")


def fast_fading(bursts: int) -> None:
    for case in CASES:
        share_lost("fast-fading", air.fading(1e-3), case, case.point_db + 30, bursts // 4)


def short_wave(bursts: int) -> None:
    """Eb/N0 counts the energy of the sync word, headers and pilots too."""
    for milliseconds, hertz in ((1, 0.5), (2, 1)):
        for ebn0_db in (10.5, 25):
            label = f"{milliseconds} ms and {hertz} Hz, Eb/N0 = {ebn0_db} dB"
            esn0_db = air.SHORT_WAVE.esn0_db(ebn0_db)
            medium = air.short_wave(milliseconds, hertz)
            share_lost(label, medium, air.SHORT_WAVE, esn0_db, bursts // 8)


def recorded(bursts: int) -> None:
    for case in CASES:
        for label, medium in (("meter", air.meter(case)), ("long wave", air.long_wave())):
            share_lost(label, medium, case, case.point_db + 3, bursts // 10)


def neighbours(bursts: int) -> None:
    for width, power_db in ((0.1, 0), (0.1, 10), (0.1, 20), (1, -10), (1, -5), (1, 0)):
        for case in CASES:
            label = f"QPSK of {power_db} dB at {width} of the symbol rate"
            share_lost(label, air.neighbour(power_db, width), case, case.point_db + 6, bursts // 20)


def drift(bursts: int) -> None:
    for cycles in (2e-6, 5e-6, 1e-5, 2e-5, 5e-5):
        for case in CASES:
            medium = air.Air(channel={"drift": cycles})
            share_lost(f"drift of {cycles}", medium, case, case.point_db + 3, bursts // 20)


def speed(bursts: int) -> None:
    """Each condition at the point of white noise, where most is tried and lost, and 3 dB above."""
    rows = [(name, make(case), case) for name, make in CONDITIONS.items() for case in CASES]
    rows += [("fast-fading", air.fading(1e-3), case) for case in CASES]
    rows += [("neighbour", air.neighbour(10, 0.1), case) for case in CASES]
    rows += [("short-wave", air.short_wave(2, 1), air.SHORT_WAVE)]
    for name, medium, case in rows:
        figures = []
        for excess_db in (0, 3):
            streams = medium.streams(case, case.point_db + excess_db, bursts // 80)
            samples = np.concatenate([stream for *_, stream in streams])
            receiver, start = medium.receiver(), time.process_time()
            receiver.push(samples)
            figures.append(f"{len(samples) / (time.process_time() - start) / 1e6:5.1f}")
        print(*figures, f"M samples a CPU second: {name}, {case.modulation}")


def main() -> None:
    others = (slow_fading, fast_fading, short_wave, recorded, neighbours, drift, speed)
    tables = {table.__name__.replace("_", "-"): table for table in others}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=[*CONDITIONS, *tables])
    parser.add_argument("--bursts", type=int, default=4000, help="for each 1%% point")
    args = parser.parse_args()
    for name in args.names:
        if name in CONDITIONS:
            condition(name, args.bursts)
        else:
            tables[name](args.bursts)


if __name__ == "__main__":
    main()
