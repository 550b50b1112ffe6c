"""Input that is not centred on zero gets one line in the log, and soft values get none."""

import numpy as np
import pytest
from gnuradio import fec, nupga

from flowgraphs import bpsk, random_bits, through

CODE = nupga.design(320, 160)
SENT = nupga.encode(CODE, random_bits(400, CODE.payload))
BYTES = np.clip(128 + 40 * bpsk(SENT, 0.5), 0, 255).astype(np.uint8)
DECODERS = {
    "block": lambda: nupga.decoder_fb(CODE),
    "reference": lambda: nupga.reference_decoder_fb(CODE, 1),
    "fecapi": lambda: fec.extended_decoder([nupga.fec_decoder(CODE)], None),
}


@pytest.mark.parametrize("name", DECODERS)
@pytest.mark.parametrize(
    ("values", "cure"),
    [(SENT, "2 * bit - 1"), (BYTES, "subtract 128"), (BYTES.view(np.int8), "UChar To Float")],
    ids=["bits", "unsigned", "read as signed"],
)
def test_the_cure_is_logged_once(name, values, cure, capfd):
    silence = np.zeros((50, CODE.length))
    through(np.vstack([silence, values]).astype(np.float32), DECODERS[name]())
    assert "".join(capfd.readouterr()).count(cure) == 1


@pytest.mark.parametrize(
    "values",
    [bpsk(SENT), bpsk(SENT, 3), BYTES - 128.0, np.vstack([0 * SENT, bpsk(SENT)])],
    ids=["clean", "drowned", "whole numbers", "after silence"],
)
def test_soft_values_log_nothing(values, capfd):
    through(values.astype(np.float32), nupga.decoder_fb(CODE))
    assert "soft value" not in "".join(capfd.readouterr())
