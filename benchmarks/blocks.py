"""Measures the blocks inside a flowgraph, each against its yardstick.

Usage: scripts/run python3 benchmarks/blocks.py

Both sides run in turn, and the median of several rounds counts. "clock" is per second of real time,
and needs idle cores. "CPU" is per CPU second of the block's threads, scheduler included, without
the source that feeds it and the sink. The copy block stands for what the scheduler can move.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from gnuradio import analog, blocks, gr, nupga
from numpy.typing import NDArray
from timing import FRAMES, SIZES

ROUNDS = 5
SECONDS = 0.3


class Speed(NamedTuple):
    """Input samples per second of real time, and of CPU time."""

    clock: float
    cpu: float


def cpu_seconds() -> float:
    """Return the CPU time of this process, less that of the threads which only feed and drain."""
    nanoseconds = 0
    for task in Path("/proc/self/task").iterdir():
        # A thread of the flowgraph before may be just ending.
        with suppress(FileNotFoundError, ProcessLookupError):
            if (task / "comm").read_text().startswith(("vector_source", "null_")):
                nanoseconds += int((task / "schedstat").read_text().split()[0])
    return time.process_time() - nanoseconds / 1e9


def timed(work: Callable[[], int]) -> Speed:
    clock, cpu = time.perf_counter(), cpu_seconds()
    items = work()
    return Speed(items / (time.perf_counter() - clock), items / (cpu_seconds() - cpu))


def flowgraph_speed(*chain: gr.basic_block) -> Speed:
    graph = gr.top_block()
    sink = blocks.null_sink(chain[-1].output_signature().sizeof_stream_item(0))
    graph.connect(*chain, sink)
    graph.start()

    def next_count() -> int:
        """Wait for the end of a batch, so that no part of one is miscounted."""
        count = sink.nitems_read(0)
        while sink.nitems_read(0) == count:
            time.sleep(0.0005)
        return sink.nitems_read(0)

    def watch() -> int:
        time.sleep(SECONDS)
        return round((next_count() - before) / chain[-1].relative_rate())

    before = next_count()
    speed = timed(watch)
    graph.stop()
    graph.wait()
    return speed


def array_speed(decoder: nupga.Decoder, llr: NDArray[np.float32]) -> Speed:
    def decode() -> int:
        deadline, items = time.perf_counter() + SECONDS, 0
        while time.perf_counter() < deadline:
            decoder.decode(llr)
            items += llr.size
        return items

    return timed(decode)


def compare(title: str, ours: Callable[[], Speed], yardstick: Callable[[], Speed]) -> None:
    speed, other = np.median([(ours(), yardstick()) for _ in range(ROUNDS)], axis=0) / 1e6
    columns = (f"{a:7.0f} /{b:5.0f} = {a / b:5.2f}" for a, b in zip(speed, other, strict=True))
    print(f"{title:48}", *columns, flush=True)


def compare_decoders(length: int, payload: int, crc: str, ebn0_db: float) -> None:
    code = nupga.design(length, payload, crc)
    random = np.random.default_rng(1)
    sent = nupga.encode(code, random.integers(0, 2, (FRAMES, payload)))
    sigma = (2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5
    llr = random.normal(2.0 * sent - 1, sigma).astype(np.float32)
    samples = llr.ravel().tolist()

    def fed(block: gr.basic_block) -> Speed:
        return flowgraph_speed(blocks.vector_source_f(samples, True), block)

    size = f"({length},{payload})"
    compare(
        f"{size} L=8 block / array interface",
        lambda: fed(nupga.decoder_fb(code, 8)),
        lambda: array_speed(nupga.Decoder(code, 8), llr),
    )
    compare(
        f"{size} SC block / copy block",
        lambda: fed(nupga.decoder_fb(code, 1)),
        lambda: fed(blocks.copy(gr.sizeof_float)),
    )
    compare(
        f"{size} L=32 block, 2 threads / 1 thread",
        lambda: fed(nupga.decoder_fb(code, 32, threads=2)),
        lambda: fed(nupga.decoder_fb(code, 32)),
    )


def main() -> None:
    print(f"{'Million input samples a second':48} {'clock':>22} {'CPU':>22}")
    compare(
        "AWGN block / Gaussian noise_source_f",
        lambda: flowgraph_speed(blocks.null_source(4), nupga.awgn_channel_ff(2.5, 0.5, 1)),
        lambda: flowgraph_speed(analog.noise_source_f(analog.GR_GAUSSIAN, 1, 1)),
    )
    for case in SIZES:
        compare_decoders(*case)


if __name__ == "__main__":
    main()
