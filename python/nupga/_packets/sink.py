"""What the receiving blocks share: the ports, the counts and the common metadata."""

from typing import Any

import pmt
from gnuradio import gr
from numpy.typing import DTypeLike

from .._blocks.lifetime import keep_alive
from .._native_packets import ReceivedPacket, Status
from .messages import PDUS, RATE, Entries, make_pdu

_LONGEST_CALL = 32768
_FAILED = pmt.intern("failed")
_OFFSET, _ESN0_DB, _SIZE, _REASON = map(pmt.intern, ("offset", "esn0_db", "size", "reason"))


class PacketSink(gr.sync_block):
    """Publishes the packets that a subclass finds in its input."""

    def __init__(self, name: str, item_type: DTypeLike) -> None:
        super().__init__(name, in_sig=[item_type], out_sig=None)
        self._log = gr.logger(name)
        self._packets = 0
        self._failed = 0
        self._buffers: Any = None
        # Short calls let packets out early, and the flowgraph stop promptly.
        self.set_max_noutput_items(_LONGEST_CALL)
        self.message_port_register_out(PDUS)
        self.message_port_register_out(_FAILED)
        keep_alive(self)

    def packets(self) -> int:
        """Return how many packets were delivered."""
        return self._packets

    def failed(self) -> int:
        """Return how many packets were found but not delivered."""
        return self._failed

    def _is_new_stream(self) -> bool:
        """Return, within start(), whether the flowgraph was started rather than unlocked."""
        before, self._buffers = self._buffers, self.detail()
        return before is not self._buffers

    def _publish(self, packet: ReceivedPacket, more: Entries) -> None:
        entries = [
            *more,
            (_OFFSET, pmt.from_uint64(packet.offset)),
            (_ESN0_DB, pmt.from_double(packet.esn0_db)),
        ]
        if packet.size:
            entries += [(_SIZE, pmt.from_long(packet.size)), (RATE, pmt.from_double(packet.rate))]
        metadata = pmt.make_dict()
        for key, value in entries:
            metadata = pmt.dict_add(metadata, key, value)
        if packet.status == Status.good:
            self._packets += 1
            self.message_port_pub(PDUS, make_pdu(packet.payload, metadata))
        else:
            self._failed += 1
            reason = pmt.intern(packet.status.name)
            self.message_port_pub(_FAILED, pmt.dict_add(metadata, _REASON, reason))
