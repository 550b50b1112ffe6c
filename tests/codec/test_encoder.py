import numpy as np
import pytest
from gnuradio import nupga

import textbook


@pytest.mark.parametrize("seed", range(8))
def test_frames_match_the_generator_matrix(seed, on_every_target):
    rng = np.random.default_rng(seed)
    codes = [textbook.random_code(rng, most_levels=9) for _ in range(20)]
    payloads = [rng.integers(0, 2, (3, code.payload)) for code in codes]
    pairs = list(zip(codes, payloads, strict=True))
    expected = [[textbook.encode(code, row).tolist() for row in bits] for code, bits in pairs]
    for frames in on_every_target(lambda: [nupga.encode(*pair).tolist() for pair in pairs]):
        assert frames == expected


@pytest.mark.parametrize("frames", [1, 8, 9, 23])
def test_an_interleaved_batch_matches_the_generator_matrix(frames):
    rng = np.random.default_rng(frames)
    code = nupga.Code(
        mother_length=64,
        info_positions=range(40, 64),
        sent_positions=rng.permutation(64)[:61],
        extension_positions=[40, 41],
    )
    bits = rng.integers(0, 2, (frames, code.payload))
    assert nupga.encode(code, bits).tolist() == [textbook.encode(code, b).tolist() for b in bits]


# The check values for "123456789" in Greg Cook's catalogue of CRCs. CRC-32/CKSUM inverts its own.
@pytest.mark.parametrize(
    ("crc", "check"),
    [
        ("crc8", 0xF4),
        ("crc16", 0x31C3),
        ("crc24a", 0xCDE703),
        ("crc24b", 0x23EF52),
        ("crc32", 0x765E7680 ^ 0xFFFFFFFF),
    ],
)
def test_named_crcs_give_their_published_check_values(crc, check):
    width = int(crc[3:5])
    code = nupga.Code(
        mother_length=128, info_positions=range(56 - width, 128), crc=crc, systematic=True
    )
    sent = nupga.encode(code, np.unpackbits(np.frombuffer(b"123456789", np.uint8)))
    assert np.packbits(sent[-width:]).tobytes() == check.to_bytes(width // 8, "big")


@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint8, np.int64, np.float32])
@pytest.mark.parametrize("batch", [(), (0,), (5,), (2, 3)])
def test_any_dtype_stride_and_batch_shape(dtype, batch):
    code = nupga.design(200, 100)
    bits = np.random.default_rng(1).integers(0, 2, (*batch, 200)).astype(dtype)[..., ::2]
    sent = nupga.encode(code, bits)
    assert (sent.shape, sent.dtype) == ((*batch, 200), np.uint8)
    for index in np.ndindex(batch):
        assert sent[index].tolist() == textbook.encode(code, bits[index]).tolist()


@pytest.mark.parametrize("value", [np.uint8(2), np.uint8(129), -1, 256, 257, 0.5, np.nan])
@pytest.mark.parametrize("place", [0, 63, 99])
def test_bits_other_than_0_and_1_are_refused(value, place):
    bits = np.zeros((3, 100), np.asarray(value).dtype)
    bits[1, place] = value
    with pytest.raises(ValueError, match=rf"bits holds {value} at \[1, {place}\]"):
        nupga.encode(nupga.design(200, 100), bits)


def test_wrong_arguments_are_named():
    with pytest.raises(ValueError, match=r"shape \(99,\), but the code's payload is 100"):
        nupga.encode(nupga.design(200, 100), [0] * 99)
    with pytest.raises(TypeError, match="code is None"):
        nupga.encode(None, [0])
