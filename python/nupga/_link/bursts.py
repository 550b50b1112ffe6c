"""A burst of format 2 as a station sees it, on its way out or in."""

import math
from typing import NamedTuple

from .header import Label

BITS_A_SYMBOL = {"bpsk": 1, "qpsk": 2, "16qam": 4}
RATE_STEPS = 120
_HEADER_SYMBOLS = 704
_CRC_BYTES = 4
_PILOT_SPACING = 31


class Mode(NamedTuple):
    modulation: str
    rate: float

    def symbols(self, size: int) -> int:
        """Return the length of a burst of this many bytes."""
        word = 8 * math.ceil((size + _CRC_BYTES) * RATE_STEPS / round(self.rate * RATE_STEPS))
        body = word // BITS_A_SYMBOL[self.modulation]
        pilots = 0 if self.modulation == "bpsk" else math.ceil(body / _PILOT_SPACING)
        return _HEADER_SYMBOLS + body + pilots


STURDIEST = Mode("bpsk", 0.25)
# The length of an answer that tells of a few held packets.
ANSWER_SYMBOLS = STURDIEST.symbols(12)


class Burst(NamedTuple):
    """A burst to send."""

    label: Label
    payload: bytes
    mode: Mode = STURDIEST
    round: int = 0

    def symbols(self) -> int:
        return self.mode.symbols(len(self.payload))


class Heard(NamedTuple):
    """A burst whose headers were read. It has no payload if it failed, or was decoded before."""

    label: Label
    round: int
    snr_db: float
    payload: bytes
    # Whatever the caller wants back with the PDU.
    metadata: object = None
