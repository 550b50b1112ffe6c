"""The unit of work: a seeded run of frames through the blocks in a flowgraph.

The sizes and seeds of the chunks belong to the results format: a file says how many
frames were counted, and the run that continues it must know which.
"""

import dataclasses
import itertools
import socket
import struct
import threading
from collections.abc import Iterator

import numpy as np
from gnuradio import blocks, gr

from .._code import Code
from .._gnuradio import streams as _blocks
from .._version import __version__
from .channel_blocks import connect_channel
from .link import Link
from .results import Counts, Point, Results

# A full chunk takes about the same time for any code and list size. The first chunks of a point
# are smaller, so that one with many errors ends soon.
_FULL_CHUNK_WORK = 2**27
_FRAME_OVERHEAD = 128
_DOUBLINGS = 5
_BUFFER_SAMPLES = 2**18
# GNU Radio numbers its blocks and buffers without a lock.
_SETUP = threading.Lock()


@dataclasses.dataclass(frozen=True)
class Chunk:
    """Frames start to stop of the size frames that (seed, ebn0_db, index) stands for."""

    code: Code
    link: Link
    list_size: int
    adaptive: bool
    max_risk: float | None
    seed: int
    ebn0_db: float
    index: int
    size: int
    start: int
    stop: int
    version: str


def remaining_chunks(results: Results, point: Point, max_frames: int) -> Iterator[Chunk]:
    """Yield, in order, the chunks that take the point from where it is to max_frames."""
    code = results.code
    frame_work = (max(code.length, code.mother_length) + _FRAME_OVERHEAD) * (results.list_size + 2)
    full_size = max(_FULL_CHUNK_WORK // frame_work, 1)
    first = 0
    for index in itertools.count():
        size = max(full_size >> max(_DOUBLINGS - index, 0), 1)
        if first >= max_frames:
            return
        start, stop = max(point.frames - first, 0), min(max_frames - first, size)
        if start < stop:
            run = code, results.link, results.list_size, results.adaptive, results.max_risk
            yield Chunk(*run, results.seed, point.ebn0_db, index, size, start, stop, __version__)
        first += size


def run_chunks(chunks: list[Chunk]) -> list[Counts]:
    """Return the counts of each chunk. They are the same on any machine."""
    return [_run_chunk(chunk) for chunk in chunks]


def _run_chunk(chunk: Chunk) -> Counts:
    check_worker_version(socket.gethostname(), __version__, chunk.version)
    counts = _run_frames(chunk, chunk.stop)
    if chunk.start:
        # An earlier run ended inside this chunk, and the generators cannot skip ahead.
        counted = _run_frames(chunk, chunk.start)
        counts = Counts(*(total - old for total, old in zip(counts, counted, strict=True)))
    return counts


def check_worker_version(worker: str, theirs: str, ours: str) -> None:
    """Refuse a worker whose counts might differ from ours."""
    if theirs != ours:
        installed = f"gr-nupga {theirs}" if theirs else "no gr-nupga"
        raise RuntimeError(
            f"worker {worker} has {installed}, but the simulation runs {ours}: install that"
            " version there and restart the worker"
        )


def _run_frames(chunk: Chunk, frames: int) -> Counts:
    code = chunk.code
    ebn0_words = struct.unpack("<2I", struct.pack("<d", chunk.ebn0_db))
    seeds = np.random.SeedSequence(chunk.seed, spawn_key=(*ebn0_words, chunk.index))
    seed = int(seeds.generate_state(1, np.uint64)[0]) >> 1
    buffer_frames = min(max(_BUFFER_SAMPLES // code.length, 4), 2 * frames)

    with _SETUP:
        flowgraph = gr.top_block("simulation")
        source = _blocks.bit_source_b(seed)
        payloads = blocks.head(gr.sizeof_char, frames * code.payload)
        encoder = _blocks.encoder_bb(code)
        channel = connect_channel(flowgraph, chunk.link, code.rate, chunk.ebn0_db, seed)
        decoder = _blocks.decoder_fb(code, chunk.list_size, chunk.adaptive, max_risk=chunk.max_risk)
        sink = _blocks.ber_sink_b(code.payload)
        flowgraph.connect(source, payloads, encoder, channel[0])
        flowgraph.connect(channel[-1], decoder, (sink, 1))
        flowgraph.connect(payloads, (sink, 0))
        flowgraph.connect((decoder, 1), (sink, 2))
        for block in (encoder, *channel):
            block.set_min_output_buffer(0, buffer_frames * code.length)
        for block in (source, payloads, decoder):
            block.set_min_output_buffer(0, 4 * buffer_frames * code.payload)
        flowgraph.start()
    flowgraph.wait()

    if sink.frames() != frames:
        raise RuntimeError(f"a flowgraph ended after {sink.frames()} of {frames} frames")
    return Counts(frames, sink.frame_errors(), sink.bit_errors(), sink.undetected_errors())
