"""Arrays and arguments that are nearly right get advice that works."""

import warnings

import numpy as np
import pytest
from gnuradio import nupga

from flowgraphs import bpsk, random_bits

CODE = nupga.design(100, 40)
SENT = nupga.encode(CODE, random_bits(6, CODE.payload))


@pytest.mark.parametrize("method", ["decode", "decode_with_risk"])
@pytest.mark.parametrize("values", [1.0 * SENT, 0.1 + 0.8 * SENT[0], SENT.astype(int)])
def test_bits_and_probabilities_get_one_warning(method, values):
    decode = getattr(nupga.Decoder(CODE), method)
    with pytest.warns(UserWarning) as caught:
        decode(values)
        decode(values)
    [warning] = [one for one in caught if "no soft value is negative" in str(one.message)]
    assert warning.filename == __file__


@pytest.mark.parametrize("values", [bpsk(SENT), np.zeros(100), np.ones(100), np.full(100, np.nan)])
def test_soft_values_and_silence_get_none(values):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert nupga.Decoder(CODE).decode(values)[0].shape[-1] == 40


@pytest.mark.parametrize(
    ("shape", "ending"),
    [
        ((100, 6), "with llr.T"),
        ((2, 100, 3), "with numpy.moveaxis(llr, 1, -1)"),
        ((600,), "with reshape(-1, 100)"),
        ((6, 50), "use shape (..., 100)"),
    ],
)
def test_a_wrong_shape_gets_a_cure_that_keeps_the_frames_whole(shape, ending):
    with pytest.raises(ValueError) as caught:
        nupga.Decoder(CODE).decode(np.zeros(shape))
    assert str(caught.value).endswith(ending)


def test_so_does_the_encoder():
    with pytest.raises(ValueError, match=r"with bits\.T"):
        nupga.encode(CODE, np.zeros((40, 6)))


@pytest.mark.parametrize(
    ("crc", "message"),
    [
        (16, "looks like a width: use 'crc16'$"),
        (11, "use 'crc11', or '0xb' for that polynomial"),
        (12, "crc is 12, which looks like a width: use one of crc6"),
        (False, "crc is False: use None for no CRC"),
        (True, "crc is True: use None for no CRC, or a name"),
        (16.0, "crc is 16.0: use None"),
    ],
)
def test_a_crc_that_is_no_name_gets_the_name(crc, message):
    with pytest.raises((TypeError, ValueError), match=message):
        nupga.design(100, 40, crc=crc)
