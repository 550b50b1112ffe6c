"""The transmitter of a station."""

import time
from collections import Counter
from typing import Any

import pmt

from ...._link.header import MAX_PDU_SIZE
from ...._link.station import Report
from ...._native_packets import stop_requested
from ...guard import WORK_DONE, guarded
from ..block import handler
from ..fill import FILL_BUFFER
from ..packet import Packet
from ..pmts import PDUS, REASON, bytes_of, excerpt, split_pdu
from ..source import is_power_of_ten
from ..transmitter import burst_transmitter
from .shared import Shared, checked_destination

REPORTS, STATUS = map(pmt.intern, ("reports", "status"))
_OUTCOME, _DESTINATION = map(pmt.intern, ("outcome", "destination"))
_POLL_SECONDS = 0.002
_STATUS_SECONDS = 0.2
# An answer waits behind the zeros in the output buffer, so that holds no more than it must.
_BUFFER_SECONDS, _SMALLEST_BUFFER = 0.03, 8192
_CURES = {
    "no_answer": "check the other station and its address, or raise patience",
    "no_rounds_left": "leave modulation and rate to be chosen, or improve the signal",
    "queue_full": "send more slowly, or raise max_queue",
    "bad_pdu": "see the line above",
    "stopped": "the link was ended before they had arrived",
}


class SendingHalf(burst_transmitter):
    """Takes the PDUs, writes the bursts that the station asks for, and publishes its reports."""

    def __init__(self, shared: Shared, sample_rate: float, sps: float, **options: Any) -> None:
        super().__init__(sps, packet_format=2, **options)
        self._shared = shared
        self._symbol_rate = sample_rate / sps
        self._on_air_until = self._status_at = 0.0
        self._status: dict[str, Any] = {}
        self._given_up: Counter[str] = Counter()
        self.message_port_register_out(REPORTS)
        self.message_port_register_out(STATUS)
        if self._fill:
            samples = max(int(sample_rate * _BUFFER_SECONDS), _SMALLEST_BUFFER)
            self.set_min_output_buffer(0, min(samples, FILL_BUFFER))

    def start(self) -> bool:
        with self._shared.lock:
            self._shared.ended = False
            self._shared.clock.start()
        return True

    @guarded
    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        written: int = super().work(input_items, output_items)
        with self._shared.lock:
            self._shared.clock.sent(max(written, 0))
        return WORK_DONE if not written and self._shared.ended else written

    def stop(self) -> bool:
        self._shared.ended = True
        self.give_up()
        # The station decides what is sent again.
        self._buffered.clear()
        return super().stop()

    def give_up(self) -> None:
        """Report every PDU that waits, in the port's queue too."""
        with self._shared.lock:
            self._read_pdus()
            self._shared.station.give_up("stopped")
            self._publish_reports()

    def _is_drained(self) -> bool:
        with self._shared.lock:
            return self._shared.station.is_finished(self._shared.clock.now())

    def _zeros(self, room: int) -> int:
        return 0 if self._shared.ended else super()._zeros(room)

    def _next_packet(self, may_wait: bool) -> Packet | None:
        # Without fill it waits here, since the scheduler would come back late.
        while not (packet := self._ask_station()):
            if self._fill or not may_wait or self._shared.ended or stop_requested():
                return None
            if self.finished() and self._is_drained():
                return None
            time.sleep(_POLL_SECONDS)
        return packet

    def _ask_station(self) -> Packet | None:
        with self._shared.lock:
            self._read_pdus()
            if self._shared.ended:
                self.give_up()
            now = self._shared.clock.now()
            # With no zeros ahead of it, a burst vanishes into buffers long before it has left.
            is_free = self._fill or now >= self._on_air_until - 2 * _POLL_SECONDS
            burst = self._shared.station.next_burst(now) if is_free else None
            self._shared.counts["symbols_sent"] += burst.symbols() if burst else 0
            self._publish_reports()
            self._publish_status(now)
        if not burst:
            return None
        self._on_air_until = max(now, self._on_air_until) + burst.symbols() / self._symbol_rate
        return Packet(
            burst.payload,
            burst.mode.rate,
            tags=[],
            modulation=burst.mode.modulation,
            sequence=burst.label.to_sequence(),
            round=burst.round,
        )

    def _read_pdus(self) -> None:
        while not self.empty_p(PDUS):
            self._take_pdu(self.delete_head_nowait(PDUS))

    @handler
    def _take_pdu(self, message: Any) -> None:
        metadata, data = pdu = split_pdu(message)
        with self._shared.lock:
            try:
                payload, destination = _checked_bytes(data), self._destination_in(metadata)
            except (TypeError, ValueError) as error:
                self._reject(error)
                self._shared.station.reports.append(Report(pdu, "given_up", "bad_pdu"))
            else:
                self._shared.station.offer(payload, destination, pdu, self._shared.clock.now())
            self._publish_reports()

    def _destination_in(self, metadata: Any) -> int:
        value = pmt.dict_ref(metadata, _DESTINATION, pmt.from_long(self._shared.peer))
        if not (pmt.is_integer(value) or pmt.is_uint64(value)):
            raise TypeError(f"destination is {excerpt(value)}: use a whole number")
        return checked_destination("destination", pmt.to_python(value), self._shared.address)

    def _publish_reports(self) -> None:
        reports, reasons = self._shared.station.reports, Counter[str]()
        while reports:
            (metadata, data), outcome, reason = reports.popleft()
            self._shared.counts[outcome] += 1
            # A PDU that is sent again after a report still has that one's reason.
            metadata = pmt.dict_add(
                pmt.dict_delete(metadata, REASON), _OUTCOME, pmt.intern(outcome)
            )
            if reason:
                reasons[reason] += 1
                metadata = pmt.dict_add(metadata, REASON, pmt.intern(reason))
            self.message_port_pub(REPORTS, pmt.cons(metadata, data))
        for reason, count in reasons.items():
            self._given_up[reason] += count
            if count > 1 or is_power_of_ten(self._given_up[reason]):
                self._log.warn(
                    f"gave up {self._given_up[reason]} PDUs so far with the reason {reason}: "
                    f"{_CURES[reason]}"
                )

    def _publish_status(self, now: float) -> None:
        if now < self._status_at:
            return
        self._status_at = now + _STATUS_SECONDS
        if (status := self._shared.status(self._shared.peer)) != self._status:
            self._status = status
            known = {key: value for key, value in status.items() if value is not None}
            self.message_port_pub(STATUS, pmt.to_pmt(known))


def _checked_bytes(data: Any) -> bytes:
    payload = bytes_of(data)
    if len(payload) > MAX_PDU_SIZE:
        raise ValueError(f"the PDU has {len(payload)} bytes: send up to {MAX_PDU_SIZE} in each")
    return payload
