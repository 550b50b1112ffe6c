"""The link header's bytes are those of the manual, and stay so."""

import re
from pathlib import Path
from random import Random

import pytest
from gnuradio.nupga._link.bursts import Mode
from gnuradio.nupga._link.header import Answer, Data, Label, Poll, parse_frame
from gnuradio.nupga._native_packets import RoundHeader, round_symbols

FRAMES = {
    "10 0d 01020304 02 6869": Data(6.5, 0x01020304, 2, b"hi"),
    "11 80 01020302": Poll(None, 0x01020302),
    "12 f7 01020302 1234 01 02": Answer(-4.5, 0x01020302, 0x1234, 1, 0b10),
}


@pytest.mark.parametrize(("text", "frame"), FRAMES.items())
def test_a_frame_has_the_bytes_that_the_manual_gives(text, frame):
    assert (frame.to_bytes(), parse_frame(bytes.fromhex(text))) == (bytes.fromhex(text), frame)
    manual = Path(__file__).parents[2] / "docs/reference/link-header.md"
    assert text in re.findall("`(.*?)`", manual.read_text())


def test_the_label_fills_the_sequence_number():
    label = Label(source=1, destination=2, is_answer=True, serial=0x1234)
    assert (label.to_sequence(), Label.parse(0x01029234)) == (0x01029234, label)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("20 00 00000000 00 00", "version 2"),
        ("10", "no frame"),
        ("10 00 00000000", "no frame"),
        ("13 00 00000000", "no frame"),
        ("12 00 00000000 0000 10", "no frame"),
    ],
)
def test_other_bytes_are_refused(text, words):
    with pytest.raises(ValueError, match=words):
        parse_frame(bytes.fromhex(text))


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk", "16qam"])
def test_a_burst_s_length_is_known_ahead(modulation):
    random = Random(0)
    for _ in range(10):
        size, rate = random.randint(1, 300), random.randint(30, 120) / 120
        symbols = round_symbols(bytes(size), rate, RoundHeader(modulation, 0, 0))
        assert Mode(modulation, rate).symbols(size) == len(symbols)
