"""Says in one line what a missed signal seems to be, and which settings would receive it."""

import math
from typing import NamedTuple

from .spectrum import Signal
from .tuner import Tuner


class Wording(NamedTuple):
    """How the user writes each setting, with {} for its value."""

    samples_per_symbol: str
    max_carrier_offset: str
    frequency_offset: str
    sample_rate: str
    symbol_rate: str | None = None


# Beyond this a shift is the better cure, as the search's cost grows with its width.
_WIDEST_ADVISED_SEARCH = 0.5


def advice(tuner: Tuner, signal: Signal, sample_rate: float | None, wording: Wording) -> str:
    """Return the line on a signal that the tuner misses."""
    findings, cures = [], []
    if tuner.misses_rate(signal):
        found = _rounded(1 / signal.symbol_rate)
        findings.append(f"have {found} samples a symbol, not {tuner.samples_per_symbol:.4g}")
        cure = wording.samples_per_symbol.format(found)
        if sample_rate:
            symbol_rate = _rounded(signal.symbol_rate * sample_rate)
            findings[0] += f" ({symbol_rate} symbols/s)"
            cure = wording.symbol_rate.format(symbol_rate) if wording.symbol_rate else cure
        cures.append(cure)
    if tuner.misses_carrier(signal):
        offset = tuner.offset_of(signal)
        hertz = f" ({offset * signal.symbol_rate * sample_rate:+.0f} Hz)" if sample_rate else ""
        findings.append(
            f"lie {offset:+.3f} cycles a symbol{hertz} off, beyond the search of "
            f"{tuner.max_carrier_offset:g}"
        )
        cures.append(_carrier_cure(signal, offset, sample_rate, wording))
    return (
        f"strong bursts do not synchronize, and seem to {', and to '.join(findings)}: if they are "
        f"yours, use {' and '.join(cures)}"
    )


def _carrier_cure(
    signal: Signal, offset: float, sample_rate: float | None, wording: Wording
) -> str:
    search = math.ceil(120 * abs(offset)) / 100
    if search <= _WIDEST_ADVISED_SEARCH:
        return wording.max_carrier_offset.format(f"{search:g}")
    if sample_rate:
        return wording.frequency_offset.format(f"{signal.carrier * sample_rate:.0f}")
    share = wording.frequency_offset.format(f"{signal.carrier:.6f}")
    return f"{wording.sample_rate.format(1)} and {share}"


def _rounded(number: float) -> str:
    """Return the roundest number within 0.03%, which the receiver takes for the same."""
    roundings = (float(f"{number:.{digits}g}") for digits in range(1, 6))
    return f"{next(each for each in roundings if abs(each / number - 1) < 3e-4):.10g}"
