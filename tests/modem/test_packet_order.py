"""nupga receive --output puts the packets of format 2 in order, and names those that it lacks."""

import os
import threading

import pytest
from gnuradio.nupga._cli.main import main
from gnuradio.nupga._native_packets import RoundHeader, round_symbols

from modem.channel import Channel

LAST = 2**32 - 1


def payload(number):
    return b"%10d," % number


def recording(heard):
    """Each burst is "NUMBER" or "NUMBER.ROUND". With "?" its header is lost, with "!" its body."""
    channel = Channel(max_gap=20)
    for word in heard.split():
        number, _, round_number = word.strip("?!").partition(".")
        header = RoundHeader("bpsk", int(number), int(round_number or 0))
        symbols = round_symbols(payload(int(number)), 0.5, header)
        lost = {"?": slice(128, 384), "!": slice(704, None)}.get(word[-1], slice(0))
        symbols[lost] *= channel.random.choice([-1, 1], len(symbols[lost]))
        channel.add_symbols(symbols)
    channel.add_gap(100)
    return channel.take(10).tobytes()


@pytest.fixture
def receive(tmp_path, monkeypatch, capsysbinary):
    def run(heard, output):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "a.cf32").write_bytes(recording(heard))
        status = main(["receive", "a.cf32", "--output", output])
        out, err = capsysbinary.readouterr()
        return status, out if output == "-" else (tmp_path / output).read_bytes(), err.decode()

    return run


@pytest.mark.parametrize("output", ["got", "-"])
@pytest.mark.parametrize(
    ("heard", "numbers"),
    [
        ("100 102 101 103", [100, 101, 102, 103]),
        ("102 103 100 101 102 103 100", [100, 101, 102, 103]),
        (f"0 {LAST} 1 {LAST - 1}", [LAST - 1, LAST, 0, 1]),
        ("9000001 9000000 101 100", [9000000, 9000001, 100, 101]),
        ("100? 100.1 101 101.1", [100, 101]),
        ("100 100.1? 101? 101.1", [100, 101]),
        ("100 100.1 101 101.1?", [100, 101]),
        ("100 100.1? 101 101.1?", [100, 101]),
        ("101 102 100? 101 102 100 101?", [100, 101, 102]),
    ],
)
def test_a_whole_file_comes_out_in_order(heard, numbers, output, receive):
    assert receive(heard, output)[:2] == (0, b"".join(map(payload, numbers)))


@pytest.mark.parametrize(
    ("heard", "numbers", "complaint"),
    [
        ("100 101 103", [100, 101, 103], "1 failed packet (missing: 102)"),
        ("100 101? 102", [100, 102], "1 failed packet (missing: 101)"),
        ("106 100 102", [100, 102, 106], "4 failed packets (missing: 101, 103 to 105)"),
        (f"{LAST - 1} 1", [LAST - 1, 1], f"2 failed packets (missing: {LAST} to 0)"),
        ("100 101!", [100], "1 failed packet (missing: 101)"),
        ("100 101 102?", [100, 101], "1 failed packet"),
        ("99? 100 101", [100, 101], "1 failed packet"),
        ("100 100.1 101? 101.1?", [100], "1 failed packet"),
        ("101 102? 100 101", [100, 101], "1 failed packet"),
    ],
)
def test_a_gap_is_named(heard, numbers, complaint, receive):
    status, data, said = receive(heard, "got")
    assert (status, data) == (1, b"".join(map(payload, numbers)))
    assert said.endswith(f"got lacks the bytes of {complaint}\n")


@pytest.mark.parametrize(
    ("heard", "numbers", "status"), [("1 3 2", [1, 2, 3], 0), ("2 3 1", [2, 3, 1], 1)]
)
def test_between_pipes_only_an_earlier_start_is_too_late(
    heard, numbers, status, monkeypatch, capsysbinary
):
    reading, writing = os.pipe()

    def feed():
        with os.fdopen(writing, "wb") as pipe:
            pipe.write(recording(heard))

    threading.Thread(target=feed, daemon=True).start()
    with os.fdopen(reading) as pipe:
        monkeypatch.setattr("sys.stdin", pipe)
        assert main(["receive", "-", "--format", "cf32", "--output", "-"]) == status
    out, err = capsysbinary.readouterr()
    assert (out, b"too late" in err) == (b"".join(map(payload, numbers)), bool(status))
