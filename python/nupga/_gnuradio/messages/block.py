"""The base of the Python blocks that take or give messages."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ..lifetime import keep_alive
from .pmts import FAILED, PDUS, REASON, make_pdu, split_pdu


class MessageBlock:
    """Goes ahead of a GNU Radio class, and gives it a log and ports that survive bad messages."""

    if TYPE_CHECKING:
        # GNU Radio's class passes other names on to its C++ half.
        def __getattr__(self, name: str) -> Any: ...

    def __init__(self, name: str, in_sig: Any = None, out_sig: Any = None) -> None:
        super().__init__(name, in_sig, out_sig)  # type: ignore[call-arg]
        self._log = gr.logger(name)
        self._rejected = 0
        keep_alive(self)

    def _listen(self, port: Any, handler: Callable[[Any], None]) -> None:
        """Hand a port's messages to one of this block's methods."""
        self.message_port_register_in(port)
        self.set_msg_handler(port, handler)
        # Handlers are called by name; holding them too is a cycle that would never be let go.
        self.msg_handlers.clear()

    def _reject(self, error: Exception) -> None:
        """Log what would else end the block's thread without a word."""
        self._log.warn(f"skipped a message: {error}")
        self._rejected += 1


def handler(take: Callable[[Any, Any], None]) -> Callable[[Any, Any], None]:
    """Wrap a method that takes messages, so that a bad one is logged, counted and skipped."""

    @functools.wraps(take)
    def take_or_reject(block: MessageBlock, message: Any) -> None:
        try:
            take(block, message)
        except Exception as error:
            block._reject(error)

    return take_or_reject


class Listener(MessageBlock):
    """A block with an input port for messages."""

    def rejected(self) -> int:
        """Return how many messages were skipped as bad."""
        return self._rejected


class Deliverer(MessageBlock):
    """Counts what gets through to the port "pdus", and hands what does not to the port "failed"."""

    def __init__(self, name: str, *signatures: Any) -> None:
        super().__init__(name, *signatures)
        self._packets = self._failed = 0
        self.message_port_register_out(PDUS)
        self.message_port_register_out(FAILED)

    def packets(self) -> int:
        """Return how many PDUs got through."""
        return self._packets

    def failed(self) -> int:
        """Return how many PDUs were given up."""
        return self._failed

    def _deliver(self, metadata: Any, data: bytes | list[int] | NDArray[np.uint8]) -> None:
        self._packets += 1
        self.message_port_pub(PDUS, make_pdu(data, metadata))

    def _give_up(self, metadata: Any, reason: str, data: NDArray[np.uint8] | None = None) -> None:
        """Publish the metadata with the reason added, as a PDU if there are data."""
        self._failed += 1
        metadata = pmt.dict_add(metadata, REASON, pmt.intern(reason))
        self.message_port_pub(FAILED, metadata if data is None else make_pdu(data, metadata))


class PduBlock(Listener, gr.basic_block):
    """Hands each PDU at the port "pdus" to _convert."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._listen(PDUS, self._take)

    def _convert(self, metadata: Any, data: Any) -> None:
        raise NotImplementedError

    @handler
    def _take(self, message: Any) -> None:
        self._convert(*split_pdu(message))
