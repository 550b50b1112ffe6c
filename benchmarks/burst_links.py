"""What the modem's benchmarks share: the tests' channel, and the stock receiver to compare with."""

import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from gnuradio import analog, blocks, digital, filter, gr, nupga
from gnuradio.nupga._native_packets import Header, packet_bits
from numpy.typing import NDArray

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from modem import air  # noqa: E402
from modem.channel import Channel, foreign_signals, through_rtl_sdr  # noqa: E402

__all__ = ["ROOT", "Channel", "air", "foreign_signals", "through_rtl_sdr"]

Samples = NDArray[np.complex64]


class Run(NamedTuple):
    delivered: int
    failed: int
    samples_per_second: float


def bursts_in(symbols: int, size: int, rate: float) -> int:
    return max(1, symbols // Header(size, rate).packet_length)


def add_stock_burst(channel: Channel, size: int, rate: float) -> None:
    """Add a packet as Burst Shaper sends it, between 500 symbols for the loops to lock on."""
    phasing = np.arange(500, dtype=np.uint8) % 2
    payload = channel.random.bytes(size)
    channel.add_gap(channel.random.uniform(0, channel.max_gap))
    channel.add_bits(np.concatenate([phasing, packet_bits(payload, rate), phasing]), payload)


def stock_receiver(sps: int = 4) -> list[gr.basic_block]:
    """A matched filter, AGC, Symbol Sync and Costas Loop ahead of packet_decoder."""
    timing = (digital.TED_SIGNAL_TIMES_SLOPE_ML, sps, 0.02, 2.0, 1.0, 0.005)
    return [
        filter.fir_filter_ccf(1, filter.firdes.root_raised_cosine(sps, sps, 1, 0.35, 11 * sps)),
        analog.agc_cc(1e-3, 1, 1 / sps),
        digital.symbol_sync_cc(*timing, 1, digital.constellation_bpsk().base()),
        digital.costas_loop_cc(0.01, 2),
        blocks.complex_to_real(),
        nupga.packet_decoder(8),
    ]


def run_flowgraph(samples: Samples, receiver: list[gr.basic_block]) -> Run:
    """Play the samples from a file into the blocks, and time all threads in CPU seconds."""
    with tempfile.NamedTemporaryFile() as file:
        samples.tofile(file.name)
        graph = gr.top_block()
        graph.connect(blocks.file_source(gr.sizeof_gr_complex, file.name), *receiver)
        start = time.process_time()
        graph.run()
        seconds = time.process_time() - start
    return Run(receiver[-1].packets(), receiver[-1].failed(), len(samples) / seconds)
