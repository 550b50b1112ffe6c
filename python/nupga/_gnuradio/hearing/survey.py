"""Picks the few windows of a stream that are worth a look, among those without a known burst."""

import math

import numpy as np

from ..._recordings import Samples
from .spectrum import Signal, noise_density, signals_in

_WINDOW_SYMBOLS = 2048
_LONGEST_WINDOW = 2**18
_POWER_SAMPLES = 1024
_ONES = np.ones(_POWER_SAMPLES, np.complex64)
# A look costs as much as receiving a few windows, so the pause between looks grows to so many.
_LONGEST_PAUSE = 256
# A window that is so much louder than the last one looked at ends the pause.
_JUMP = 1.25
# By this many symbols after its start, the receiver has read a burst's header.
_HEADER_SYMBOLS = 1024


class Survey:
    """Takes a stream in windows of a fixed length, and keeps the loudest and the quietest."""

    def __init__(self, samples_per_symbol: float) -> None:
        wanted = 2 ** math.ceil(math.log2(_WINDOW_SYMBOLS * samples_per_symbol))
        self.length: int = min(wanted, _LONGEST_WINDOW)
        self.filled = 0
        self._window = np.empty(self.length, np.complex64)
        self._has_burst = False
        self.windows_with_bursts_in_a_row = 0
        self._loudest: Samples | None = None
        self._quietest: Samples | None = None
        self._most_power, self._least_power, self._power_looked_at = 0.0, math.inf, math.inf
        self._pause, self._since_look = 1, 0
        # What the last look found. It stands if the receiver reports no burst soon after.
        self._found: list[Signal] = []
        self._probation = math.ceil(_HEADER_SYMBOLS * samples_per_symbol / self.length)

    def add(self, samples: Samples, has_burst: bool) -> list[Signal]:
        """Take samples up to the window's end, and return signals that the receiver has missed."""
        if has_burst:
            self._has_burst, self._loudest, self._most_power, self._found = True, None, 0, []
        elif not self._has_burst:
            self._window[self.filled : self.filled + len(samples)] = samples
        self.filled += len(samples)
        if self.filled < self.length:
            return []
        self._close_window()
        self._since_look += 1
        if self._since_look < self._probation:
            return []
        found, self._found = self._found, []
        if self._since_look >= self._pause or self._most_power > _JUMP * self._power_looked_at:
            self._look()
        return found

    def finish(self) -> list[Signal]:
        """Return what the stream's last windows hold."""
        found = self._found
        self._found = []
        if self.filled >= _POWER_SAMPLES:
            self._close_window()
        self._look()
        return found + self._found

    def take_noise_density(self, centre: float, width: float) -> float | None:
        """Return that of the quietest window since the last call, if one had no burst."""
        window, self._quietest, self._least_power = self._quietest, None, math.inf
        # A burst that the receiver has yet to find may start in the rest.
        return None if window is None else noise_density(window[: self.length // 4], centre, width)

    def _close_window(self) -> None:
        window, has_burst = self._window[: self.filled], self._has_burst
        self.filled, self._has_burst = 0, False
        if has_burst:
            self.windows_with_bursts_in_a_row += 1
            return
        self.windows_with_bursts_in_a_row = 0
        power = _power_without_dc(window)
        if power >= self._most_power:
            self._loudest, self._most_power = window, power
        if power <= self._least_power:
            self._quietest, self._least_power = window, power
        if window is self._loudest or window is self._quietest:
            self._window = np.empty(self.length, np.complex64)

    def _look(self) -> None:
        if self._loudest is not None:
            self._found = signals_in(self._loudest)
            self._power_looked_at = self._most_power
            self._loudest, self._most_power = None, 0
            self._pause, self._since_look = min(4 * self._pause, _LONGEST_PAUSE), 0


def _power_without_dc(window: Samples) -> float:
    """Estimate it from a few samples, in few calls, as this runs for every window."""
    some = window[:: len(window) // _POWER_SAMPLES][:_POWER_SAMPLES].copy()
    mean = complex(np.vdot(_ONES, some)) / _POWER_SAMPLES
    power = complex(np.vdot(some, some)).real / _POWER_SAMPLES - (mean * mean.conjugate()).real
    return power if 0 < power < math.inf else 0
