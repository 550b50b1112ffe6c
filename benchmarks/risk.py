"""Measures how true the risks are, what they cost, and how they compare with a CRC.

Usage: scripts/run python3 benchmarks/risk.py {calibration,time,detection}
"""

import argparse
import time
import warnings
from collections.abc import Callable, Iterator

import numpy as np
from gnuradio import nupga
from gnuradio.nupga._native_codec import GaussianNoise
from numpy.typing import NDArray
from scipy.special import expit

EDGES = [1e-4, 1e-3, 1e-2, 1e-1, 0.5]
# A code, its modulation, the symbols of a fade or 0, and an Es/N0 at which a list of 8 often fails.
CASES = {
    "(128,64), precoded": (nupga.precoded(128, 64), "bpsk", 0, -1.2),
    "(100,50), shortened": (nupga.design(100, 50, None, "shorten"), "bpsk", 0, -0.7),
    "(200,60), punctured, CRC-6": (nupga.design(200, 60, "crc6", "puncture"), "bpsk", 0, -4.2),
    "(140,64), extended": (nupga.design(140, 64, None, "extend"), "bpsk", 0, -1),
    "(160,80), Rayleigh": (nupga.precoded(160, 80), "bpsk", 8, 1.5),
    "(192,96), 64-QAM": (nupga.precoded(192, 96, modulation="64qam"), "64qam", 0, 11.3),
}


def batches(
    code: nupga.Code, esn0_db: float, frames: int, modulation: str = "bpsk", fade: int = 0
) -> Iterator[tuple[NDArray[np.uint8], NDArray[np.float32]]]:
    """Yield payloads and their true LLRs."""
    bits = np.random.default_rng(1).integers(0, 2, (2000, code.payload), np.uint8)
    symbols = nupga.modulate(nupga.encode(code, bits), modulation)
    noise, variance = GaussianNoise(1), 10 ** (-esn0_db / 10)
    for seed in range(frames // len(bits)):
        faded, gains = nupga.fade(symbols, fade, seed=seed) if fade else (symbols, None)
        received = noise.add(faded.view("f4"), (variance / 2) ** 0.5).view("c8")
        yield bits, nupga.demodulate(received, modulation, variance, gains)


def binned(risks: NDArray[np.float32], wrong: NDArray[np.bool_]) -> NDArray[np.float64]:
    bins = np.digitize(risks.ravel(), EDGES)
    return np.array([np.bincount(bins, one.ravel(), len(EDGES) + 1)[1:] for one in (wrong, risks)])


def calibration() -> None:
    print("Errors found / foretold, in bins from", *EDGES)
    by_list = {size: np.zeros((2, len(EDGES))) for size in (1, 8, 32, 256)}
    by_case = {name: np.zeros((2, len(EDGES))) for name in (*CASES, "soft output, by bit")}
    for name, (code, modulation, fade, esn0_db) in CASES.items():
        for size, frames in zip(by_list, (200_000, 100_000, 60_000, 20_000), strict=True):
            decoder = nupga.Decoder(code, size)
            for bits, llr in batches(code, esn0_db + (size == 1), frames, modulation, fade):
                decoded, risks = decoder.decode_with_risk(llr)
                counts = binned(risks, (decoded != bits).any(axis=1))
                by_list[size] += counts
                by_case[name] += counts
        for bits, llr in batches(code, esn0_db, 30_000, modulation, fade):
            soft = nupga.Decoder(code).decode_soft(llr)
            wrong = (soft > 0) != nupga.encode(code, bits)
            by_case["soft output, by bit"] += binned(expit(-abs(soft)), wrong)
    for name, counts in ({f"L={size}": c for size, c in by_list.items()} | by_case).items():
        print(name, *(f"{found:.0f} / {foretold:.0f}" for found, foretold in counts.T), sep=" | ")


def seconds(decode: Callable[[NDArray[np.float32]], object], llr: NDArray[np.float32]) -> float:
    start = time.process_time()
    decode(llr)
    return time.process_time() - start


def times() -> None:
    for code in (nupga.precoded(320, 160), nupga.design(1024, 512)):
        [(_, llr)] = batches(code, -1, 2000)
        for size in (1, 2, 8, 32, 256):
            decoder = nupga.Decoder(code, size)
            ways = decoder.decode, decoder.decode_with_risk, decoder.decode_soft
            plain, rated, soft = np.min([[seconds(way, llr) for way in ways] for _ in range(4)], 0)
            print(
                f"{code}, L={size}: risk {rated / plain:.2f}, soft output {soft / plain:.1f} times"
            )
    # Both have a FER near 1e-3.
    for size, esn0_db in (((128, 64), -0.45), ((320, 160), -1.1)):
        code = nupga.precoded(*size, 1024)
        full, adaptive = nupga.Decoder(code, 1024), nupga.Decoder(code, 1024, True, max_risk=0.1)
        spent, errors = np.zeros(2), np.zeros(2, int)
        for bits, llr in batches(code, esn0_db, 60_000):
            for index, decoder in enumerate((full, adaptive)):
                start = time.process_time()
                errors[index] += (decoder.decode(llr)[0] != bits).any(axis=1).sum()
                spent[index] += time.process_time() - start
        print(
            f"{code}, L=1024: {errors} errors, adaptive in 1/{spent[0] / spent[1]:.0f} of the time"
        )


def detection() -> None:
    """Compare the frames lost, where both codes let the same number of wrong frames through."""
    frames = 10**6
    for size, esn0_db in (((128, 64), -0.7), ((320, 160), -1.1)):
        with_crc, precoded = nupga.design(*size), nupga.precoded(*size)
        decoder, lost, undetected = nupga.Decoder(with_crc, 32, adaptive=True), 0, 0
        for bits, llr in batches(with_crc, esn0_db, frames):
            decoded, ok = decoder.decode(llr)
            wrong = (decoded != bits).any(axis=1)
            lost, undetected = lost + wrong.sum(), undetected + (wrong & ok).sum()
        decoder, parts = nupga.Decoder(precoded, 32, adaptive=True, max_risk=1e-3), []
        for bits, llr in batches(precoded, esn0_db, frames):
            decoded, risks = decoder.decode_with_risk(llr)
            parts.append([risks, (decoded != bits).any(axis=1)])
        risks, wrong = np.hstack(parts)
        limit = np.sort(risks[wrong > 0])[undetected]
        print(
            f"{size} at Es/N0 {esn0_db}, undetected {undetected / frames:.1e}: CRC-11 loses"
            f" {lost / frames:.1e}; precoded, max_risk {limit:.2g},"
            f" {np.mean((risks >= limit) | (wrong > 0)):.1e}"
        )
        variance = 10 ** (-esn0_db / 10)
        noise = np.random.default_rng(1).normal(0, (variance / 2) ** 0.5, (20_000, size[0]))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            risks = decoder.decode_with_risk(4 / variance * noise)[1]
        print(
            f"  noise alone has a risk under 0.1 in {np.mean(risks < 0.1):.2%},"
            f" under 1e-3 in {np.mean(risks < 1e-3):.2%}"
        )


if __name__ == "__main__":
    tasks = {"calibration": calibration, "time": times, "detection": detection}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("task", choices=tasks)
    tasks[parser.parse_args().task]()
