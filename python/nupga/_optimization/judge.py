"""Compares codes on common noise, so that few frames tell small differences."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._code import Code
from .._codec import Decoder, encode
from .._design.layouts import Indices
from .._design.polarization import Floats
from .._native_codec import RandomBits
from .._simulation.channels import open_channel
from .._simulation.link import Link
from .._simulation.own import Llrs
from .._simulation.runs import required_ebn0
from .._simulation.search import Goal
from .._simulation.trial import Trial
from .._simulation.workers import Workers
from .places import place_means

_BATCH_BITS = 2**18
# So many batches in a row carry the same payloads, which saves encoding them.
_BATCHES_A_PAYLOAD = 32
# The codes of a task share the cost of drawing its noise.
_CODES_A_TASK = 8
# In batches decoded. A smaller task would take longer to hand out than to do.
_LEAST_TASK = 8
_PLACE_FRAMES, _PLACE_VALUES = 2**14, 2**23


class Noise(NamedTuple):
    """A link at one Eb/N0, for frames of one size."""

    link: Link
    length: int
    rate: float
    ebn0_db: float

    @property
    def batch(self) -> int:
        """The frames to work on at once."""
        return min(max(_BATCH_BITS // self.length, 16), 1024)

    def agreement(self, seed: int) -> Llrs:
        """Return a batch of LLRs of random bits, with signs turned so that positive means right.

        Any whitened code can take them for its own, and then meets the very same mishaps.
        """
        sent = RandomBits(seed).take(self.batch * self.length).reshape(self.batch, -1)
        llr = open_channel(*self, seed)(sent)
        return np.asarray(llr * (2 * sent.view(np.int8) - 1), np.float32)


class Needed(NamedTuple):
    """The Eb/N0 for a FER, and the half-width of its 95% interval."""

    ebn0_db: float
    margin_db: float


class _Task(NamedTuple):
    """Codes to try on some batches of noise."""

    codes: Sequence[Code]
    payload_seed: int
    noise_seeds: range


def _count(noise: Noise, list_size: int, task: _Task) -> list[int]:
    """Return each code's wrong frames. Those that a short list gets right are spared the long."""
    codes, payload_seed, seeds = task
    sizes = sorted({max(list_size // 8, 1), list_size})
    payloads = RandomBits(payload_seed).take(noise.batch * codes[0].payload)
    payloads = payloads.reshape(noise.batch, -1)
    signs = [2 * encode(code, payloads).view(np.int8) - 1 for code in codes]
    decoders = [[Decoder(code, size) for size in sizes] for code in codes]
    errors = [0] * len(codes)
    for seed in seeds:
        agreement = noise.agreement(seed)
        for index, sign in enumerate(signs):
            llr, wanted = agreement * sign, payloads
            for decoder in decoders[index]:
                wrong = (decoder.decode(llr)[0] != wanted).any(axis=1)
                llr, wanted = llr[wrong], wanted[wrong]
            errors[index] += len(wanted)
    return errors


def _pieces(items: range, most: int) -> list[range]:
    return [items[first : first + most] for first in range(0, len(items), most)]


class Judge:
    """Simulates codes of one size. Each count takes fresh noise, whichever workers make it."""

    def __init__(self, like: Code, link: Link, list_size: int, seed: int, workers: Workers) -> None:
        self._noise = Noise(link, like.length, like.rate, 0.0)
        self._list_size, self._workers = list_size, workers
        self._next_seed = int(np.random.default_rng([seed, 2]).integers(2**62))

    def go_to(self, ebn0_db: float) -> Floats:
        """Hold the races at this Eb/N0 from now on, and return the LLR mean of each place there."""
        self._noise = self._noise._replace(ebn0_db=ebn0_db)
        frames = min(_PLACE_FRAMES, _PLACE_VALUES // self._noise.length)
        seeds = self._seeds(frames)
        return place_means(np.concatenate([self._noise.agreement(seed) for seed in seeds]))

    def needed(self, code: Code, fer: float, errors: int) -> Needed | None:
        """Return where the code has the FER, as simulate() finds it; None if it never has."""
        trial = Trial(code, self._noise.link, self._list_size)
        found = required_ebn0(trial, Goal(fer, errors), self._workers, self._seeds(1)[0])
        return Needed(*found) if found else None

    def _seeds(self, frames: float) -> range:
        """Return unused seeds, one for each batch."""
        seeds = range(self._next_seed, self._next_seed + math.ceil(frames / self._noise.batch))
        self._next_seed = seeds.stop
        return seeds

    def _errors(self, codes: Sequence[Code], frames: float) -> Indices:
        seeds = self._seeds(frames)
        group_size = math.ceil(len(codes) / math.ceil(len(codes) / _CODES_A_TASK))
        # Two tasks for each slot keep all of them busy to nearly the end.
        task_size = max(len(codes) * len(seeds) / (2 * self._workers.capacity()[0]), _LEAST_TASK)
        parts = [
            (group, _Task([codes[index] for index in group], run[0], noise_seeds))
            for group in _pieces(range(len(codes)), group_size)
            for run in _pieces(seeds, _BATCHES_A_PAYLOAD)
            for noise_seeds in _pieces(run, math.ceil(task_size / group_size))
        ]
        count = functools.partial(_count, self._noise, self._list_size)
        outcomes = self._workers.map(count, [task for _, task in parts])
        errors = np.zeros(len(codes), np.int64)
        for (group, _), counts in zip(parts, outcomes, strict=True):
            errors[group] += counts
        return errors

    def race(self, codes: Sequence[Code], frames: float) -> int:
        """Return the index of the best code, after about so many frames for all codes together.

        After each heat the worse half drops out. The first code stays to the end, and wins a tie.
        """
        running, errors = np.arange(len(codes)), np.zeros(len(codes), np.int64)
        heats = max(math.ceil(math.log2(len(codes))), 1)
        for _ in range(heats):
            share = frames / heats / running.size
            errors[running] += self._errors([codes[index] for index in running], share)
            others = running[1:][np.argsort(errors[running[1:]], kind="stable")]
            running = np.append(0, others[: (others.size + 1) // 2])
        return int(running[np.argmin(errors[running])])
