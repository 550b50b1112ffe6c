"""The default code against 5G NR, on a few sizes. benchmarks/default_code.py covers many."""

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._design.default import rule
from gnuradio.nupga._design.prediction import predicted_ebn0_db
from gnuradio.nupga._native_codec import GaussianNoise


def frame_errors(code, ebn0_db):
    bits = np.random.default_rng(3).integers(0, 2, (20_000, code.payload), dtype=np.uint8)
    symbols = nupga.encode(code, bits).astype(np.float32) * 2 - 1
    received = GaussianNoise(3).add(symbols, (2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5)
    return (nupga.Decoder(code, 8, adaptive=True).decode(received)[0] != bits).any(axis=1).sum()


@pytest.mark.parametrize(
    ("length", "payload", "ebn0_db", "rate_matching"),
    [(136, 64, 2.5, "extend"), (600, 200, 1.4, "puncture"), (560, 280, 1.9, "shorten")],
)
def test_it_beats_nr(length, payload, ebn0_db, rate_matching):
    code = nupga.design(length, payload)
    assert code.notes["rate_matching"] == rate_matching
    assert frame_errors(code, ebn0_db) < 0.8 * frame_errors(nupga.nr_uci(length, payload), ebn0_db)


@pytest.mark.parametrize(("length", "payload", "ebn0_db"), [(1024, 512, 1.4), (1024, 682, 2.1)])
def test_it_beats_nr_on_whole_mother_codes(length, payload, ebn0_db):
    ours, nr = nupga.design(length, payload), nupga.nr_uci(length, payload)
    assert frame_errors(ours, ebn0_db) < 0.92 * frame_errors(nr, ebn0_db)


@pytest.mark.parametrize("length", [65, 129, 513, 4097])
def test_one_bit_past_a_power_of_two_is_an_extension(length):
    code = nupga.design(length, length // 2)
    assert (code.mother_length, code.extension_positions.size) == (length - 1, 1)


@pytest.mark.parametrize(("length", "payload"), [(600, 10), (4096, 1), (5000, 2)])
def test_a_smaller_mother_code_sends_the_same_frames(length, payload, monkeypatch):
    folded = nupga.design(length, payload)
    monkeypatch.setattr(rule, "_folded", lambda code: code)
    whole = nupga.design(length, payload)
    assert folded.mother_length < whole.mother_length
    bits = np.eye(payload, dtype=np.uint8)
    assert np.array_equal(nupga.encode(folded, bits), nupga.encode(whole, bits))


@pytest.mark.parametrize(("length", "payload"), [(35, 20), (71, 55), (81, 65), (1040, 9)])
def test_no_bit_is_so_weak_that_sc_suffers(length, payload):
    plain = nupga.design(length, payload, rate_matching="shorten" if length < 99 else "puncture")
    needed = [predicted_ebn0_db(code, 0.01) for code in (plain, nupga.design(length, payload))]
    assert needed[1] < needed[0] + 0.7


@pytest.mark.parametrize("payload", [24, 50, 100, 200])
def test_puncturing_takes_over_from_shortening_once(payload):
    matchings = [rule._layout(length, payload + 11).rate_matching for length in range(40, 1100)]
    punctures = [
        name == "puncture" for name in matchings[payload:] if name in ("shorten", "puncture")
    ]
    assert punctures == sorted(punctures)
    assert set(punctures) == {False, True}
