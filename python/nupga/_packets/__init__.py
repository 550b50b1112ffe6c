"""Blocks that carry PDUs, each in a code that fits it. The air format is in lib/packets, and
the modem in lib/modem."""

from .decoder import packet_decoder
from .encoder import packet_encoder
from .receiver import burst_receiver
from .transmitter import burst_transmitter

__all__ = ["burst_receiver", "burst_transmitter", "packet_decoder", "packet_encoder"]
