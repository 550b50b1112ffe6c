"""Mapper and demapper against the definition of an LLR, and against GNU Radio's own blocks."""

import numpy as np
import pytest
from gnuradio import blocks, digital, gr, nupga
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import logsumexp

from flowgraphs import Recorder, finish, random_bits, record, source, through

BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}
STOCK = {
    "bpsk": digital.constellation_bpsk,
    "qpsk": digital.constellation_qpsk,
    "8psk": digital.constellation_8psk,
    "16qam": digital.constellation_16qam,
}


def labels(bits):
    return np.arange(2**bits)[:, None] >> np.arange(bits)[::-1] & 1


def noisy(symbols, variance, seed=1):
    noise = np.random.default_rng(seed).normal(0, (variance / 2) ** 0.5, (2, *symbols.shape))
    return (symbols + noise[0] + 1j * noise[1]).astype(np.complex64)


def exact_llrs(received, points, variance, gains):
    terms = -(abs(received[..., None] - gains[..., None] * points) ** 2) / variance
    ones = labels(len(points).bit_length() - 1).T == 1
    llrs = [logsumexp(terms[..., one], -1) - logsumexp(terms[..., ~one], -1) for one in ones]
    return np.stack(llrs, -1).reshape(*received.shape[:-1], -1)


@pytest.mark.parametrize("name", ["qpsk", "16qam", "64qam", "256qam"])
def test_the_points_are_those_of_the_manual(name):
    signs = 2 * labels(BITS[name]) - 1

    def amplitude(s):
        size = 1
        for place in range(s.shape[1] - 1, 0, -1):
            size = 2 ** (s.shape[1] - place) + s[:, place] * size
        return s[:, 0] * size

    expected = amplitude(signs[:, 1::2]) + 1j * amplitude(signs[:, 0::2])
    points = nupga.modulate(labels(BITS[name]), name)[:, 0]
    assert_allclose(points, expected / np.sqrt(np.mean(abs(expected) ** 2)), rtol=1e-6)
    first, second = np.nonzero(abs(expected[:, None] - expected) == 2)
    assert {(a ^ b).bit_count() for a, b in zip(first.tolist(), second.tolist(), strict=True)} == {
        1
    }


@pytest.mark.parametrize("name", STOCK)
def test_sign_and_bit_order_agree_with_the_stock_mapper(name):
    stock = STOCK[name]()
    bits = random_bits(600 * stock.bits_per_symbol())
    mapper = blocks.pack_k_bits_bb(stock.bits_per_symbol()), digital.constellation_encoder_bc(stock)
    symbols = through(bits, *mapper)
    assert_array_equal(nupga.modulate(bits, stock), symbols)
    assert_array_equal(through(bits, nupga.modulator_bc(stock)), symbols)
    assert_array_equal(through(symbols, nupga.demodulator_cf(stock, 0.01)) > 0, bits)
    if name in ("bpsk", "qpsk"):
        assert_allclose(nupga.modulate(bits, name), symbols / abs(symbols), atol=1e-6)


@pytest.mark.parametrize("variance", [3, 0.1, 1e-3])
@pytest.mark.parametrize("name", [*BITS, "8psk"])
def test_llrs_are_exact(name, variance):
    modulation, bits = (name, BITS[name]) if name in BITS else (STOCK[name](), 3)
    points = nupga.modulate(labels(bits), modulation)[:, 0].astype(complex)
    faded, gains = nupga.fade(nupga.modulate(random_bits(3, 101 * bits), modulation), dropouts=0.1)
    received = noisy(faded, variance)
    for given, truth in ((gains, gains), (None, np.ones(1))):
        expected = exact_llrs(received, points, variance, truth)
        llr = nupga.demodulate(received, modulation, variance, given)
        assert_allclose(llr, expected, atol=0.04, rtol=1e-3)


def test_what_is_not_finite_or_has_no_gain_is_an_erasure():
    received, gains = [np.nan, np.inf, 1, 1, 1 + 1j], [1, 1, 0, np.nan, 1]
    llr = nupga.demodulate(received, "16qam", 0, gains)
    assert not llr[:16].any()
    assert np.isfinite(llr).all() and (llr[16:] > 1e6).all()


@pytest.mark.parametrize("variance", [1, 0.1, 0.01, 1e-4])
@pytest.mark.parametrize("name", ["bpsk", "16qam", "256qam"])
def test_the_noise_is_estimated(name, variance):
    sent = nupga.modulate(random_bits(9000 * BITS[name]), name)
    received = noisy(sent, variance)
    given, estimated = (nupga.demodulate(received, name, v) for v in (variance, None))
    assert np.median(estimated / given) == pytest.approx(1, abs=0.12)
    block = nupga.demodulator_cf(name)
    through(received, block)
    assert block.noise_variance() == pytest.approx(variance, rel=0.4)


