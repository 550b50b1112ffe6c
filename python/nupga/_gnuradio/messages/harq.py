"""Hybrid ARQ over a chain that carries each PDU's metadata along with it."""

import itertools
import reprlib
import secrets
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pmt
from numpy.typing import NDArray

from ..._code import Code
from ..._code.arguments import whole_number
from ..._codec import Decoder, encode
from .block import Deliverer, PduBlock, handler
from .pdus import check_whole_bytes
from .pmts import PDUS, ROUND, SEQUENCE, bits_of, make_pdu, soft_values_of

_FEEDBACK, _ACK = map(pmt.intern, ("feedback", "ack"))
# The receiver remembers this many frames, so the sender has no more under way.
_MAX_WINDOW = 1024
_MAX_WAITING = 100_000
_PATIENCE_SECONDS = 2


class _Family(Deliverer, PduBlock):
    def __init__(self, name: str, codes: Sequence[Code]) -> None:
        super().__init__(name)
        self._codes = _checked_family(codes)
        self._edges = [0, *(code.length for code in self._codes)]


class _Sent(NamedTuple):
    metadata: Any
    bits: NDArray[np.uint8]
    round: int


class harq_encoder(_Family):
    """PDUs of one payload in; PDUs of a round's code bits out, with "sequence" and "round" added.

    A negative acknowledgement at the port "feedback" sends the next round, and after the last the
    PDU leaves at "failed". Up to window frames are under way at once, and the others wait.
    """

    def __init__(self, codes: Sequence[Code], window: int = 16) -> None:
        super().__init__("nupga_harq_encoder", codes)
        self._window = whole_number("window", window)
        if not 1 <= self._window <= _MAX_WINDOW:
            raise ValueError(f"window is {window}: use 1 to {_MAX_WINDOW} frames")
        self._waiting: deque[_Sent] = deque()
        self._under_way: dict[int, _Sent] = {}
        # A receiver must not take a new sender's frames for ones that it has seen.
        self._next_sequence = secrets.randbits(30)
        self._unanswered_since: float | None = None
        self._watches_feedback = True
        self._listen(_FEEDBACK, self._take_feedback)

    def stop(self) -> bool:
        self._report_no_feedback(0)
        return True

    def _report_no_feedback(self, patience: float) -> None:
        if not self._watches_feedback:
            return
        self._unanswered_since = self._unanswered_since or time.monotonic()
        if self._waiting and time.monotonic() - self._unanswered_since >= patience:
            self._watches_feedback = False
            self._log.warn(
                f"{len(self._waiting)} PDUs wait, and no frame has been answered: connect the port"
                " 'feedback' to the decoder's"
            )

    def _convert(self, metadata: Any, data: Any) -> None:
        bits, payload = bits_of(data), self._codes[0].payload
        if bits.size != payload:
            raise ValueError(f"the PDU has {bits.size // 8} bytes: send {payload // 8} in each")
        if len(self._waiting) >= _MAX_WAITING:
            raise ValueError(f"{_MAX_WAITING} PDUs wait for feedback: connect it, or send fewer")
        self._waiting.append(_Sent(metadata, bits, 0))
        self._start_frames()
        self._report_no_feedback(_PATIENCE_SECONDS)

    def _start_frames(self) -> None:
        while self._waiting and len(self._under_way) < self._window:
            self._send(self._next_sequence, self._waiting.popleft())
            self._next_sequence += 1

    def _send(self, sequence: int, frame: _Sent) -> None:
        self._under_way[sequence] = frame
        sent = encode(self._codes[frame.round], frame.bits)[self._edges[frame.round] :]
        self.message_port_pub(
            PDUS, make_pdu(sent, _numbered(frame.metadata, sequence, frame.round))
        )

    @handler
    def _take_feedback(self, message: Any) -> None:
        self._watches_feedback = False
        sequence, number = _numbers_in(message)
        is_good = pmt.to_bool(pmt.dict_ref(message, _ACK, pmt.PMT_F))
        frame = self._under_way.get(sequence)
        if frame is None or (not is_good and number != frame.round):
            return
        if not is_good and number + 1 < len(self._codes):
            self._send(sequence, frame._replace(round=number + 1))
            return
        del self._under_way[sequence]
        if is_good:
            self._packets += 1
        else:
            self._give_up(frame.metadata, "no_rounds_left", np.packbits(frame.bits))
        self._start_frames()


