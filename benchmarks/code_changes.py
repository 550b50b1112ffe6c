"""Measures a link whose code changes at every frame: its speed, and its memory.

Usage: scripts/run python3 benchmarks/code_changes.py

The yardstick is the same link with each of the codes alone, held to one frame a call. Speeds are in
frames a CPU second of the whole flowgraph, and the median of several rounds counts. It fails if a
frame is wrong, or if the memory grows by more than 2 MB after the first fifth of a million changes.
"""

import ctypes
import statistics
import sys
import time
from collections.abc import Sequence

import numpy as np
import pmt
from gnuradio import blocks, gr, nupga
from soak import ALLOWED_GROWTH_MB, M_ARENA_MAX, resident_mb

SIZES = [(320, 160), (500, 170), (200, 120), (1000, 500)]
FRAMES = 20_000
CHANGES = 1_000_000
ROUNDS = 3


class Link(gr.top_block):
    """Sends frames in each of the codes in turn, through noise that causes no errors."""

    def __init__(
        self, codes: Sequence[nupga.Code], list_size: int, frames: int, one_a_call: bool = False
    ) -> None:
        super().__init__()
        first, turns = codes[0], 64
        starts = np.cumsum([0, *(code.payload for code in turns * list(codes))]).tolist()
        key = pmt.intern("nupga_code")
        tags = [
            gr.python_to_tag([start, key, nupga.code_to_pmt(code), pmt.PMT_F])
            for start, code in zip(starts, turns * list(codes), strict=False)
        ]
        bits = np.random.default_rng(1).integers(0, 2, starts[-1]).tolist()
        source = blocks.vector_source_b(bits, True, 1, tags if len(codes) > 1 else [])
        encoder, decoder = nupga.encoder_bb(first), nupga.decoder_fb(first, list_size)
        if one_a_call:
            encoder.set_max_noutput_items(first.length)
            decoder.set_max_noutput_items(first.payload)
        self.sink = nupga.ber_sink_b(first.payload, max_frames=frames)
        channel = nupga.bpsk_mod_bf(), nupga.awgn_channel_ff(9, first)
        self.connect(source, encoder, *channel, decoder, (self.sink, 1))
        self.connect(blocks.vector_source_b(bits, True), self.sink)


def seconds_a_frame(codes: Sequence[nupga.Code], list_size: int, one_a_call: bool) -> float:
    link = Link(codes, list_size, FRAMES, one_a_call)
    start = time.process_time()
    link.run()
    if link.sink.frame_errors():
        sys.exit(f"{link.sink.frame_errors()} frames are wrong")
    return (time.process_time() - start) / FRAMES


def compare(codes: Sequence[nupga.Code], list_size: int) -> None:
    rounds = [
        (
            seconds_a_frame(codes, list_size, False),
            statistics.mean(seconds_a_frame([code], list_size, True) for code in codes),
        )
        for _ in range(ROUNDS)
    ]
    changing, alone = 1 / np.median(rounds, axis=0)
    print(
        f"L={list_size}: {changing:.0f} frames/s changing, {alone:.0f} at one frame a call:"
        f" {changing / alone:.2f} times"
    )


def memory_growth_mb(codes: Sequence[nupga.Code]) -> float:
    """Each reading is the lowest of a tenth of the run: the tags under way come and go."""
    link = Link(codes, 1, CHANGES)
    readings: list[list[float]] = [[] for _ in range(10)]
    link.start()
    while (frames := link.sink.frames()) < CHANGES:
        readings[10 * frames // CHANGES].append(resident_mb())
        time.sleep(0.02)
    link.wait()
    if link.sink.frame_errors():
        sys.exit(f"{link.sink.frame_errors()} frames are wrong")
    lowest = [min(tenth) for tenth in readings]
    return max(lowest[2:]) - lowest[1]


def main() -> int:
    ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)
    codes = [nupga.design(*size) for size in SIZES]
    for list_size in (1, 8):
        compare(codes, list_size)
    growth = memory_growth_mb(codes)
    print(f"{CHANGES} changes without a wrong frame; the memory grew by {growth:.1f} MB")
    return int(growth > ALLOWED_GROWTH_MB)


if __name__ == "__main__":
    sys.exit(main())
