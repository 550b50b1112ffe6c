"""An encoder and a decoder of PDUs, for chains that frame their packets themselves."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from .._code import Code, checked_code
from .._code.arguments import flag
from .._codec import Decoder, encode
from .._native_blocks import OneSidedReport
from .lifetime import keep_alive

_PDUS, _FAILED, _REASON = map(pmt.intern, ("pdus", "failed", "reason"))


class _PduBlock(gr.basic_block):
    """Hands each PDU at the port "pdus" to _convert. A bad message is logged and counted."""

    def __init__(self, name: str, code: Code, padding: bool) -> None:
        super().__init__(name, None, None)
        self._code, self._padding = checked_code(code), flag("padding", padding)
        if code.payload % 8 and not padding:
            raise ValueError(
                f"payload is {code.payload}, which is not whole bytes: use a multiple of 8, or turn"
                " padding on"
            )
        self._rejected = 0
        self.message_port_register_in(_PDUS)
        self.message_port_register_out(_PDUS)
        self.set_msg_handler(_PDUS, self._take)
        # Handlers are called by name; holding them too is a cycle that would never be let go.
        self.msg_handlers.clear()
        keep_alive(self)

    def rejected(self) -> int:
        """Return how many messages were skipped as bad."""
        return self._rejected

    def _convert(self, metadata: Any, data: Any) -> None:
        raise NotImplementedError

    def _take(self, message: Any) -> None:
        try:
            if not pmt.is_pdu(message):
                raise TypeError("it is no PDU: send a pair of a dictionary and a vector")
            self._convert(pmt.car(message), pmt.cdr(message))
        except Exception as error:
            # The scheduler would end this thread without a word.
            gr.logger(self.name()).warn(f"skipped a message: {error}")
            self._rejected += 1


def _items(data: Any, is_right: Callable[[Any], bool], cure: str) -> NDArray[Any]:
    if not is_right(data):
        raise TypeError(f"the PDU's items are of another type: {cure}")
    return np.asarray(pmt.to_python(data))


def _pdu(metadata: Any, items: NDArray[np.uint8]) -> Any:
    return pmt.cons(metadata, pmt.init_u8vector(items.size, items.ravel().tolist()))


class pdu_encoder(_PduBlock):
    """PDUs of bytes in, and PDUs of their code bits out, one per byte. Metadata pass through.

    A PDU must fill whole frames. With padding it may have any size: a 1 and then zeros follow it.
    packed_output puts eight code bits in a byte.
    """

    def __init__(self, code: Code, *, padding: bool = False, packed_output: bool = False) -> None:
        super().__init__("nupga_pdu_encoder", code, padding)
        self._packed_output = flag("packed_output", packed_output)
        if packed_output and code.length % 8:
            raise ValueError(
                f"length is {code.length}, which is not whole bytes: use a multiple of 8, or turn"
                " packed_output off"
            )

    def _convert(self, metadata: Any, data: Any) -> None:
        bits = np.unpackbits(_items(data, pmt.is_u8vector, "send a u8vector"))
        payload = self._code.payload
        if self._padding:
            bits = np.pad(np.append(bits, np.uint8(1)), (0, -(bits.size + 1) % payload))
        if bits.size == 0 or bits.size % payload:
            raise ValueError(
                f"the PDU has {bits.size // 8} bytes: send a multiple of {payload // 8}, or turn"
                " padding on at both ends"
            )
        sent = encode(self._code, bits.reshape(-1, payload))
        self.message_port_pub(
            _PDUS, _pdu(metadata, np.packbits(sent) if self._packed_output else sent)
        )


class pdu_decoder(_PduBlock):
    """PDUs of soft floats in, and PDUs of bytes out. Metadata pass through.

    A PDU of which any frame fails leaves at the port "failed", with the best guess and a reason.
    Values after the last whole frame are taken for a modem's filling, and ignored.
    """

    def __init__(
        self, code: Code, list_size: int = 8, adaptive: bool = False, *, padding: bool = False
    ) -> None:
        super().__init__("nupga_pdu_decoder", code, padding)
        self._decoder = Decoder(code, list_size, adaptive)
        self._report = OneSidedReport()
        self._packets = self._failed = 0
        self.message_port_register_out(_FAILED)

    def packets(self) -> int:
        """Return how many PDUs were delivered."""
        return self._packets

    def failed(self) -> int:
        """Return how many PDUs failed."""
        return self._failed

    def _convert(self, metadata: Any, data: Any) -> None:
        llr, length = (
            _items(data, pmt.is_f32vector, "send soft values as floats"),
            self._code.length,
        )
        frames, ok = self._decoder.decode(llr[: llr.size - llr.size % length].reshape(-1, length))
        if line := self._report.look(llr, ok.size, int(np.sum(~ok))):
            gr.logger(self.name()).warn(line)
        bits = frames.ravel()
        reason = "cut_off" if ok.size == 0 else None if ok.all() else "bad_crc"
        if self._padding and not reason:
            end = np.flatnonzero(frames[-1])[-1:] + bits.size - self._code.payload
            if end.size and end[0] % 8 == 0:
                bits = bits[: end[0]]
            else:
                reason = "bad_padding"
        if reason:
            self._failed += 1
            metadata = pmt.dict_add(metadata, _REASON, pmt.intern(reason))
        else:
            self._packets += 1
        self.message_port_pub(_FAILED if reason else _PDUS, _pdu(metadata, np.packbits(bits)))
