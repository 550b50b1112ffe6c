"""Measures the noise and the signals in a stretch of samples, knowing no sync word.

A signal shows as a hump in the spectrum. Its power ripples at the symbol rate, and its square or
fourth power has a line at that multiple of the carrier. Noise, tones and impulses lack one of them.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._recordings import Samples

_BINS_IN_A_CELL = 16
# A narrower hump has too few symbols for its lines to stand out of its own randomness.
_FEWEST_CELLS = 20
_MOST_HUMPS = 3
# Ratios of power. In noise, one bin in a million is 20 times the median.
_HUMP_OVER_FLOOR = 4
_LINE_OVER_MEDIAN = 25
# A hump reaches as far as this share of its peak.
_HUMP_EDGE = 0.1
_LINE_SURROUNDINGS = 128
_SILENCE = 1e-30

_Array = NDArray[Any]


class Signal(NamedTuple):
    """Both are in cycles a sample."""

    carrier: float
    symbol_rate: float


def noise_density(samples: Samples, centre: float, width: float) -> float:
    """Return the power that white noise would have, were it everywhere as in this band."""
    taper = np.hanning(len(samples))
    power = abs(np.fft.fft(_cleaned(samples) * taper)) ** 2
    bins = np.arange(-width / 2 * len(power), width / 2 * len(power)) + centre * len(power)
    median = np.median(power.take(bins.astype(int), mode="wrap"))
    return max(float(median / math.log(2) / np.sum(taper**2)), _SILENCE)


def signals_in(samples: Samples) -> list[Signal]:
    """Return the strongest signals in PSK or QAM."""
    tapered = _cleaned(samples)
    # With hard edges, a strong tone would spread into a hump.
    ramp = np.hanning(len(samples) // 16)[: len(samples) // 32]
    tapered[: len(ramp)] *= ramp
    tapered[-len(ramp) :] *= ramp[::-1]
    spectrum = np.fft.fft(tapered, _power_of_two(len(samples)))
    found = (_signal_at(spectrum, centre, width) for centre, width in _humps(spectrum))
    return [signal for signal in found if signal]


def _cleaned(samples: Samples) -> _Array:
    wide = samples.astype(complex)
    wide[~np.isfinite(wide)] = 0
    wide -= wide.mean()
    return wide


def _humps(spectrum: _Array) -> Iterator[tuple[int, int]]:
    """Yield the centre and the width of each, in bins."""
    cells = (spectrum.real**2 + spectrum.imag**2).reshape(-1, _BINS_IN_A_CELL).sum(axis=1)
    # The median of neighbours takes out tones.
    around = np.concatenate([cells[-2:], cells, cells[:2]])
    levels = np.sort(np.lib.stride_tricks.sliding_window_view(around, 5))[:, 2]
    floor = np.sort(levels)[len(levels) // 8]
    is_taken = np.zeros(len(levels), bool)
    for _ in range(_MOST_HUMPS):
        peak = int(levels.argmax())
        if levels[peak] <= _HUMP_OVER_FLOOR * floor:
            return
        edge = max(_HUMP_EDGE * levels[peak], _HUMP_OVER_FLOOR / 2 * floor)
        outside = np.flatnonzero(np.roll(levels, -peak) <= edge)
        first, end = peak + int(outside[-1]) + 1 - len(levels), peak + int(outside[0])
        # One that borders on a hump already taken is only its skirt.
        if end - first >= _FEWEST_CELLS and not is_taken.take([first - 1, end], mode="wrap").any():
            yield (first + end) * _BINS_IN_A_CELL // 2, (end - first) * _BINS_IN_A_CELL
        skirt = (end - first) // 4 + 1
        is_taken.put(np.arange(first - skirt, end + skirt), True, mode="wrap")
        levels[is_taken] = 0


def _signal_at(spectrum: _Array, centre: int, width: int) -> Signal | None:
    reach = min(int(0.7 * width), len(spectrum) // 2)
    bins = np.arange(-reach, reach)
    band = spectrum.take(centre + bins, mode="wrap")
    if not (limit := 4 * np.median(abs(band))):
        return None
    # Tones within the band are cut down. The scale keeps the fourth power within range.
    narrow = np.zeros(_power_of_two(3 * width), complex)
    narrow[bins] = band / np.maximum(abs(band), limit)
    samples = np.fft.ifft(narrow)
    symbol_rate = _line(abs(samples) ** 2, 0.5 * width, 1.3 * width)
    if symbol_rate is None:
        return None
    for order in (2, 4):
        samples = samples * samples
        spread = 0.2 * order * symbol_rate
        if (line := _line(samples, -spread, spread)) is not None:
            carrier = (centre + line / order) / len(spectrum)
            return Signal((carrier + 0.5) % 1 - 0.5, symbol_rate / len(spectrum))
    return None


def _line(values: _Array, low: float, high: float) -> float | None:
    """Return the place of the line between these bins, if one stands out of its surroundings."""
    magnitudes = abs(np.fft.fft(values, 2 * len(values)))
    rows = math.ceil(2 * (high - low) / _LINE_SURROUNDINGS)
    places = int(2 * low) + np.arange(rows * _LINE_SURROUNDINGS)
    part = magnitudes.take(places, mode="wrap").reshape(rows, -1)
    stands_out = part**2 > _LINE_OVER_MEDIAN * np.median(part, axis=1, keepdims=True) ** 2
    candidates = np.where(stands_out.ravel() & (places <= 2 * high), part.ravel(), 0)
    if not candidates.any():
        return None
    place = int(places[candidates.argmax()])
    # On a steep slope, the high end of a row stands out too, but it is no peak.
    near = np.arange(-_LINE_SURROUNDINGS, _LINE_SURROUNDINGS + 1)
    if near[magnitudes.take(place + near, mode="wrap").argmax()]:
        return None
    before, top, after = magnitudes.take([place - 1, place, place + 1], mode="wrap")
    return float(place + (after - before) / (2 * (2 * top - before - after))) / 2


def _power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()
