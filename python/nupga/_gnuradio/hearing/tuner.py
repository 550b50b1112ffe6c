"""Shifts samples on their way to the C++ receiver, and notices the signals that it misses."""

import cmath
import math

import numpy as np

from ..._native_packets import BurstReceiver, ReceivedBurst, Status
from ..._recordings import Samples
from .spectrum import Signal
from .survey import Survey

# The receiver bears symbol rates that are a thousandth off, and the estimate is not exact.
_RATE_TOLERANCE = 0.0015
_MOST_STRAYS = 4
_WINDOWS_OF_A_FLOOR = 64
_SLOW_SAMPLES_PER_SYMBOL = 128


class Tuner:
    """A receiver whose search is centred on `shift` cycles a sample."""

    def __init__(
        self, samples_per_symbol: float, roll_off: float, list_size: int, max_carrier_offset: float
    ) -> None:
        self.receiver = BurstReceiver(samples_per_symbol, roll_off, list_size, max_carrier_offset)
        self.samples_per_symbol = samples_per_symbol
        self.max_carrier_offset = max_carrier_offset
        self.shift = 0.0
        self._start_surveys()
        # The shift's turns within a window of the survey, and its phase at that window's start.
        self._turns: Samples | None = None
        self._cycles = 0.0
        self._strays: list[Signal] = []
        self._strays_taken = 0
        self._noise_db: float | None = None
        self._noise_in_burst_db: float | None = None

    def set_shift(self, shift: float) -> None:
        """Move the search's centre, with no jump of the phase."""
        if shift == self.shift:
            return
        self._cycles += (self.shift - shift) * self._survey.filled
        self.shift = shift
        self._turns = np.exp(-2j * np.pi * shift * np.arange(self._survey.length)).astype("c8")

    def set_max_carrier_offset(self, max_carrier_offset: float) -> None:
        self.receiver.set_max_carrier_offset(max_carrier_offset)
        self.max_carrier_offset = max_carrier_offset

    def push(self, samples: Samples) -> list[ReceivedBurst]:
        """Take the next samples, and return the bursts that they complete."""
        bursts, survey = [], self._survey
        while len(samples):
            room = survey.length - survey.filled
            piece, samples = samples[:room], samples[room:]
            found = self.receiver.push(piece if self._turns is None else self._shifted(piece))
            bursts += found
            has_burst = (bool(found) and self._note(found)) or self.receiver.receiving
            if signals := survey.add(piece, has_burst):
                self._keep_strays(signals)
            if self._long_survey:
                self._keep_strays(self._long_survey.add(piece, has_burst))
        return bursts

    def finish(self) -> list[ReceivedBurst]:
        """End the stream, and return the bursts that this cuts off."""
        bursts = self.receiver.finish()
        if not self._note(bursts):
            for survey in filter(None, (self._survey, self._long_survey)):
                self._keep_strays(survey.finish())
        self._start_surveys()
        self._cycles = 0
        return bursts

    def take_strays(self) -> list[Signal]:
        """Return the strong signals that these settings miss. Each is returned once."""
        new = self._strays[self._strays_taken :]
        self._strays_taken += len(new)
        return new

    def noise_db(self) -> float | None:
        """Return the recent power of the noise in a band as wide as the symbol rate."""
        symbol_rate = 1 / self.samples_per_symbol
        if density := self._survey.take_noise_density(self.shift, 1.5 * symbol_rate):
            self._noise_db = 10 * math.log10(density * symbol_rate)
        # A burst's own figure includes its distortion, so it serves only for want of pauses.
        is_stale = self._survey.windows_with_bursts_in_a_row > _WINDOWS_OF_A_FLOOR
        if self._noise_in_burst_db is not None and (is_stale or self._noise_db is None):
            return self._noise_in_burst_db
        return self._noise_db

    def offset_of(self, signal: Signal) -> float:
        """Return how far a signal is from the search's centre, in cycles of its own symbols."""
        return ((signal.carrier - self.shift + 0.5) % 1 - 0.5) / signal.symbol_rate

    def misses_carrier(self, signal: Signal) -> bool:
        return abs(self.offset_of(signal)) > self.max_carrier_offset

    def misses_rate(self, signal: Signal) -> bool:
        return abs(signal.symbol_rate * self.samples_per_symbol - 1) > _RATE_TOLERANCE

    def _start_surveys(self) -> None:
        self._survey = Survey(self.samples_per_symbol)
        # Far slower signals need longer windows. Those are surveyed until a burst is read.
        longer = Survey(_SLOW_SAMPLES_PER_SYMBOL)
        self._long_survey = longer if longer.length > self._survey.length else None

    def _shifted(self, piece: Samples) -> Samples:
        assert self._turns is not None
        first = self._survey.filled
        with np.errstate(all="ignore"):
            shifted = piece * self._turns[first : first + len(piece)]
            shifted *= np.complex64(cmath.exp(-2j * math.pi * self._cycles))
        if first + len(piece) == len(self._turns):
            self._cycles = (self._cycles + self.shift * len(self._turns)) % 1
        return shifted

    def _note(self, bursts: list[ReceivedBurst]) -> bool:
        """Learn from the bursts whose headers were read, and return whether there are any."""
        read = [burst for burst in bursts if burst.status != Status.bad_header]
        if read:
            self._noise_in_burst_db = read[-1].power_db - read[-1].esn0_db
            self._long_survey = None
        return bool(read)

    def _keep_strays(self, signals: list[Signal]) -> None:
        for signal in signals:
            is_missed = self.misses_carrier(signal) or self.misses_rate(signal)
            is_new = not any(_are_alike(signal, stray) for stray in self._strays)
            if is_missed and is_new and len(self._strays) < _MOST_STRAYS:
                self._strays.append(signal)


def checked_shift(name: str, hertz: float, sample_rate: float) -> float:
    """Return an offset from the centre in cycles a sample."""
    if not abs(hertz) <= sample_rate / 2:
        raise ValueError(
            f"{name} is {hertz:g}: use the signal's distance from the centre, which is within "
            f"{sample_rate / 2:g} Hz either way"
        )
    return hertz / sample_rate


def _are_alike(one: Signal, other: Signal) -> bool:
    is_near = abs(one.carrier - other.carrier) < one.symbol_rate
    return is_near and math.isclose(one.symbol_rate, other.symbol_rate, rel_tol=0.05)
