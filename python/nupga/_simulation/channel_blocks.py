"""The blocks that carry a link's code bits to the decoder."""

import math

from gnuradio import blocks, gr

from .._gnuradio import streams as _blocks
from .axes import on_axis
from .link import PLAIN, Link, bits_per_symbol, has_gains

# The LLR of a bit that was not erased.
_CERTAIN = 60.5


def connect_channel(
    flowgraph: gr.top_block, link: Link, rate: float, ebn0_db: float, seed: int
) -> list[gr.block]:
    """Return the blocks, in order and connected. The first reads bits, and the last writes LLRs."""
    if link == PLAIN or link.channel == "bsc":
        chain = [_blocks.bpsk_mod_bf(), _blocks.awgn_channel_ff(ebn0_db, rate, seed)]
        if link == PLAIN:
            chain += [_blocks.bpsk_demod_ff(ebn0_db, rate)]
        else:
            wrong = max(float(on_axis("probability", link, rate, ebn0_db)), 1e-30)
            chain += [blocks.threshold_ff(0, 0), blocks.add_const_ff(-0.5)]
            chain += [blocks.multiply_const_ff(2 * math.log((1 - wrong) / wrong))]
    elif link.channel == "bec":
        lost = float(on_axis("probability", link, rate, ebn0_db))
        erasures = _blocks.fading_channel_cc(
            link.block_symbols, k_factor=math.inf, dropouts=lost, seed=seed
        )
        chain = [_blocks.bpsk_mod_bc(), erasures, blocks.complex_to_real()]
        chain += [blocks.multiply_const_ff(_CERTAIN)]
    else:
        variance = 10 ** (-float(on_axis("esn0", link, rate, ebn0_db)) / 10)
        chain = [
            _blocks.modulator_bc(link.modulation),
            _blocks.awgn_channel_cc(ebn0_db, rate * bits_per_symbol(link), seed),
            _blocks.demodulator_cf(link.modulation, variance),
        ]
    if has_gains(link):
        k_factor = math.inf if link.channel == "awgn" else link.k_factor
        fading = _blocks.fading_channel_cc(
            link.block_symbols, k_factor=k_factor, dropouts=link.dropouts, seed=seed
        )
        chain.insert(1, fading)
        flowgraph.connect((fading, 1), (chain[-1], 1))
    flowgraph.connect(*chain)
    return chain
