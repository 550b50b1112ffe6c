"""The block that finds bursts in raw samples."""

import math
import threading
from typing import Any

import numpy as np
import pmt
from numpy.typing import NDArray

from ..._code.arguments import real_number, whole_number
from ..._link.acks import Ack
from ..._native_packets import ReceivedBurst, Status, items_left
from ..guard import guarded
from ..hearing import Tuner, Wording, advice, checked_shift
from .burst_metadata import entries_of_burst
from .encoder import LONGEST_PACKET
from .pmts import ACKS, make_pdu
from .sink import PacketSink, metadata_of
from .stream_clock import RX_TIME, StreamClock

# Each port gives the attribute of ReceivedBurst that has its name.
_SYMBOL_PORTS = ("symbols", "raw_symbols")
_STATUS = "status"
_STATUS_SYMBOLS = 16384


class burst_receiver(PacketSink):
    """Raw complex samples of any scale in, PDUs out at port "pdus". It needs no AGC or loop.

    It searches carrier offsets up to max_carrier_offset cycles a symbol either way from
    frequency_offset, which is in Hz and needs sample_rate. The metadata holds rate, size, esn0_db,
    carrier_offset, power_db, the offset of the burst's first sample, and what the channel did: evm,
    echoes, tones, blanked and iq_swapped. It has rx_time too if the source tags that, and the rate
    is known from sample_rate or the tag rx_rate. For a burst that fails, port "failed" gets that
    dictionary with a reason added, and no data.

    Format 2 adds modulation, sequence and round. A packet's rounds are combined, and it comes out
    once. Port "acks" answers each round with a PDU for the transmitter's port of that name.

    Ports "symbols" and "raw_symbols" give each body after and before correction, for a
    constellation sink. Port "status" gives the counts and the noise floor. Strong bursts that lie
    beyond the search or have another symbol rate get a line in the log.
    """

    _wording = Wording(
        "samples_per_symbol={}", "max_carrier_offset={}", "frequency_offset={}", "sample_rate={}"
    )

    def __init__(
        self,
        samples_per_symbol: float = 4,
        list_size: int = 8,
        *,
        roll_off: float = 0.35,
        max_carrier_offset: float = 0.02,
        sample_rate: float | None = None,
        frequency_offset: float = 0,
    ) -> None:
        super().__init__("nupga_burst_receiver", np.complex64)
        self._tuner = Tuner(
            real_number("samples_per_symbol", samples_per_symbol),
            real_number("roll_off", roll_off),
            whole_number("list_size", list_size),
            real_number("max_carrier_offset", max_carrier_offset),
        )
        self._receiver = self._tuner.receiver
        # Setters come from other threads.
        self._tuning = threading.Lock()
        if sample_rate is not None and not 0 < real_number("sample_rate", sample_rate) < math.inf:
            raise ValueError(f"sample_rate is {sample_rate}: use the samples a second, or None")
        self._sample_rate = sample_rate
        self._clock = self._new_clock()
        self.set_frequency_offset(frequency_offset)
        self._asked_for_rate = False
        self._list_size = list_size
        for port in (ACKS, *map(pmt.intern, (*_SYMBOL_PORTS, _STATUS))):
            self.message_port_register_out(port)
        # The ports for symbols and status that are connected. Nothing is made for the others.
        self._watched: set[str] = set()
        self._status_due = 0.0
        # The samples that the receiver has had: since start() or unlock(), and before that.
        self._seen = self._earlier = 0

    def noise_db(self) -> float | None:
        """Return the noise's recent power in a band of the symbol rate, once it is known."""
        with self._tuning:
            return self._tuner.noise_db()

    def list_size(self) -> int:
        """Return the longest list that is tried."""
        return self._list_size

    def set_list_size(self, list_size: int) -> None:
        """Set the longest list. The burst in hand and the rounds that are kept stay."""
        self._receiver.set_list_size(whole_number("list_size", list_size))
        self._list_size = list_size

    def max_carrier_offset(self) -> float:
        """Return how far the search reaches either way, in cycles a symbol."""
        return self._tuner.max_carrier_offset

    def set_max_carrier_offset(self, max_carrier_offset: float) -> None:
        """Set how far the search reaches. The burst in hand and the rounds that are kept stay."""
        self._tuner.set_max_carrier_offset(real_number("max_carrier_offset", max_carrier_offset))

    def frequency_offset(self) -> float:
        """Return where the search is centred, in Hz."""
        return self._frequency_offset

    def set_frequency_offset(self, frequency_offset: float) -> None:
        """Move the search's centre. The phase does not jump, so small steps can follow Doppler."""
        hertz = real_number("frequency_offset", frequency_offset)
        if hertz and not self._sample_rate:
            raise ValueError(f"frequency_offset is {hertz:g} Hz: that needs sample_rate")
        shift = checked_shift("frequency_offset", hertz, self._sample_rate or 1)
        with self._tuning:
            self._tuner.set_shift(shift)
        self._frequency_offset = hertz

    def start(self) -> bool:
        self._earlier += self._seen
        if self._is_new_stream():
            with self._tuning:
                self._tuner.finish()
            self._tuner.take_strays()
            self._earlier = 0
        # unlock() counts from 0 again, and drops samples, so that the time is no longer known.
        self._seen = 0
        self._clock = self._new_clock()
        self._status_due = 0
        self._watched = {
            name
            for name in (*_SYMBOL_PORTS, _STATUS)
            if not pmt.is_null(self.message_subscribers(pmt.intern(name)))
        }
        return True

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        # The last sample stays in the buffer, or the stream would end without a call of work().
        return [2 if items_left(self.to_basic_block()) is None else 1]

    @guarded
    def work(self, input_items: list[NDArray[np.complex64]], output_items: list[Any]) -> int:
        samples, offset = input_items[0], self.nitems_read(0)
        end = offset + len(samples)
        self._clock.read(self.get_tags_in_range(0, self._seen, end), self._seen)
        with self._tuning:
            bursts = self._tuner.push(samples[self._seen - offset :])
            if ends := items_left(self.to_basic_block()) == len(samples):
                bursts += self._tuner.finish()
        self._seen = end
        for burst in bursts:
            self._publish_burst(burst)
        if _STATUS in self._watched and (bursts or ends or end >= self._status_due):
            self._publish_status()
        for stray in self._tuner.take_strays():
            self._log.warn(advice(self._tuner, stray, self._sample_rate, self._wording))
        return len(samples) if ends else max(len(samples) - 1, 1)

    def _new_clock(self) -> StreamClock:
        memory = int(2 * LONGEST_PACKET * self._tuner.samples_per_symbol)
        return StreamClock(self._sample_rate, memory)

    def _publish_burst(self, burst: ReceivedBurst) -> None:
        entries = entries_of_burst(burst)
        if time := self._clock.time_at(burst.offset - self._earlier):
            value = pmt.make_tuple(pmt.from_uint64(time[0]), pmt.from_double(time[1]))
            entries.append((RX_TIME, value))
        elif self._clock.lacks_rate() and not self._asked_for_rate:
            self._asked_for_rate = True
            self._log.warn("the source tags rx_time but no rx_rate: set sample_rate to get times")
        if burst.status != Status.duplicate:
            self._publish(burst, entries)
        if header := burst.round:
            delivered = burst.status in (Status.good, Status.duplicate)
            ack = Ack(header.sequence, header.round, delivered)
            self.message_port_pub(ACKS, make_pdu(ack.to_bytes()))
        for name in self._watched.intersection(_SYMBOL_PORTS):
            if symbols := getattr(burst, name).tolist():
                points = pmt.init_c32vector(len(symbols), symbols)
                self.message_port_pub(
                    pmt.intern(name), pmt.cons(metadata_of(burst, entries), points)
                )

    def _publish_status(self) -> None:
        self._status_due = self._seen + _STATUS_SYMBOLS * self._tuner.samples_per_symbol
        status: dict[str, float] = {
            "offset": self._earlier + self._seen,
            "packets": self.packets(),
            "failed": self.failed(),
        }
        if (noise_db := self.noise_db()) is not None:
            status["noise_db"] = noise_db
        self.message_port_pub(pmt.intern(_STATUS), pmt.to_pmt(status))
