"""What design() returns for its arguments, and what it refuses."""

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._design import CONSTRUCTIONS
from gnuradio.nupga._design.prediction import predicted_fer


@pytest.mark.parametrize(
    ("pattern", "positions"),
    [
        ("last", [12, 13, 14, 15]),
        ("bit-reversed", [3, 7, 11, 15]),
        ("pd", [11, 13, 14, 15]),
        ([15, 7, 14, 6], [6, 7, 14, 15]),
    ],
)
def test_shortening_patterns(pattern, positions):
    code = nupga.design(12, 5, None, "shorten", pattern, design_esn0_db=0)
    assert code.shortened_positions.tolist() == positions
    assert code.sent_positions.tolist() == sorted(set(range(16)) - set(positions))


def test_a_pattern_makes_auto_shorten():
    assert nupga.design(260, 40, pattern="pd") == nupga.design(260, 40, "crc11", "shorten", "pd")


def test_a_pattern_may_shorten_a_larger_mother_code():
    assert nupga.design(12, 5, None, pattern=range(12, 32)).mother_length == 32


@pytest.mark.parametrize(
    ("rate_matching", "channel_means"),
    [
        ("shorten", [4] * 320 + [np.inf] * 192),
        ("puncture", [0] * 192 + [4] * 320),
        ("repeat", [8] * 64 + [4] * 192),
        ("extend", [4] * 256),
    ],
)
def test_explicit_arguments_give_plain_nupga(rate_matching, channel_means):
    code = nupga.design(320, 160, rate_matching=rate_matching, design_esn0_db=0)
    means = nupga.polarize(channel_means)
    means[np.isinf(means)] = 0
    assert code.info_positions.tolist() == sorted(np.argsort(means)[-171:])
    assert code.notes["rate_matching"] == rate_matching


def test_ga_keeps_the_mother_codes_order():
    code = nupga.design(320, 160, None, "shorten", construction="ga", design_esn0_db=0)
    means = nupga.polarize([4] * 512)[:320]
    assert code.info_positions.tolist() == sorted(np.argsort(means)[-160:])


def test_fixed_orders():
    # The published order of beta expansion for 16 bits; NR differs in putting 9 before 6.
    order = [0, 1, 2, 4, 8, 3, 5, 6, 9, 10, 12, 7, 11, 13, 14, 15]
    for payload in range(1, 17):
        code = nupga.design(16, payload, None, construction="pw")
        assert code.info_positions.tolist() == sorted(order[-payload:])
    nr = nupga.design(512, 200, construction="nr")
    assert nr.info_positions.tolist() == nupga.nr_uci(512, 200).info_positions.tolist()


def test_constructions_rank_as_expected():
    codes = {
        name: nupga.design(320, 160, None, "shorten", "pd", name, design_esn0_db=0)
        for name in CONSTRUCTIONS
    }
    fer = {name: predicted_fer(code, 3.01) for name, code in codes.items()}
    assert fer["nupga"] == min(fer.values())
    assert fer["bhattacharyya"] < min(fer["ga"], fer["nupga-product"])


def test_each_extension_bit_goes_to_the_then_weakest_position():
    code = nupga.design(400, 128, "crc24", "extend", design_esn0_db=0)
    means = nupga.polarize([4] * 256)
    for position in code.extension_positions:
        assert means[position] == pytest.approx(means[code.info_positions].min())
        means[position] += 4
    shorter = nupga.design(280, 128, "crc24", "extend", design_esn0_db=0)
    assert shorter.extension_positions.tolist() == code.extension_positions[:24].tolist()
    assert shorter.info_positions.tolist() == code.info_positions.tolist()


@pytest.mark.parametrize(("length", "payload"), [(260, 128), (320, 160), (400, 50), (720, 540)])
def test_auto_without_a_crc_has_the_best_predicted_fer(length, payload):
    code = nupga.design(length, payload, None)
    esn0_db = code.notes["design_esn0_db"]
    ebn0_db = esn0_db - 10 * np.log10(code.rate)
    for rate_matching in ("shorten", "puncture", "extend", "repeat")[: 2 if payload > 512 else 4]:
        rival = nupga.design(length, payload, None, rate_matching, design_esn0_db=esn0_db)
        assert predicted_fer(code, ebn0_db) <= predicted_fer(rival, ebn0_db)


