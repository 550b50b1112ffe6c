"""The block that finds packets in soft symbols."""

from typing import Any

import numpy as np
import pmt
from numpy.typing import NDArray

from ..._code.arguments import whole_number
from ..._native_blocks import OneSidedReport
from ..._native_packets import Receiver, Status
from ..guard import guarded
from .sink import PacketSink

_INVERTED = pmt.intern("inverted")


class packet_decoder(PacketSink):
    """Soft symbols of any scale, polarity and alignment in, PDUs out at port "pdus".

    The metadata holds rate, size, esn0_db, offset and inverted. For a packet that fails, port
    "failed" gets that dictionary with a reason added, and no data.
    """

    def __init__(self, list_size: int = 8) -> None:
        super().__init__("nupga_packet_decoder", np.float32)
        self._list_size = whole_number("list_size", list_size)
        self._receiver = Receiver(self._list_size)
        self._one_sided = OneSidedReport()
        self._told_of_version = False

    def start(self) -> bool:
        if self._is_new_stream():
            self._receiver = Receiver(self._list_size)
        return True

    @guarded
    def work(self, input_items: list[NDArray[np.float32]], output_items: list[Any]) -> int:
        packets = self._receiver.push(input_items[0])
        failed = sum(packet.status != Status.good for packet in packets)
        if advice := self._one_sided.look(input_items[0], len(packets), failed):
            self._log.warn(advice)
        for packet in packets:
            if packet.status == Status.unknown_version and not self._told_of_version:
                self._told_of_version = True
                self._log.warn("a packet is not of format 1: receive format 2 with burst_receiver")
            self._publish(packet, [(_INVERTED, pmt.from_bool(packet.inverted))])
        return len(input_items[0])
