"""The reference decoder against exhaustive search over tiny codes."""

import itertools

import numpy as np
import pytest
from gnuradio import nupga

import textbook

EIGHT = {"mother_length": 8, "info_positions": [3, 5, 6, 7]}
SIXTEEN = {"mother_length": 16, "info_positions": [6, 7, 10, 11, 13, 14, 15]}
CODES = {
    "two": {"mother_length": 2, "info_positions": [1]},
    "plain": SIXTEEN,
    "shortened": {
        "mother_length": 16,
        "info_positions": [5, 6, 7, 9, 10, 12],
        "shortened_positions": [11, 13, 14, 15],
    },
    "punctured and repeated": SIXTEEN | {"sent_positions": [*range(15, 2, -1), 4, 4, 9]},
    "extended": SIXTEEN | {"extension_positions": [6, 10, 6, 15]},
    "frozen ones": SIXTEEN | {"frozen_ones": [0, 5, 12]},
    "parity checks": SIXTEEN | {"frozen_ones": [2], "parity_checks": {9: [2, 6], 12: [7, 11, 9]}},
    "crc": SIXTEEN | {"crc": "0xb"},
    "masked, interleaved crc": SIXTEEN
    | {"crc": "0xb", "crc_mask": 6, "interleaver": [2, 6, 0, 1, 5, 3, 4]},
    "systematic": SIXTEEN | {"systematic": True, "crc": "0x7", "extension_positions": [7]},
    "systematic, any set": {"mother_length": 8, "info_positions": [1, 3, 4, 7], "systematic": True},
}


def words(width):
    return np.array(list(itertools.product((0, 1), repeat=width)))


def codebook(code):
    """Return every payload and its frame."""
    payloads = words(code.payload)
    return payloads, np.array([textbook.encode(code, payload) for payload in payloads])


def noisy(frames, count=300):
    rng = np.random.default_rng(1)
    sent = frames[rng.integers(len(frames), size=count)]
    return 2 * (2.0 * sent - 1 + rng.normal(size=sent.shape))


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("name", CODES)
def test_a_list_of_all_words_is_maximum_likelihood(name, exact):
    code = nupga.Code(**CODES[name])
    payloads, frames = codebook(code)
    llr = noisy(frames)
    bits, ok = nupga.ReferenceDecoder(code, 128, exact).decode(llr)
    np.testing.assert_array_equal(bits, payloads[np.argmax(llr @ frames.T, axis=1)])
    assert ok.all()


def search_by_enumeration(code, llr, list_size, exact, prune):
    """The paper's list rule, with each prefix's probability taken over all its continuations."""
    u = words(code.mother_length)
    likelihood = np.exp(u @ textbook.generator_matrix(code.mother_length) % 2 @ llr)
    paths = [0]
    for i in range(code.mother_length):
        groups = likelihood.reshape(2 ** (i + 1), -1)
        chance = groups.sum(axis=1) if exact else groups.max(axis=1)
        bits = (0, 1) if i in code.info_positions else (0,)
        paths = sorted((2 * p + bit for p in paths for bit in bits), key=lambda p: -chance[p])
        paths = [p for p in paths[:list_size] if chance[p] >= prune * chance[paths[0]]]
    return u[paths[0], code.info_positions]


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(("list_size", "prune"), [(1, 0), (2, 0), (4, 0), (4, 0.4), (8, 1)])
def test_short_and_pruned_lists_follow_the_papers_rule(list_size, prune, exact):
    # A poor information set, so that list size and pruning change many decisions.
    code = nupga.Code(mother_length=8, info_positions=[0, 1, 2, 4, 5])
    llr = noisy(codebook(code)[1])
    bits, _ = nupga.ReferenceDecoder(code, list_size, exact, prune).decode(llr)
    expected = [search_by_enumeration(code, frame, list_size, exact, prune) for frame in llr]
    np.testing.assert_array_equal(bits, expected)


def test_without_a_passing_path_the_best_one_comes_back_as_failed():
    code = nupga.Code(**CODES["crc"])
    llr = noisy(codebook(code)[1])
    bits, ok = nupga.ReferenceDecoder(code, 1).decode(llr)
    messages, _ = nupga.ReferenceDecoder(nupga.Code(**SIXTEEN), 1).decode(llr)
    np.testing.assert_array_equal(bits, messages[:, :4])
    assert list(ok) == [textbook.crc_bits(m[:4], 0xB) == list(m[4:]) for m in messages]
    assert 0 < ok.sum() < len(ok)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("scale", [1e-200, 1e-6, 1e6, 1e308, np.inf])
def test_any_scale_decodes(scale, exact):
    for name in ("shortened", "extended", "punctured and repeated", "crc"):
        code = nupga.Code(**CODES[name])
        payloads, frames = codebook(code)
        bits, ok = nupga.ReferenceDecoder(code, 4, exact).decode(np.where(frames, scale, -scale))
        np.testing.assert_array_equal(bits, payloads)
        assert ok.all()


@pytest.mark.parametrize("damage", [np.nan, -np.inf])
def test_an_erasure_or_a_wrong_hard_decision_is_corrected(damage):
    code = nupga.Code(**EIGHT)
    payloads, frames = codebook(code)
    llr = np.where(frames, np.inf, -np.inf)
    llr[:, 5] *= damage
    np.testing.assert_array_equal(nupga.ReferenceDecoder(code).decode(llr)[0], payloads)


@pytest.mark.parametrize("name", ["shortened", "crc"])
def test_silence_fails(name):
    code = nupga.Code(**CODES[name])
    _, ok = nupga.ReferenceDecoder(code).decode(np.outer([0, np.nan, -1], np.ones(code.length)))
    assert list(ok) == [False, False, True]


def test_a_frame_needs_as_many_values_as_payload_bits():
    # The frozen bits alone make the odd code bits zero, so they say nothing.
    code = nupga.Code(mother_length=8, info_positions=[2, 4, 6])
    _, ok = nupga.ReferenceDecoder(code).decode(-np.tri(8))
    assert list(ok) == [False] * 4 + [True] * 4


@pytest.mark.parametrize("batch", [(), (0,), (2, 3)])
@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.int8])
def test_any_batch_shape_and_type(batch, dtype):
    bits, ok = nupga.ReferenceDecoder(nupga.Code(**EIGHT)).decode(np.ones((*batch, 8), dtype))
    assert (bits.shape, bits.dtype, ok.shape) == ((*batch, 4), np.uint8, batch)
    assert (bits == [0, 0, 0, 1]).all()


@pytest.mark.parametrize(
    "options",
    [{"list_size": 3}, {"list_size": 2048}, {"exact": "no"}]
    + [{"prune": value} for value in (2, np.nan, True)],
)
def test_a_bad_option_is_named(options):
    with pytest.raises((ValueError, TypeError), match=f"{next(iter(options))} is"):
        nupga.ReferenceDecoder(nupga.Code(**EIGHT), **options)


@pytest.mark.parametrize("llr", [np.ones(7), 1.0, np.ones(8, complex), np.ones(8, np.uint8)])
def test_a_bad_array_is_refused(llr):
    with pytest.raises((ValueError, TypeError), match=r"^llr "):
        nupga.ReferenceDecoder(nupga.Code(**EIGHT)).decode(llr)
