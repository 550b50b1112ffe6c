"""The receiver of a station."""

from typing import Any

import pmt

from ...._link.bursts import Heard
from ...._link.header import Label
from ...._native_packets import ReceivedBurst
from ...guard import WORK_DONE, guarded
from ...hearing import Wording
from ..pmts import PDUS, SEQUENCE, make_pdu
from ..receiver import burst_receiver
from ..source import is_power_of_ten
from .shared import Shared

_SOURCE, _BROADCAST, _SIZE = map(pmt.intern, ("source", "broadcast", "size"))


class HearingHalf(burst_receiver):
    """Keeps the station's time, tells it of every burst, and publishes the PDUs it lets out."""

    _wording = Wording(
        samples_per_symbol="{} samples a symbol",
        max_carrier_offset="max_offset_hz={} * symbol_rate",
        frequency_offset="frequency_offset={}",
        sample_rate="sample_rate={}",
        symbol_rate="symbol_rate={}",
    )

    def __init__(self, shared: Shared, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._shared = shared
        self._metadata: Any = None
        self._heard: list[Heard] = []
        self._unreadable = 0

    @guarded
    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        if self._shared.ended:
            return WORK_DONE
        count: int = super().work(input_items, output_items)
        heard, self._heard = self._heard, []
        with self._shared.lock:
            self._shared.clock.received(max(count, 0))
            now = self._shared.clock.now()
            for burst in heard:
                self._tell_station(burst, now)
            if self._receiver.receiving:
                self._shared.station.sense(now)
            self._publish_pdus()
        return count

    def stop(self) -> bool:
        self._shared.ended = True
        return bool(super().stop())

    def _publish_burst(self, burst: ReceivedBurst) -> None:
        self._metadata = None
        super()._publish_burst(burst)
        if header := burst.round:
            label, payload = Label.parse(header.sequence), bytes(burst.payload)
            self._heard.append(Heard(label, header.round, burst.esn0_db, payload, self._metadata))

    def _deliver(self, metadata: Any, data: Any) -> None:
        """Keep a packet's metadata back, until the station lets its PDU out."""
        self._metadata = metadata

    def _tell_station(self, burst: Heard, now: float) -> None:
        try:
            self._shared.station.hear(burst, now)
        except ValueError as error:
            self._unreadable += 1
            if is_power_of_ten(self._unreadable):
                self._log.warn(f"skipped a packet from station {burst.label.source}: {error}")

    def _publish_pdus(self) -> None:
        received = self._shared.station.received
        while received:
            pdu, source, is_broadcast, metadata = received.popleft()
            metadata = pmt.dict_delete(metadata, SEQUENCE)
            for key, value in ((_SOURCE, source), (_BROADCAST, is_broadcast), (_SIZE, len(pdu))):
                metadata = pmt.dict_add(metadata, key, pmt.to_pmt(value))
            self._shared.counts["received"] += 1
            self.message_port_pub(PDUS, make_pdu(pdu, metadata))