@pytest.mark.parametrize("pattern", ["last", "pd"])
@pytest.mark.parametrize(
    ("length", "payload"), [(2, 1), (3, 3), (100, 40), (1000, 999), (4000, 1), (40000, 9000)]
)
def test_the_design_snr_is_the_codes_own_waterfall(length, payload, pattern):
    code = nupga.design(length, payload, None, "shorten", pattern)
    esn0_db = code.notes["design_esn0_db"]
    assert 0.007 < predicted_fer(code, esn0_db - 10 * np.log10(code.rate)) < 0.014
    assert code == nupga.design(length, payload, None, "shorten", pattern, design_esn0_db=esn0_db)


@pytest.mark.parametrize("rate_matching", ["auto", "shorten", "extend", "puncture", "repeat"])
def test_equal_channel_means_are_a_design_snr(rate_matching):
    by_means = nupga.design(300, 100, rate_matching=rate_matching, channel_means=[4] * 300)
    assert by_means == nupga.design(300, 100, rate_matching=rate_matching, design_esn0_db=0)


def test_a_code_for_unequal_channels_beats_a_uniform_one_on_them():
    means = np.where(np.arange(300) % 100 < 60, 7.0, 0.3)
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (1000, 120), dtype=np.uint8)
    noise = rng.normal(size=(1000, 300)) * np.sqrt(2 * means)

    def frame_errors(code):
        llr = (2.0 * nupga.encode(code, bits) - 1) * means + noise
        return (nupga.Decoder(code, 1).decode(llr)[0] != bits).any(axis=1).sum()

    fitted = frame_errors(nupga.design(300, 120, None, channel_means=means))
    assert 2 * fitted < frame_errors(nupga.design(300, 120, None))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"length": 1}, "length is 1: .* 2 to 65536"),
        ({"length": 65537}, "length is 65537"),
        ({"length": 10**30}, "length is"),
        ({"length": 100.0}, "whole number"),
        ({"payload": 0}, "payload is 0"),
        ({"payload": True}, "whole number"),
        ({"payload": 90}, r"payload 90 \+ CRC 11 = 101 .* at most 89"),
        ({"length": 8, "payload": 4}, "shorter CRC or none"),
        ({"payload": 60, "rate_matching": "extend"}, "64 bits .* at most 53.*'shorten'"),
        ({"payload": 60, "rate_matching": "repeat"}, "64 bits"),
        ({"crc": "crc7"}, "crc7"),
        ({"rate_matching": "short"}, "'short': use one of 'auto'"),
        ({"construction": None}, "construction is None"),
        ({"length": 1025, "construction": "nr", "rate_matching": "shorten"}, "1024"),
        ({"pattern": None}, "None: use one of 'last'"),
        ({"pattern": "first"}, "'first': use one of"),
        ({"pattern": "pd", "rate_matching": "puncture"}, "leave pattern out"),
        ({"pattern": [127]}, "1 positions: .* takes 28"),
        ({"pattern": range(28)}, "not a valid set"),
        ({"pattern": range(101, 129)}, "holds 128"),
        ({"pattern": [127] * 28}, "127 twice"),
        ({"design_esn0_db": float("nan")}, "nan"),
        ({"design_esn0_db": "0"}, "number of dB"),
        ({"systematic": "no"}, "True or False"),
        ({"channel_means": [4] * 128}, "128 entries"),
        ({"channel_means": [4] * 100, "design_esn0_db": 0}, "give one"),
        ({"channel_means": [4] * 30 + [0] * 70}, "smaller payload"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        nupga.design(**{"length": 100, "payload": 40} | arguments)


def test_a_new_construction_with_negative_scores_is_refused(monkeypatch):
    monkeypatch.setitem(CONSTRUCTIONS, "logarithm", lambda means: np.arange(means.size) - 9.0)
    with pytest.raises(ValueError, match="score -9"):
        nupga.design(64, 32, construction="logarithm")
