import tracemalloc

import numpy as np
import pytest
from gnuradio import nupga

import textbook


def as_bytes(llr, scale):
    return np.round(llr * scale).clip(-128, 127).astype(np.int8)


@pytest.mark.parametrize("list_size", [1, 8, 64])
def test_bytes_decode_as_equal_floats_do(list_size, on_every_target):
    rng = np.random.default_rng(list_size)
    for _ in range(40):
        code = textbook.random_code(rng, most_levels=9)
        _, llr = textbook.transmit(code, 40, rng.uniform(-2, 4), rng)
        llr[::4] *= rng.exponential(size=llr[::4].shape) ** 2
        # From nearly all zeros to nearly all saturated.
        soft = as_bytes(llr, 2 ** rng.uniform(-3, 9, (40, 1)))

        def decode(frames, code=code):
            return [part.tolist() for part in nupga.Decoder(code, list_size).decode(frames)]

        expected = decode(soft.astype(np.float32))
        for result in on_every_target(lambda frames=soft: decode(frames)):
            assert result == expected, code


def test_the_longest_frame_of_the_largest_bytes_decodes():
    code = nupga.design(65536, 30000, construction="pw")
    bits, ok = nupga.Decoder(code, 1).decode(np.full(65536, -128, np.int8))
    assert ok
    assert not bits.any()


def test_bytes_are_not_converted_first():
    code = nupga.design(1024, 128)
    bits, llr = textbook.transmit(code, 500, 6, np.random.default_rng(1))
    soft, decoder = as_bytes(llr, 16), nupga.Decoder(code, 1)
    tracemalloc.start()
    try:
        decoded = decoder.decode(soft)[0]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    np.testing.assert_array_equal(decoded, bits)
    assert peak < soft.nbytes
