import numpy as np
import pytest
from gnuradio import nupga

import textbook


def with_checks(length, payload, share, chained, rng):
    """An interleaved code whose frozen bits are parities of a share of the earlier bits: of the
    information bits, or if chained of all bits, of which some are frozen ones."""
    plain = nupga.design(length, payload, crc=None, rate_matching="shorten")
    info, sent = plain.info_positions, plain.sent_positions
    frozen = np.setdiff1d(sent, info)
    ones = frozen[rng.random(frozen.size) < 0.2 * chained]
    sources = np.sort(sent) if chained else info
    return nupga.Code(
        mother_length=plain.mother_length,
        info_positions=info,
        sent_positions=rng.permutation(sent),
        shortened_positions=plain.shortened_positions,
        frozen_ones=ones,
        parity_checks={
            position: sources[(sources < position) & (rng.random(sources.size) < share)]
            for position in np.setdiff1d(frozen, ones)
        },
    )


KINDS = pytest.mark.parametrize(
    ("share", "chained"),
    [(0.5, False), (0.5, True), (0.01, True)],
    ids=["dense", "chain", "sparse"],
)


@KINDS
@pytest.mark.parametrize(("length", "payload"), [(8, 4), (16, 7), (90, 30), (512, 100), (700, 600)])
def test_frames_match_the_generator_matrix(length, payload, share, chained, on_every_target):
    rng = np.random.default_rng(length)
    code = with_checks(length, payload, share, chained, rng)
    bits = rng.integers(0, 2, (4, payload))
    expected = [textbook.encode(code, b).tolist() for b in bits]
    assert all(on_every_target(lambda: nupga.encode(code, bits).tolist() == expected))


@KINDS
@pytest.mark.parametrize(
    ("length", "payload", "list_size", "ebn0_db", "frames"),
    [
        (200, 100, 1, 1.5, 2000),
        (512, 40, 1, 1.0, 1500),
        (200, 100, 8, 0.5, 700),
        (128, 64, 32, 0.5, 500),
        (90, 30, 128, 0.0, 400),
    ],
)
def test_the_fast_decoder_loses_at_most_0_05_db(
    length, payload, list_size, ebn0_db, frames, share, chained
):
    code = with_checks(length, payload, share, chained, np.random.default_rng(1))

    def errors(decoder, at_db):
        bits, llr = textbook.transmit(code, frames, at_db, np.random.default_rng(2))
        return (decoder.decode(llr)[0] != bits).any(axis=1).sum()

    reference = errors(nupga.ReferenceDecoder(code, list_size), ebn0_db)
    assert 25 < reference < 0.7 * frames
    assert errors(nupga.Decoder(code, list_size), ebn0_db + 0.05) <= reference


@KINDS
@pytest.mark.parametrize("list_size", [1, 4, 16, 32, 256])
@pytest.mark.parametrize(("length", "payload"), [(16, 7), (1024, 300), (2000, 1700)])
def test_results_depend_on_neither_batch_nor_instruction_set(
    length, payload, list_size, share, chained, on_every_target
):
    rng = np.random.default_rng(list_size)
    code = with_checks(length, payload, share, chained, rng)
    bits, llr = textbook.transmit(code, 16, 2, rng)
    llr[0] = 2.0 * nupga.encode(code, bits[0]) - 1
    # Fading sends SC to its sixteen-bit kernel.
    llr[1::2] *= rng.exponential(size=llr[1::2].shape) ** 3
    alone = nupga.Decoder(code, list_size)
    expected = [alone.decode(frame)[0].tolist() for frame in llr]
    assert expected[0] == bits[0].tolist()
    for result in on_every_target(lambda: nupga.Decoder(code, list_size).decode(llr)[0].tolist()):
        assert result == expected
