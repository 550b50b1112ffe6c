"""Picks modulation and rate from what the other station reports."""

import math

import numpy as np

from .bursts import BITS_A_SYMBOL, RATE_STEPS, STURDIEST, Mode
from .forecast import Forecast

# The Es/N0 in dB at which 1 in 100 packets of 1500 bytes is lost in white noise, by code rate.
_NEEDED_DB = {
    "bpsk": {1 / 4: -5.75, 3 / 8: -3.6, 1 / 2: -1.85, 3 / 4: 1.2, 7 / 8: 3.2, 0.95: 5.4, 1: 10},
    "qpsk": {1 / 4: -2.6, 3 / 8: -0.55, 1 / 2: 1.1, 3 / 4: 4.3, 7 / 8: 6.3, 0.95: 8.5, 1: 13},
    "16qam": {1 / 4: 1.9, 3 / 8: 4.3, 1 / 2: 6.5, 3 / 4: 10.3, 7 / 8: 12.7, 0.95: 15.2, 1: 20},
}
# Their ratio lets about one first round in twenty fail.
_MARGIN_UP_DB, _MARGIN_DOWN_DB = 0.4, 0.02
_FIRST_MARGIN_DB, _LEAST_MARGIN_DB, _MOST_MARGIN_DB = 0.3, -3.0, 15.0
# The longest burst on a steady channel, on one not known yet, and on a changing one. There a report
# is stale before a long burst ends, while short rounds stop when the packet has had enough.
_MOST_SYMBOLS = {True: math.inf, None: 20_000, False: 11_000}
# Beyond this there is little to gain, and the least flaw in a burst would cost it.
_HIGHEST_RATE = 0.95
# The share of a packet that a round which failed is trusted to have brought.
_MOST_BROUGHT = 0.7
# The rates tried, the lowest first, when a burst has to be shorter than its SNR calls for.
_SHORT_RATES = [steps / RATE_STEPS for steps in range(30, 101, 5)]


def _needed_db(mode: Mode, size: int) -> float:
    """Return the Es/N0 that a packet needs in white noise."""
    table = _NEEDED_DB[mode.modulation]
    return float(np.interp(mode.rate, list(table), list(table.values()))) + _shortness_db(size)


def _shortness_db(size: int) -> float:
    """Return how much more a packet needs than one of 1500 bytes."""
    return 5 / math.sqrt(size + 16) - 0.13


class RateChooser:
    """Follows the forecast SNR, less a margin that it learns from the packets that fail.

    The margin pays for what the SNR does not show, such as fades within a burst.
    """

    def __init__(self, modulation: str | None = None, rate: float | None = None) -> None:
        self.modulation = modulation
        self.rate = rate
        self.forecast = Forecast()
        self._margin_db = _FIRST_MARGIN_DB

    def judge(self, mode: Mode, size: int, snr_db: float, decoded: bool) -> None:
        """Take the fate of a first round that was heard at this SNR."""
        spare_db = snr_db - _needed_db(mode, size)
        # A burst that had far more or far less than the margin tells nothing of the margin.
        doubt_db = self.forecast.doubt_db(snr_db)
        if decoded and spare_db < self._margin_db + doubt_db:
            self._margin_db = max(self._margin_db - _MARGIN_DOWN_DB, _LEAST_MARGIN_DB)
        elif not decoded and spare_db > self._margin_db - doubt_db:
            self._margin_db = min(self._margin_db + _MARGIN_UP_DB, _MOST_MARGIN_DB)

    def choose(self, size: int, now: float) -> Mode:
        """Return the mode of the shortest first round that should arrive, or else the sturdiest."""
        if (usable_db := self._usable_db(size, now)) is None:
            return Mode(self._modulations()[0], self.rate or STURDIEST.rate)
        borne = {name: _rate_borne(name, usable_db) for name in self._modulations()}
        modes = [Mode(name, self.rate or _usual_rate(rate)) for name, rate in borne.items()]
        fitting = [mode for mode in modes if mode.rate <= borne[mode.modulation]]
        best = min(fitting, key=lambda mode: mode.symbols(size), default=modes[0])
        rates = [self.rate] if self.rate else _SHORT_RATES
        return self._short_enough(best, size, rates)

    def choose_further(self, last: Mode, size: int, now: float) -> Mode:
        """Return the mode of the shortest round that should bring what the last one lacked."""
        usable_db = self._usable_db(size, now) or 0
        brought = min(_rate_borne(last.modulation, usable_db), _MOST_BROUGHT * last.rate)
        names = self._modulations()
        enough = [name for name in names if brought + _rate_borne(name, usable_db) >= last.rate]
        best = Mode(enough[-1] if enough else names[0], last.rate)
        return self._short_enough(best, size, [last.rate])

    def _modulations(self) -> list[str]:
        return [self.modulation] if self.modulation else list(BITS_A_SYMBOL)

    def _usable_db(self, size: int, now: float) -> float | None:
        snr_db = self.forecast.snr_db(now)
        return None if snr_db is None else snr_db - self._margin_db - _shortness_db(size)

    def _short_enough(self, best: Mode, size: int, rates: list[float]) -> Mode:
        """Return `best`, or if its burst is too long for the channel, the first mode that fits."""
        most = _MOST_SYMBOLS[self.forecast.is_steady]
        if best.symbols(size) <= most:
            return best
        modes = [Mode(name, rate) for name in self._modulations() for rate in rates]
        return next((mode for mode in modes if mode.symbols(size) <= most), modes[-1])


def _rate_borne(modulation: str, snr_db: float) -> float:
    """Return the highest code rate that decodes. Below the table it falls as the SNR does."""
    table = _NEEDED_DB[modulation]
    shortfall_db = min(snr_db - table[STURDIEST.rate], 0)
    rate = float(np.interp(snr_db, list(table.values()), list(table)))
    return rate * math.pow(10, shortfall_db / 10)


def _usual_rate(rate: float) -> float:
    return min(max(math.floor(rate * RATE_STEPS) / RATE_STEPS, STURDIEST.rate), _HIGHEST_RATE)
