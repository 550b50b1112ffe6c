"""The block that is one end of a two-way link."""

import math
from random import Random
from typing import Any

from gnuradio import gr

from ...._code.arguments import choice, flag, real_number, whole_count, whole_number
from ...._link.header import BROADCAST
from ...._link.station import Settings, Station
from ..packet import MODULATIONS, checked_rate
from ..source import DEFAULT_MAX_QUEUE
from .clock import SampleClock
from .display import summary_of, widget_for
from .hearing import HearingHalf
from .sending import SendingHalf
from .shared import Shared, checked_destination

# In cycles a symbol.
_USUAL_SEARCH, _WIDEST_SEARCH = 0.05, 10


class burst_transceiver(gr.hier_block2):
    """One end of a link: PDUs in and out at the ports "pdus", and complex samples each way.

    A PDU of up to 2037 bytes goes to `peer`, or to the address under its metadata key
    "destination", and arrives there once and in order. Address 255 is a broadcast, which nobody
    acknowledges. Port "reports" gives each PDU back with its "outcome", and port "status" gives
    status() when that changes. A PDU is given up after `patience` seconds without an answer.

    Modulation and rate follow the other station's reports, unless they are given. half_duplex is
    for stations that share a frequency. Time is counted in received samples, so the input must
    flow all the time. The link is neither encrypted nor authenticated.
    """

    def __init__(
        self,
        sample_rate: float,
        symbol_rate: float,
        address: int = 1,
        peer: int = 2,
        *,
        modulation: str | None = None,
        rate: float | None = None,
        half_duplex: bool = False,
        max_offset_hz: float | None = None,
        frequency_offset: float = 0,
        patience: float = 120,
        max_queue: int = DEFAULT_MAX_QUEUE,
        fill: bool = True,
        length_tag: str = "packet_len",
        roll_off: float = 0.35,
        list_size: int = 8,
    ) -> None:
        samples = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("nupga_burst_transceiver", samples, samples)
        sample_rate, symbol_rate = _checked_rates(sample_rate, symbol_rate)
        sps = sample_rate / symbol_rate
        settings = Settings(
            _checked_address(address),
            symbol_rate,
            flag("half_duplex", half_duplex),
            _checked_patience(patience),
            whole_count("max_queue", max_queue, 2**63),
        )
        warn = gr.logger("nupga_burst_transceiver").warn
        self._shared = Shared(
            Station(settings, Random()),
            SampleClock(sample_rate, flag("fill", fill), warn),
            settings.address,
            BROADCAST,
        )
        self._modulation: str | None = None
        self._rate: float | None = None
        self.set_peer(peer)
        self.set_modulation(modulation)
        self.set_rate(rate)
        self._sender = SendingHalf(
            self._shared,
            sample_rate,
            sps,
            roll_off=roll_off,
            length_tag=length_tag,
            max_queue=max_queue,
            fill=fill,
        )
        self._hearer = HearingHalf(
            self._shared,
            sps,
            list_size,
            roll_off=roll_off,
            max_carrier_offset=_search_range(max_offset_hz, symbol_rate, sps),
            sample_rate=sample_rate,
            frequency_offset=frequency_offset,
        )
        self.connect(self, self._hearer)
        self.connect(self._sender, self)
        self.message_port_register_hier_in("pdus")
        self.msg_connect(self, "pdus", self._sender, "pdus")
        for half, port in (
            (self._hearer, "pdus"),
            (self._sender, "reports"),
            (self._sender, "status"),
        ):
            self.message_port_register_hier_out(port)
            self.msg_connect(half, port, self, port)

    def post(self, port: Any, message: Any) -> None:
        """Hand a message to the port "pdus", as with any other block."""
        self._sender.post(port, message)

    def set_peer(self, peer: int) -> None:
        """Set where the PDUs go that arrive from now on and name no destination."""
        own = self._shared.address
        self._shared.peer = checked_destination("peer", whole_number("peer", peer), own)

    def set_modulation(self, modulation: str | None) -> None:
        """Fix the modulation, or with None or "auto" let it be chosen."""
        name = "auto" if modulation is None else modulation
        name = choice("modulation", name, ("auto", *MODULATIONS))
        self._fix(None if name == "auto" else name, self._rate)

    def set_rate(self, rate: float | None) -> None:
        """Fix the code rate, or with None let it be chosen."""
        self._fix(self._modulation, None if rate is None else checked_rate(rate))

    def give_up(self) -> None:
        """Report every PDU that waits as given up, and send it no more."""
        self._sender.give_up()

    def status(self, peer: int | None = None) -> dict[str, Any]:
        """Return the state of the link to a station, by default to `peer`, and the counts.

        The keys are peer, modulation, rate, snr_out_db, snr_in_db and round_trip, which are None
        until they are known; the numbers of PDUs waiting, delivered, given_up and received; and
        symbols_sent.
        """
        return self._shared.status(self._shared.peer if peer is None else peer)

    def summary(self) -> str:
        """Return the status as four short lines, for a label."""
        return summary_of(self.status())

    def widget(self, label: str = "") -> Any:
        """Return a Qt widget that follows the summary. Call this in the window's thread."""
        return widget_for(self.summary, label)

    def _fix(self, modulation: str | None, rate: float | None) -> None:
        with self._shared.lock:
            self._modulation, self._rate = modulation, rate
            self._shared.station.fix(modulation, rate)


def _checked_rates(sample_rate: Any, symbol_rate: Any) -> tuple[float, float]:
    samples = real_number("sample_rate", sample_rate, "the samples a second")
    symbols = real_number("symbol_rate", symbol_rate, "the symbols a second")
    if not 0 < samples < math.inf:
        raise ValueError(f"sample_rate is {sample_rate}: use the samples a second")
    if not samples / 10_000 <= symbols <= samples / 2:
        raise ValueError(
            f"symbol_rate is {symbol_rate}: use {samples / 10_000:g} to {samples / 2:g} symbols a "
            f"second at a sample_rate of {samples:g}"
        )
    return samples, symbols


def _checked_address(address: Any) -> int:
    if not 0 <= (number := whole_number("address", address)) < BROADCAST:
        raise ValueError(f"address is {address}: use 0 to {BROADCAST - 1}")
    return number


def _checked_patience(patience: Any) -> float:
    if not (seconds := real_number("patience", patience, "seconds")) > 0:
        raise ValueError(f"patience is {patience}: use more than 0 seconds")
    return seconds


def _search_range(max_offset_hz: Any, symbol_rate: float, sps: float) -> float:
    """Return the carrier offsets to search, in cycles a symbol."""
    if max_offset_hz is None:
        return _USUAL_SEARCH
    widest = min(_WIDEST_SEARCH, (sps - 1) / 2)
    cycles = real_number("max_offset_hz", max_offset_hz, "Hz") / symbol_rate
    if not 0 <= cycles <= widest:
        raise ValueError(
            f"max_offset_hz is {max_offset_hz}: use 0 to {widest * symbol_rate:g} Hz at these "
            "sample and symbol rates"
        )
    return cycles
