"""Measures the burst modem's sensitivity: the tables and the chart of docs/radio/reception.md."""

import argparse
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from burst_links import (
    ROOT,
    Channel,
    add_stock_burst,
    bursts_in,
    run_flowgraph,
    stock_receiver,
    through_rtl_sdr,
)
from gnuradio.nupga._native_packets import BurstReceiver

from packets import packet_trial

TARGET = 1e-2
BATCH_SYMBOLS = 200_000
# Sends a batch at an Es/N0 in dB, and returns how many packets were lost and how many sent.
Trial = Callable[[float], tuple[int, int]]

CORNERS = [(1, 1 / 4), (1, 3 / 4), (64, 1 / 4), (64, 1 / 2), (300, 3 / 4), (1500, 1 / 2)]


@dataclass
class Condition:
    channel: dict[str, Any] = field(default_factory=dict)
    cases: list[tuple[int, float]] = field(default_factory=lambda: CORNERS)
    strong_neighbour: bool = False
    rtl_sdr: bool = False


CONDITIONS = {
    "default": Condition(cases=[(s, r / 4) for r in (1, 2, 3) for s in (1, 64, 300, 1500)]),
    "two-samples": Condition({"samples_per_symbol": 2}),
    "wide": Condition({"max_carrier_offset": 0.5}),
    "doppler": Condition({"drift": 1e-6}, [(256, r / 4) for r in (1, 2, 3)]),
    "no-gap": Condition({"max_gap": 0}),
    "neighbour": Condition({"max_gap": 0}, strong_neighbour=True),
    "rtl-sdr": Condition(rtl_sdr=True),
    "poor-oscillators": Condition({"max_clock_error": 5e-4, "phase_noise": 1}),
}


def ideal_esn0_db(size: int, rate: float) -> float:
    """Return the manual's 1% point of the packets themselves, interpolated between its sizes."""
    page = (ROOT / "docs/radio/own-modem.md").read_text().replace("−", "-")
    rows = re.findall(r"^\| (\d)/(\d) \| (\d+) \| (\S+) \|", page, re.MULTILINE)
    points = [(math.log(int(n)), float(db)) for a, b, n, db in rows if int(a) / int(b) == rate]
    return float(np.interp(math.log(size), *zip(*points, strict=True)))


def modem_trial(condition: Condition, size: int, rate: float) -> Trial:
    channel = Channel(**condition.channel)
    receiver = BurstReceiver(channel.samples_per_symbol, 0.35, 8, channel.max_carrier_offset)

    def trial(esn0_db: float) -> tuple[int, int]:
        wanted = []
        for _ in range(bursts_in(BATCH_SYMBOLS, size, rate)):
            if condition.strong_neighbour:
                channel.add_burst(2, 1, gain=100)
            channel.add_burst(size, rate)
            wanted.append(channel.sent.pop().payload)
        samples = channel.take(esn0_db)
        found = receiver.push(through_rtl_sdr(samples) if condition.rtl_sdr else samples)
        # In order, since short payloads repeat.
        payloads = [bytes(burst.payload) for burst in found if len(burst.payload) == size]
        unread = iter(wanted)
        assert all(payload in unread for payload in payloads), "a packet is wrong"
        return len(wanted) - len(payloads), len(wanted)

    return trial


def stock_trial(max_carrier_offset: float, size: int, rate: float) -> Trial:
    channel = Channel(max_carrier_offset=max_carrier_offset)

    def trial(esn0_db: float) -> tuple[int, int]:
        count = bursts_in(5 * BATCH_SYMBOLS, size, rate)
        for _ in range(count):
            add_stock_burst(channel, size, rate)
        return count - run_flowgraph(channel.take(esn0_db), stock_receiver()).delivered, count

    return trial


def loss_rate(trial: Trial, esn0_db: float, errors: int, least: float = TARGET) -> float:
    lost = sent = 0
    while lost < errors and sent < errors / least:
        batch_lost, batch_sent = trial(esn0_db)
        lost, sent = lost + batch_lost, sent + batch_sent
    return max(lost, 0.5) / sent


def excess_db(trial: Trial, size: int, rate: float, errors: int, step: float = 0.2) -> float:
    """Return how far above the ideal point 1% is lost, or infinity beyond 12 dB."""
    ideal = ideal_esn0_db(size, rate)
    excess = 0.0
    while (above := loss_rate(trial, ideal + excess, errors)) <= TARGET:
        excess -= step
    while excess < 12:
        below = loss_rate(trial, ideal + excess + step, errors)
        if below <= TARGET:
            return excess + step * math.log(above / TARGET) / math.log(above / below)
        excess, above = excess + step, below
    return math.inf


def table(name: str, errors: int, max_size: int) -> None:
    for size, rate in CONDITIONS[name].cases:
        if size > max_size:
            continue
        # Long bursts are slow to send, and their steep curves need fewer errors.
        needed = errors * 4 if size == 1 else errors if size < 1000 else errors // 3
        excess = excess_db(modem_trial(CONDITIONS[name], size, rate), size, rate, needed)
        print(f"{name}: {size} bytes at rate {rate}: {excess:+.2f} dB", flush=True)


def chart(errors: int) -> None:
    from matplotlib.figure import Figure

    size, rate, least = 64, 1 / 4, 3e-3
    curves = [
        ("ideal reception", packet_trial(size, rate), 0.25, "k--"),
        ("burst_receiver, offset within ±0.02", modem_trial(Condition(), size, rate), 0.25, "C0o-"),
        ("stock loops, offset within ±0.0001", stock_trial(1e-4, size, rate), 1, "C1s-"),
        ("stock loops, offset within ±0.003", stock_trial(3e-3, size, rate), 1, "C3^-"),
        ("stock loops, offset within ±0.02", stock_trial(0.02, size, rate), 1, "C4D-"),
    ]
    figure = Figure(figsize=(8, 4.2), layout="tight")
    axes = figure.subplots()
    for label, trial, step, style in curves:
        points = []
        for esn0_db in np.arange(-7, 10.1, step):
            points.append((esn0_db, loss_rate(trial, esn0_db, errors, least)))
            if points[-1][1] < least:
                break
        print(label, np.round(points, 4).tolist(), flush=True)
        axes.semilogy(*np.transpose(points), style, label=label, markersize=4, linewidth=1.2)
    axes.set(xlabel="Es/N0 (dB)", ylabel="Packets lost", xlim=(-7, 10), ylim=(least, 1.2))
    axes.set_title("64 bytes at rate 1/4; carrier offsets in cycles a symbol", fontsize=10)
    axes.grid(which="both", color="0.9")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncol=2, frameon=False)
    figure.savefig(ROOT / "docs/images/burst-loss.png", dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=[*CONDITIONS, "chart"])
    parser.add_argument("--errors", type=int, default=30, help="lost packets for each point")
    parser.add_argument("--max-size", type=int, default=1500, help="skip the slow, longer packets")
    args = parser.parse_args()
    for name in args.names:
        if name in CONDITIONS:
            table(name, args.errors, args.max_size)
        else:
            chart(args.errors)


if __name__ == "__main__":
    main()
