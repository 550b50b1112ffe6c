"""The radio example and the Qt examples do what they show."""

import runpy
import subprocess
import sys

import numpy as np
import pytest

from flowgraphs import PATIENCE_SECONDS, finish
from grc.companion import ROOT, compile_flowgraph, platform, run_with_qt


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    """Compiles an example into a folder where its embedded blocks can be imported."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    return lambda name: compile_flowgraph(
        platform().make_flow_graph(ROOT / "examples" / f"{name}.grc"), tmp_path
    )


def test_a_file_crosses_the_radio_link_byte_for_byte(compiled, tmp_path):
    data = np.random.default_rng(0).bytes(20_321)
    (tmp_path / "sent").write_bytes(data)
    command = [sys.executable, compiled("radio_link"), "--in-file", "sent", "--out-file", "got"]
    output = subprocess.check_output(command, text=True, timeout=PATIENCE_SECONDS)
    assert (tmp_path / "got").read_bytes() == data
    assert "21 of 21 packets arrived" in output


@pytest.mark.parametrize(("settings", "delivered"), [({"esn0_db": 3}, 0), ({"esn0_db": 13}, 10)])
def test_the_radio_link_needs_far_more_signal_uncoded(tmp_path, monkeypatch, settings, delivered):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sent").write_bytes(bytes(10_000))
    graph = platform().make_flow_graph(ROOT / "examples/radio_link.grc")
    # The flush would only take time.
    graph.get_block("transmitter").params["fill"].set_value("False")
    make_link = runpy.run_path(str(compile_flowgraph(graph, tmp_path)))["radio_link"]
    link = make_link(in_file="sent", rate=1, list_size=1, **settings)
    finish(link)
    assert (link.receiver.packets(), link.receiver.failed()) == (delivered, 10 - delivered)


@pytest.mark.parametrize("name", ["dashboard", "ber_curves", "below_the_noise"])
def test_a_qt_example_shows_true_figures(compiled, name):
    run_with_qt("packets.qt_checks", compiled(name))
