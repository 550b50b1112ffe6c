"""The block that writes packets as bursts of samples."""

import time
from typing import Any

import numpy as np
import pmt

from ..._code.arguments import choice, flag, real_number, whole_number
from ..._link.acks import ROUND_NUMBERS, Ack
from ..._native_packets import PulseShaper, RoundHeader, items_taken, stop_requested
from .block import handler
from .encoder import LONGEST_PACKET
from .fill import FILL_BUFFER, LEAD_IN, Fill
from .packet import MODULATIONS, Packet, read_modulation, read_pdu
from .pmts import ACKS, MODULATION, PDUS, RATE, TX_EOB, TX_SOB, TX_TIME, Entries
from .rounds import Rounds
from .source import DEFAULT_MAX_QUEUE, Items, PacketSource

# In symbols: both tails of the longest pulse, and the part of one that no receiver waits for.
_PULSE_TAILS = 40
_SPARE_SYMBOLS = 4
_LARGEST_BUFFER = 2**21
_SECOND_HEADER = 320
_POLL_SECONDS = 0.001


class burst_transmitter(PacketSource):
    """PDUs of 1 to 2044 bytes in at port "pdus", bursts out as complex samples.

    The pulses are root-raised-cosine, and no magnitude exceeds 0.9. A burst's first sample is
    tagged with tx_sob, its length under length_tag and the PDU's metadata, and its last with
    tx_eob. Rates and the queue are as in packet_encoder.

    Nothing is written between bursts, unless fill is on. Then zeros are, and a stream that ends by
    itself ends with enough of them to empty a device. HackRF, Pluto and Lime need that.

    Format 1 is BPSK. packet_format=2 adds "qpsk" and "16qam", chosen like the rate, and sends each
    packet in up to `rounds` bursts, which the receiver combines. With an ack_timeout in seconds, a
    further round follows only if port "acks" reports a failure or stays silent for that long after
    the burst has left the output buffer, and up to `window` packets are under way at once.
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
        packet_format: int = 1,
        modulation: str = "bpsk",
        rounds: int = 1,
        ack_timeout: float = 0,
        window: int = 1,
        fill: bool = False,
    ) -> None:
        super().__init__(
            "nupga_burst_transmitter", np.complex64, rate, length_tag, rate_from_metadata, max_queue
        )
        self._shaper = PulseShaper(
            real_number("samples_per_symbol", samples_per_symbol), real_number("roll_off", roll_off)
        )
        self._format = whole_number("packet_format", packet_format)
        if self._format not in (1, 2):
            raise ValueError(f"packet_format is {packet_format}: use 1 or 2")
        self._modulation = self._checked_modulation(modulation)
        self._rounds = Rounds(rounds, ack_timeout, window, self._log.warn)
        for name, value, plain in (
            ("rounds", rounds, 1),
            ("ack_timeout", ack_timeout, 0),
            ("window", window, 1),
        ):
            if self._format == 1 and value != plain:
                raise ValueError(f"{name} is {value}: that needs packet_format=2")
        self._listen(MODULATION, self._take_modulation)
        self._listen(ACKS, self._take_ack)
        self._tail = int(_SPARE_SYMBOLS * samples_per_symbol)
        self._fill = Fill(after_burst=False) if flag("fill", fill) else None
        self._taken = 0
        self._sent_a_time = self._told_of_time = False
        # A tagged stream block downstream needs a whole burst at once. None can follow a fill.
        longest = int((LONGEST_PACKET + _SECOND_HEADER + _PULSE_TAILS) * samples_per_symbol)
        self.set_min_output_buffer(0, FILL_BUFFER if fill else min(2 * longest, _LARGEST_BUFFER))

    def modulation(self) -> str:
        """Return the modulation of PDUs that name none."""
        return self._modulation

    def set_modulation(self, modulation: str) -> None:
        """Set the modulation of the PDUs that arrive from now on."""
        self._modulation = self._checked_modulation(modulation)

    def unacknowledged(self) -> int:
        """Return how many packets were given up after their last round."""
        return self._rounds.given_up

    def _checked_modulation(self, modulation: str) -> str:
        name = choice("modulation", modulation, MODULATIONS)
        if self._format == 1 and name != "bpsk":
            raise ValueError(f"modulation is {modulation!r}: that needs packet_format=2")
        return name

    def _packet_of(self, payload: bytes, tags: Entries) -> Packet:
        modulation = self._modulation
        if self._format == 2 and self._rate_from_metadata:
            named = (read_modulation(value) for key, value in tags if pmt.eq(key, MODULATION))
            modulation = next(named, modulation)
        return super()._packet_of(payload, tags)._replace(modulation=modulation)

    def _encode(self, packet: Packet) -> Items:
        self._check_time(packet)
        if self._fill:
            self._fill = Fill(after_burst=True)
        header = RoundHeader(packet.modulation, packet.sequence, packet.round % ROUND_NUMBERS)
        return self._shaper.modulate(
            packet.payload, packet.rate, header if self._format == 2 else None
        )

    def _check_time(self, packet: Packet) -> None:
        """Warn once of what no tag can prevent: only tx_sob makes gr-uhd's sink forget a time."""
        if any(pmt.eq(key, TX_TIME) for key, _ in packet.tags):
            self._sent_a_time = True
        elif self._sent_a_time and not self._told_of_time:
            self._told_of_time = True
            self._log.warn(
                "a burst without tx_time follows one with it. A UHD sink that reads a length tag "
                "keeps the old time, and the burst is late: leave its TSB tag name empty"
            )

    def _items_at(self, offset: int, may_wait: bool) -> Items | None:
        return None if self._fill and offset < LEAD_IN else super()._items_at(offset, may_wait)

    def _zeros(self, room: int) -> int:
        if not self._fill or not room:
            return 0
        if (offset := int(self.nitems_written(0))) < LEAD_IN:
            return min(room, LEAD_IN - offset)
        return self._fill.zeros(room, ending=self.finished() and self._is_drained())

    def _is_drained(self) -> bool:
        return self._rounds.is_idle()

    def _forget_until(self, offset: int) -> None:
        # A timer starts anew while its burst is being read. To wait for the last sample would not
        # do: a filter downstream may leave some unread until the next burst.
        if offset != self._taken:
            self._taken = offset
            for _, packet in self._buffered:
                self._rounds.left(packet, time.monotonic())
        super()._forget_until(offset)

    def _next_packet(self, may_wait: bool) -> Packet | None:
        # A round that a restart has cut off goes again as it was.
        if self._format == 1 or (self._waiting and self._waiting[0].counted):
            return super()._next_packet(may_wait)
        may_wait = may_wait and not self._fill
        # Waiting here, since the scheduler would come back late, or end the stream too soon.
        while True:
            self._read_messages()
            packet = self._rounds.next_round(time.monotonic(), self._next_waiting)
            if packet or not may_wait or self._rounds.is_idle() or stop_requested():
                return packet
            time.sleep(_POLL_SECONDS)
            self._forget_until(items_taken(self.to_basic_block()))

    def _next_waiting(self) -> Packet | None:
        return self._waiting.popleft() if self._waiting else None

    def _read_messages(self) -> None:
        for port, take in (
            (ACKS, self._take_ack),
            (RATE, self._take_rate),
            (MODULATION, self._take_modulation),
            (PDUS, self._take_pdu),
        ):
            for _ in range(self.nmsgs(port)):
                take(self.delete_head_nowait(port))

    @handler
    def _take_modulation(self, message: Any) -> None:
        self.set_modulation(read_modulation(message))

    @handler
    def _take_ack(self, message: Any) -> None:
        self._rounds.acknowledge(Ack.parse(read_pdu(message)[0]))
