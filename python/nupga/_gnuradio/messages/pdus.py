"""An encoder and a decoder of PDUs, for chains that frame their packets themselves."""

import threading
from typing import Any, NamedTuple

import numpy as np
import pmt
from numpy.typing import NDArray

from ..._code import Code, checked_code
from ..._code.arguments import flag
from ..._codec import Decoder, encode
from ..._codec.frames import unwatched
from ..._native_blocks import OneSidedReport
from ..streams.code_messages import CODE_PORT, CODE_TAG, code_from_pmt, code_to_pmt
from .block import Deliverer, PduBlock, handler
from .pmts import PDUS, bits_of, make_pdu, soft_values_of

_KEPT_CODES = 8


def check_whole_bytes(code: Code, other_cure: str = "") -> None:
    """Refuse a code whose payload no PDU could fill."""
    if code.payload % 8:
        raise ValueError(
            f"payload is {code.payload}, which is not whole bytes: use a multiple of 8{other_cure}"
        )


class _Coder(NamedTuple):
    code: Code
    # The code as a message. It is None for the code that the block was made with.
    message: Any
    decoder: Any


class _CodePduBlock(PduBlock):
    """Takes a new code by set_code(), at the port "code", or from a PDU's metadata."""

    def _begin(self, code: Code, padding: bool) -> None:
        self._padding = flag("padding", padding)
        self._coder = self._coder_for(checked_code(code), None)
        self._recent: list[_Coder] = []
        self._listen(CODE_PORT, self._take_code)

    def code(self) -> Code:
        """Return the code for the next PDU that names none."""
        return self._coder.code

    def _coder_for(self, code: Code, message: Any) -> _Coder:
        """Raise if the block cannot take the code."""
        if not self._padding:
            check_whole_bytes(code, ", or turn padding on")
        return _Coder(code, message, None)

    def _change(self, message: Any) -> _Coder:
        coder = next((kept for kept in self._recent if pmt.equal(kept.message, message)), None)
        if coder is None:
            coder = self._coder_for(code_from_pmt(message), message)
            self._recent = [coder, *self._recent[: _KEPT_CODES - 1]]
        self._coder = coder
        return coder

    def _coder_named_in(self, metadata: Any) -> _Coder | None:
        message = pmt.dict_ref(metadata, CODE_TAG, pmt.PMT_NIL)
        return None if pmt.is_null(message) else self._change(message)

    @handler
    def _take_code(self, message: Any) -> None:
        self._change(message)


class pdu_encoder(_CodePduBlock):
    """PDUs of bytes in, and PDUs of their code bits out, one per byte. Metadata pass through.

    A PDU must fill whole frames. With padding it may have any size: a 1 and then zeros follow it.
    packed_output puts eight code bits in a byte.
    """

    def __init__(self, code: Code, *, padding: bool = False, packed_output: bool = False) -> None:
        super().__init__("nupga_pdu_encoder")
        self.message_port_register_out(PDUS)
        self._packed_output = flag("packed_output", packed_output)
        self._begin(code, padding)

    def set_code(self, code: Code) -> None:
        """Change the code. From now on each PDU's metadata name it, for the decoder."""
        self._change(code_to_pmt(code))

    def _coder_for(self, code: Code, message: Any) -> _Coder:
        if self._packed_output and code.length % 8:
            raise ValueError(
                f"length is {code.length}, which is not whole bytes: use a multiple of 8, or turn"
                " packed_output off"
            )
        return super()._coder_for(code, message)

    def _convert(self, metadata: Any, data: Any) -> None:
        code, message, _ = self._coder_named_in(metadata) or self._coder
        bits = bits_of(data)
        if self._padding:
            bits = np.pad(np.append(bits, np.uint8(1)), (0, -(bits.size + 1) % code.payload))
        if bits.size == 0 or bits.size % code.payload:
            raise ValueError(
                f"the PDU has {bits.size // 8} bytes: send a multiple of {code.payload // 8}, or"
                " turn padding on at both ends"
            )
        sent = encode(code, bits.reshape(-1, code.payload))
        if message is not None:
            metadata = pmt.dict_add(metadata, CODE_TAG, message)
        self.message_port_pub(
            PDUS, make_pdu(np.packbits(sent) if self._packed_output else sent, metadata)
        )


class pdu_decoder(Deliverer, _CodePduBlock):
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
        self._list_size, self._adaptive, self._max_risk = list_size, adaptive, max_risk
        self._report = OneSidedReport()
        # The code before a change that the PDUs have not reached yet.
        self._earlier: _Coder | None = None
        self._lock = threading.Lock()
        self._begin(code, padding)

    def set_code(self, code: Code, *, unless_tagged: bool = False) -> None:
        """Change the code for the PDUs whose metadata name none.

        With unless_tagged, the old code is tried first until a PDU of the new one has come: the
        encoder names no code in the PDUs that it sent before its first change.
        """
        keeps_earlier = flag("unless_tagged", unless_tagged)
        with self._lock:
            earlier = self._earlier or self._coder
            self._change(code_to_pmt(code))
            self._earlier = earlier if keeps_earlier else None

    def _coder_for(self, code: Code, message: Any) -> _Coder:
        # A later code may have no CRC. The whole list then serves every frame.
        can_adapt = message is None or code.crc is not None or self._max_risk is not None
        adaptive = self._adaptive if can_adapt else False
        decoder = unwatched(Decoder(code, self._list_size, adaptive, max_risk=self._max_risk))
        return super()._coder_for(code, message)._replace(decoder=decoder)

    def _convert(self, metadata: Any, data: Any) -> None:
        llr = soft_values_of(data)
        with self._lock:
            bits, reason = self._decode_in_its_code(metadata, llr)
        if reason:
            self._give_up(metadata, reason, np.packbits(bits))
        else:
            self._deliver(metadata, np.packbits(bits))

    def _decode_in_its_code(
        self, metadata: Any, llr: NDArray[np.float32]
    ) -> tuple[NDArray[np.uint8], str | None]:
        named, earlier = self._coder_named_in(metadata), self._earlier
        if not named and earlier and self._may_be_of(earlier.code, llr.size, self._coder.code):
            bits, reason = self._decode(earlier, llr)
            if not reason:
                return bits, None
        bits, reason = self._decode(self._coder, llr)
        if not reason:
            self._earlier = None
        return bits, reason

    @staticmethod
    def _may_be_of(old: Code, size: int, new: Code) -> bool:
        """Without a CRC, only the size can tell."""
        return size % old.length == 0 and (old.crc is not None or size % new.length != 0)

    def _decode(
        self, coder: _Coder, llr: NDArray[np.float32]
    ) -> tuple[NDArray[np.uint8], str | None]:
        """Return the bits, and the reason if they are not to be trusted."""
        length = coder.code.length
        frames, ok = coder.decoder.decode(llr[: llr.size - llr.size % length].reshape(-1, length))
        if line := self._report.look(llr, ok.size, int(np.sum(~ok))):
            self._log.warn(line)
        bits = frames.ravel()
        reason = "cut_off" if ok.size == 0 else None if ok.all() else "bad_crc"
        if self._padding and not reason:
            end = np.flatnonzero(frames[-1])[-1:] + bits.size - coder.code.payload
            if end.size == 0 or end[0] % 8:
                return bits, "bad_padding"
            bits = bits[: end[0]]
        return bits, reason
