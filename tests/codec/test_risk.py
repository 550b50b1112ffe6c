"""Risks and soft output: exact in the reference, and calibrated in the fast decoder."""

import itertools
import pickle
import warnings

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga import _native_codec as native
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit, softmax

from flowgraphs import random_bits

pytestmark = pytest.mark.filterwarnings("error:the LLRs")

SMALL = [
    nupga.design(13, 4, None, "shorten", interleave=True),
    nupga.design(13, 4, None, "puncture"),
    nupga.design(19, 3, "0x7", "extend"),
    nupga.precoded(22, 5),
]


def received(code, esn0_db, frames, modulation="bpsk", fading=False):
    """Return random payloads and their true LLRs."""
    bits, variance = random_bits(frames, code.payload), 10 ** (-esn0_db / 10)
    symbols, gains = nupga.modulate(nupga.encode(code, bits), modulation), None
    if fading:
        symbols, gains = nupga.fade(symbols, 8)
    noisy = native.GaussianNoise(1).add(symbols.view("f4"), (variance / 2) ** 0.5).view("c8")
    return bits, nupga.demodulate(noisy, modulation, variance, gains)


def posterior(code, llr):
    """Return every payload, its frame, and its chance for each row of LLRs."""
    payloads = np.array(list(itertools.product((0, 1), repeat=code.payload)))
    frames = nupga.encode(code, payloads)
    return payloads, frames, softmax(llr.astype(float) @ frames.T, axis=1)


def assert_calibrated(risks, wrong, least_bins=3, errors_at_once=1):
    bins, judged = np.digitize(risks, [1e-4, 1e-3, 1e-2, 1e-1, 0.5]), 0
    for index in range(1, 6):
        found, foretold = wrong[bins == index].sum(), risks[bins == index].sum()
        slack = 3 * np.sqrt(foretold * errors_at_once) + errors_at_once
        assert foretold / 3 - slack <= found <= 2 * foretold + slack
        judged += foretold > 10
    assert judged >= least_bins


@pytest.mark.parametrize("code", SMALL, ids=str)
def test_a_list_of_all_words_gives_the_exact_risk(code):
    _, llr = received(code, -4, 40)
    payloads, frames, chances = posterior(code, llr)
    bits, risks = nupga.ReferenceDecoder(code, 32, exact=True).decode_with_risk(llr)
    assert_array_equal(bits, payloads[chances.argmax(axis=1)])
    assert_allclose(risks, 1 - chances.max(axis=1), rtol=1e-6)

    decoder = nupga.Decoder(code, 32)
    assert_allclose(decoder.decode_with_risk(llr)[1], risks, rtol=0.15, atol=1e-3)
    assert_allclose(expit(decoder.decode_soft(llr)), chances @ frames, atol=0.03)


@pytest.mark.parametrize("matching", ["shorten", "puncture", "extend"])
def test_the_reference_is_calibrated_where_paths_drop(matching):
    code = nupga.design(44, 20, None, matching)
    bits, llr = received(code, -2, 3000)
    decoded, risks = nupga.ReferenceDecoder(code, 2, exact=True).decode_with_risk(llr)
    assert_calibrated(risks, (decoded != bits).any(axis=1))


@pytest.mark.parametrize("list_size", [1, 2, 8, 32, 128])
@pytest.mark.parametrize(
    ("code", "esn0_db", "link"),
    [
        (nupga.design(50, 25, None, "shorten"), -1, {}),
        (nupga.design(50, 16, None, "puncture"), -3, {}),
        (nupga.design(72, 30, None, "extend"), -2, {}),
        (nupga.precoded(64, 28), 1, {"fading": True}),
        (nupga.precoded(72, 30, modulation="64qam"), 10.5, {"modulation": "64qam"}),
    ],
    ids=["shortened", "punctured", "extended", "faded", "64qam"],
)
def test_the_risk_is_calibrated(code, esn0_db, link, list_size):
    bits, llr = received(code, esn0_db, 20_000, **link)
    decoded, risks = nupga.Decoder(code, list_size).decode_with_risk(llr)
    assert_calibrated(risks, (decoded != bits).any(axis=1), least_bins=2)


def test_ties_among_erasures_are_counted():
    code = nupga.precoded(64, 32)
    bits = random_bits(5000, 32)
    llr = np.where(np.random.default_rng(1).random((5000, 64)) < 0.45, 0, 99.0)
    decoded, risks = nupga.Decoder(code, 4).decode_with_risk(
        llr * (2.0 * nupga.encode(code, bits) - 1)
    )
    assert_calibrated(risks, (decoded != bits).any(axis=1), least_bins=1)


