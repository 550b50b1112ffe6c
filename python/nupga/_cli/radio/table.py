"""The lines that `nupga receive` prints for bursts."""

from collections.abc import Iterator

from ..._native_packets import ReceivedBurst, Status
from .signal_options import counted

_SHOWN_BYTES = 24


def header(sample_rate: float | None) -> str:
    place, carrier = ("seconds", "offset Hz") if sample_rate else ("sample", "offset")
    return f"{place:>11} {'bytes':>5} {'rate':>5} {'Es/N0':>6} {'power':>6} {carrier:>9}  data"


def line(burst: ReceivedBurst, sample_rate: float | None, samples_per_symbol: float) -> str:
    if sample_rate:
        hertz = burst.carrier_offset * sample_rate / samples_per_symbol
        place, carrier = f"{burst.offset / sample_rate:.4f}", f"{round(hertz, 1) + 0:+.1f}"
    else:
        place, carrier = str(burst.offset), f"{round(burst.carrier_offset, 4) + 0:+.4f}"
    size, rate = (str(burst.size), f"{burst.rate:.3f}") if burst.size else ("-", "-")
    if burst.status == Status.good:
        data = "".join(chr(b) if 32 <= b < 127 else "." for b in burst.payload[:_SHOWN_BYTES])
        data = f"|{data}|"
    elif burst.status == Status.duplicate:
        data = "already received"
    else:
        data = f"failed: {burst.status.name}"
    if burst.round:
        data += f" ({burst.round.modulation}, round {burst.round.round}) #{burst.round.sequence}"
    data += "".join(f"; {remark}" for remark in _remarks(burst))
    levels = f"{burst.esn0_db:>6.1f} {burst.power_db:>6.1f}"
    return f"{place:>11} {size:>5} {rate:>5} {levels} {carrier:>9}  {data}"


def _remarks(burst: ReceivedBurst) -> Iterator[str]:
    if burst.iq_swapped:
        yield "I and Q swapped"
    if echo := max(burst.echoes, key=lambda echo: echo.gain_db, default=None):
        yield f"echo of {echo.gain_db:.0f} dB at {echo.delay:+.1f} symbols"
    if tones := burst.tones:
        yield f"{counted(len(tones), 'tone')} taken out"
    if burst.blanked >= 0.005:
        yield f"{burst.blanked:.0%} blanked"
