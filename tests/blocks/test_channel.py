"""BPSK, the AWGN channel and the bit source, against their formulas."""

import math

import numpy as np
import pytest
from gnuradio import blocks, digital, gr, nupga
from numpy.testing import assert_allclose, assert_array_equal

from flowgraphs import Recorder, finish, through


def test_a_one_is_sent_as_plus_one():
    bits = np.array([0, 1, 1, 0], np.uint8)
    assert through(bits, nupga.bpsk_mod_bf()).tolist() == [-1, 1, 1, -1]
    assert through(bits, nupga.bpsk_mod_bc()).tolist() == [-1, 1, 1, -1]


def test_an_llr_is_four_esn0_times_the_real_part():
    samples = np.array([1 + 5j, -0.5 - 2j, 3j], np.complex64)
    expected = 4 * 0.25 * 10 * samples.real
    assert_allclose(through(samples, nupga.bpsk_demod_cf(10, 0.25)), expected, rtol=1e-6)
    demod = nupga.bpsk_demod_ff(0, 1)
    demod.set_ebn0_db(10)
    demod.set_rate(0.25)
    assert_allclose(through(samples.real, demod), expected, rtol=1e-6)


def test_no_noise_changes_nothing_and_gives_finite_llrs():
    samples = np.array([1, -1, 0], np.float32)
    assert_array_equal(through(samples, nupga.awgn_channel_ff(math.inf, 0.5, 1)), samples)
    llr = through(samples, nupga.bpsk_demod_ff(math.inf, 0.5))
    assert np.isfinite(llr).all()
    assert_array_equal(np.sign(llr), samples)


def test_complex_noise_has_the_real_variance_in_each_independent_part():
    noise = through(np.ones(100_000, np.complex64), nupga.awgn_channel_cc(3.0, 0.4, 1)) - 1
    variance = 1 / (2 * 0.4 * 10**0.3)
    assert_allclose(np.cov(noise.real, noise.imag) / variance, np.eye(2), atol=0.02)


@pytest.mark.parametrize(("sigmas", "samples"), [(1, 10**6), (3, 10**7), (5, 3 * 10**8)])
def test_uncoded_errors_follow_the_gaussian_tail(sigmas, samples):
    graph = gr.top_block()
    ebn0_db = 10 * math.log10(sigmas**2 / 2)
    bits, sink = nupga.bit_source_b(1), nupga.ber_sink_b(1000, max_frames=samples // 1000)
    channel = nupga.awgn_channel_ff(ebn0_db, 1, 2)
    graph.connect(bits, nupga.bpsk_mod_bf(), channel, digital.binary_slicer_fb(), (sink, 1))
    graph.connect(bits, sink)
    finish(graph)
    expected = samples * math.erfc(sigmas / math.sqrt(2)) / 2
    assert abs(sink.bit_errors() - expected) < 3.5 * math.sqrt(expected)


def noise_in_chunks(seed, chunk):
    channel = nupga.awgn_channel_ff(0, 0.5, seed)
    channel.set_max_noutput_items(chunk)
    return through(np.zeros(5000, np.float32), channel)


def bits_in_chunks(seed, chunk):
    graph, bits, head = gr.top_block(), nupga.bit_source_b(seed), blocks.head(1, 9000)
    bits.set_max_noutput_items(chunk)
    graph.connect(bits, head)
    taken = Recorder(graph, head)
    finish(graph)
    assert set(taken.items) == {0, 1}
    return taken.items


@pytest.mark.parametrize("stream", [noise_in_chunks, bits_in_chunks])
def test_a_seed_gives_one_stream_however_it_is_cut(stream):
    whole = stream(2**64 - 1, 10**6)
    for chunk in (13, 1025):
        assert_array_equal(stream(2**64 - 1, chunk), whole)
    assert abs(np.corrcoef(stream(2**32 - 1, 10**6), whole)[0, 1]) < 0.06


def test_the_noise_can_be_set_by_es_n0():
    channel = nupga.awgn_channel_cc(esn0_db=3, seed=1)
    noise = through(np.zeros(100_000, np.complex64), channel)
    assert np.mean(np.abs(noise) ** 2) == pytest.approx(10**-0.3, rel=0.02)
    channel = nupga.awgn_channel_ff(3, 0.1)
    assert channel.esn0_db() == pytest.approx(-7)
    channel.set_esn0_db(0)
    assert (channel.ebn0_db(), channel.rate()) == (pytest.approx(10), 0.1)
