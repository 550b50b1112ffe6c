"""The times at which gr-uhd's sink would send our bursts, by the rules in its source."""

import pytest
from gnuradio import nupga

from packets.link import pdu, sent_by

INHERITED = "inherited"


def burst_times(tags, length_tag):
    """Return each burst's own time, None for at once, or INHERITED."""
    times, has_time = [], False
    for start in sorted({at for at, key, _ in tags if key == (length_tag or "tx_sob")}):
        own = [value for at, key, value in tags if (at, key) == (start, "tx_time")]
        # Only tx_sob clears the time, and a sink with a length tag ignores tx_sob.
        has_time = bool(own) or (has_time and bool(length_tag))
        times.append(own[0] if own else INHERITED if has_time else None)
    return times


@pytest.mark.parametrize(
    ("settings", "times", "without_length_tag"),
    [
        ({}, [None, 5.0, 6.0], [None, 5.0, 6.0]),
        ({}, [5.0, None, None, 7.0], [5.0, None, None, 7.0]),
        ({"packet_format": 2, "rounds": 2}, [5.0], [5.0, None]),
        ({"packet_format": 2, "rounds": 2}, [None], [None, None]),
    ],
)
def test_no_burst_inherits_a_time_in_silence(settings, times, without_length_tag, capfd):
    messages = [pdu(b"x", tx_time=time) if time else pdu(b"x") for time in times]
    tags = sent_by(nupga.burst_transmitter(**settings), messages).tags
    assert burst_times(tags, "") == without_length_tag
    warnings = "".join(capfd.readouterr()).count("leave its TSB tag name empty")
    assert warnings == (INHERITED in burst_times(tags, "packet_len"))
