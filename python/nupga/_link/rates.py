"""Picks modulation and rate from what the other station reports."""

import math

import numpy as np

from .bursts import BITS_A_SYMBOL, RATE_STEPS, STURDIEST, Mode
from .forecast import Forecast, doubt_db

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
_SHORT_RATES = [steps / RATE_STEPS for steps in range(30, 101, 5)]


def needed_db(mode: Mode, size: int) -> float:
    """Return the Es/N0 that a packet needs in white noise."""
    table = _NEEDED_DB[mode.modulation]
    return float(np.interp(mode.rate, list(table), list(table.values()))) + _shortness_db(size)


def _shortness_db(size: int) -> float:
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
        spare_db = snr_db - needed_db(mode, size)
        # A burst that had far more or far less than the margin tells nothing of the margin.
        if decoded and spare_db < self._margin_db + doubt_db(snr_db):
            self._margin_db = max(self._margin_db - _MARGIN_DOWN_DB, _LEAST_MARGIN_DB)
        elif not decoded and spare_db > self._margin_db - doubt_db(snr_db):
            self._margin_db = min(self._margin_db + _MARGIN_UP_DB, _MOST_MARGIN_DB)

    def choose(self, size: int, now: float, rate: float | None = None) -> Mode:
        """Return the mode of the shortest burst that should arrive, or else the sturdiest.

        A further round gives the rate that its packet began with.
        """
        rate = rate or self.rate
        names = [self.modulation] if self.modulation else list(BITS_A_SYMBOL)
        if (snr_db := self.forecast.snr_db(now)) is None:
            return Mode(names[0], rate or STURDIEST.rate)
        usable_db = snr_db - self._margin_db
        modes = [Mode(name, rate or _highest_rate(name, size, usable_db)) for name in names]
        fitting = [mode for mode in modes if needed_db(mode, size) <= usable_db]
        best = min(fitting, key=lambda mode: mode.symbols(size), default=modes[0])
        most = _MOST_SYMBOLS[self.forecast.is_steady]
        if best.symbols(size) <= most:
            return best
        rates = [rate] if rate else _SHORT_RATES
        modes = [Mode(name, each) for name in names for each in rates]
        return next((mode for mode in modes if mode.symbols(size) <= most), modes[-1])


def _highest_rate(modulation: str, size: int, snr_db: float) -> float:
    table = _NEEDED_DB[modulation]
    rate = np.interp(snr_db - _shortness_db(size), list(table.values()), list(table))
    return max(math.floor(rate * RATE_STEPS) / RATE_STEPS, STURDIEST.rate)
