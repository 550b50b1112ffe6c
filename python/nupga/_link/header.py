"""The link header, version 1, as docs/reference/link-header.md specifies it."""

import math
import struct
from typing import NamedTuple

from .acks import ROUND_NUMBERS, SEQUENCE_NUMBERS

VERSION = 1
BROADCAST = 255
SERIALS = 2**15
# A packet's number is less than this ahead of its sender's oldest open one.
MAX_SPAN = 256

_DATA, _POLL, _ANSWER = range(3)
_COMMON = struct.Struct(">BbI")
_HEARD = struct.Struct(">HB")
_UNKNOWN_SNR = -128
_STEPS_A_DB = 2
# What a packet of 2044 bytes has room for.
MAX_PDU_SIZE = 2044 - _COMMON.size - 1


class Label(NamedTuple):
    """What stands in format 2's sequence number, where it can be read although the body fails."""

    source: int
    destination: int
    is_answer: bool
    serial: int

    def to_sequence(self) -> int:
        return self.source << 24 | self.destination << 16 | self.is_answer << 15 | self.serial

    @classmethod
    def parse(cls, sequence: int) -> "Label":
        return cls(
            sequence >> 24, sequence >> 16 & 0xFF, bool(sequence & SERIALS), sequence % SERIALS
        )


class Data(NamedTuple):
    """A PDU. Its sender has closed every packet more than `span` before this one."""

    snr_db: float | None
    number: int
    span: int
    pdu: bytes

    def to_bytes(self) -> bytes:
        return _common(_DATA, self.snr_db, self.number) + bytes([self.span]) + self.pdu


class Poll(NamedTuple):
    """Asks for an answer. Its sender has closed every packet before `number`."""

    snr_db: float | None
    number: int

    def to_bytes(self) -> bytes:
        return _common(_POLL, self.snr_db, self.number)


class Answer(NamedTuple):
    """Says which burst was heard last, which `number` is awaited, and what is held beyond it."""

    snr_db: float | None
    number: int
    serial: int
    round: int
    # Bit i is set if the packet number + 1 + i is held.
    held: int

    def to_bytes(self) -> bytes:
        held = self.held.to_bytes((self.held.bit_length() + 7) // 8, "little")
        heard = _HEARD.pack(self.serial, self.round)
        return _common(_ANSWER, self.snr_db, self.number) + heard + held


Frame = Data | Poll | Answer


def parse_frame(payload: bytes) -> Frame:
    """Return what a packet's bytes say. Raises ValueError."""
    version, kind = divmod(payload[0], 16)
    if version != VERSION:
        raise ValueError(f"its link header has version {version}, and this one knows {VERSION}")
    if len(payload) >= _COMMON.size:
        _, steps, number = _COMMON.unpack_from(payload)
        snr_db = None if steps == _UNKNOWN_SNR else steps / _STEPS_A_DB
        rest = payload[_COMMON.size :]
        if kind == _DATA and rest:
            return Data(snr_db, number, rest[0], rest[1:])
        if kind == _POLL and not rest:
            return Poll(snr_db, number)
        if kind == _ANSWER and len(rest) >= _HEARD.size and rest[2] < ROUND_NUMBERS:
            serial, round = _HEARD.unpack_from(rest)
            held = int.from_bytes(rest[_HEARD.size :], "little")
            return Answer(snr_db, number, serial, round, held)
    raise ValueError(f"its {len(payload)} bytes are no frame of the link")


def _common(kind: int, snr_db: float | None, number: int) -> bytes:
    steps = _UNKNOWN_SNR
    if snr_db is not None and not math.isnan(snr_db):
        steps = round(min(max(snr_db * _STEPS_A_DB, _UNKNOWN_SNR + 1), 127))
    return _COMMON.pack(16 * VERSION + kind, steps, number % SEQUENCE_NUMBERS)
