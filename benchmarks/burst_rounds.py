"""Measures packets of format 2: the tables of docs/radio/rounds.md."""

import argparse
import itertools
import math
import time

import numpy as np
from burst_links import Channel
from burst_loss import TARGET, Trial, loss_rate
from gnuradio.nupga._native_codec import GaussianNoise
from gnuradio.nupga._native_packets import (
    BurstReceiver,
    IdealReceiver,
    RoundHeader,
    Status,
    round_symbols,
)

BATCH = 50
PILOTS_DB = 10 * math.log10(32 / 31)
BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4}
LOSS_CASES = [
    (modulation, size, rate)
    for modulation in ("qpsk", "16qam")
    for size, rate in ((1, 1 / 2), (64, 1 / 2), (1500, 1 / 2), (300, 3 / 4), (64, 7 / 8), (64, 1))
] + [("bpsk", 64, 1 / 4), ("bpsk", 64, 1 / 2)]
SPEED_CASES = [
    ("qpsk", 64, 1 / 2, 4, 1),
    ("16qam", 1500, 3 / 4, 13, 1),
    ("qpsk", 1500, 7 / 8, 2, 2),
    ("16qam", 1500, 3 / 4, 9, 2),
]


def ideal_trial(modulation: str, size: int, rate: float) -> Trial:
    """The same bodies, with headers, timing, carrier and noise known."""
    random, noise, receiver = np.random.default_rng(0), GaussianNoise(0), IdealReceiver(8)
    sequences = itertools.count()

    def arrives(variance: float) -> bool:
        payload, header = random.bytes(size), RoundHeader(modulation, next(sequences), 0)
        parts = round_symbols(payload, rate, header).view(np.float32)
        heard = noise.add(parts, (variance / 2) ** 0.5).view(np.complex64)
        return bytes(receiver.decode(size, rate, header, heard, variance).payload) == payload

    return lambda esn0_db: (sum(not arrives(10 ** (-esn0_db / 10)) for _ in range(BATCH)), BATCH)


def modem_trial(modulation: str, size: int, rate: float, rounds: tuple[int, ...] = (0,)) -> Trial:
    channel, receiver, sequences = Channel(), BurstReceiver(4, 0.35, 8, 0.02), itertools.count()

    def trial(esn0_db: float) -> tuple[int, int]:
        sent = {next(sequences): channel.random.bytes(size) for _ in range(BATCH)}
        for sequence, payload in sent.items():
            for number in rounds:
                channel.add_round(payload, rate, RoundHeader(modulation, sequence, number))
        for burst in receiver.push(channel.take(esn0_db)) + receiver.finish():
            if burst.payload and burst.round:
                assert sent.pop(burst.round.sequence) == bytes(burst.payload), "a packet is wrong"
        return len(sent), BATCH

    return trial


def threshold_db(trial: Trial, start_db: float, errors: int, step: float = 0.25) -> float:
    """Return the Es/N0 at which 1 packet in 100 is lost, searching from start_db."""
    esn0_db = start_db
    while (above := loss_rate(trial, esn0_db, errors)) <= TARGET:
        esn0_db -= step
    while (below := loss_rate(trial, esn0_db + step, errors)) > TARGET:
        esn0_db, above = esn0_db + step, below
    return esn0_db + step * math.log(above / TARGET) / math.log(above / below)


def capacity_db(bits_per_symbol: float) -> float:
    return 10 * math.log10(2**bits_per_symbol - 1)


def loss(errors: int) -> None:
    for modulation, size, rate in LOSS_CASES:
        needed = errors if size < 1000 else errors // 4
        start_db = capacity_db(BITS[modulation] * rate)
        ideal = threshold_db(ideal_trial(modulation, size, rate), start_db, needed)
        real = threshold_db(modem_trial(modulation, size, rate), ideal - 0.1, needed)
        cost = real - ideal + (PILOTS_DB if modulation != "bpsk" else 0)
        case = f"{modulation}, {size} bytes at rate {rate}"
        print(f"{case}: ideal {ideal:.2f}, modem {real:.2f}, loss {cost:.2f} dB", flush=True)


def rounds(errors: int) -> None:
    for modulation, rate in (("qpsk", 1 / 2), ("qpsk", 7 / 8), ("16qam", 3 / 4)):
        for heard in ((0,), (1,), (0, 0), (0, 1), (0, 1, 2, 3)):
            start_db = capacity_db(BITS[modulation] * rate / len(heard))
            real = threshold_db(modem_trial(modulation, 64, rate, heard), start_db, errors)
            print(f"{modulation} at rate {rate}, rounds {heard}: {real:.2f} dB", flush=True)
        fresh = threshold_db(modem_trial(modulation, 64, rate / 2), real, errors)
        print(f"{modulation}, one burst at half of rate {rate}: {fresh:.2f} dB", flush=True)


def speed(_errors: int) -> None:
    for modulation, size, rate, esn0_db, count in SPEED_CASES:
        channel, receiver = Channel(max_gap=0), BurstReceiver(4, 0.35, 8, 0.02)
        for sequence in range(200_000 // (size + 100)):
            payload = channel.random.bytes(size)
            for number in range(count):
                channel.add_round(payload, rate, RoundHeader(modulation, sequence, number))
        samples = channel.take(esn0_db)
        start = time.process_time()
        good = sum(burst.status == Status.good for burst in receiver.push(samples))
        millions = len(samples) / (time.process_time() - start) / 1e6
        case = f"{modulation}, {size} bytes at rate {rate}, {esn0_db} dB, {count} rounds"
        print(f"{case}: {good} of {sequence + 1} arrive, {millions:.1f} M samples a second")


def main() -> None:
    tables = {"loss": loss, "rounds": rounds, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=tables)
    parser.add_argument("--errors", type=int, default=20, help="lost packets for each point")
    args = parser.parse_args()
    for name in args.names:
        tables[name](args.errors)


if __name__ == "__main__":
    main()
