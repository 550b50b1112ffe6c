"""How format 2 numbers its packets and rounds, and the five bytes that acknowledge a round."""

import secrets
import struct
from collections.abc import Iterator
from typing import NamedTuple

# The second header counts rounds up to here, and then from 0 again.
ROUND_NUMBERS = 16
SEQUENCE_NUMBERS = 2**32
# The most rounds of a packet in a recording, where nothing can stop them.
MAX_ROUNDS = 1000
_LAYOUT = struct.Struct(">IB")
_DELIVERED = 0x80


def sequence_numbers() -> Iterator[int]:
    """Count from a random start, so that a restarted sender's packets are not taken for old."""
    number = secrets.randbelow(SEQUENCE_NUMBERS)
    while True:
        yield number
        number = (number + 1) % SEQUENCE_NUMBERS


def unwrapped(sequence: int, near: int) -> int:
    """Return the whole number closest to `near` that has these 32 bits."""
    half = SEQUENCE_NUMBERS // 2
    return near + (sequence - near + half) % SEQUENCE_NUMBERS - half


class Ack(NamedTuple):
    sequence: int
    round: int
    delivered: bool

    def to_bytes(self) -> bytes:
        return _LAYOUT.pack(self.sequence, self.round | _DELIVERED * self.delivered)

    @classmethod
    def parse(cls, data: bytes) -> "Ack":
        if len(data) != _LAYOUT.size or data[-1] & ~_DELIVERED >= ROUND_NUMBERS:
            raise ValueError(
                f"the {len(data)} bytes that start with {data[:8].hex()} are no acknowledgement: "
                'pass on what a burst_receiver gives at its port "acks"'
            )
        sequence, last = _LAYOUT.unpack(data)
        return cls(sequence, last % ROUND_NUMBERS, last >= _DELIVERED)