@pytest.mark.parametrize("list_size", [1, 8, 64])
@pytest.mark.parametrize("code", [nupga.precoded(100, 50), nupga.design(70, 30, "crc6")], ids=str)
def test_soft_output_is_calibrated(code, list_size):
    bits, llr = received(code, -1.5, 8000)
    soft = nupga.Decoder(code, list_size).decode_soft(llr)
    wrong = (soft > 0) != nupga.encode(code, bits)
    assert wrong.mean() < 0.75 * np.mean((llr > 0) != nupga.encode(code, bits))
    # A wrong word brings some 16 wrong bits.
    assert_calibrated(expit(-abs(soft)).ravel(), wrong.ravel(), errors_at_once=16)


@pytest.mark.parametrize("list_size", [1, 2, 8, 16, 32, 64])
def test_a_risk_depends_on_its_frame_alone(list_size):
    code = nupga.design(270, 200, "crc6")
    _, llr = received(code, 2, 100)
    bits, risks = nupga.Decoder(code, list_size, threads=2).decode_with_risk(llr)
    try:
        for target in native.simd_targets():
            native.use_simd_target(target)
            decoder = nupga.Decoder(code, list_size)
            alone = [decoder.decode_with_risk(frame) for frame in llr]
            assert_array_equal([frame for frame, _ in alone], bits)
            assert_allclose([risk for _, risk in alone], risks, rtol=1e-3, atol=1e-12)
    finally:
        native.use_simd_target("")


def test_max_risk_sets_the_undetected_errors_and_adaptive_needs_no_crc():
    code = nupga.precoded(100, 50)
    bits, llr = received(code, -1.5, 20_000)
    full, risks = nupga.Decoder(code, 64).decode_with_risk(llr)
    assert_array_equal(nupga.Decoder(code, 64, max_risk=0.01).decode(llr)[1], risks <= 0.01)
    decoder = pickle.loads(pickle.dumps(nupga.Decoder(code, 64, adaptive=True, max_risk=0.01)))
    decoded, ok = decoder.decode(llr)
    wrong = (decoded != bits).any(axis=1)
    assert 500 < wrong.sum() < 1.02 * (full != bits).any(axis=1).sum()
    assert ok.mean() > 0.6 and wrong[ok].mean() < 0.003


@pytest.mark.parametrize(("factor", "word"), [(10, "large"), (1.5, "large"), (0.25, "small")])
def test_a_wrong_scale_is_reported_with_its_cure(factor, word):
    code = nupga.precoded(320, 160)
    _, llr = received(code, 0, 50 if factor == 10 else 1000)
    with pytest.warns(UserWarning, match=f"too {word}") as caught:
        nupga.Decoder(code, max_risk=0.1).decode(llr * factor)
    assert float(str(caught[0].message).split()[-1]) == pytest.approx(1 / factor, rel=0.35)


def test_a_single_frame_of_a_wrong_scale_is_never_confidently_wrong_in_silence():
    code = nupga.precoded(128, 64)
    bits, llr = received(code, -2, 1000)
    decoder, wrong, silent = nupga.Decoder(code), 0, 0
    for payload, frame in zip(bits, llr, strict=True):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            decoded, risk = decoder.decode_with_risk(10 * frame)
        wrong += (decoded != payload).any()
        silent += (decoded != payload).any() and risk < 0.01 and not caught
    assert wrong > 100 and silent <= 1


def test_silence_and_certainty():
    code = nupga.precoded(100, 50)
    sure = np.where(nupga.encode(code, np.ones(50)), np.inf, -np.inf)
    llr = [np.zeros(100), np.full(100, np.nan), sure]
    decoder = nupga.Decoder(code)
    assert decoder.decode_with_risk(llr)[1] == pytest.approx([1, 1, 0], abs=1e-6)
    assert_allclose(np.tanh(decoder.decode_soft(llr)), np.nan_to_num(np.sign(llr)), atol=1e-3)


@pytest.mark.parametrize("max_risk", [0, 2, np.nan])
def test_a_bad_limit_is_refused(max_risk):
    with pytest.raises(ValueError, match="use a probability"):
        nupga.Decoder(SMALL[0], max_risk=max_risk)
