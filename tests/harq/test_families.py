"""Families of codes, and their throughput. benchmarks/harq.py measures many."""

import csv
import itertools

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._cli.main import main
from numpy.testing import assert_array_equal

from flowgraphs import bpsk, random_bits


def random_families(count):
    rng = np.random.default_rng(1)
    for _ in range(count):
        first = int(2 ** rng.uniform(4, 8.5))
        steps = np.maximum(first * 2 ** rng.uniform(-6, 1.5, rng.integers(0, 5)), 1).astype(int)
        yield np.cumsum([first, *steps]).tolist(), int(rng.integers(1, first - 10))


FAMILIES = [
    *random_families(12),
    (list(range(40, 200, 10)), 25),
    ([260, 300], 128),
    ([12, 5000], 1),
]


@pytest.mark.parametrize("scheme", ["incremental", "repeat"])
@pytest.mark.parametrize(("lengths", "payload"), FAMILIES)
def test_each_frame_starts_with_the_one_before(lengths, payload, scheme):
    codes, bits = nupga.harq_codes(lengths, payload, scheme=scheme), random_bits(8, payload)
    whole = nupga.encode(codes[-1], bits)
    assert [code.length for code in codes] == lengths
    for code in codes:
        assert_array_equal(nupga.encode(code, bits), whole[:, : code.length])
        decoded, ok = nupga.Decoder(code).decode(bpsk(whole[:, : code.length]))
        assert_array_equal(decoded, bits)
        assert ok.all()


def test_every_round_is_whitened():
    codes = nupga.harq_codes([256, 384, 512], 160)
    frame = nupga.encode(codes[-1], np.zeros(160))
    for start, stop in itertools.pairwise([0, 256, 384, 512]):
        assert 0.25 < frame[start:stop].mean() < 0.75


def test_doubling_is_near_a_fresh_code_and_far_from_repeating():
    def fer(code, ebn0_db):
        return nupga.simulate(code, ebn0_db, errors=200).points[0].fer

    doubled = fer(nupga.harq_codes([256, 511], 128)[1], 1.2)
    assert doubled < fer(nupga.design(511, 128), 1.05)
    assert doubled < fer(nupga.harq_codes([256, 511], 128, scheme="repeat")[1], 1.7)


@pytest.mark.parametrize("lengths", [[], [300, 200], [200, 200], range(100, 117), 256])
def test_bad_lengths_are_refused(lengths):
    with pytest.raises(ValueError, match="rising totals"):
        nupga.harq_codes(lengths, 50)


@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
def test_the_command_compares_the_schemes(channel, tmp_path):
    words = f"simulate --harq 128,192,256 --payload 96 --esn0 -1,40 --channel {channel}"
    assert main([*words.split(), f"--csv={tmp_path}/t.csv", f"--plot={tmp_path}/t.png"]) == 0
    with (tmp_path / "t.csv").open() as file:
        low, high = ({k: float(v) for k, v in row.items()} for row in csv.DictReader(file))
    assert low["capacity"] > low["incremental"] > low["repetition"] > low["retransmission"]
    assert (high["incremental"], high["capacity"]) == pytest.approx((0.75, 1), abs=0.01)
    assert (tmp_path / "t.png").stat().st_size


def test_options_that_would_be_ignored_are_refused(capsys):
    assert main(["simulate", "--harq=128,256", "--payload=96", "--esn0=1", "--systematic"]) == 1
    assert "--systematic cannot apply to --harq" in capsys.readouterr().err
