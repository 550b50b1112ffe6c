"""The block that writes packets as bits."""

import numpy as np

from ..._native_packets import MAX_PACKET_SIZE, Header, packet_bits
from .packet import Packet
from .source import DEFAULT_MAX_QUEUE, Items, PacketSource

LONGEST_PACKET = Header(MAX_PACKET_SIZE, 0.25).packet_length


class packet_encoder(PacketSource):
    """PDUs of 1 to 2044 bytes in at port "pdus", packets out as one bit per byte.

    The rate, from 0.25 to 1, is that of the PDU's metadata key "rate", unless rate_from_metadata is
    off, or else the last one from set_rate() or port "rate". A packet's first bit is tagged with
    its length in bits under length_tag, and with the PDU's metadata. A bad message is logged,
    counted and skipped, and so is a PDU that finds max_queue others waiting.
    """

    def __init__(
        self,
        rate: float = 0.5,
        *,
        length_tag: str = "packet_len",
        rate_from_metadata: bool = True,
        max_queue: int = DEFAULT_MAX_QUEUE,
    ) -> None:
        super().__init__(
            "nupga_packet_encoder", np.uint8, rate, length_tag, rate_from_metadata, max_queue
        )
        # A tagged stream block downstream needs a whole packet at once.
        self.set_min_output_buffer(0, 2 * LONGEST_PACKET)

    def _encode(self, packet: Packet) -> Items:
        return packet_bits(packet.payload, packet.rate)
