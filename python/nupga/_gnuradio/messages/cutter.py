"""The block that cuts a stream of bytes into PDUs."""

from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from ..._code.arguments import whole_count
from ..._native_packets import items_left
from ..guard import guarded
from .block import MessageBlock
from .pmts import PDUS, make_pdu

# Half of a stock block's buffer, in which a whole PDU must gather.
_LARGEST_SIZE = 32768


class bytes_to_pdus(MessageBlock, gr.basic_block):
    """A stream of bytes in, PDUs of `size` bytes out at port "pdus".

    When the stream ends, the bytes that are left make a shorter PDU, so that a file goes whole.
    """

    def __init__(self, size: int = 1000) -> None:
        super().__init__("nupga_bytes_to_pdus", [np.uint8])
        self._size = whole_count("size", size, 2**63)
        if not 1 <= self._size <= _LARGEST_SIZE:
            raise ValueError(f"size is {size}: use 1 to {_LARGEST_SIZE} bytes")
        self.message_port_register_out(PDUS)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [self._size if items_left(self.to_basic_block()) is None else 1]

    @guarded
    def general_work(self, input_items: list[NDArray[np.uint8]], output_items: list[Any]) -> int:
        data = input_items[0]
        if items_left(self.to_basic_block()) != len(data):
            data = data[: len(data) - len(data) % self._size]
        for start in range(0, len(data), self._size):
            self.message_port_pub(PDUS, make_pdu(data[start : start + self._size]))
        self.consume_each(len(data))
        return 0
