"""5G NR codes against other people's vectors, which are not part of this repository."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._design.others import nr, nr_tables

FOLDER = Path(os.environ.get("NUPGA_NR_VECTORS", Path(__file__).parents[3] / "shared" / "nr"))
pytestmark = pytest.mark.skipif(
    not FOLDER.is_dir(), reason=f"no outside NR vectors in {FOLDER}: set NUPGA_NR_VECTORS"
)


def vectors(name):
    lines = (FOLDER / name).read_text().splitlines() if FOLDER.is_dir() else ["{}"]
    return pytest.mark.parametrize("vector", [json.loads(line) for line in lines])


def bits(text):
    return np.array(list(text), dtype=np.uint8)


@vectors("chain_vectors.jsonl")
def test_whole_chains(vector):
    sizes = vector["length"], vector["payload"]
    uplink = vector["channel"] == "uci"
    code = nupga.nr_uci(*sizes) if uplink else nupga.nr_dci(*sizes, vector["rnti"])
    assert np.array_equal(nupga.encode(code, bits(vector["bits"])), bits(vector["codeword"]))
    decoded, ok = nupga.Decoder(code).decode(2.0 * bits(vector["codeword"]) - 1)
    assert ok
    assert np.array_equal(decoded, bits(vector["bits"]))


@vectors("stage_vectors.jsonl")
def test_single_stages(vector):
    count, given = vector["K"], bits(vector["in"])
    if vector["kind"] == "polarencoder":
        layout = nr.rate_matching(vector["E"], count, 2 ** vector["nMax"])
        info_positions, checks = nr.source_positions(layout, count, 3 if count <= 25 else 0)
        code = nupga.Code(
            mother_length=layout.mother_length,
            info_positions=info_positions,
            parity_checks=checks,
            interleaver=nr.input_interleaver(count) if vector["iIL"] else (),
        )
        result = nupga.encode(code, given)
    else:
        result = given[nr.rate_matching(vector["E"], count, vector["N"]).sent]
        if vector["iBIL"]:
            result = result[nr.channel_interleaver(vector["E"])]
    assert np.array_equal(result, bits(vector["outd"]))


@pytest.mark.parametrize(
    ("table", "name"),
    [
        (nr_tables.RELIABILITY_ORDER, "reliability_1024.txt"),
        (nr_tables.INPUT_INTERLEAVER, "input_interleaver_164.txt"),
        (nr_tables.SUBBLOCK_ORDER, "subblock_interleaver_32.txt"),
    ],
)
def test_tables(table, name):
    assert np.array_equal(table, np.loadtxt(FOLDER / name))
