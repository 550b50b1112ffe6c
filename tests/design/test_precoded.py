"""Precoded and PAC codes. benchmarks/precoded.py measures many sizes."""

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._cli.main import main
from numpy.testing import assert_array_equal

from flowgraphs import bpsk, random_bits


def fer(code, ebn0_db, list_size=32, errors=300):
    return nupga.simulate(code, ebn0_db, list_size=list_size, errors=errors).points[0].fer


@pytest.mark.parametrize("length", [2, 3, 5, 17, 64, 65, 100, 513, 5000])
def test_every_size_goes_there_and_back(length):
    for payload in {1, (length + 3) // 4, length // 2, length - 1, length}:
        code, bits = nupga.precoded(length, payload), random_bits(3, payload)
        assert (code.length, code.payload, code.extension_positions.size) == (length, payload, 0)
        assert_array_equal(nupga.Decoder(code).decode(bpsk(nupga.encode(code, bits)))[0], bits)


def test_the_largest_code_fits_a_file(tmp_path):
    code = nupga.precoded(65536, 40000)
    code.save(tmp_path / "code.json")
    assert nupga.load(tmp_path / "code.json") == code


@pytest.mark.parametrize("length", range(10, 18))
def test_no_constant_frame_is_a_codeword_at_any_rate_with_two_frozen_bits(length):
    for payload in (1, 6, length - 3, length - 2):
        payloads = np.arange(2**payload)[:, None] >> np.arange(payload) & 1
        ones = nupga.encode(nupga.precoded(length, payload), payloads).sum(axis=1)
        assert ones.min() > 0 and ones.max() < length, payload


@pytest.mark.parametrize(("modulation", "ebn0_db"), [("bpsk", 2.2), ("64qam", 7.3)])
def test_it_beats_the_default(modulation, ebn0_db):
    default = fer(nupga.design(180, 72, modulation=modulation), ebn0_db, 8)
    assert fer(nupga.precoded(180, 72, 8, modulation=modulation), ebn0_db, 8) < default / 2


def test_it_meets_the_best_published_code():
    assert fer(nupga.precoded(128, 64), 2.07) < 1.25e-2


def test_a_crc_gives_verdicts():
    decoder = nupga.Decoder(nupga.precoded(100, 40, crc="crc16"), 32, adaptive=True)
    assert not decoder.decode(bpsk(random_bits(100, 100), 1))[1].any()


def test_pac_has_the_codewords_of_its_definition():
    code = nupga.pac(128, 64)
    inputs = np.eye(128, dtype=int)[[i for i in range(128) if i.bit_count() >= 4]]
    sources = np.array([np.convolve(row, [1, 0, 1, 1, 0, 1, 1])[:128] % 2 for row in inputs])
    places = np.arange(128)
    words = sources @ (places[:, None] & places == places) % 2
    assert_array_equal(nupga.encode(code, sources[:, code.info_positions]), words)


def test_pac_meets_the_published_curve():
    assert fer(nupga.pac(128, 64), 2.21, errors=600) == pytest.approx(1e-2, rel=0.2)


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("--precoded --for-list 8 --crc crc6", nupga.precoded(128, 64, 8, "crc6")),
        ("--standard pac", nupga.pac(128, 64)),
    ],
)
def test_the_command_line_offers_them(words, code, capsys):
    assert main(["design", "--length=128", "--payload=64", *words.split()]) == 0
    assert code.fingerprint in capsys.readouterr().out


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nupga.precoded(100, 101), "more than length 100"),
        (lambda: nupga.precoded(100, 50, 0), "for_list is 0"),
        (lambda: nupga.precoded(100, 50, modulation="64qam"), "96 or 102"),
        (lambda: nupga.pac(100, 50), "power of two"),
    ],
)
def test_bad_arguments_are_refused_with_the_cure(call, message):
    with pytest.raises(ValueError, match=message):
        call()
