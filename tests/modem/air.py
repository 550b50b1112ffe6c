"""What real air does to a burst: echoes, fading and other transmitters. Every delay, frequency and
place is drawn anew for each burst, and falls on its sync word and headers as on its body."""

import functools
import struct
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
from gnuradio.nupga._native_packets import (
    BurstReceiver,
    IdealReceiver,
    RoundHeader,
    packet_bits,
    round_symbols,
)
from scipy import signal

from modem.channel import Channel, pulse

RECORDINGS = Path(__file__).parents[3] / "shared/air"
# The symbols of other signals and noise before a burst and behind it.
MARGIN = 300


class Case(NamedTuple):
    modulation: str
    size: int
    rate: float
    # The Es/N0 at which 1% is lost in white noise, from benchmarks/burst_air.py.
    point_db: float

    def symbols(self, payload, sequence=0):
        """BPSK goes in format 1."""
        if self.modulation == "bpsk":
            return 2 * packet_bits(payload, self.rate).astype(np.complex64) - 1
        return round_symbols(payload, self.rate, RoundHeader(self.modulation, sequence, 0))

    def esn0_db(self, ebn0_db):
        """Eb counts all the energy that is sent, with the preamble's and the pilots'."""
        return ebn0_db + 10 * np.log10(8 * self.size / len(self.symbols(bytes(self.size))))


BPSK = Case("bpsk", 64, 1 / 2, -1.3)
QPSK = Case("qpsk", 128, 1 / 2, 1.5)
QAM = Case("16qam", 300, 3 / 4, 10.55)
# The payload and about the bandwidth of FreeDV's datac1, at 1400 symbols a second.
SHORT_WAVE = Case("qpsk", 510, 3 / 8, -0.2)


@dataclass
class Air:
    # Of (random, symbols): the paths, each with its delay and gains.
    paths: Callable = lambda random, count: [(0, 1)]
    # Of (random, clean samples, noise): what arrives.
    mix: Callable = lambda random, clean, noise: clean + noise
    channel: dict = field(default_factory=dict)

    def streams(self, case, esn0_db, count, seed=0):
        """Yield each burst's payload and paths, with a stream of its own."""
        channel = Channel(seed=seed, **self.channel)
        for sequence in range(count):
            payload = channel.random.bytes(case.size)
            symbols = case.symbols(payload, sequence)
            channel.add_gap(channel.random.uniform(MARGIN / 2, MARGIN * 3 / 2))
            paths = self.paths(channel.random, len(symbols))
            channel.add_symbols(symbols, paths=paths)
            channel.add_gap(MARGIN / 10)
            clean = channel.take()
            channel.add(np.zeros_like(clean))
            mixed = self.mix(channel.random, clean, channel.take(esn0_db))
            yield payload, paths, mixed.astype(np.complex64)

    def receiver(self):
        shape = Channel(**self.channel)
        return BurstReceiver(shape.samples_per_symbol, shape.roll_off, 8, shape.max_carrier_offset)

    def received(self, case, esn0_db, count, seed=0):
        """Return each burst as it is delivered, or None."""
        receiver, delivered = self.receiver(), []
        for payload, _, samples in self.streams(case, esn0_db, count, seed):
            good = [burst for burst in receiver.push(samples) + receiver.finish() if burst.payload]
            assert [bytes(burst.payload) for burst in good] in ([], [payload])
            delivered.append(good[0] if good else None)
        return delivered

    def lost(self, case, esn0_db, count, seed=0):
        return self.received(case, esn0_db, count, seed).count(None)

    def lost_ideally(self, case, esn0_db, count, seed=0):
        """The same for a receiver that is told the headers, timing, carrier and the gains."""
        receiver, random, lost = IdealReceiver(8), np.random.default_rng(seed), 0
        for sequence, (payload, [(_, gains)], _) in enumerate(self.streams(case, 0, count, seed)):
            header = RoundHeader(case.modulation, sequence, 0)
            symbols = round_symbols(payload, case.rate, header)
            # Format 1 has the same body behind a shorter preamble.
            gains = np.pad(gains, (len(symbols) - len(gains), 0), "edge")
            noises = (10 ** (-esn0_db / 10) / abs(gains) ** 2).astype(np.float32)
            symbols += noises**0.5 * gaussian(random, len(symbols))
            lost += not receiver.decode(case.size, case.rate, header, symbols, noises).payload
        return lost


def gaussian(random, count):
    return random.standard_normal(2 * count, np.float32).view(np.complex64) * np.float32(0.5**0.5)


