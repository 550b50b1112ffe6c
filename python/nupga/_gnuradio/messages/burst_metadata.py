"""What the receiver has measured of a burst, as entries of a dictionary."""

from typing import Any

import pmt

from ..._native_packets import ReceivedBurst
from .pmts import MODULATION, ROUND, SEQUENCE, Entries

_CARRIER_OFFSET, _POWER_DB, _EVM = map(pmt.intern, ("carrier_offset", "power_db", "evm"))
_IQ_SWAPPED, _BLANKED = map(pmt.intern, ("iq_swapped", "blanked"))
_ECHOES, _TONES = map(pmt.intern, ("echoes", "tones"))
_NO_PAIRS = pmt.make_tuple()


def entries_of_burst(burst: ReceivedBurst) -> Entries:
    """Return the entries that a burst has beside those of any packet."""
    entries = [
        (_CARRIER_OFFSET, pmt.from_double(burst.carrier_offset)),
        (_POWER_DB, pmt.from_double(burst.power_db)),
    ]
    # Without a body these are not measured.
    if evm := burst.evm:
        entries += [
            (_EVM, pmt.from_double(evm)),
            (_IQ_SWAPPED, pmt.PMT_T if burst.iq_swapped else pmt.PMT_F),
            (_ECHOES, _pairs([(echo.delay, echo.gain_db) for echo in burst.echoes])),
            (_TONES, _pairs([(tone.frequency, tone.power_db) for tone in burst.tones])),
            (_BLANKED, pmt.from_double(burst.blanked)),
        ]
    if header := burst.round:
        entries += [
            (MODULATION, pmt.intern(header.modulation)),
            (SEQUENCE, pmt.from_uint64(header.sequence)),
            (ROUND, pmt.from_long(header.round)),
        ]
    return entries


def _pairs(pairs: list[tuple[float, float]]) -> Any:
    return pmt.to_pmt(tuple(pairs)) if pairs else _NO_PAIRS
