"""A radio channel for the tests and benchmarks. It shares nothing with the transmitter but the
packet's symbols: each sample is a sum of textbook pulses at that sample's own time."""

import functools
import math
from dataclasses import dataclass, field

import numba
import numpy as np
from gnuradio.nupga._native_codec import GaussianNoise
from gnuradio.nupga._native_packets import packet_bits, round_symbols

# A pulse lasts this many symbols either way.
REACH = 8
_TABLE_STEPS = 2048


def pulse(time, roll_off):
    """The root-raised-cosine pulse of energy 1, at times in symbols."""
    time = np.asarray(time, float) + 1e-7
    inner = np.sin(np.pi * time * (1 - roll_off))
    outer = 4 * roll_off * time * np.cos(np.pi * time * (1 + roll_off))
    return (inner + outer) / (np.pi * time * (1 - (4 * roll_off * time) ** 2))


@functools.cache
def _pulse_table(roll_off):
    fractions = np.arange(_TABLE_STEPS + 1)[:, np.newaxis] / _TABLE_STEPS
    return pulse(fractions + np.arange(REACH - 1, -REACH - 1, -1), roll_off).astype(np.float32)


@numba.njit(fastmath=True)
def _waveform(symbols, table, phases, delay, step, count):
    """The symbols have 2 * REACH zeros at each end, and phases has the carrier's for each."""
    samples = np.empty(count, np.complex64)
    last, carrier, turn = -1, 0j, 0j
    for index in range(count):
        time = REACH + delay + index * step
        whole = int(time)
        row = int((time - whole) * _TABLE_STEPS + 0.5)
        value = np.complex64(0)
        for tap in range(2 * REACH):
            value += table[row, tap] * symbols[np.uint64(whole + 1 - REACH + tap)]
        if whole != last:
            slope = phases[whole + 1] - phases[whole]
            carrier = np.exp(1j * (phases[whole] + slope * (time - whole)))
            last, turn = whole, np.exp(1j * slope * step)
        samples[index] = value * carrier
        carrier *= turn
    return samples


@dataclass
class Sent:
    payload: bytes
    # Where the first symbol peaks, in samples.
    start: float
    carrier_offset: float


@dataclass
class Channel:
    """Builds a stream of bursts of power 1. Each draws its own phase, delay, offsets and gap."""

    samples_per_symbol: float = 4
    roll_off: float = 0.35
    max_carrier_offset: float = 0.02
    max_clock_error: float = 50e-6
    # Degrees a symbol.
    phase_noise: float = 0.2
    # Cycles a symbol squared, up or down.
    drift: float = 0
    max_gap: int = 300
    seed: int = 0
    sent: list = field(default_factory=list)

    def __post_init__(self):
        self.random = np.random.default_rng(self.seed)
        self._noise = GaussianNoise(self.seed)
        self._pieces = []
        self._length = 0

    def add(self, samples):
        self._pieces.append(np.asarray(samples, np.complex64))
        self._length += len(samples)

    def add_gap(self, symbols):
        self.add(np.zeros(int(symbols * self.samples_per_symbol), np.complex64))

    def add_burst(self, size, rate, gain=1.0):
        payload = self.random.bytes(size)
        self.add_gap(self.random.uniform(0, self.max_gap))
        self.add_bits(packet_bits(payload, rate), payload, gain)

    def add_round(self, payload, rate, header):
        self.add_gap(self.random.uniform(0, self.max_gap))
        self.add_symbols(round_symbols(payload, rate, header), payload)

    def add_bits(self, bits, payload=None, gain=1.0):
        self.add_symbols(2 * bits.astype(np.float32) - 1, payload, gain)

    def add_symbols(self, points, payload=None, gain=1.0, paths=((0, 1),)):
        """Each path has a delay in symbols, and a gain for the burst or for each symbol."""
        uniform = self.random.uniform
        length = len(points) + math.ceil(max(lag for lag, _ in paths))
        offset = uniform(-1, 1) * self.max_carrier_offset
        step = (1 + uniform(-1, 1) * self.max_clock_error) / self.samples_per_symbol
        delay = uniform(0, step)
        time = np.arange(length + 4 * REACH) - 2 * REACH
        cycles = uniform() + time * (offset + time * self.drift * np.sign(uniform(-1, 1)) / 2)
        wander = np.cumsum(self.random.standard_normal(len(time))) * np.radians(self.phase_noise)
        count = int((length + 2 * REACH - 2) / step)
        shape = (_pulse_table(self.roll_off), 2 * np.pi * cycles + wander)
        samples = 0
        for lag, path_gain in paths:
            symbols, first = np.zeros(len(time), np.complex64), 2 * REACH + math.ceil(lag)
            symbols[first : first + len(points)] = path_gain * points
            samples += _waveform(symbols, *shape, delay + math.ceil(lag) - lag, step, count)
        self.sent.append(Sent(payload, self._length + (REACH - delay) / step, offset))
        self.add(samples if gain == 1 else gain * samples)

    def take(self, esn0_db=None):
        """Return the samples added since the last call, with noise."""
        samples = np.concatenate(self._pieces)
        self._pieces = []
        if esn0_db is None:
            return samples
        sigma = (self.samples_per_symbol / 2 * 10 ** (-esn0_db / 10)) ** 0.5
        return self._noise.add(samples.view(np.float32), sigma).view(np.complex64)


def through_rtl_sdr(samples):
    """Add a DC spike of power 1 and 1 dB and 3° of IQ imbalance, and round to eight bits."""
    skew, gain = np.radians(3), 10 ** (1 / 20)
    quadrature = gain * (samples.imag * np.cos(skew) + samples.real * np.sin(skew))
    parts = np.stack([samples.real + 0.6, quadrature - 0.8], axis=1)
    # The gain leaves 18 dB of headroom.
    steps = np.clip(np.round(parts * (16 / parts.std()) + 127.5), 0, 255)
    return ((steps - 127.5) / 128).astype(np.float32).view(np.complex64).ravel()


def foreign_signals(count, seed=0):
    """Return makers of `count` samples that hold no burst, at 4 samples a symbol, by name."""
    random, time = np.random.default_rng(seed), np.arange(count)
    noise = GaussianNoise(seed)
    taps = pulse(np.arange(-32, 33) / 4, 0.35)

    def hiss(sigma, signal=0):
        parts = np.broadcast_to(signal, count).astype(np.complex64).view(np.float32)
        return noise.add(parts, sigma).view(np.complex64)

    def tone():
        return np.exp(2j * np.pi * random.uniform(-0.03, 0.03) / 4 * time)

    def shaped(points):
        impulses = np.zeros(count, complex)
        impulses[::4] = random.choice(points, len(impulses[::4]))
        return np.convolve(impulses, taps, "same") * tone()

    def fsk():
        return np.exp(
            1j * np.pi / 8 * np.cumsum(np.repeat(random.choice([-1, 1], count), 4)[:count])
        )

    return {
        "noise": lambda: hiss(1),
        "silence": lambda: hiss(0),
        "DC": lambda: hiss(0, 0.3 - 0.7j),
        "tone": lambda: hiss(0.01, tone()),
        "BPSK": lambda: hiss(0.3, shaped([-1, 1])),
        "QPSK": lambda: hiss(0.3, shaped([1, 1j, -1, -1j])),
        "MSK": lambda: hiss(0.1, fsk()),
        "impulses": lambda: hiss(0.01, 100.0 * (random.random(count) < 0.002)),
    }
