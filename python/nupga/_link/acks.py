"""The acknowledgement of a round of format 2, as five bytes for any way back."""

import struct
from typing import NamedTuple

# The second header counts rounds up to here, and then from 0 again.
ROUND_NUMBERS = 16
_LAYOUT = struct.Struct(">IB")
_DELIVERED = 0x80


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
