"""Block fading against the closed forms."""

import numpy as np
import pytest
from gnuradio import nupga
from numpy.testing import assert_allclose, assert_array_equal

from flowgraphs import record, through

ONES = np.ones(200_000, np.complex64)


def rice_bpsk_ber(snr, k):
    """Craig's integral over the moment-generating function of the Rice power."""
    s = snr / np.sin((np.arange(400) + 0.5) * np.pi / 800) ** 2
    return np.mean((1 + k) / (1 + k + s) * np.exp(-k * s / (1 + k + s))) / 2


@pytest.mark.parametrize("k_factor", [0, 1, 8])
def test_uncoded_error_rates(k_factor):
    # The same seed for both shows that fades and noise are independent.
    faded, gains = nupga.fade(ONES, k_factor=k_factor, seed=5)
    received = through(faded, nupga.awgn_channel_cc(4, 1, 5))
    ber = np.mean(nupga.demodulate(received, "bpsk", 1, gains) < 0)
    assert ber == pytest.approx(rice_bpsk_ber(10**0.4, k_factor), rel=0.04)
    assert rice_bpsk_ber(3, 0) == pytest.approx((1 - np.sqrt(3 / 4)) / 2)


def test_blocks_share_a_gain_and_drop_out_together():
    gains = nupga.fade(ONES, 10, dropouts=0.2)[1].reshape(-1, 10)
    assert (gains == gains[:, :1]).all()
    kept = gains[gains[:, 0] != 0, 0]
    assert kept.size == pytest.approx(16_000, abs=200)
    assert np.mean(abs(kept) ** 2) == pytest.approx(1, abs=0.03)
    assert abs(np.mean(kept[1:] * kept[:-1].conj())) < 0.03
    assert_array_equal(nupga.fade(ONES, k_factor=np.inf)[1], ONES)


@pytest.mark.parametrize(("limit", "outputs"), [(13, 2), (100_000, 2), (4096, 1)])
def test_the_block_gives_the_arrays_gains_however_the_stream_is_cut(limit, outputs):
    symbols, block = 1j * ONES[:20_000], nupga.fading_channel_cc(7, k_factor=2, seed=3)
    block.set_max_noutput_items(limit)
    expected = nupga.fade(symbols, 7, k_factor=2, seed=3)
    for output, wanted in zip(record(symbols, block, outputs=outputs), expected, strict=False):
        assert_allclose(output.items, wanted, rtol=1e-6)
    assert not np.allclose(expected[1], nupga.fade(symbols, 7, k_factor=2, seed=4)[1])
