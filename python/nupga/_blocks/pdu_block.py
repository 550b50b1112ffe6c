"""The base of the Python blocks that only turn messages into messages."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from .._code import Code
from .lifetime import keep_alive

PDUS, _FAILED, _REASON = map(pmt.intern, ("pdus", "failed", "reason"))


class PduBlock(gr.basic_block):
    """Hands each PDU at the port "pdus" to _convert. A bad message is logged and counted."""

    def __init__(self, name: str) -> None:
        super().__init__(name, None, None)
        self._rejected = 0
        self._listen(PDUS, self._take)
        self.message_port_register_out(PDUS)
        keep_alive(self)

    def rejected(self) -> int:
        """Return how many messages were skipped as bad."""
        return self._rejected

    def _convert(self, metadata: Any, data: Any) -> None:
        raise NotImplementedError

    def _listen(self, port: Any, handler: Callable[[Any], None]) -> None:
        self.message_port_register_in(port)
        self.set_msg_handler(port, handler)
        # Handlers are called by name; holding them too is a cycle that would never be let go.
        self.msg_handlers.clear()

    def _take(self, message: Any) -> None:
        try:
            if not pmt.is_pdu(message):
                raise TypeError("it is no PDU: send a pair of a dictionary and a vector")
            self._convert(pmt.car(message), pmt.cdr(message))
        except Exception as error:
            self._reject(error)

    def _reject(self, error: Exception) -> None:
        """Log what would else end the block's thread without a word."""
        gr.logger(self.name()).warn(f"skipped a message: {error}")
        self._rejected += 1


class CountingBlock(PduBlock):
    """Counts what gets through, and hands what does not to the port "failed"."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._packets = self._failed = 0
        self.message_port_register_out(_FAILED)

    def packets(self) -> int:
        """Return how many PDUs got through."""
        return self._packets

    def failed(self) -> int:
        """Return how many PDUs were given up."""
        return self._failed

    def _deliver(self, metadata: Any, bits: NDArray[np.uint8]) -> None:
        self._packets += 1
        self.message_port_pub(PDUS, pdu_of(metadata, np.packbits(bits)))

    def _give_up(self, metadata: Any, bits: NDArray[np.uint8], reason: str) -> None:
        self._failed += 1
        metadata = pmt.dict_add(metadata, _REASON, pmt.intern(reason))
        self.message_port_pub(_FAILED, pdu_of(metadata, np.packbits(bits)))


def bits_of(data: Any) -> NDArray[np.uint8]:
    """Return the bits of a PDU's bytes, MSB first."""
    if not pmt.is_u8vector(data):
        raise TypeError("the PDU's items are not bytes: send a u8vector")
    return np.unpackbits(pmt.to_python(data))


def soft_values_of(data: Any) -> NDArray[np.float32]:
    """Return a PDU's floats."""
    if not pmt.is_f32vector(data):
        raise TypeError("the PDU's items are not floats: send soft values as an f32vector")
    return np.asarray(pmt.to_python(data))


def pdu_of(metadata: Any, items: NDArray[np.uint8]) -> Any:
    """Return a PDU of bytes."""
    return pmt.cons(metadata, pmt.init_u8vector(items.size, items.ravel().tolist()))


def check_whole_bytes(code: Code, other_cure: str = "") -> None:
    """Refuse a code whose payload no PDU could fill."""
    if code.payload % 8:
        raise ValueError(
            f"payload is {code.payload}, which is not whole bytes: use a multiple of 8{other_cure}"
        )
