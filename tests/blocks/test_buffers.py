"""Buffer limits never stop a block, and the verdicts do not shrink its batches."""

import numpy as np
import pytest
from gnuradio import nupga
from numpy.testing import assert_array_equal

from flowgraphs import bpsk, random_bits, record


@pytest.fixture(scope="module")
def code():
    return nupga.design(8192, 4096, rate_matching="shorten")


@pytest.mark.parametrize("limit", [1, 4096, 9000])
@pytest.mark.parametrize("make", [nupga.decoder_fb, nupga.reference_decoder_fb])
def test_a_decoder_with_verdicts_runs_under_any_limit(code, make, limit):
    bits, decoder = random_bits(5, code.payload), make(code, 1)
    decoder.set_max_output_buffer(limit)
    got, ok = record(bpsk(nupga.encode(code, bits)), decoder, outputs=2)
    assert_array_equal(got.items, bits.ravel())
    assert ok.items.tolist() == [1] * 5


@pytest.mark.parametrize(
    ("make", "dtype", "outputs"),
    [
        (nupga.encoder_bb, np.uint8, 1),
        (nupga.rate_matcher_bb, np.uint8, 1),
        (nupga.rate_recovery_ff, np.float32, 1),
        (lambda code: nupga.link_bb(code, 9.0, verdicts=True), np.uint8, 2),
    ],
)
def test_the_other_blocks_run_under_a_limit(code, make, dtype, outputs):
    items, block = np.ones(4 * code.length, dtype), make(code)
    block.set_max_output_buffer(4096)
    expected = record(items, make(code), outputs=outputs)[0].items
    assert expected.size
    assert_array_equal(record(items, block, outputs=outputs)[0].items, expected)


def test_the_verdicts_have_room_for_as_many_frames_as_the_bits():
    code = nupga.design(32768, 20000, rate_matching="shorten")
    decoder = nupga.decoder_fb(code, threads=4)
    record(np.ones(code.length, np.float32), decoder, outputs=2)
    assert decoder.min_output_buffer(1) == decoder.min_output_buffer(0) >= 120 * code.payload
