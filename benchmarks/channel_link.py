"""Measures error rates with any modulation and fading, for the benchmarks that compare codes."""

import math
from dataclasses import dataclass

import numpy as np
from gnuradio import nupga
from gnuradio.nupga._native_codec import GaussianNoise

BATCH_SAMPLES = 2**17


@dataclass(frozen=True)
class Channel:
    """White noise, or fades blocks of Rayleigh fading a frame, or a share of each frame erased."""

    modulation: str = "bpsk"
    fades: int = 0
    erased: float = 0.0


def error_rate(
    code: nupga.Code, channel: Channel, esn0_db: float, errors: int, frames: float, list_size: int
) -> float:
    """Send frames until there are this many errors or frames. No error counts as half of one."""
    rng, noise = np.random.default_rng(errors), GaussianNoise(errors)
    bits = rng.integers(0, 2, (BATCH_SAMPLES // code.length + 1, code.payload), dtype=np.uint8)
    symbols = nupga.modulate(nupga.encode(code, bits), channel.modulation)
    decoder = nupga.Decoder(code, list_size, adaptive=code.crc_width > 10)
    variance, (batch, size) = 10 ** (-esn0_db / 10), symbols.shape
    sent = wrong = 0
    while wrong < errors and sent < frames:
        gains = None
        if channel.fades:
            drawn = rng.normal(0, 0.5**0.5, (batch, 2 * channel.fades)).astype("f4").view("c8")
            gains = drawn.take(np.arange(size) * channel.fades // size, axis=1)
        if channel.erased:
            gap = round(channel.erased * size)
            starts = rng.integers(0, size - gap + 1, (batch, 1))
            gains = ((np.arange(size) - starts).view("u8") >= gap).astype("c8")
        faded = symbols if gains is None else symbols * gains
        received = noise.add(faded.view("f4"), (variance / 2) ** 0.5).view("c8")
        decoded, _ = decoder.decode(nupga.demodulate(received, channel.modulation, variance, gains))
        sent, wrong = sent + batch, wrong + (decoded != bits).any(axis=1).sum()
    return max(wrong, 0.5) / sent


def needed_esn0_db(
    code: nupga.Code, channel: Channel, fer: float = 0.01, errors: int = 400, list_size: int = 8
) -> float:
    """Return the Es/N0 for this FER, from about this many errors counted close to it.

    Bisection on few errors finds an anchor at FER 0.15, which gives the slope.
    """

    def miss(esn0_db: float, budget: int, target: float = fer) -> float:
        rate = error_rate(code, channel, esn0_db, budget, 1.5 * budget / target, list_size)
        return math.log(rate / target)

    low, high = -20.0, 44.0
    for _ in range(10):
        middle = (low + high) / 2
        low, high = (middle, high) if miss(middle, 30, 0.15) > 0 else (low, middle)
    anchor = low, miss(low, 200, 0.15) + math.log(0.15 / fer)
    esn0_db = low + 0.25
    while (near := miss(esn0_db, 25)) > anchor[1] / 2 and esn0_db < 50:
        esn0_db += esn0_db - low
    for budget in (errors // 8, errors, errors, errors):
        # The curves bend down, so the slope here is somewhat above the mean since the anchor.
        slope = 1.15 * max(anchor[1] - near, 0.5) / (esn0_db - low)
        esn0_db = max(esn0_db + near / slope, low + 0.02)
        near = miss(esn0_db, budget)
        if budget == errors and abs(near) < 0.4:
            return esn0_db + near / slope
    return esn0_db + near / slope if abs(near) < 1 else math.inf
