import numpy as np
import pytest
from gnuradio import nupga

import textbook


@pytest.fixture(params=["shorten", "puncture", "extend", "repeat"])
def code(request):
    return nupga.design(280, 100, rate_matching=request.param)


@pytest.fixture(params=[(1,), (8,), (64,), (32, True)], ids=str)
def decoder(code, request):
    return nupga.Decoder(code, *request.param)


@pytest.fixture
def link(code):
    return textbook.transmit(code, 40, 7, np.random.default_rng(1))


def assert_decodes(decoder, llr, bits):
    decoded, ok = decoder.decode(llr)
    np.testing.assert_array_equal(decoded, bits)
    assert ok.all()


def test_scale_does_not_matter(decoder, link):
    bits, llr = link
    for scale in 1e-300, 1e-42, 1e-6, 1e6, 1e37, 1e300:
        assert_decodes(decoder, llr.astype(float) * scale, bits)
    for scale in 1e-42, 5e37:
        assert_decodes(decoder, llr * np.float32(scale), bits)


def test_a_power_of_two_changes_no_bit_even_of_failed_frames(code, decoder):
    _, llr = textbook.transmit(code, 100, 0, np.random.default_rng(2))
    np.testing.assert_array_equal(decoder.decode(llr * 2.0**-20)[0], decoder.decode(llr)[0])


@pytest.mark.parametrize("size", [1e3, 1e30, np.inf])
@pytest.mark.parametrize("where", [slice(17, 18), slice(0, None, 5), slice(None)])
def test_certain_values_do_not_drown_the_others(code, decoder, link, size, where):
    bits, llr = link
    llr[:, where] = np.where(nupga.encode(code, bits), size, -size)[:, where]
    assert_decodes(decoder, llr, bits)


@pytest.mark.parametrize("list_size", [1, 8, 64])
@pytest.mark.parametrize("known", [32, 160, 171, 192, 256, 300])
def test_known_bits_decode_as_if_they_were_infinite(known, list_size):
    code = nupga.design(320, 160)
    bits, llr = textbook.transmit(code, 100, 4, np.random.default_rng(6))
    signs = 2.0 * nupga.encode(code, bits) - 1
    decoder = nupga.Decoder(code, list_size)
    for where in (
        slice(known),
        slice(-known, None),
        np.random.default_rng(7).permutation(320)[:known],
    ):
        results = []
        for size in np.inf, 1e3, 1e6, 1e30:
            marked = llr.copy()
            marked[:, where] = size * signs[:, where]
            results.append(decoder.decode(marked)[0].tolist())
        assert (results[0] == bits).all(axis=1).mean() > 0.9
        assert results[1:] == results[:1] * 3


@pytest.mark.parametrize("list_size", [1, 8])
def test_known_bits_may_have_two_sizes(list_size):
    code = nupga.design(320, 160)
    bits, llr = textbook.transmit(code, 40, 5, np.random.default_rng(6))
    signs = 2 * nupga.encode(code, bits).astype(np.float32) - 1
    llr[:, :180] = 1e30 * signs[:, :180]
    llr[:, 180:200] = 1e3 * signs[:, 180:200]
    assert_decodes(nupga.Decoder(code, list_size), llr, bits)


@pytest.mark.parametrize("list_size", [1, 8])
def test_known_bits_in_a_tiny_frame(list_size):
    code = nupga.design(16, 5, crc=None)
    bits, llr = textbook.transmit(code, 40, 12, np.random.default_rng(6))
    llr[:, :8] = 1e3 * (2.0 * nupga.encode(code, bits) - 1)[:, :8]
    assert_decodes(nupga.Decoder(code, list_size), llr, bits)


def test_a_list_corrects_hard_decisions_beside_faint_values():
    code = nupga.design(256, 100)
    rng = np.random.default_rng(8)
    bits, llr = textbook.transmit(code, 1000, 3.5, rng)
    faint = rng.random(llr.shape) < 0.05
    errors = [
        (nupga.Decoder(code).decode(np.where(faint, weight * llr, np.sign(llr)))[0] != bits)
        .any(axis=1)
        .sum()
        for weight in (0, 1e-5)
    ]
    assert errors[0] > 10
    assert errors[1] <= 1.3 * errors[0]


@pytest.mark.parametrize("size", [2, 4, 8, 16])
@pytest.mark.parametrize("list_size", [1, 8])
def test_an_outlier_in_a_tiny_frame(size, list_size):
    code = nupga.design(size, size, crc=None)
    bits, llr = textbook.transmit(code, 40, np.inf, np.random.default_rng(3))
    llr[:, 1] *= 1e30
    assert_decodes(nupga.Decoder(code, list_size), llr, bits)


def test_nan_is_an_erasure(decoder, link):
    bits, llr = link
    erased = np.random.default_rng(4).random(llr.shape) < 0.05
    assert_decodes(decoder, np.where(erased, np.nan, llr), bits)


@pytest.mark.parametrize("nothing", [0.0, -0.0, np.nan])
def test_silence_is_reported_as_failed(code, decoder, link, nothing):
    _, llr = link
    llr[::2] = nothing
    assert decoder.decode(llr)[1].tolist() == [False, True] * 20


def test_silence_fails_without_a_crc_and_after_rate_recovery():
    code = nupga.design(100, 40, crc=None, rate_matching="shorten")
    assert not nupga.Decoder(code).decode(np.zeros(100))[1]
    assert not nupga.Decoder(code.mother).decode([0] * 100 + [-np.inf] * 28)[1]


@pytest.mark.parametrize("list_size", [1, 8])
@pytest.mark.parametrize("heard", [1, 20, 99])
def test_fewer_values_than_payload_bits_are_reported_as_failed(list_size, heard):
    # A burst that is cut off. Its erased bits would decode as zeros, which pass the CRC.
    llr = np.zeros(256)
    llr[:heard] = -1
    assert not nupga.Decoder(nupga.design(256, 100), list_size).decode(llr)[1]


@pytest.mark.parametrize("list_size", [1, 8])
def test_strong_values_keep_their_detail_beside_faded_ones(list_size):
    code = nupga.design(512, 64)
    rng = np.random.default_rng(5)
    bits, llr = textbook.transmit(code, 1500, 5.5, rng)
    faded = rng.random(llr.shape) < 0.55
    decoder = nupga.Decoder(code, list_size)
    errors = [
        (decoder.decode(np.where(faded, weight * llr, llr))[0] != bits).any(axis=1).sum()
        for weight in (0, 1e-5)
    ]
    assert errors[0] > 3
    assert errors[1] <= 1.3 * errors[0] + 3
