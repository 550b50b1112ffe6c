"""The block that writes packets as bursts of samples."""

import numpy as np
import pmt

from .._native_packets import PulseShaper
from .encoder import LONGEST_PACKET
from .messages import TX_EOB, TX_SOB, real_number
from .source import DEFAULT_MAX_QUEUE, Items, PacketSource

# In symbols: both tails of the longest pulse, and the part of one that no receiver waits for.
_PULSE_TAILS = 40
_SPARE_SYMBOLS = 4
_LARGEST_BUFFER = 2**21


class burst_transmitter(PacketSource):
    """PDUs of 1 to 2044 bytes in at port "pdus", bursts of BPSK out as complex samples.

    The pulses are root-raised-cosine, and no magnitude exceeds 0.9. A burst's first sample is
    tagged with tx_sob, its length under length_tag and the PDU's metadata, and its last with
    tx_eob. Nothing is written between bursts. Rates and the queue are as in packet_encoder.
    """

    _own_tags = ((TX_SOB, pmt.PMT_T), (TX_EOB, pmt.PMT_T))

    def __init__(
        self,
        samples_per_symbol: float = 4,
        rate: float = 0.5,
        *,
        roll_off: float = 0.35,
        length_tag: str = "packet_len",
        rate_from_metadata: bool = True,
        max_queue: int = DEFAULT_MAX_QUEUE,
    ) -> None:
        super().__init__(
            "nupga_burst_transmitter", np.complex64, rate, length_tag, rate_from_metadata, max_queue
        )
        self._shaper = PulseShaper(
            real_number("samples_per_symbol", samples_per_symbol), real_number("roll_off", roll_off)
        )
        self._tail = int(_SPARE_SYMBOLS * samples_per_symbol)
        # A tagged stream block downstream needs a whole burst at once.
        longest = int((LONGEST_PACKET + _PULSE_TAILS) * samples_per_symbol)
        self.set_min_output_buffer(0, min(2 * longest, _LARGEST_BUFFER))

    def _encode(self, payload: bytes, rate: float) -> Items:
        return self._shaper.modulate(payload, rate)
