"""`nupga design`, and the code options that it shares with other commands."""

import re

import pytest
from gnuradio import nupga
from gnuradio.nupga._cli.main import main


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "frozen.txt").write_text("# frozen\n0\n1\n2\n4\n")


@pytest.mark.parametrize(
    ("options", "make"),
    [
        ("--length 320 --payload 160", lambda: nupga.design(320, 160)),
        (
            "--length 320 --payload 160 --crc none --rate-matching shorten --pattern pd"
            " --construction ga --design-esn0 -1.5 --systematic",
            lambda: nupga.design(320, 160, None, "shorten", "pd", "ga", -1.5, True),
        ),
        (
            "--length 12 --payload 3 --crc 0xb --pattern 6,7,14,15",
            lambda: nupga.design(12, 3, "0xb", pattern=[6, 7, 14, 15]),
        ),
        ("--standard nr-uci --length 100 --payload 15", lambda: nupga.nr_uci(100, 15)),
        (
            "--standard nr-dci --length 108 --payload 40 --rnti 0x4601",
            lambda: nupga.nr_dci(108, 40, 0x4601),
        ),
        ("--standard nr-bch", nupga.nr_bch),
        (
            "--standard gr-fec --length 8 --frozen-positions frozen.txt --frozen-values 0,1,0,1",
            lambda: nupga.from_gr_fec(8, [0, 1, 2, 4], frozen_values=[0, 1, 0, 1]),
        ),
        (
            "--standard gr-fec --length 8 --frozen-positions 0,1,2,4 --systematic",
            lambda: nupga.from_gr_fec(8, [0, 1, 2, 4], systematic=True),
        ),
    ],
)
def test_the_code_is_printed_saved_and_read_again(options, make, capsys):
    code = make()
    assert main(["design", *options.split(), "--output", "code.json"]) == 0
    printed = capsys.readouterr().out
    assert code.fingerprint in printed
    assert code.notes["rate_matching"] in printed
    assert nupga.load("code.json") == code
    assert main(["design", "--code", "code.json"]) == 0
    assert sorted(capsys.readouterr().out.splitlines()) == sorted(printed.splitlines())


def test_the_prediction_agrees_with_a_published_curve(capsys):
    options = "--length 1024 --payload 512 --crc none --construction nr --ebn0 2.5"
    assert main(["design", *options.split()]) == 0
    predicted = capsys.readouterr().out.partition("predicted SC FER")[2].split()[0]
    # AFF3CT measured 1.57e-2.
    assert float(predicted) == pytest.approx(1.57e-2, rel=0.25)


def test_positions_and_plot(capsys, tmp_path):
    options = "--length 3 --payload 2 --crc none --rate-matching shorten --positions --plot a.svg"
    assert main(["design", *options.split()]) == 0
    assert "info positions       1,2\n" in capsys.readouterr().out
    assert "shortened (infinite mean)" in (tmp_path / "a.svg").read_text()


def test_gains_that_leave_too_few_places_reach_no_fer(capsys, tmp_path):
    options = "--length 32 --payload 20 --gains-db -inf,0 --plot a.svg"
    assert main(["design", *options.split()]) == 0
    assert "1.0e-02 at no Eb/N0" in capsys.readouterr().out
    assert re.search(r"with known gains, at Eb/N0 \d\.", (tmp_path / "a.svg").read_text())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--length 100", "needs --payload"),
        ("--length 100 --payload 95", "at most 89"),
        ("--length 100 --payload 40 --rnti 1", "--rnti cannot apply"),
        ("--length 100 --payload 40 --pattern first", "use last, bit-reversed, pd"),
        ("--length 100 --payload 40 --ebn0 nan", "--ebn0 is nan"),
        ("--length 100 --payload 40 --plot a.txt", "a.txt"),
        ("--length 100 --payload 40 --output nowhere/a.json", "nowhere"),
        ("--code a.json --length 100", "--length cannot apply to --code"),
        ("--code a.json", "a.json"),
        ("--standard nr-uci --length 100 --payload 40 --crc none", "--crc cannot apply"),
        ("--standard nr-dci --length 100 --payload 40", "needs --rnti"),
    ],
)
def test_a_mistake_gets_one_line(options, message, capsys):
    assert main(["design", *options.split()]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
