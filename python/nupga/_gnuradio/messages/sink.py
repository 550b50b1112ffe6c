"""What the receiving blocks share: the ports, the counts and the common metadata."""

from typing import Any

import pmt
from gnuradio import gr
from numpy.typing import DTypeLike

from ..._native_packets import ReceivedPacket, Status
from .block import Deliverer
from .pmts import RATE, Entries

_LONGEST_CALL = 32768
_OFFSET, _ESN0_DB, _SIZE = map(pmt.intern, ("offset", "esn0_db", "size"))


class PacketSink(Deliverer, gr.sync_block):
    """Publishes the packets that a subclass finds in its input."""

    def __init__(self, name: str, item_type: DTypeLike) -> None:
        super().__init__(name, [item_type])
        self._buffers: Any = None
        # Short calls let packets out early, and the flowgraph stop promptly.
        self.set_max_noutput_items(_LONGEST_CALL)

    def _is_new_stream(self) -> bool:
        """Return, within start(), whether the flowgraph was started rather than unlocked."""
        before, self._buffers = self._buffers, self.detail()
        return before is not self._buffers

    def _publish(self, packet: ReceivedPacket, more: Entries) -> None:
        metadata = metadata_of(packet, more)
        if packet.status == Status.good:
            self._deliver(metadata, packet.payload)
        else:
            self._give_up(metadata, packet.status.name)


def metadata_of(packet: ReceivedPacket, more: Entries) -> Any:
    """Return the dictionary of any packet, with more entries."""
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
    return metadata
