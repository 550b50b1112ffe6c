"""The stream blocks: C++ ones for the hot paths, and Python ones around them."""

from ..._native_blocks import (
    awgn_channel_cc,
    awgn_channel_ff,
    ber_sink_b,
    bit_source_b,
    bpsk_demod_cf,
    bpsk_demod_ff,
    bpsk_mod_bc,
    bpsk_mod_bf,
    decoder_bb,
    decoder_fb,
    demodulator_cf,
    encoder_bb,
    fading_channel_cc,
    fec_decoder,
    fec_encoder,
    modulator_bc,
    soft_decoder_ff,
)
from .code_display import code_display
from .code_messages import code_from_pmt, code_to_pmt
from .link import link_bb
from .rate_matching import rate_matcher_bb, rate_recovery_ff
from .reference import reference_decoder_fb

__all__ = [
    "awgn_channel_cc",
    "awgn_channel_ff",
    "ber_sink_b",
    "bit_source_b",
    "bpsk_demod_cf",
    "bpsk_demod_ff",
    "bpsk_mod_bc",
    "bpsk_mod_bf",
    "code_display",
    "code_from_pmt",
    "code_to_pmt",
    "decoder_bb",
    "decoder_fb",
    "demodulator_cf",
    "encoder_bb",
    "fading_channel_cc",
    "fec_decoder",
    "fec_encoder",
    "link_bb",
    "modulator_bc",
    "rate_matcher_bb",
    "rate_recovery_ff",
    "reference_decoder_fb",
    "soft_decoder_ff",
]
