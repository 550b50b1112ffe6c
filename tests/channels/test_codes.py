"""Interleaved and QAM codes. benchmarks/channels.py compares many sizes with 5G NR."""

import itertools

import numpy as np
import pytest
from gnuradio import nupga
from numpy.testing import assert_array_equal

from flowgraphs import bpsk, random_bits


def fer(code, esn0_db, frames=4000, **link):
    limits = {"errors": frames, "max_frames": frames}
    return nupga.simulate(code, esn0_db=esn0_db, link=nupga.Link(**link), **limits).points[0].fer


def test_the_shuffle_is_that_of_the_manual():
    plain, state = nupga.design(300, 100), 0
    order = plain.sent_positions.tolist()
    for i in range(300):
        state = (1664525 * state + 1013904223) % 2**32
        other = state * (i + 1) >> 32
        order[i], order[other] = order[other], order[i]
    code = nupga.design(300, 100, interleave=True)
    assert code.sent_positions.tolist() == order
    # The same positions make the same code in white noise.
    assert_array_equal(code.info_positions, plain.info_positions)
    assert code == nupga.design(300, 100, modulation="QPSK")


@pytest.mark.parametrize("modulation", ["bpsk", "16qam", "64qam", "256qam"])
@pytest.mark.parametrize("matching", ["auto", "shorten", "puncture", "extend", "repeat"])
@pytest.mark.parametrize(("length", "payload"), [(24, 3), (264, 120), (1200, 9)])
def test_every_rate_matching_goes_there_and_back(length, payload, matching, modulation):
    code = nupga.design(length, payload, rate_matching=matching, modulation=modulation)
    bits = random_bits(4, payload)
    llr = nupga.demodulate(nupga.modulate(nupga.encode(code, bits), modulation), modulation, 0.01)
    assert_array_equal(nupga.Decoder(code).decode(llr)[0], bits)


@pytest.mark.parametrize("crc", [None, "0x7"])
@pytest.mark.parametrize("matching", ["shorten", "puncture", "extend", "repeat"])
def test_no_constant_frame_is_a_codeword(matching, crc):
    for length, payload in itertools.product(range(8, 20), (1, 3, 6)):
        code = nupga.design(length, payload, crc, matching, interleave=True)
        ones = nupga.encode(code, list(itertools.product((0, 1), repeat=payload))).sum(axis=1)
        assert ones.min() > 0 and ones.max() < length


def test_an_offset_passes_no_more_often_than_noise():
    noise = np.random.default_rng(1).normal(size=(6000, 320))
    assert nupga.Decoder(nupga.design(320, 160)).decode(noise[:100] - 1.5)[1].all()
    decoder = nupga.Decoder(nupga.design(320, 160, interleave=True))
    # Eight candidates and 11 check bits let 23 of 6000 through.
    assert max(decoder.decode(noise + offset)[1].sum() for offset in (-1.5, 1.5)) < 42


def test_dropouts_and_periodic_losses_are_spread():
    code, bits = nupga.design(320, 160, interleave=True), random_bits(200, 160)
    places = np.arange(320)
    for lost in (*(abs(places - middle) < 32 for middle in (32, 160, 288)), places % 4 == 3):
        decoded, _ = nupga.Decoder(code).decode(bpsk(nupga.encode(code, bits), 0.5) * ~lost)
        assert (decoded == bits).all(axis=1).mean() > 0.98


@pytest.mark.parametrize(("modulation", "esn0_db"), [("16qam", 3), ("64qam", 6), ("256qam", 9)])
def test_qam_codes_beat_nr(modulation, esn0_db):
    ours = fer(nupga.design(648, 160, modulation=modulation), esn0_db)
    assert 0 < ours < 0.7 * fer(nupga.nr_uci(648, 160), esn0_db, modulation=modulation)


def test_channel_means_belong_to_the_bits_as_they_are_sent():
    means = np.repeat([0, 8], [64, 192])
    code, bits = nupga.design(256, 150, channel_means=means, interleave=True), random_bits(50, 150)
    assert_array_equal(
        nupga.Decoder(code, 1).decode(bpsk(nupga.encode(code, bits)) * means)[0], bits
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"modulation": "64qam"}, "use 318 or 324"),
        ({"modulation": "8psk"}, "use one of"),
        ({"interleave": True, "systematic": True}, "leave systematic out"),
        ({"modulation": "16qam", "channel_means": np.ones(320)}, "give one"),
    ],
)
def test_what_cannot_work_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        nupga.design(320, 160, **arguments)
