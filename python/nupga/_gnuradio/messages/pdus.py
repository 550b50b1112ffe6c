"""An encoder and a decoder of PDUs, for chains that frame their packets themselves."""

from typing import Any

import numpy as np

from ..._code import Code, checked_code
from ..._code.arguments import flag
from ..._codec import Decoder, encode
from ..._native_blocks import OneSidedReport
from .block import Deliverer, PduBlock
from .pmts import PDUS, bits_of, make_pdu, soft_values_of


def check_whole_bytes(code: Code, other_cure: str = "") -> None:
    """Refuse a code whose payload no PDU could fill."""
    if code.payload % 8:
        raise ValueError(
            f"payload is {code.payload}, which is not whole bytes: use a multiple of 8{other_cure}"
        )


def _checked(code: Code, padding: bool) -> tuple[Code, bool]:
    code, padding = checked_code(code), flag("padding", padding)
    if not padding:
        check_whole_bytes(code, ", or turn padding on")
    return code, padding


class pdu_encoder(PduBlock):
    """PDUs of bytes in, and PDUs of their code bits out, one per byte. Metadata pass through.

    A PDU must fill whole frames. With padding it may have any size: a 1 and then zeros follow it.
    packed_output puts eight code bits in a byte.
    """

    def __init__(self, code: Code, *, padding: bool = False, packed_output: bool = False) -> None:
        super().__init__("nupga_pdu_encoder")
        self.message_port_register_out(PDUS)
        self._code, self._padding = _checked(code, padding)
        self._packed_output = flag("packed_output", packed_output)
        if packed_output and code.length % 8:
            raise ValueError(
                f"length is {code.length}, which is not whole bytes: use a multiple of 8, or turn"
                " packed_output off"
            )

    def _convert(self, metadata: Any, data: Any) -> None:
        bits = bits_of(data)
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
            PDUS, make_pdu(np.packbits(sent) if self._packed_output else sent, metadata)
        )


class pdu_decoder(Deliverer, PduBlock):
    """PDUs of soft floats in, and PDUs of bytes out. Metadata pass through.

    A PDU of which any frame fails leaves at the port "failed", with the best guess and a reason.
    Values after the last whole frame are taken for a modem's filling, and ignored.
    """

    def __init__(
        self,
        code: Code,
        list_size: int = 8,
        adaptive: bool = False,
        *,
        padding: bool = False,
        max_risk: float | None = None,
    ) -> None:
        super().__init__("nupga_pdu_decoder")
        self._code, self._padding = _checked(code, padding)
        self._decoder = Decoder(code, list_size, adaptive, max_risk=max_risk)
        self._report = OneSidedReport()

    def _convert(self, metadata: Any, data: Any) -> None:
        llr, length = soft_values_of(data), self._code.length
        frames, ok = self._decoder.decode(llr[: llr.size - llr.size % length].reshape(-1, length))
        if line := self._report.look(llr, ok.size, int(np.sum(~ok))):
            self._log.warn(line)
        bits = frames.ravel()
        reason = "cut_off" if ok.size == 0 else None if ok.all() else "bad_crc"
        if self._padding and not reason:
            end = np.flatnonzero(frames[-1])[-1:] + bits.size - self._code.payload
            if end.size and end[0] % 8 == 0:
                bits = bits[: end[0]]
            else:
                reason = "bad_padding"
        if reason:
            self._give_up(metadata, reason, np.packbits(bits))
        else:
            self._deliver(metadata, np.packbits(bits))
