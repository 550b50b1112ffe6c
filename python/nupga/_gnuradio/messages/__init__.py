"""The blocks that take or give PDUs. Their C++ is in lib/packets and lib/modem."""

from .decoder import packet_decoder
from .encoder import packet_encoder
from .harq import harq_decoder, harq_encoder
from .pdus import pdu_decoder, pdu_encoder
from .receiver import burst_receiver
from .transmitter import burst_transmitter

__all__ = [
    "burst_receiver",
    "burst_transmitter",
    "harq_decoder",
    "harq_encoder",
    "packet_decoder",
    "packet_encoder",
    "pdu_decoder",
    "pdu_encoder",
]
