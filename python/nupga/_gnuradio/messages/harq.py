"""Hybrid ARQ over a chain that carries each PDU's metadata along with it."""

import itertools
import math
import reprlib
import secrets
import threading
import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pmt
from numpy.typing import NDArray

from ..._code import Code
from ..._code.arguments import real_number, whole_number
from ..._codec import Decoder, encode
from ..._link.schedule import Attempt, RetrySchedule
from .block import Deliverer, PduBlock, handler
from .pdus import check_whole_bytes
from .pmts import PDUS, ROUND, SEQUENCE, bits_of, make_pdu, soft_values_of

_FEEDBACK, _ACK = map(pmt.intern, ("feedback", "ack"))
_SYSTEM, _TICK = map(pmt.intern, ("system", "tick"))
# The receiver remembers this many frames, so the sender has no more under way.
_MAX_WINDOW = 1024
_MAX_WAITING = 100_000
_PATIENCE_SECONDS = 2
# Once the source has ended, so long a silence means that no feedback will come.
_LAST_PATIENCE_SECONDS = 5


class _Family(Deliverer, PduBlock):
    def __init__(self, name: str, codes: Sequence[Code]) -> None:
        super().__init__(name)
        self._codes = _checked_family(codes)
        self._edges = [0, *(code.length for code in self._codes)]


class _Frame(NamedTuple):
    metadata: Any
    bits: NDArray[np.uint8]


class harq_encoder(_Family):
    """PDUs of one payload in; PDUs of a round's code bits out, with "sequence" and "round" added.

    A negative acknowledgement at the port "feedback" sends the next round, and so does silence for
    ack_timeout seconds, unless that is 0. After the last round the PDU leaves at "failed". Up to
    window frames are under way at once, and the others wait. The block outlasts a source that
    ends, until every frame has been settled.
    """

    def __init__(self, codes: Sequence[Code], window: int = 16, *, ack_timeout: float = 0) -> None:
        super().__init__("nupga_harq_encoder", codes)
        self._window = whole_number("window", window)
        if not 1 <= self._window <= _MAX_WINDOW:
            raise ValueError(f"window is {window}: use 1 to {_MAX_WINDOW} frames")
        timeout = real_number("ack_timeout", ack_timeout, "seconds")
        if not 0 <= timeout < math.inf:
            raise ValueError(f"ack_timeout is {ack_timeout}: use seconds, or 0 to wait for good")
        self._timeout = timeout or math.inf
        self._waiting: deque[_Frame] = deque()
        # A receiver must not take a new sender's frames for ones that it has seen.
        self._schedule: RetrySchedule[_Frame] = RetrySchedule(
            len(self._codes), math.inf, secrets.randbits(30), self._run_out, self._timeout
        )
        self._active_at = 0.0
        self._watches_feedback = True
        # The scheduler's news that the source has ended, while it is held back.
        self._done: Any = None
        self._timer: threading.Timer | None = None
        self._listen(_FEEDBACK, self._take_feedback)
        self._listen(_SYSTEM, self._take_system)

    def start(self) -> bool:
        self._done = self._timer = None
        self.post(_SYSTEM, _TICK)
        return True

    def stop(self) -> bool:
        if self._timer:
            self._timer.cancel()
        self._report_no_feedback()
        return True

    def _report_no_feedback(self) -> None:
        if self._watches_feedback and self._waiting:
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
        self._waiting.append(_Frame(metadata, bits))
        self._advance()

    @handler
    def _take_feedback(self, message: Any) -> None:
        self._watches_feedback = False
        self._active_at = time.monotonic()
        sequence, number = _numbers_in(message)
        if not pmt.to_bool(pmt.dict_ref(message, _ACK, pmt.PMT_F)):
            self._schedule.fail(sequence, number)
        elif self._schedule.close(sequence):
            self._packets += 1
        self._advance()

    @handler
    def _take_system(self, message: Any) -> None:
        """Stand in for the scheduler's handler, which would end the block with its source."""
        if pmt.eq(message, _TICK):
            self._timer = None
            self._check_silence(time.monotonic() - self._active_at)
        else:
            self._done = message
            # That news can overtake the source's last PDUs.
            while not self.empty_p(PDUS):
                self._take(self.delete_head_nowait(PDUS))
        self._advance()

    def _check_silence(self, seconds: float) -> None:
        if not self.empty_p(_FEEDBACK):
            return
        if seconds >= _PATIENCE_SECONDS:
            self._report_no_feedback()
        if self._done is None or self._timeout < math.inf or seconds < _LAST_PATIENCE_SECONDS:
            return
        frames = [*self._schedule.close_all(), *self._waiting]
        self._waiting.clear()
        for frame in frames:
            self._give_up(frame.metadata, "no_answer", np.packbits(frame.bits))
        if frames:
            self._log.warn(
                f"gave up {len(frames)} PDUs, as the source has ended and no feedback comes: check "
                "the port 'feedback', or set ack_timeout if the chain loses messages"
            )

    def _advance(self) -> None:
        """Send what is due. Then come back later, or end if nothing is left to do."""
        while attempt := self._schedule.due(now := time.monotonic()) or self._next_frame():
            frame, number = attempt.item, attempt.round
            sent = encode(self._codes[number], frame.bits)[self._edges[number] :]
            metadata = _numbered(frame.metadata, attempt.number, number)
            self.message_port_pub(PDUS, make_pdu(sent, metadata))
            self._schedule.left(attempt.number, number, now)
            self._active_at = now
        if self._schedule and not self._timer:
            seconds = min(self._timeout, _PATIENCE_SECONDS) / 4
            self._timer = threading.Timer(seconds, self.post, (_SYSTEM, _TICK))
            self._timer.daemon = True
            self._timer.start()
        elif not self._schedule and self._done is not None:
            self.system_handler(self._done)

    def _next_frame(self) -> Attempt[_Frame] | None:
        # The window counts frames, so that one whose feedback is lost holds up no others.
        if self._waiting and len(self._schedule) < self._window:
            return self._schedule.begin(self._waiting.popleft())
        return None

    def _run_out(self, frame: _Frame) -> None:
        self._give_up(frame.metadata, "no_rounds_left", np.packbits(frame.bits))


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
