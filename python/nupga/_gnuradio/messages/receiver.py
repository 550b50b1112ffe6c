"""The block that finds bursts in raw samples."""

import math
from typing import Any

import numpy as np
import pmt
from numpy.typing import NDArray

from ..._code.arguments import real_number, whole_number
from ..._link.acks import Ack
from ..._native_packets import BurstReceiver, ReceivedBurst, Status, items_left
from ..guard import guarded
from .encoder import LONGEST_PACKET
from .pmts import ACKS, MODULATION, ROUND, SEQUENCE, make_pdu
from .sink import PacketSink
from .stream_clock import RX_TIME, StreamClock

_CARRIER_OFFSET, _POWER_DB = map(pmt.intern, ("carrier_offset", "power_db"))


class burst_receiver(PacketSink):
    """Raw complex samples of any scale in, PDUs out at port "pdus". It needs no AGC or loop.

    It searches carrier offsets up to max_carrier_offset cycles a symbol, either way. The metadata
    holds rate, size, esn0_db, carrier_offset, power_db and the offset of the burst's first sample.
    It has rx_time too if the source tags that, and either tags rx_rate or sample_rate is given.
    For a burst that fails, port "failed" gets that dictionary with a reason added, and no data.

    Format 2 adds modulation, sequence and round. A packet's rounds are combined, and it comes out
    once. Port "acks" answers each round with a PDU for the transmitter's port of that name.
    """

    def __init__(
        self,
        samples_per_symbol: float = 4,
        list_size: int = 8,
        *,
        roll_off: float = 0.35,
        max_carrier_offset: float = 0.02,
        sample_rate: float | None = None,
    ) -> None:
        super().__init__("nupga_burst_receiver", np.complex64)
        self._receiver = BurstReceiver(
            real_number("samples_per_symbol", samples_per_symbol),
            real_number("roll_off", roll_off),
            whole_number("list_size", list_size),
            real_number("max_carrier_offset", max_carrier_offset),
        )
        if sample_rate is not None and not 0 < real_number("sample_rate", sample_rate) < math.inf:
            raise ValueError(f"sample_rate is {sample_rate}: use the samples a second, or None")
        self._clock_settings = (sample_rate, int(2 * LONGEST_PACKET * samples_per_symbol))
        self._clock = StreamClock(*self._clock_settings)
        self._asked_for_rate = False
        self.message_port_register_out(ACKS)
        # The samples that the receiver has had: since start() or unlock(), and before that.
        self._seen = self._earlier = 0

    def start(self) -> bool:
        self._earlier += self._seen
        if self._is_new_stream():
            self._receiver.finish()
            self._earlier = 0
        # unlock() counts from 0 again, and drops samples, so that the time is no longer known.
        self._seen = 0
        self._clock = StreamClock(*self._clock_settings)
        return True

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        # The last sample stays in the buffer, or the stream would end without a call of work().
        return [2 if items_left(self.to_basic_block()) is None else 1]

    @guarded
    def work(self, input_items: list[NDArray[np.complex64]], output_items: list[Any]) -> int:
        samples, offset = input_items[0], self.nitems_read(0)
        end = offset + len(samples)
        self._clock.read(self.get_tags_in_range(0, self._seen, end), self._seen)
        bursts = self._receiver.push(samples[self._seen - offset :])
        self._seen = end
        ends = items_left(self.to_basic_block()) == len(samples)
        for burst in bursts + (self._receiver.finish() if ends else []):
            self._publish_burst(burst)
        return len(samples) if ends else max(len(samples) - 1, 1)

    def _publish_burst(self, burst: ReceivedBurst) -> None:
        entries = [
            (_CARRIER_OFFSET, pmt.from_double(burst.carrier_offset)),
            (_POWER_DB, pmt.from_double(burst.power_db)),
        ]
        if time := self._clock.time_at(burst.offset - self._earlier):
            value = pmt.make_tuple(pmt.from_uint64(time[0]), pmt.from_double(time[1]))
            entries.append((RX_TIME, value))
        elif self._clock.lacks_rate() and not self._asked_for_rate:
            self._asked_for_rate = True
            self._log.warn("the source tags rx_time but no rx_rate: set sample_rate to get times")
        if header := burst.round:
            entries += [
                (MODULATION, pmt.intern(header.modulation)),
                (SEQUENCE, pmt.from_uint64(header.sequence)),
                (ROUND, pmt.from_long(header.round)),
            ]
        if burst.status != Status.duplicate:
            self._publish(burst, entries)
        if header:
            delivered = burst.status in (Status.good, Status.duplicate)
            ack = Ack(header.sequence, header.round, delivered)
            self.message_port_pub(ACKS, make_pdu(ack.to_bytes()))
