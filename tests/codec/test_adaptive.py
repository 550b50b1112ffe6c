from pathlib import Path

import numpy as np
import pytest
from gnuradio import nupga

import textbook

SHORT_CRC = nupga.design(320, 160, "crc11")


def chance_passes(channel):
    """Frames on which a wrong word of SC or of a short list passes the CRC. They come from millions
    at 3.5 dB, or 6 dB with fading, where a list of 32 fails once or twice in a million."""
    with np.load(Path(__file__).with_name("chance-passes.npz")) as stored:
        return np.unpackbits(stored[f"{channel}_payload"], axis=1), stored[f"{channel}_llr"]


def wrong(decoded, sent):
    return (decoded != sent).any(axis=1)


def test_a_long_crc_is_trusted_with_the_first_list_that_passes():
    code = nupga.design(200, 100, "crc24")
    _, llr = textbook.transmit(code, 200, 2, np.random.default_rng(1))
    bits, ok = nupga.Decoder(code, 1).decode(llr)
    for list_size in 4, 8, 32, 128:
        assert not ok.all()
        bits[~ok], ok[~ok] = nupga.Decoder(code, list_size).decode(llr[~ok])
    np.testing.assert_equal(nupga.Decoder(code, 128, True).decode(llr), (bits, ok))


@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
@pytest.mark.parametrize("scale", [np.int8(1), 1e-6, 0.37, 5e4])
def test_a_chance_pass_goes_on_to_a_longer_list(channel, scale):
    sent, llr = chance_passes(channel)
    llr = llr * scale
    bits, ok = nupga.Decoder(SHORT_CRC, 1).decode(llr)
    assert (ok & wrong(bits, sent)).mean() > 0.6
    assert wrong(nupga.Decoder(SHORT_CRC, 32, True).decode(llr)[0], sent).mean() < 0.1


@pytest.mark.parametrize("crc", ["crc6", "crc8"])
@pytest.mark.parametrize("rate_matching", ["shorten", "puncture", "extend"])
def test_a_short_crc_leaves_no_floor(crc, rate_matching):
    code = nupga.design(144, 64, crc, rate_matching=rate_matching)
    sent, llr = textbook.transmit(code, 20000, 2.5, np.random.default_rng(1))
    full, adaptive = (
        wrong(nupga.Decoder(code, 32, adaptive).decode(llr)[0], sent).sum()
        for adaptive in (False, True)
    )
    assert full > 30
    assert adaptive <= 1.1 * full


@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
def test_doubt_is_the_same_alone_in_a_batch_and_on_every_instruction_set(channel, on_every_target):
    # More noise spreads the margins to both sides of the limit.
    _, llr = chance_passes(channel)
    llr = np.tile(llr, (4, 1))
    llr = llr + np.random.default_rng(1).normal(0, 0.5, llr.shape)

    def decode():
        decoder = nupga.Decoder(SHORT_CRC, 32, True)
        batch = decoder.decode(llr)[0].tolist()
        assert [decoder.decode(frame)[0].tolist() for frame in llr] == batch
        return batch

    first, *others = on_every_target(decode)
    assert all(other == first for other in others)
