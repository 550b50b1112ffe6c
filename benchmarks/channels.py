"""Compares interleaved and QAM codes with 5G NR's uplink code, and times the demodulator.

Usage: scripts/run python3 benchmarks/channels.py {qam,fading,demodulator} [--sizes N] [--seed N]

qam and fading draw their sizes at random, and exit with status 1 if a code is behind.
"""

import argparse
import math
import statistics
import sys
import time

import numpy as np
from channel_link import Channel, needed_esn0_db
from gnuradio import blocks, gr, nupga

# The second is about twice the error of a difference in fading.
MOST_QAM_LOSS_DB, MOST_FADING_LOSS_DB = 0.05, 0.15
LEAST_MEAN_QAM_GAIN_DB = 0.1


def random_sizes(count: int, seed: int, highest_rate: float) -> list[tuple[int, int]]:
    """Return lengths from 72 to 1008 that are whole symbols of every QAM, with NR's CRC-11."""
    rng, sizes = np.random.default_rng(seed), set()
    while len(sizes) < count:
        length = 24 * round(2 ** rng.uniform(6, 10) / 24 - 0.1)
        payload = round(length * rng.uniform(1 / 8, 5 / 6))
        if payload >= 20 and payload + 11 <= highest_rate * length:
            sizes.add((length, payload))
    return sorted(sizes)


def gains_over_nr(channel: Channel, sizes: list[tuple[int, int]], errors: int) -> list[float]:
    gains = [
        needed_esn0_db(nupga.nr_uci(*size), channel, errors=errors)
        - needed_esn0_db(nupga.design(*size, modulation=channel.modulation), channel, errors=errors)
        for size in sizes
    ]
    # Where NR's code never gets there, ours is ahead by no finite figure.
    finite = [gain for gain in gains if math.isfinite(gain)]
    print(
        f"{channel}: mean {statistics.mean(finite):+.2f} dB over {len(finite)} sizes, worst"
        f" {min(finite):+.2f} at {sizes[gains.index(min(finite))]}, best {max(finite):+.2f};"
        f" only ours gets there at {gains.count(math.inf)}, only NR's at {gains.count(-math.inf)}",
        flush=True,
    )
    return [gain for gain in gains if gain < math.inf]


def qam(args: argparse.Namespace) -> bool:
    sizes = random_sizes(args.sizes, args.seed, 0.95)
    runs = [gains_over_nr(Channel(name), sizes, 1000) for name in ("16qam", "64qam", "256qam")]
    return all(
        min(gains) >= -MOST_QAM_LOSS_DB and statistics.mean(gains) >= LEAST_MEAN_QAM_GAIN_DB
        for gains in runs
    )


def fading(args: argparse.Namespace) -> bool:
    sizes = random_sizes(args.sizes, args.seed, 0.95)
    # A fifth erased leaves nothing to decode with above a rate of 0.8, and little before.
    runs = [
        gains_over_nr(Channel(fades=4), sizes, 2000),
        gains_over_nr(Channel("16qam", fades=4), sizes, 2000),
        gains_over_nr(Channel(erased=0.2), random_sizes(args.sizes, args.seed, 0.65), 1000),
    ]
    return all(min(gains) >= -MOST_FADING_LOSS_DB for gains in runs)


def demodulator(_: argparse.Namespace) -> bool:
    noise = np.random.default_rng(1).normal(0, 0.7, 2**15).astype("f4").view("c8")
    for name, bits in (("qpsk", 2), ("16qam", 4), ("64qam", 6), ("256qam", 8)):
        speeds = []
        for variance, inputs in ((0.1, 1), (None, 1), (0.1, 2)):
            graph, block = gr.top_block(), nupga.demodulator_cf(name, variance)
            source, head = blocks.vector_source_c(noise, True), blocks.head(4, 10**8)
            for port in range(inputs):
                graph.connect(source, (block, port))
            graph.connect(block, head, blocks.null_sink(4))
            start = time.process_time()
            graph.run()
            speeds.append(100 / (time.process_time() - start))
        print(
            f"{name} ({bits} bits): million LLRs a CPU second of the whole flowgraph:"
            " {:.0f}; estimating the noise {:.0f}; with gains {:.0f}".format(*speeds)
        )
    return True


if __name__ == "__main__":
    tasks = {task.__name__: task for task in (qam, fading, demodulator)}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("task", choices=tasks)
    parser.add_argument("--sizes", type=int, default=40)
    parser.add_argument("--seed", type=int, default=2026)
    arguments = parser.parse_args()
    sys.exit(0 if tasks[arguments.task](arguments) else 1)
