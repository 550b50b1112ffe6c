"""Measures the burst modem's speed and its false alarms: the figures of docs/radio/reception.md."""

import argparse
import time
from collections import Counter

import numpy as np
import pmt
from burst_links import (
    Channel,
    Samples,
    add_stock_burst,
    air,
    bursts_in,
    foreign_signals,
    run_flowgraph,
    stock_receiver,
)
from gnuradio import blocks, gr, nupga
from gnuradio.nupga._native_packets import BurstReceiver, RoundHeader, round_symbols

SYMBOLS = 2_000_000
# Bytes, rate and Es/N0 in dB, of bursts without gaps.
TRAFFIC = {
    "noise": (0, 0, 0),
    "1 byte": (1, 1 / 2, 3),
    "64 bytes": (64, 1 / 2, 3),
    "1500 bytes near the limit": (1500, 1 / 4, -5.4),
    "64 bytes that all fail": (64, 3 / 4, -3),
}


def traffic(name: str, sps: int, stock: bool = False) -> Samples:
    size, rate, esn0_db = TRAFFIC[name]
    channel = Channel(sps, max_gap=0, max_carrier_offset=1e-4 if stock else 0.02)
    if size == 0:
        channel.add_gap(SYMBOLS)
    for _ in range(bursts_in(SYMBOLS, size, rate) if size else 0):
        (add_stock_burst if stock else Channel.add_burst)(channel, size, rate)
    return channel.take(esn0_db)


def median_speed(samples: Samples, make_receiver) -> str:
    runs = [run_flowgraph(samples, make_receiver()) for _ in range(3)]
    return f"{np.median([run.samples_per_second for run in runs]) / 1e6:5.1f}"


def speed() -> None:
    print("M samples a CPU second: ours at 4 and 2 samples a symbol, and the stock chain at 4")
    for name in TRAFFIC:
        figures = [
            median_speed(traffic(name, sps), lambda sps=sps: [nupga.burst_receiver(sps)])
            for sps in (4, 2)
        ]
        print(*figures, median_speed(traffic(name, 4, stock=True), stock_receiver), name)
    noise = traffic("noise", 4)[:SYMBOLS]
    for limit in (0.05, 0.1, 0.5, 1.5):
        figure = median_speed(noise, lambda o=limit: [nupga.burst_receiver(max_carrier_offset=o)])
        print(figure, f"noise, searched to {limit} cycles a symbol")

    graph, transmitter = gr.top_block(), nupga.burst_transmitter()
    graph.connect(transmitter, blocks.head(8, 20 * SYMBOLS), blocks.null_sink(8))
    for _ in range(10_000):
        transmitter.post(pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(64, 0)))
    start = time.process_time()
    graph.run()
    print(f"{20 * SYMBOLS / (time.process_time() - start) / 1e6:5.1f} the transmitter, 64 bytes")


def false_alarms(minutes: float) -> None:
    """An hour of noise at 100 k symbols/s, and some minutes of each other signal."""
    for name, make in foreign_signals(400_000).items():
        receiver, found, seconds = BurstReceiver(4, 0.35, 8, 0.02), Counter(), 0.0
        duration = 3600 if name == "noise" else round(60 * minutes)
        for _ in range(duration):
            samples = make()
            start = time.process_time()
            found.update(burst.status.name for burst in receiver.push(samples))
            seconds += time.process_time() - start
        print(f"{duration} s of {name}: {dict(found)}, {duration / seconds:.0f} x real time")


def worst_cases() -> None:
    """Streams that are made to cost the most: they get as far as they can, and then fail."""
    random = np.random.default_rng(0)

    def longest(sequence: int) -> Samples:
        return round_symbols(random.bytes(2044), 1 / 4, RoundHeader("qpsk", sequence, 0))

    def spoilt(symbols: Samples, kept: int, length: int) -> Samples:
        return np.concatenate([symbols[:kept], random.permutation(symbols[kept:length])])

    short = air.BPSK.symbols(bytes(64))
    makers = {
        "sync words": lambda _: spoilt(short, 128, 256),
        "headers of the longest round": lambda _: longest(0)[:520],
        "the longest round, cut and wrong": lambda _: spoilt(longest(0), 512, 9500),
        "the longest round, wrong": lambda number: spoilt(longest(number), 512, 40_000),
        "64 bytes, wrong": lambda _: spoilt(short, 384, 40_000),
    }
    for name, make in makers.items():
        channel = Channel()
        while not channel.sent or channel.sent[-1].start < 4_000_000:
            symbols = make(len(channel.sent))
            channel.add_symbols(symbols, paths=air.echoes().paths(random, len(symbols)))
        figure = median_speed(channel.take(10), lambda: [nupga.burst_receiver()])
        print(figure, f"M samples a CPU second: {name}, with echoes")


def long_gaps(count: int) -> None:
    """The same bursts, 0.5 dB above the ideal 1% point, behind a million symbols and none."""
    for gap in (1_000_000, 0):
        channel, receiver, good = Channel(max_gap=0), BurstReceiver(4, 0.35, 8, 0.02), 0
        for _ in range(count):
            channel.add_gap(gap)
            channel.add_burst(64, 1 / 4)
            good += sum(bool(burst.payload) for burst in receiver.push(channel.take(-4.65)))
        print(f"gaps of {gap} symbols: {count - good} of {count} lost")


def main() -> None:
    measurements = {
        "speed": speed,
        "worst-cases": worst_cases,
        "false-alarms": lambda: false_alarms(5),
        "long-gaps": lambda: long_gaps(400),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measurement", choices=measurements)
    measurements[parser.parse_args().measurement]()


if __name__ == "__main__":
    main()
