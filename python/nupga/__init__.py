"""Polar codes of any length and rate for GNU Radio."""

from . import _standalone
from ._channel import demodulate, fade, modulate
from ._code import Code
from ._code.files import load
from ._codec import Decoder, encode
from ._design import (
    design,
    from_gr_fec,
    harq_codes,
    nr_bch,
    nr_dci,
    nr_uci,
    pac,
    polarize,
    precoded,
)
from ._reference import ReferenceDecoder
from ._simulation import Link, Point, Results, load_results, plot_results, simulate
from ._version import __version__

if not _standalone.STANDALONE:
    from ._gnuradio import companion as _companion  # noqa: F401
    from ._gnuradio.messages import (
        burst_receiver,
        burst_transmitter,
        bytes_to_pdus,
        error_rate_meter,
        harq_decoder,
        harq_encoder,
        ofdm_gains,
        packet_decoder,
        packet_encoder,
        packet_log,
        pdu_decoder,
        pdu_encoder,
    )
    from ._gnuradio.streams import (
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
        link_bb,
        modulator_bc,
        rate_matcher_bb,
        rate_recovery_ff,
        reference_decoder_fb,
        soft_decoder_ff,
    )

__all__ = [
    "Code",
    "Decoder",
    "Link",
    "Point",
    "ReferenceDecoder",
    "Results",
    "__version__",
    "awgn_channel_cc",
    "awgn_channel_ff",
    "ber_sink_b",
    "bit_source_b",
    "bpsk_demod_cf",
    "bpsk_demod_ff",
    "bpsk_mod_bc",
    "bpsk_mod_bf",
    "burst_receiver",
    "burst_transmitter",
    "bytes_to_pdus",
    "decoder_bb",
    "decoder_fb",
    "demodulate",
    "demodulator_cf",
    "design",
    "encode",
    "encoder_bb",
    "error_rate_meter",
    "fade",
    "fading_channel_cc",
    "fec_decoder",
    "fec_encoder",
    "from_gr_fec",
    "harq_codes",
    "harq_decoder",
    "harq_encoder",
    "link_bb",
    "load",
    "load_results",
    "modulate",
    "modulator_bc",
    "nr_bch",
    "nr_dci",
    "nr_uci",
    "ofdm_gains",
    "pac",
    "packet_decoder",
    "packet_encoder",
    "packet_log",
    "pdu_decoder",
    "pdu_encoder",
    "plot_results",
    "polarize",
    "precoded",
    "rate_matcher_bb",
    "rate_recovery_ff",
    "reference_decoder_fb",
    "simulate",
    "soft_decoder_ff",
]

if _standalone.STANDALONE:
    globals().update({n: _standalone.stand_in(n) for n in __all__ if n not in globals()})
