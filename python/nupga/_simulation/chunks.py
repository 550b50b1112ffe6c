"""The unit of work: a seeded run of frames.

The sizes and seeds of the chunks belong to the results format: a file says how many
frames were counted, and the run that continues it must know which.
"""

import itertools
import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .results import Counts, Point
from .trial import Trial

# A full chunk takes about the same time for any code and list size. The first chunks of a point
# are smaller, so that one with many errors ends soon.
_FULL_CHUNK_WORK = 2**27
_FRAME_OVERHEAD = 128
_DOUBLINGS = 5
# The user's functions may be slow. Their chunks have at most this many bits, and are one call.
_OWN_CHUNK_BITS = 2**18


class Chunk(NamedTuple):
    """Frames start to stop of the size frames that (seed, ebn0_db, index) stands for."""

    seed: int
    ebn0_db: float
    number: int
    size: int
    start: int
    stop: int


def full_chunk_frames(trial: Trial) -> int:
    """Return the frames of each chunk but the first few."""
    code = trial.whole_code
    frame_work = (max(code.length, code.mother_length) + _FRAME_OVERHEAD) * (trial.list_size + 2)
    frames = _FULL_CHUNK_WORK // frame_work
    return max(min(frames, _OWN_CHUNK_BITS // code.length) if trial.has_own_parts else frames, 1)


def remaining_chunks(trial: Trial, seed: int, point: Point, max_frames: int) -> Iterator[Chunk]:
    """Yield, in order, the chunks that take the point from where it is to max_frames."""
    full_size, first = full_chunk_frames(trial), 0
    for number in itertools.count():
        size = max(full_size >> max(_DOUBLINGS - number, 0), 1)
        if first >= max_frames:
            return
        start, stop = max(point.frames - first, 0), min(max_frames - first, size)
        if start < stop:
            yield Chunk(seed, point.ebn0_db, number, size, start, stop)
        first += size


def chunk_seed(chunk: Chunk) -> int:
    """Return the seed of the chunk's bits, fades and noise."""
    ebn0_words = struct.unpack("<2I", struct.pack("<d", chunk.ebn0_db))
    seeds = np.random.SeedSequence(chunk.seed, spawn_key=(*ebn0_words, chunk.number))
    return int(seeds.generate_state(1, np.uint64)[0]) >> 1


def run_chunks(trial: Trial, chunks: list[Chunk]) -> list[Counts]:
    """Return the counts of each chunk. They are the same on any machine."""
    seeds = [chunk_seed(chunk) for chunk in chunks]
    return [
        trial.count(chunk.ebn0_db, seed, chunk.size, range(chunk.start, chunk.stop))
        for chunk, seed in zip(chunks, seeds, strict=True)
    ]
