import numpy as np
import pytest
from gnuradio import nupga

ALLOWED_LOSS_DB = 0.05


def frame_errors(decoder, code, ebn0_db, frames):
    """Every call sees the same payloads and noise, so that small differences show."""
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (frames, code.payload), dtype=np.uint8)
    noise = rng.standard_normal((frames, code.length), np.float32)
    sigma = np.float32((2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5)
    llr = nupga.encode(code, bits) * np.float32(2) - 1 + sigma * noise
    return (decoder.decode(llr)[0] != bits).any(axis=1).sum()


@pytest.mark.parametrize(
    ("length", "payload", "rate_matching", "list_size", "ebn0_db", "frames"),
    [
        (512, 32, "puncture", 1, 2.0, 3000),
        (1024, 128, "puncture", 1, 1.5, 2000),
        (320, 160, "shorten", 1, 2.3, 4000),
        (280, 128, "extend", 1, 2.2, 4000),
        (280, 64, "repeat", 1, 2.0, 4000),
        (512, 480, "shorten", 1, 6.0, 3000),
        (64, 48, "shorten", 1, 7.0, 30000),
        (8192, 4096, "shorten", 1, 1.4, 300),
        (4000, 16, "puncture", 1, 2.5, 800),
        (512, 32, "puncture", 8, 1.0, 1000),
        (320, 160, "shorten", 2, 1.7, 2000),
        (320, 160, "shorten", 8, 1.2, 1000),
        (280, 128, "extend", 4, 1.4, 2000),
        (280, 128, "extend", 16, 1.0, 800),
        (256, 240, "shorten", 8, 5.5, 2000),
        (200, 100, "shorten", 32, 1.0, 800),
        (100, 40, "puncture", 128, 0.8, 600),
        (100, 40, "puncture", 1024, -0.5, 150),
        (2048, 1024, "shorten", 8, 1.0, 200),
        (4000, 16, "puncture", 4, 1.5, 300),
    ],
)
def test_the_fast_decoder_loses_at_most_0_05_db(
    length, payload, rate_matching, list_size, ebn0_db, frames
):
    code = nupga.design(length, payload, rate_matching=rate_matching)
    reference = frame_errors(nupga.ReferenceDecoder(code, list_size), code, ebn0_db, frames)
    fast = frame_errors(nupga.Decoder(code, list_size), code, ebn0_db + ALLOWED_LOSS_DB, frames)
    assert 25 < reference < 0.7 * frames
    assert fast <= reference


def qam_llrs(sent, esn0_db, rng):
    """Max-log LLRs of Gray-coded 256-QAM, whose bits differ a hundredfold in strength."""
    labels = (np.arange(16) ^ np.arange(16) >> 1)[:, None] >> np.arange(4) & 1
    levels = (2 * np.arange(16) - 15) / 170**0.5
    symbols = levels[
        np.argsort(labels @ 2 ** np.arange(4))[sent.reshape(-1, 4) @ 2 ** np.arange(4)]
    ]
    noisy = symbols + rng.normal(0, (2 * 10 ** (esn0_db / 10)) ** -0.5, symbols.shape)
    distances = (noisy[:, None] - levels) ** 2
    llrs = [distances[:, bit == 0].min(1) - distances[:, bit == 1].min(1) for bit in labels.T]
    return np.transpose(llrs).reshape(sent.shape)


def uneven(weak_share, weak_db):
    """BPSK with a share of the bits so much weaker than the others."""

    def llrs(sent, esn0_db, rng):
        weak = np.random.default_rng(0).random(sent.shape[1]) < weak_share
        mean = 4 * 10 ** ((esn0_db + weak * weak_db) / 10)
        return mean * (2.0 * sent - 1) + (2 * mean) ** 0.5 * rng.standard_normal(sent.shape)

    return llrs


def rayleigh_llrs(sent, esn0_db, rng):
    mean = 4 * 10 ** (esn0_db / 10) * rng.exponential(size=sent.shape)
    return mean * (2.0 * sent - 1) + (2 * mean) ** 0.5 * rng.standard_normal(sent.shape)


@pytest.mark.parametrize("list_size", [1, 8])
@pytest.mark.parametrize(
    ("payload", "channel", "esn0_by_list_size"),
    [
        (235, qam_llrs, {1: 26, 8: 25.5}),
        (200, qam_llrs, {1: 22, 8: 21.5}),
        (230, rayleigh_llrs, {1: 13, 8: 12}),
        (190, uneven(0.5, -16), {1: 15.5, 8: 15}),
        (190, uneven(0.15, -20), {1: 5, 8: 4}),
        (128, uneven(0.3, -30), {1: 3.5, 8: 1}),
        (32, uneven(0.6, -30), {1: -2, 8: -3}),
    ],
    ids=["qam", "weaker qam", "rayleigh", "two levels", "notch", "jammed", "mostly jammed"],
)
def test_llrs_of_very_unequal_strength_lose_no_more(payload, channel, esn0_by_list_size, list_size):
    code, esn0_db = nupga.design(256, payload), esn0_by_list_size[list_size]
    bits = np.random.default_rng(1).integers(0, 2, (1500, payload), dtype=np.uint8)

    def errors(decoder, at_db):
        llr = channel(nupga.encode(code, bits), at_db, np.random.default_rng(2))
        return (decoder.decode(llr)[0] != bits).any(axis=1).sum()

    reference = errors(nupga.ReferenceDecoder(code, list_size), esn0_db)
    assert 10 < reference < 1300
    assert errors(nupga.Decoder(code, list_size), esn0_db + ALLOWED_LOSS_DB) <= reference