@pytest.mark.parametrize("variance", [0.05, None])
def test_the_block_does_not_depend_on_the_scheduler(variance):
    faded, gains = nupga.fade(nupga.modulate(random_bits(6 * 30_000), "64qam"), 7)
    received, outputs = noisy(faded, 0.05), []
    for limit in (6 * 37, 100_000):
        graph, block = gr.top_block(), nupga.demodulator_cf("64qam", variance)
        block.set_max_noutput_items(limit)
        graph.connect(source(received), (block, 0))
        graph.connect(source(gains), (block, 1))
        outputs.append(Recorder(graph, block))
        finish(graph)
    assert_array_equal(outputs[0].items, outputs[1].items)
    ratios = outputs[0].items / nupga.demodulate(received, "64qam", 0.05, gains)
    assert np.median(ratios) == pytest.approx(1, abs=0 if variance else 0.1)


def test_tags_follow_the_symbols():
    tags = [(0, "len", 60), (59, "tx_eob", True)]
    [symbols] = record(random_bits(60), nupga.modulator_bc("64qam", length_tag="len"), tags=tags)
    assert symbols.tags == [(0, "len", 10), (9, "tx_eob", True)]
    block = nupga.demodulator_cf("64qam", length_tag="len")
    assert record(symbols.items, block, tags=symbols.tags)[0].tags == tags


def test_packed_bytes_are_reported(capfd):
    through(np.arange(8, dtype=np.uint8), nupga.modulator_bc("qpsk"))
    assert "holds the byte 7" in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nupga.modulate(np.zeros(10), "16qam"), "use 8 or 12"),
        (lambda: nupga.modulate([0, 2], "qpsk"), "only 0 and 1"),
        (lambda: nupga.modulate([0, 1], "8qam"), "'8qam': use one of"),
        (lambda: nupga.modulate([0, 1], [1, -1, 1j]), "3 points"),
        (lambda: nupga.modulator_bc([1, 1]), "each once"),
        (lambda: nupga.demodulate([1], "qpsk", -10), "not in dB"),
        (lambda: nupga.demodulator_cf("qpsk", -10), "not in dB"),
        (lambda: nupga.demodulate([1, 2, 3], "qpsk", 1, [1, 2]), "a gain for each symbol"),
        (lambda: nupga.fade([1], 0), "block_symbols is 0"),
        (lambda: nupga.fading_channel_cc(k_factor=-3), "not dB"),
    ],
)
def test_bad_input_is_refused_with_the_cure(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def spoil_with_an_impulse(frames, noise):
    frames[5, 7] += 10
    return frames + noise


def spoil_with_zeros(frames, noise):
    frames += noise
    frames[:20] = 0
    return frames


def spoil_with_a_dropout(frames, noise):
    frames[:20] = 0
    return frames + noise


def spoil_with_interference(frames, noise):
    frames[:20] += 20 * noise[-20:]
    return frames + noise


@pytest.mark.parametrize(
    ("spoil", "in_arrays"),
    [
        (spoil_with_an_impulse, True),
        (spoil_with_zeros, True),
        (spoil_with_a_dropout, True),
        (spoil_with_interference, False),
    ],
)
def test_a_disturbance_costs_only_its_own_frames(spoil, in_arrays):
    code, variance = nupga.design(288, 216, modulation="64qam"), 10**-2.7
    bits = random_bits(800, code.payload)
    sent = nupga.modulate(nupga.encode(code, bits), "64qam")
    # The block looks at some of the symbols only, so one of these places must meet its window.
    for first in range(330, 505, 5):
        received = noisy(sent, variance)
        received[first:] = spoil(sent[first:].copy(), (received - sent)[first:])
        llr = through(received.astype(np.complex64), nupga.demodulator_cf("64qam"))
        wrong = (nupga.Decoder(code, 1).decode(llr.reshape(800, -1))[0] != bits).any(axis=1)
        own = [first + 5] if spoil is spoil_with_an_impulse else range(first, first + 20)
        assert set(np.flatnonzero(wrong[1:]) + 1) <= set(own)
    if in_arrays:
        part = received[first : first + 40]
        given, estimated = (nupga.demodulate(part, "64qam", v)[20:] for v in (variance, None))
        assert np.median(estimated / given) == pytest.approx(1, abs=0.15)


def test_a_pre_diff_code_gets_a_warning_whose_cure_works():
    # From 3.10.12 the stock decoder assumes so much noise that it misreads clean, reordered 8-PSK.
    c = digital.constellation_calcdist([1, 1j, -1, -1j], [1, 2, 0, 3], 4, 1)
    with pytest.warns(UserWarning, match="pre_diff_code") as caught:
        nupga.modulator_bc(c)
    cure = "numpy.array(c.points())[numpy.argsort(c.pre_diff_code())]"
    assert cure in str(caught[0].message)
    bits = random_bits(300)
    mapper = nupga.modulator_bc(eval(cure, {"numpy": np, "c": c}))
    soft = through(bits, mapper, digital.constellation_soft_decoder_cf(c.base()))
    assert_array_equal(soft > 0, bits)