@dataclass
class _Heard:
    """A frame's soft values and rounds so far, or its verdict."""

    llr: NDArray[np.float32]
    rounds: set[int] = field(default_factory=set)
    ack: bool | None = None

    def settle(self, ack: bool) -> None:
        self.ack, self.llr = ack, np.empty(0, np.float32)


class harq_decoder(_Family):
    """PDUs of a round's soft values in, with "sequence" and "round"; each frame's bytes out, once.

    Every round is answered at the port "feedback", with those two keys and "ack". Rounds may come
    in any order. A frame that all its rounds do not mend leaves at "failed".
    """

    def __init__(self, codes: Sequence[Code], list_size: int = 8, adaptive: bool = False) -> None:
        super().__init__("nupga_harq_decoder", codes)
        self._decoders = [Decoder(code, list_size, adaptive) for code in self._codes]
        self._frames: dict[int, _Heard] = {}
        self.message_port_register_out(_FEEDBACK)

    def _convert(self, metadata: Any, data: Any) -> None:
        (sequence, number), values = _numbers_in(metadata), soft_values_of(data)
        if not 0 <= number < len(self._codes):
            raise ValueError(f"round is {number}: give both ends the same {len(self._codes)} codes")
        start, stop = self._edges[number : number + 2]
        if values.size != stop - start:
            raise ValueError(f"round {number} has {values.size} values: send {stop - start}")
        frame = self._frames.pop(sequence, None) or _Heard(np.zeros(self._edges[-1], np.float32))
        if frame.ack is None:
            frame.llr[start:stop] += np.nan_to_num(values, posinf=1e30, neginf=-1e30)
            frame.rounds.add(number)
            self._try(frame, metadata)
        self._frames[sequence] = frame
        if len(self._frames) > 2 * _MAX_WINDOW:
            del self._frames[next(iter(self._frames))]
        answer = pmt.dict_add(pmt.make_dict(), _ACK, pmt.from_bool(bool(frame.ack)))
        self.message_port_pub(_FEEDBACK, _numbered(answer, sequence, number))

    def _try(self, frame: _Heard, metadata: Any) -> None:
        last = max(frame.rounds)
        bits, ok = self._decoders[last].decode(frame.llr[: self._edges[last + 1]])
        if ok:
            frame.settle(True)
            self._deliver(metadata, np.packbits(bits))
        elif len(frame.rounds) == len(self._codes):
            frame.settle(False)
            self._give_up(metadata, "bad_crc", np.packbits(bits))


def _checked_family(codes: Any) -> list[Code]:
    family = list(codes) if isinstance(codes, Sequence) else []
    if not family or not all(isinstance(code, Code) for code in family):
        raise TypeError(f"codes is {reprlib.repr(codes)}: use the list from nupga.harq_codes()")
    if not family[0].crc:
        raise ValueError("the codes have no CRC, so nothing tells when to send more: give them one")
    check_whole_bytes(family[0])
    trial = np.random.default_rng(0).integers(0, 2, (4, family[0].payload))
    for shorter, longer in itertools.pairwise(family):
        fits = longer.payload == shorter.payload and longer.length > shorter.length
        if not fits or (encode(longer, trial)[:, : shorter.length] != encode(shorter, trial)).any():
            raise ValueError(
                f"the frames of {longer} do not continue those of {shorter}: use the list from"
                " nupga.harq_codes()"
            )
    return family


def _numbered(metadata: Any, sequence: int, number: int) -> Any:
    metadata = pmt.dict_add(metadata, SEQUENCE, pmt.from_long(sequence))
    return pmt.dict_add(metadata, ROUND, pmt.from_long(number))


def _numbers_in(metadata: Any) -> tuple[int, int]:
    values = [
        pmt.dict_ref(metadata, key, pmt.PMT_NIL)
        for key in (SEQUENCE, ROUND)
        if pmt.is_dict(metadata)
    ]
    if not values or not all(map(pmt.is_integer, values)):
        raise ValueError('it lacks "sequence" or "round": let the chain pass the metadata on')
    return pmt.to_long(values[0]), pmt.to_long(values[1])
