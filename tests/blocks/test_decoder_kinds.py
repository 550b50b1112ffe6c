"""Bytes in, and risks and soft values out: the blocks agree with the arrays."""

import numpy as np
import pytest
from gnuradio import nupga
from numpy.testing import assert_array_equal

from flowgraphs import bpsk, random_bits, record, through

CODE = nupga.precoded(100, 48)
BITS = random_bits(3000, 48)
LLR = bpsk(nupga.encode(CODE, BITS), 0.85) * np.float32(2 / 0.85**2)


def test_signed_bytes_go_straight_in():
    values = np.clip(np.rint(8 * LLR), -128, 127).astype(np.int8)
    got = through(values.view(np.uint8), nupga.decoder_bb(CODE, packed=True))
    assert_array_equal(got, np.packbits(nupga.Decoder(CODE).decode(values)[0]))


def test_risks_leave_at_the_third_output():
    bits, risks = nupga.Decoder(CODE).decode_with_risk(LLR)
    got, ok, got_risks = record(LLR, nupga.decoder_fb(CODE, max_risk=0.05), outputs=3)
    assert_array_equal(got.items, bits.ravel())
    assert_array_equal(got_risks.items, risks)
    assert_array_equal(ok.items, risks <= 0.05)


def test_soft_output_also_of_a_frame_that_is_cut():
    cut, tags = np.delete(LLR, range(295, 300)), [(0, "start", 0), (295, "start", 0)]
    erased = LLR.copy()
    erased[2, 95:] = 0
    soft, _, risks = record(
        cut, nupga.soft_decoder_ff(CODE, align_tag="start"), tags=tags, outputs=3
    )
    assert_array_equal(soft.items, nupga.Decoder(CODE).decode_soft(erased).ravel())
    assert risks.items == pytest.approx(nupga.Decoder(CODE).decode_with_risk(erased)[1], rel=1e-5)


def test_a_wrong_scale_is_logged_once(capfd):
    through(10 * LLR, nupga.decoder_fb(CODE, max_risk=0.05))
    assert "".join(capfd.readouterr()).count("LLRs are too large") == 1


def test_the_link_foretells_its_errors(capfd):
    link = nupga.link_bb(CODE, 9, adaptive=True, max_risk=0.1, risks=True)
    link.set_ebn0_db(1)
    got, _, risks = record(BITS, link, outputs=3)
    wrong = (got.items.reshape(BITS.shape) != BITS).any(axis=1)
    assert wrong.sum() == pytest.approx(risks.items.sum(), rel=0.25)
    assert "LLRs are too" not in "".join(capfd.readouterr())


@pytest.mark.parametrize(("channel", "ebn0_db"), [("awgn", 1), ("bsc", 3), ("bec", 2.3)])
def test_the_simulators_undetected_errors_follow_max_risk(channel, ebn0_db, tmp_path, capfd):
    settings = {"link": nupga.Link(channel=channel), "errors": 10**6, "max_frames": 10_000}
    loose, tight = (
        nupga.simulate(CODE, ebn0_db, max_risk=limit, output=tmp_path / str(limit), **settings)
        for limit in (0.9, 0.01)
    )
    assert loose.points[0].undetected_errors > 100
    assert tight.points[0].undetected_errors < 30
    assert nupga.load_results(tmp_path / "0.01") == tight
    assert "LLRs are too" not in "".join(capfd.readouterr())
