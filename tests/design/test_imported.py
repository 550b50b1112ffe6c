"""Orders, masks and frozen lists in the conventions of other tools."""

import os
import subprocess

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._cli.main import main
from gnuradio.nupga._design.layouts import bit_reversal
from gnuradio.nupga._design.others.nr_tables import RELIABILITY_ORDER as NR

DESIGN = ["design", "--length=320", "--payload=160"]
MASK = [1, 1, 1, 0, 1, 0, 0, 0]


@pytest.mark.parametrize("length", [256, 270, 320, 1000])
@pytest.mark.parametrize("order", [NR, NR[::-1], NR + 1.0, list(NR[::-1] + 1)])
def test_direction_and_origin_are_read_from_the_order(order, length):
    expected = nupga.design(length, 100, construction="nr")
    assert nupga.design(length, 100, construction=order) == expected


def test_an_order_comes_from_any_kind_of_file(tmp_path, capsys):
    (tmp_path / "a.pc").write_text(f"1024\nawgn\n0.562\n{' '.join(map(str, NR[::-1]))} \n")
    np.savetxt(tmp_path / "b.txt", NR)
    np.save(tmp_path / "c.npy", NR)
    expected = nupga.design(320, 160, construction="nr")
    for path in tmp_path.iterdir():
        assert nupga.design(320, 160, construction=path) == expected
        assert nupga.design(320, 160, construction=str(path)) == expected
        assert main([*DESIGN, f"--construction={path}"]) == 0
        assert expected.fingerprint in capsys.readouterr().out


@pytest.mark.parametrize("mask", [MASK, np.array(MASK, bool)])
def test_a_mask_marks_the_frozen_bits(mask):
    assert nupga.design(8, 4, None, construction=mask).info_positions.tolist() == [3, 5, 6, 7]
    assert nupga.from_gr_fec(8, mask).info_positions.tolist() == [3, 5, 6, 7]


def test_a_mask_picks_the_rate_matching_that_suits_it():
    code = nupga.design(6, 2, None, construction=[1, 1, 1, 0, 1, 0, 1, 1], rate_matching="shorten")
    assert code.info_positions.tolist() == [3, 5]
    assert nupga.design(6, 4, None, construction=MASK).notes["rate_matching"] == "puncture"


@pytest.mark.parametrize(
    ("length", "payload", "construction", "message"),
    [
        (64, 9, np.random.default_rng(1).permutation(64), "no clear direction"),
        (64, 9, np.argsort(NR), "each position's rank"),
        (64, 9, NR[:100], "lists 100 positions"),
        (64, 9, NR[NR < 32], "orders 32 positions"),
        (4, 1, [0, 2, 2, 3], "2 twice"),
        (8, 4, 1 - np.array(MASK), "invert it"),
        (8, 3, MASK, "4 information bits, but payload and CRC are 3"),
        (16, 4, MASK, "does not suit length 16"),
    ],
)
def test_what_is_unclear_is_refused_by_name(length, payload, construction, message):
    with pytest.raises(ValueError, match=message):
        nupga.design(length, payload, None, construction=construction)


def test_likely_mistakes_get_a_warning():
    with pytest.warns(UserWarning, match="counts from 1"):
        nupga.from_gr_fec(8, [1, 2, 3, 5])
    with pytest.warns(UserWarning, match="bit-reversed"):
        nupga.design(1024, 100, construction=bit_reversal(1024)[NR])


def test_the_command_warns_in_one_line(capsys):
    assert main(["design", "--length=8", "--standard=GR-FEC", "--frozen-positions=1,2,3,5"]) == 0
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith("nupga design: warning: ")


def test_names_may_have_any_case(capsys):
    expected = nupga.design(320, 160, "crc16", "shorten", "bit-reversed", "ga")
    assert nupga.design(320, 160, "CRC-16", "Shorten", "Bit_Reversed", "GA") == expected
    words = "--crc CRC-16 --rate-matching Shorten --pattern BIT-REVERSED --construction GA"
    assert main([*DESIGN, *words.split()]) == 0
    assert expected.fingerprint in capsys.readouterr().out


def test_a_note_prints_under_an_ascii_locale(tmp_path):
    nupga.Code(mother_length=4, info_positions=[3], notes={"by": "Arıkan"}).save(
        tmp_path / "c.json"
    )
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    command = ["nupga", "design", "--code", tmp_path / "c.json"]
    assert rb"Ar\u0131kan" in subprocess.check_output(command, env=os.environ | ascii_only)
