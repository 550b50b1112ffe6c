"""Draws what the receiver hears in a recording. Matplotlib loads only then."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._gnuradio.hearing import Tuner
from ..._native_packets import ReceivedBurst, Status
from ..._recordings import Samples

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GOOD, _FAILED, _NOISE, _INTERFERENCE = "tab:blue", "tab:red", "tab:green", "tab:purple"
_BINS_A_SYMBOL_RATE = 64
_FEWEST_BINS, _MOST_BINS = 512, 16384
_SPECTRUM_RANGE_DB = 90
_CONSTELLATION_REACH = 2.0


class _Point(NamedTuple):
    """The few figures that are kept of each burst."""

    offset: int
    is_good: bool
    power_db: float
    evm: float
    blanked: float


class Picture:
    """Gathers the spectrum, the noise floor and each burst's figures as a recording is read."""

    def __init__(self, tuner: Tuner, sample_rate: float | None) -> None:
        self._tuner, self._sample_rate = tuner, sample_rate
        wanted = 2 ** np.ceil(np.log2(_BINS_A_SYMBOL_RATE * tuner.samples_per_symbol))
        self._taper = np.hanning(int(np.clip(wanted, _FEWEST_BINS, _MOST_BINS)))
        self._powers, self._spectra = np.zeros(len(self._taper)), 0
        self._rest: Samples = np.zeros(0, np.complex64)
        self._length = 0
        self._floors: list[tuple[int, float]] = []
        self._points: list[_Point] = []
        self._echoes: list[tuple[float, float]] = []
        self._tones: list[float] = []
        self._shown: ReceivedBurst | None = None

    def add(self, samples: Samples, bursts: list[ReceivedBurst]) -> None:
        """Take what the tuner has just been given, and what it has returned."""
        self._length += len(samples)
        joined = np.concatenate([self._rest, samples])
        whole, self._rest = np.split(joined, [len(joined) - len(joined) % len(self._taper)])
        rows = np.where(np.isfinite(whole), whole, 0).reshape(-1, len(self._taper))
        self._powers += np.sum(abs(np.fft.fft(rows * self._taper)) ** 2, axis=0)
        self._spectra += len(rows)
        if (len(rows) or bursts) and (noise_db := self._tuner.noise_db()) is not None:
            self._floors.append((self._length, noise_db))
        for burst in bursts:
            point = _Point(burst.offset, _is_good(burst), burst.power_db, burst.evm, burst.blanked)
            self._points.append(point)
            self._echoes += [(echo.delay, echo.gain_db) for echo in burst.echoes]
            self._tones += [tone.frequency for tone in burst.tones]
            if burst.evm and (not self._shown or _interest(burst) > _interest(self._shown)):
                self._shown = burst

    def save(self, path: str, title: str) -> None:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(12, 9), layout="constrained")
        axes = figure.subplot_mosaic("SSS;PPE;BAC", height_ratios=[2, 2, 3])
        self._draw_spectrum(axes["S"])
        self._draw_levels(axes["P"])
        self._draw_errors(axes["E"])
        self._draw_constellations(axes["B"], axes["A"])
        self._draw_echoes(axes["C"])
        for each in axes.values():
            each.grid(alpha=0.3)
        figure.suptitle(title, parse_math=False)
        figure.savefig(Path(path).expanduser(), dpi=100)

    def _draw_spectrum(self, axes: Axes) -> None:
        tuner = self._tuner
        symbol_rate = 1 / tuner.samples_per_symbol
        unit = self._sample_rate / 1e3 if self._sample_rate else tuner.samples_per_symbol
        density = self._powers / max(self._spectra, 1) / np.sum(self._taper**2)
        levels = 10 * np.log10(np.fft.fftshift(density) * symbol_rate + 1e-30)
        places = unit * np.linspace(-0.5, 0.5, len(levels), endpoint=False)
        axes.plot(places, np.maximum(levels, levels.max() - _SPECTRUM_RANGE_DB), "k", linewidth=0.8)
        reach = (0.5 + tuner.max_carrier_offset) * symbol_rate
        band = unit * (tuner.shift - reach), unit * (tuner.shift + reach)
        axes.axvspan(*band, color=_GOOD, alpha=0.15, label="Where the receiver listens")
        for index, tone in enumerate(np.unique(np.round(self._tones, 3))):
            place, label = unit * (tuner.shift + tone * symbol_rate), "Tones taken out"
            axes.axvline(place, color=_INTERFERENCE, linestyle=":", label=None if index else label)
        axes.set(
            xlabel="kHz from the centre" if self._sample_rate else "Cycles a symbol",
            ylabel="Mean power in a band of\nthe symbol rate (dB)",
            xlim=(-unit / 2, unit / 2),
        )
        _add_legend(axes)

    def _draw_levels(self, axes: Axes) -> None:
        for is_good, marker, colour in ((True, "o", _GOOD), (False, "x", _FAILED)):
            points = [point for point in self._points if point.is_good == is_good]
            label = f"Bursts {'decoded' if is_good else 'failed'}: {len(points)}"
            pairs = [(point.offset, point.power_db) for point in points]
            self._over_time(axes, pairs, marker, colour, label)
        # Digital silence would squeeze all else.
        floors = [floor for floor in self._floors if floor[1] > -200]
        self._over_time(axes, floors, ".-", _NOISE, "Noise floor")
        axes.set_ylabel("Power (dB)")

    def _draw_errors(self, axes: Axes) -> None:
        points = [point for point in self._points if point.evm]
        self._over_time(axes, [(p.offset, 100 * p.evm) for p in points], "o", _GOOD, "EVM")
        blanked = [(point.offset, 100 * point.blanked) for point in points]
        self._over_time(axes, blanked, "s", _INTERFERENCE, "Samples blanked")
        axes.set(ylabel="%", ylim=(0, None))

    def _over_time(
        self, axes: Axes, pairs: list[tuple[int, float]], style: str, colour: str, label: str
    ) -> None:
        offsets, values = np.reshape(pairs, (-1, 2)).T
        rate = self._sample_rate or 1
        axes.plot(offsets / rate, values, style, color=colour, label=label, markersize=4)
        end = max(self._length, 1) / rate
        axes.set(xlabel="Seconds" if self._sample_rate else "Sample", xlim=(-end / 50, end * 1.02))
        _add_legend(axes)

    def _draw_constellations(self, before: Axes, after: Axes) -> None:
        titles = ["No burst with a readable header", ""]
        reaches = [_CONSTELLATION_REACH] * 2
        if burst := self._shown:
            for axes, symbols in ((before, burst.raw_symbols), (after, burst.symbols)):
                axes.plot(
                    symbols.real, symbols.imag, ".", color=_GOOD, markersize=2, rasterized=True
                )
            # A strong tone pushes every symbol far out.
            reaches[0] = max(reaches[0], 1.2 * float(np.quantile(abs(burst.raw_symbols), 0.8)))
            which = "worst decoded" if _is_good(burst) else "best failed"
            swapped = ", I and Q swapped" if burst.iq_swapped else ""
            titles = [f"The {which} burst, as heard", f"Corrected: EVM {burst.evm:.0%}{swapped}"]
        for axes, title, reach in zip((before, after), titles, reaches, strict=True):
            limits = (-reach, reach)
            axes.set(title=title, xlabel="I", ylabel="Q", xlim=limits, ylim=limits, aspect="equal")

    def _draw_echoes(self, axes: Axes) -> None:
        delays, gains_db = np.reshape(self._echoes, (-1, 2)).T
        axes.plot(0, 0, "o", color="k")
        axes.plot(delays, gains_db, "o", color=_GOOD, markersize=4, alpha=0.5)
        axes.set(
            title="Echoes of all bursts" if self._echoes else "No echoes",
            xlabel="Symbols after the strongest path",
            ylabel="Gain (dB)",
            xlim=(-9, 9),
            ylim=(-30, 2),
        )


def _add_legend(axes: Axes) -> None:
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)


def _is_good(burst: ReceivedBurst) -> bool:
    return burst.status in (Status.good, Status.duplicate)


def _interest(burst: ReceivedBurst) -> tuple[bool, float]:
    """Rank first the worst burst that was decoded, and else the best that was not."""
    is_new = burst.status == Status.good
    return is_new, burst.evm if is_new else -burst.evm
