"""Puts one station's packets in order, and makes the answers to them."""

from collections import deque
from dataclasses import dataclass, field

from .acks import unwrapped
from .header import MAX_SPAN, Answer, Data, Poll

# A sender starts at a random number, so one this far from all that are known has restarted.
_SAME_STREAM = 4 * MAX_SPAN
# Bursts of a sender's earlier life may still be under way.
_STREAMS_KEPT = 4

Delivery = tuple[bytes, object]


@dataclass
class _Stream:
    awaited: int
    held: dict[int, Delivery] = field(default_factory=dict)

    def release(self, closed_before: int) -> list[Delivery]:
        """Return what is next in order, past any gaps that the sender will not fill."""
        ready = []
        while self.awaited in self.held or self.awaited < closed_before:
            if self.awaited in self.held:
                ready.append(self.held.pop(self.awaited))
            self.awaited += 1
        return ready


class Inbox:
    """What has been heard of one other station."""

    def __init__(self) -> None:
        # The one heard last comes first.
        self._streams: deque[_Stream] = deque(maxlen=_STREAMS_KEPT)
        self._to_answer: tuple[int, int, float] | None = None

    def owes_answer(self) -> bool:
        return self._to_answer is not None

    def note(self, serial: int, round: int, snr_db: float) -> None:
        """Take the headers of a burst, whether or not its body was decoded."""
        self._to_answer = (serial, round, snr_db)

    def take(self, frame: Data | Poll, metadata: object) -> list[Delivery]:
        """Return the PDUs that this frame lets out, each once and in order."""
        span = frame.span if isinstance(frame, Data) else 0
        stream = self._stream_near(frame.number - span)
        number = unwrapped(frame.number, stream.awaited)
        if isinstance(frame, Data) and number >= stream.awaited:
            stream.held.setdefault(number, (frame.pdu, metadata))
        return stream.release(number - span)

    def answer(self) -> Answer:
        """Return the answer that is owed."""
        assert self._to_answer
        (serial, round, snr_db), self._to_answer = self._to_answer, None
        # Before any body has decoded, any number will do: it is all but sure to be far from theirs.
        stream = self._streams[0] if self._streams else _Stream(0)
        held = sum(1 << (number - stream.awaited - 1) for number in stream.held)
        return Answer(snr_db, stream.awaited, serial, round, held)

    def _stream_near(self, number: int) -> _Stream:
        for stream in self._streams:
            if abs(unwrapped(number, stream.awaited) - stream.awaited) <= _SAME_STREAM:
                self._streams.remove(stream)
                break
        else:
            stream = _Stream(number)
        self._streams.appendleft(stream)
        return stream
