"""The blocks that take or give PDUs. Their C++ is in lib/packets and lib/modem."""

from .cutter import bytes_to_pdus
from .decoder import packet_decoder
from .encoder import packet_encoder
from .harq import harq_decoder, harq_encoder
from .log import packet_log
from .meter import error_rate_meter
from .ofdm import ofdm_gains
from .pdus import pdu_decoder, pdu_encoder
from .receiver import burst_receiver
from .transceiver import burst_transceiver
from .transmitter import burst_transmitter

__all__ = [
    "burst_receiver",
    "burst_transceiver",
    "burst_transmitter",
    "bytes_to_pdus",
    "error_rate_meter",
    "harq_decoder",
    "harq_encoder",
    "ofdm_gains",
    "packet_decoder",
    "packet_encoder",
    "packet_log",
    "pdu_decoder",
    "pdu_encoder",
]
