"""Measures what burst_transceiver carries, in bits for each symbol that the sender writes.

`example` runs examples/file_transfer.grc, `shared` three stations on one frequency at 10 dB, and
`long-bursts` a noiseless link whose bursts outlast a timeout.

The other names are channels, on which two stations with the real modem are compared with the best
fixed modulation and rate, rounds included.
"""

import argparse
import functools
import math
import runpy
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from burst_links import ROOT
from gnuradio import blocks, gr, nupga
from gnuradio.nupga._link.bursts import BITS_A_SYMBOL, STURDIEST, Heard, Mode
from gnuradio.nupga._link.header import Label
from gnuradio.nupga._native_packets import BurstReceiver, PulseShaper, RoundHeader
from numpy.typing import NDArray

from link.air import SYMBOL_RATE, Air
from link.ether import SAMPLE_RATE, Ether

FILE_SIZE = 500_000
PDU_SIZE, PDUS, FIXED_PDUS = 1500, 150, 30
SPS, POWER = 2, 0.178
SINUSOIDS = 16


@dataclass(frozen=True)
class Medium:
    levels_db: tuple[float, ...]
    # Delays in samples, and powers in dB.
    paths: tuple[tuple[int, float], ...] = ((0, 0),)
    # The standard deviation of each path's Doppler spectrum, in cycles a symbol.
    doppler: float = 0


MEDIA = {
    "steady": Medium((-5, -2, 0, 3, 6, 10, 15, 20)),
    "echo": Medium((10, 20), ((0, 0), (2 * SPS, -3))),
    "slow-fading": Medium((10, 20), doppler=3e-6),
    "fast-fading": Medium((10, 20), doppler=1e-4),
    "two-paths": Medium((10, 20), ((0, 0), (2 * SPS, 0)), doppler=1e-4),
}


