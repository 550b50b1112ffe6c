"""A file crosses the device blocks of examples/radio_link.grc: a HackRF and an RTL-SDR."""

import runpy

import numpy as np
import pytest

from devices import radios
from flowgraphs import wait_until
from grc.companion import ROOT, compile_flowgraph, platform


@pytest.mark.parametrize(("size", "ppm"), [(35_149, 20), (5, -95)])
def test_a_file_arrives_whole(size, ppm, tmp_path):
    sent, got, air = (tmp_path / name for name in ("sent", "got", "air"))
    sent.write_bytes(np.random.default_rng(0).bytes(size))
    graph = platform().make_flow_graph(ROOT / "examples/radio_link.grc")
    graph.get_block("channel").state = "disabled"
    for name, settings in (("device_sink", {"speed": 10}), ("device_source", {"ppm": ppm})):
        block = graph.get_block(name)
        block.state = "enabled"
        block.params["dev_args"].set_value(repr(radios.device_arguments(air, **settings)))
    make_link = runpy.run_path(str(compile_flowgraph(graph, tmp_path)))["radio_link"]
    link = make_link(in_file=str(sent), out_file=str(got))
    link.start()
    try:
        wait_until(lambda: got.stat().st_size >= size)
    finally:
        link.stop()
        link.wait()
    assert got.read_bytes() == sent.read_bytes()
    assert link.receiver.failed() == 0
