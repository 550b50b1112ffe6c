"""The simulator has no flowgraph in it, yet counts what the blocks count for the same seed."""

import math

import pytest
from gnuradio import blocks, gr, nupga
from gnuradio.nupga import Link
from gnuradio.nupga._simulation.chunks import Chunk, chunk_seed
from scipy.special import erfc

# Frames that are no multiple of a vector, and enough for several batches in the first chunk.
CODE, FRAMES, EBN0_DB = nupga.design(108, 40, "crc6"), 4000, 2.0
ESN0 = CODE.rate * 10 ** (EBN0_DB / 10)
SEED = chunk_seed(Chunk(seed=1, ebn0_db=EBN0_DB, number=0, size=0, start=0, stop=0))


def bpsk():
    return [nupga.bpsk_mod_bf(), nupga.awgn_channel_ff(EBN0_DB, CODE.rate, SEED)]


def white(_):
    return [*bpsk(), nupga.bpsk_demod_ff(EBN0_DB, CODE.rate)]


def flipping(_):
    wrong = erfc(ESN0**0.5) / 2
    scale = blocks.multiply_const_ff(2 * math.log((1 - wrong) / wrong))
    return [*bpsk(), blocks.threshold_ff(0, 0), blocks.add_const_ff(-0.5), scale]


def erasing(_):
    erasures = nupga.fading_channel_cc(3, k_factor=math.inf, dropouts=math.exp(-ESN0), seed=SEED)
    return [nupga.bpsk_mod_bc(), erasures, blocks.complex_to_real(), blocks.multiply_const_ff(60.5)]


def qpsk(_):
    noise = nupga.awgn_channel_cc(EBN0_DB, 2 * CODE.rate, SEED)
    return [nupga.modulator_bc("qpsk"), noise, nupga.demodulator_cf("qpsk", 1 / (2 * ESN0))]


def faded_qam(flowgraph):
    fading = nupga.fading_channel_cc(5, k_factor=2, dropouts=0.1, seed=SEED)
    demodulator = nupga.demodulator_cf("16qam", 1 / (4 * ESN0))
    flowgraph.connect((fading, 1), (demodulator, 1))
    noise = nupga.awgn_channel_cc(EBN0_DB, 4 * CODE.rate, SEED)
    return [nupga.modulator_bc("16qam"), fading, noise, demodulator]


@pytest.mark.parametrize(
    ("link", "channel"),
    [
        (Link(), white),
        (Link(channel="bsc"), flipping),
        (Link(channel="bec", block_symbols=3), erasing),
        (Link("qpsk"), qpsk),
        (Link("16qam", "rice", 5, k_factor=2, dropouts=0.1), faded_qam),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_the_blocks_count_the_same(link, channel):
    flowgraph, sink = gr.top_block(), nupga.ber_sink_b(CODE.payload)
    payloads = blocks.head(gr.sizeof_char, FRAMES * CODE.payload)
    chain = [nupga.encoder_bb(CODE), *channel(flowgraph), nupga.decoder_fb(CODE, 2)]
    flowgraph.connect(nupga.bit_source_b(SEED), payloads, *chain, (sink, 1))
    flowgraph.connect(payloads, (sink, 0))
    flowgraph.connect((chain[-1], 1), (sink, 2))
    flowgraph.run()

    [point] = nupga.simulate(CODE, EBN0_DB, link=link, list_size=2, max_frames=FRAMES).points
    assert point.undetected_errors > 0
    assert (point.frames, point.frame_errors, point.bit_errors, point.undetected_errors) == (
        sink.frames(),
        sink.frame_errors(),
        sink.bit_errors(),
        sink.undetected_errors(),
    )