class ModemAir(Air):  # type: ignore[misc]
    """The tests' air, with each burst sent through the real modem."""

    def __init__(self, medium: Medium, esn0_db: float) -> None:
        super().__init__(snr_db=esn0_db, delay=0.04)
        self.medium, self.rng = medium, np.random.default_rng(0)
        self.shaper = PulseShaper(SPS, 0.35)
        self.receivers = {address: BurstReceiver(SPS, 0.35, 8, 0.02) for address in self.addresses}
        shape = (len(medium.paths), SINUSOIDS if medium.doppler else 1)
        self.frequencies = self.rng.normal(0, medium.doppler, shape) + 0.005
        powers = 10 ** (np.array(medium.paths)[:, 1:] / 10)
        phases = np.exp(2j * np.pi * self.rng.random(shape))
        self.amplitudes = phases * np.sqrt(powers / powers.sum() / shape[1])

    def _hear(self, node: Any, flight: Any) -> None:
        burst = flight.burst
        if node is self.nodes[flight.sender]:
            return
        header = RoundHeader(burst.mode.modulation, burst.label.to_sequence(), burst.round)
        samples = np.pad(self.shaper.modulate(burst.payload, burst.mode.rate, header)[:], 400)
        arrived = self._through_medium(samples, flight.start * SYMBOL_RATE)
        for got in self.receivers[burst.label.destination].push(arrived):
            if got.round:
                label = Label.parse(got.round.sequence)
                heard = Heard(label, got.round.round, got.esn0_db, bytes(got.payload))
                node.station.hear(heard, self.now)

    def _through_medium(self, samples: NDArray[Any], start: float) -> NDArray[np.complex64]:
        times = start + np.arange(len(samples)) / SPS
        coarse = np.linspace(times[0], times[-1], len(times) // 16)
        sigma = (POWER * SPS / 2 * 10 ** (-self.snr_db / 10)) ** 0.5
        total = sigma * self.rng.standard_normal(2 * len(times), np.float32).view(np.complex64)
        for path, (delay, _) in enumerate(self.medium.paths):
            gains = np.exp(2j * np.pi * np.outer(coarse, self.frequencies[path]))
            total += np.roll(samples, delay) * np.interp(
                times, coarse, gains @ self.amplitudes[path]
            )
        return np.asarray(total, np.complex64)


def carried(medium: Medium, esn0_db: float, count: int, *mode: Any) -> float:
    air = ModemAir(medium, esn0_db)
    air[1].fix(*mode)
    sent = air.offer(1, 2, count, PDU_SIZE)
    air.settle(10_000)
    got = air.got(2, 1)
    assert got == [pdu for pdu in sent if pdu in got], "the PDUs are wrong"
    return float(8 * PDU_SIZE * len(got) / air.symbols(1))


def best_fixed(medium: Medium, esn0_db: float, to_beat: float) -> Mode:
    """Search the rates in twentieths and then in 120ths, or with fading only in tenths."""

    @functools.cache
    def trial(mode: Mode) -> float:
        return carried(medium, esn0_db, FIXED_PDUS, *mode)

    def modes(names: Iterable[str], steps: range) -> list[Mode]:
        return [Mode(name, step / 120) for name in names for step in steps if 30 <= step <= 120]

    # No mode carries more than its own bits a symbol, so slower ones need no trial.
    fastest = (2.2 if medium.doppler else 1.5) * to_beat
    near = [
        mode
        for mode in modes(
            BITS_A_SYMBOL, range(36, 121, 12) if medium.doppler else range(30, 121, 6)
        )
        if to_beat <= BITS_A_SYMBOL[mode.modulation] * mode.rate <= fastest
    ]
    name, rate = max(near or [STURDIEST], key=trial)
    if medium.doppler:
        return Mode(name, rate)
    return max(modes([name], range(round(120 * rate) - 4, round(120 * rate) + 5)), key=trial)


def compare(medium: Medium, esn0_db: float) -> None:
    chosen = carried(medium, esn0_db, PDUS, None, None)
    name, rate = best_fixed(medium, esn0_db, chosen)
    # Again, on as many PDUs and the same fades: the best of several short runs has been lucky.
    best = carried(medium, esn0_db, PDUS, name, rate)
    print(
        f"{esn0_db:3} dB: {chosen:.3f}, {chosen / best:.0%} of {name} at rate {rate:.2f}",
        flush=True,
    )


def offer(block: Any, count: int, size: int) -> None:
    for _ in range(count):
        block.post(pmt.intern("pdus"), pmt.intern("x" * size))


def run_until(graph: Any, condition: Callable[[], bool]) -> None:
    graph.start()
    while not condition():
        time.sleep(0.005)
    graph.stop()
    graph.wait()


def deliver(graph: Any, senders: list[Any], count: int, size: int) -> None:
    def total(key: str) -> int:
        return sum(sender.status()[key] for sender in senders)

    for sender in senders:
        offer(sender, count, size)
    run_until(graph, lambda: total("delivered") + total("given_up") == count * len(senders))
    assert not total("given_up"), "a PDU was given up"


def stations(count: int, **options: Any) -> list[Any]:
    """Return transceivers of which each sends to the next."""
    return [
        nupga.burst_transceiver(SAMPLE_RATE, SYMBOL_RATE, own, (own + 1) % count, **options)
        for own in range(count)
    ]


def shared() -> None:
    for count in (1, 2, 3):
        graph, ends = gr.top_block(), stations(3, half_duplex=True)
        ether = Ether(3, 10, one_frequency=True).join(graph, ends)
        deliver(graph, ends[:count], PDUS, PDU_SIZE)
        symbols = ether.nitems_read(0) * SYMBOL_RATE / SAMPLE_RATE
        bits = 8 * PDU_SIZE * PDUS * count
        print(f"{count} of 3 sending: {bits / symbols:.2f} for each symbol's time", flush=True)


def long_bursts() -> None:
    count, size, mode = 30, 1160, Mode("bpsk", 0.25)
    print(f"{count} packets of {mode.symbols(size) / SYMBOL_RATE:.2f} s")
    graph, ends = gr.top_block(), stations(2, **mode._asdict())
    Ether(2, math.inf).join(graph, ends)
    deliver(graph, ends[:1], count, size)
    print(f"transceiver: {ends[0].status()['symbols_sent'] // mode.symbols(size)} bursts")

    graph, receiver = gr.top_block(), nupga.burst_receiver(SPS)
    sender = nupga.burst_transmitter(SPS, mode.rate, packet_format=2, rounds=8, ack_timeout=0.3)
    air = blocks.throttle(gr.sizeof_gr_complex, SAMPLE_RATE)
    graph.connect(sender, air, receiver)
    graph.msg_connect(receiver, "acks", sender, "acks")
    offer(sender, count, size)
    run_until(graph, lambda: receiver.packets() == count or sender.unacknowledged() > 0)
    bursts = sender.nitems_written(0) // (SPS * mode.symbols(size))
    print(f"transmitter, ack_timeout=0.3: {bursts} bursts, {sender.unacknowledged()} given up")


def example() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, data = Path(name), np.random.default_rng(0).bytes(FILE_SIZE)
        (folder / "sent").write_bytes(data)
        flowgraph = ROOT / "examples/file_transfer.grc"
        subprocess.run(["grcc", "-o", name, flowgraph], check=True, capture_output=True)
        make_link = runpy.run_path(str(folder / "file_transfer.py"))["file_transfer"]
        for settings in ({}, {"modulation": "16qam", "rate": 0.6}):
            link = make_link(in_file=str(folder / "sent"), out_file=str(folder / "got"), **settings)
            link.run()
            assert (folder / "got").read_bytes() == data, "the file is wrong"
            symbols = link.sender.status()["symbols_sent"]
            print(f"{settings or 'nothing set'}: {8 * FILE_SIZE / symbols:.3f}", flush=True)


def main() -> None:
    flowgraphs = {"example": example, "shared": shared, "long-bursts": long_bursts}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=[*flowgraphs, *MEDIA])
    name = parser.parse_args().name
    if name in flowgraphs:
        flowgraphs[name]()
    else:
        for esn0_db in MEDIA[name].levels_db:
            compare(MEDIA[name], esn0_db)


if __name__ == "__main__":
    main()