def turning(frequency, count):
    """A tone of power 1, with its frequency in cycles a sample."""
    steps = np.exp(2j * np.pi * frequency * np.arange(256))
    return np.outer(np.exp(512j * np.pi * frequency * np.arange(count // 256 + 1)), steps).flat[
        :count
    ]


def echoes(weakest_db=-10):
    """Two or three still paths within 8 symbols, in any order of strength, of power 1 together."""

    def paths(random, count):
        delays = np.append(0, random.uniform(0, 8, random.integers(1, 3)))
        levels = np.append(0, random.uniform(weakest_db, 0, len(delays) - 1))
        gains = (
            random.permutation(10 ** (levels / 20)) * turning(random.uniform(), 3)[: len(delays)]
        )
        gains *= np.exp(2j * np.pi * random.random(len(delays)))
        pulses = gains @ pulse(np.arange(-32, 64) / 4 - delays[:, np.newaxis], 0.35)
        return list(zip(delays, gains / np.sqrt(np.vdot(pulses, pulses).real / 4), strict=True))

    return Air(paths)


def rayleigh(random, count, spread):
    """Gains of mean power 1 and a Gaussian Doppler spectrum, whose spread is two deviations."""
    knots = np.arange(0, count + 16, 16)
    turns = np.exp(1j * np.pi * spread * np.outer(knots, random.standard_normal(32)))
    return np.interp(np.arange(count), knots, turns @ gaussian(random, 32) / 32**0.5)


def fading(spread, delays=(0,)):
    """Equal paths that fade apart from each other, as in Watterson's model."""
    scale = len(delays) ** -0.5
    return Air(lambda random, count: [(d, scale * rayleigh(random, count, spread)) for d in delays])


def short_wave(milliseconds, hertz):
    """Two such paths at 1400 symbols a second."""
    return fading(hertz / 1400, (0, 1.4 * milliseconds))


def tones(strongest_db):
    """One or two in the band: one within 10 dB of the strongest, and one of any power below."""

    def mix(random, clean, noise):
        for weakest_db in (strongest_db - 10, -20)[: random.integers(1, 3)]:
            gain = 10 ** (random.uniform(weakest_db, strongest_db) / 20)
            tone = turning(random.uniform(-0.6, 0.6) / 4, len(clean))
            noise = noise + gain * np.exp(2j * np.pi * random.random()) * tone
        return clean + noise

    return Air(mix=mix)


def pulses(longest=16):
    """Noise 25 dB above the signal for a tenth of the time, in pulses of one sample to `longest`
    symbols, and three single samples of any size."""

    def mix(random, clean, noise):
        length = round((4 * longest) ** random.random())
        starts = np.arange(0, len(clean), 10 * length)
        starts += random.integers(0, 9 * length, len(starts))
        hit = (starts[:, np.newaxis] + np.arange(length)).ravel()
        hit = hit[hit < len(clean)]
        noise[hit] += 10 ** (25 / 20) * gaussian(random, len(hit))
        noise[random.integers(0, len(clean), 3)] = 10 ** random.uniform(0, 38, 3)
        return clean + noise

    return Air(mix=mix)


def gain_step(of_noise_too=False):
    """Up or down by up to 10 dB. The weaker level is 1."""

    def mix(random, clean, noise):
        first, last = np.flatnonzero(clean)[[0, -1]]
        stronger = (np.arange(len(clean)) > random.integers(first, last)) ^ (random.random() < 0.5)
        gains = np.where(stronger, 10 ** (random.uniform(0, 10) / 20), 1)
        return gains * clean + (gains * noise if of_noise_too else noise)

    return Air(mix=mix)


def swapped():
    return Air(mix=lambda random, clean, noise: 1j * np.conj(clean + noise))


def neighbour(power_db, width):
    """QPSK anywhere in the band, at `width` times our symbol rate."""
    step = round(4 / width)
    taps = pulse(np.arange(-6 * step, 6 * step + 1) / step, 0.35) * 10 ** (power_db / 20)

    def mix(random, clean, noise):
        points = 1j ** random.integers(0, 4, len(clean) // step + 14)
        other = signal.upfirdn(taps, points, step)[len(taps) :][: len(clean)]
        return clean + noise + other * turning(random.uniform(-0.5, 0.5) / 4, len(clean))

    return Air(mix=mix)


@functools.cache
def _meter():
    path = RECORDINGS / "rtlsdr_868.950M_1M6_samples2.cu8"
    return (np.fromfile(path, np.uint8).astype(np.float32) - 127.5).view(np.complex64)


@functools.cache
def _long_wave():
    data, place, chunks = (RECORDINGS / "kiwi_2017_77500_iq.wav").read_bytes(), 12, []
    while place + 8 <= len(data):
        name, size = struct.unpack_from("<4sI", data, place)
        chunks += [data[place + 8 : place + 8 + size]] * (name == b"data")
        place += 8 + size
    return np.frombuffer(b"".join(chunks), "<i2").astype(np.float32).view(np.complex64)


def _recorded(samples, quiet, starts, samples_per_symbol):
    """The recording takes the noise's place. Its floor is the median, over our band, of the
    spectrum of a quiet part. `starts` gives the range of first samples for a stream's length."""
    frequencies, density = signal.welch(
        samples[quiet], nperseg=64 * samples_per_symbol, return_onesided=False
    )
    floor = np.median(density[abs(frequencies) < 0.5 / samples_per_symbol])

    def mix(random, clean, noise):
        first = random.integers(*starts(len(clean)))
        return clean + samples[first : first + len(clean)] * (np.var(noise) / floor) ** 0.5

    return Air(mix=mix, channel={"samples_per_symbol": samples_per_symbol})


def meter(case, share=0.04):
    """A utility meter's burst of 10,000 samples, over this share of ours, at any place."""
    quiet, start = slice(0, 380_000), 384_000
    samples_per_symbol = round(10_000 / share / len(case.symbols(bytes(case.size))))
    return _recorded(
        _meter(), quiet, lambda length: (max(start - length, 0), start), samples_per_symbol
    )


def long_wave():
    """A time signal's keyed and phase-modulated carrier, with impulses."""
    return _recorded(_long_wave(), slice(72_000, None), lambda length: (0, 70_000 - length), 4)
