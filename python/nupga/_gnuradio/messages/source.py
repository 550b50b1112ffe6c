"""What the transmitting blocks share: the queue of PDUs, their rates and their tags."""

import time
from collections import deque
from typing import Any, Protocol

import pmt
from gnuradio import gr
from numpy.typing import DTypeLike, NDArray

from ..._code.arguments import flag, whole_count
from ..._native_packets import items_taken
from ..guard import guarded
from .block import Listener, handler
from .packet import Packet, checked_rate, read_pdu, read_rate
from .pmts import PDUS, RATE, TX_EOB, Entries

DEFAULT_MAX_QUEUE = 100_000
# For the blocks downstream to finish their last call, once the flowgraph is told to stop.
_GRACE_SECONDS = 0.05


def is_power_of_ten(count: int) -> bool:
    """Return whether to log a mishap: the 1st, 10th, 100th and so on."""
    return str(count).rstrip("0") == "1"


class Items(Protocol):
    """A packet as a block writes it."""

    def __len__(self) -> int: ...
    def __getitem__(self, part: slice, /) -> NDArray[Any]: ...


class PacketSource(Listener, gr.sync_block):
    """Writes the items that a subclass makes of each PDU, one packet after the other."""

    # Tags that every packet gets, in place of any metadata with their keys.
    _own_tags: tuple[tuple[Any, Any], ...] = ()
    # How many items at a packet's end a receiver can do without.
    _tail = 0

    def __init__(
        self,
        name: str,
        item_type: DTypeLike,
        rate: float,
        length_tag: str,
        rate_from_metadata: bool,
        max_queue: int,
    ) -> None:
        super().__init__(name, in_sig=None, out_sig=[item_type])
        if not isinstance(length_tag, str) or not length_tag:
            raise ValueError(f'length_tag is {length_tag!r}: use a name, such as "packet_len"')
        self._max_queue = whole_count("max_queue", max_queue, 2**63)
        if self._max_queue < 1:
            raise ValueError(f"max_queue is {max_queue}: let 1 or more PDUs wait")
        self._rate = checked_rate(rate)
        self._rate_from_metadata = flag("rate_from_metadata", rate_from_metadata)
        self._length_tag = pmt.intern(length_tag)
        self._waiting: deque[Packet] = deque()
        # Packets that were begun but may not have been read yet, with the offsets of their ends.
        self._buffered: deque[tuple[int, Packet]] = deque()
        self._items: Items | None = None
        self._tags: Entries = []
        self._position = 0
        self._packets = self._dropped = 0
        self._listen(PDUS, self._take_pdu)
        self._listen(RATE, self._take_rate)

    def rate(self) -> float:
        """Return the rate of PDUs that name none, as rounded to 120ths."""
        return self._rate

    def set_rate(self, rate: float) -> None:
        """Set the rate of the PDUs that arrive from now on."""
        self._rate = checked_rate(rate)

    def packets(self) -> int:
        """Return how many packets were encoded."""
        return self._packets

    def queued(self) -> int:
        """Return how many PDUs wait to be encoded."""
        return len(self._waiting) + int(self.nmsgs(PDUS))

    def dropped(self) -> int:
        """Return how many PDUs were refused because max_queue others were waiting."""
        return self._dropped

    def set_max_output_buffer(self, *arguments: int) -> None:
        """Ignore the limit. A tagged stream block downstream would stall on a longer packet, and
        a packet waits no longer in the buffer than in the queue."""

    @guarded
    def work(self, input_items: list[Any], output_items: list[NDArray[Any]]) -> int:
        output, offset = output_items[0], self.nitems_written(0)
        self._forget_until(items_taken(self.to_basic_block()))
        written = 0
        while written < len(output):
            if (items := self._items_at(offset + written, may_wait=written == 0)) is None:
                break
            count = min(len(items) - self._position, len(output) - written)
            output[written : written + count] = items[self._position : self._position + count]
            if self._position == 0:
                self._add_tags(offset + written, at_end=False)
            self._position += count
            written += count
            if self._position == len(items):
                self._add_tags(offset + written - 1, at_end=True)
                self._items, self._position = None, 0
        zeros = self._zeros(len(output) - written)
        output[written : written + zeros] = 0
        return written + zeros

    def stop(self) -> bool:
        # start() and unlock() both empty the buffers, so what is in them must be written again.
        if self.detail().done():
            # The stream has ended by itself, and its readers go on to the last whole packet.
            self._forget_until(self.nitems_written(0))
        elif self._buffered:
            time.sleep(_GRACE_SECONDS)
            self._forget_until(items_taken(self.to_basic_block()))
        while self._buffered:
            self._waiting.appendleft(self._buffered.pop()[1]._replace(counted=True))
        self._items, self._position = None, 0
        # GNU Radio has noted the buffer's size as its limit, and would make the next one smaller.
        self.gateway.set_max_output_buffer(0, -1)
        return True

    def _forget_until(self, offset: int) -> None:
        while self._buffered and self._buffered[0][0] - self._tail <= offset:
            self._buffered.popleft()

    def _encode(self, packet: Packet) -> Items:
        raise NotImplementedError

    def _zeros(self, room: int) -> int:
        """Return how much of the room that the packets have left is filled with zeros."""
        return 0

    def _next_packet(self, may_wait: bool) -> Packet | None:
        """Return what to write next. A subclass may wait for it if no items would be held up."""
        # The news that the sender has finished can overtake its last PDUs.
        while not self._waiting and not self.empty_p(PDUS):
            self._take_pdu(self.delete_head_nowait(PDUS))
        return self._waiting.popleft() if self._waiting else None

    def _items_at(self, offset: int, may_wait: bool) -> Items | None:
        if self._items is None and (packet := self._next_packet(may_wait)):
            self._items = self._encode(packet)
            length = (self._length_tag, pmt.from_long(len(self._items)))
            self._tags = [length, *self._own_tags, *packet.tags]
            self._buffered.append((offset + len(self._items), packet))
            self._packets += not packet.counted
        return self._items

    def _add_tags(self, offset: int, at_end: bool) -> None:
        for key, value in self._tags:
            if pmt.eq(key, TX_EOB) == at_end:
                self.add_item_tag(0, offset, key, value)

    @handler
    def _take_pdu(self, message: Any) -> None:
        if len(self._waiting) >= self._max_queue:
            self._drop()
            return
        ignored = [self._length_tag, *(key for key, _ in self._own_tags)]
        if not self._rate_from_metadata:
            ignored.append(RATE)
        payload, metadata = read_pdu(message)
        tags = [tag for tag in metadata if not any(pmt.eq(tag[0], key) for key in ignored)]
        self._waiting.append(self._packet_of(payload, tags))

    def _packet_of(self, payload: bytes, tags: Entries) -> Packet:
        own_rates = [read_rate(value) for key, value in tags if pmt.eq(key, RATE)]
        return Packet(payload, own_rates[0] if own_rates else self._rate, tags)

    @handler
    def _take_rate(self, message: Any) -> None:
        self._rate = read_rate(message)

    def _drop(self) -> None:
        self._dropped += 1
        if is_power_of_ten(self._dropped):
            self._log.warn(
                f"the queue is full with {self._max_queue} PDUs, and {self._dropped} dropped so "
                "far: send more slowly, or raise max_queue"
            )
