"""A variable that changes reaches its blocks, and a value that they refuse is only logged."""

import importlib.util
import sys
import types

import pytest

from grc.companion import (
    BLOCK_IDS,
    add_block,
    compile_flowgraph,
    errors,
    instantiate,
    new_flowgraph,
    platform,
    run_with_qt,
    terminate_ports,
)


def flowgraph_with(block_id, variables=(), **values):
    graph = new_flowgraph()
    for name, value in dict(variables).items():
        add_block(graph, "variable", id=name, value=value)
    if block_id != "nupga_code":
        add_block(graph, "nupga_code")
    block = add_block(graph, block_id, **values)
    terminate_ports(graph, block)
    return graph, block


@pytest.mark.parametrize("block_id", BLOCK_IDS)
def test_every_callback_is_written_by_the_one_mechanism(block_id):
    for template in platform().blocks[block_id].templates.get("callbacks") or ():
        assert template.startswith("<%! from gnuradio import nupga %>${ nupga._companion.")


@pytest.mark.parametrize(
    ("block_id", "setting", "good", "bad", "reason"),
    [
        ("nupga_decoder", "list_size", 16.0, 9, "list_size is 9"),
        ("nupga_link", "list_size", 16, 2.5, "list_size is 2.5"),
        ("nupga_link", "ebn0_db", 3.5, "high", "high"),
        ("nupga_awgn_channel", "rate", 0.25, 0, "rate is 0"),
        ("nupga_bpsk_demod", "ebn0_db", 3.5, -200, "ebn0_db is -200"),
        ("nupga_demodulator", "noise_variance", 0.5, -3, "noise_variance is -3"),
    ],
)
def test_a_refused_value_is_logged(block_id, setting, good, bad, reason, tmp_path, capfd):
    graph, block = flowgraph_with(block_id, {"slider": "8"}, **{setting: "slider"})
    program = instantiate(compile_flowgraph(graph, tmp_path))
    program.set_slider(good)
    program.set_slider(bad)
    assert getattr(getattr(program, block.name), setting)() == good
    assert reason in "".join(capfd.readouterr())


def test_a_callback_finds_attributes_and_keeps_keywords(tmp_path):
    variables = {"gain": "1 + 2j", "ndigits": "1"}
    graph, block = flowgraph_with(
        "nupga_awgn_channel", variables, ebn0_db="round(gain.imag, ndigits=ndigits)"
    )
    program = instantiate(compile_flowgraph(graph, tmp_path))
    program.set_gain(3.126j)
    assert getattr(program, block.name).ebn0_db() == 3.1
    program.set_ndigits(2)
    assert getattr(program, block.name).ebn0_db() == 3.13


def menus_that_take_text(block):
    parameters = block.params.values()
    return [p.key for p in parameters if p.options and not p.is_enum() and p.dtype != "bool"]


@pytest.mark.parametrize("block_id", BLOCK_IDS)
def test_the_qt_front_end_gets_no_menu_that_would_drop_typed_text(block_id, monkeypatch):
    block = flowgraph_with(block_id)[1]
    menus = menus_that_take_text(block)
    errors(block)
    assert menus_that_take_text(block) == menus
    monkeypatch.setitem(sys.modules, "gnuradio.grc.gui_qt", types.ModuleType("gui_qt"))
    errors(block)
    assert menus_that_take_text(block) == []


@pytest.mark.skipif(
    not importlib.util.find_spec("gnuradio.grc.gui_qt"), reason="this GRC has no Qt front end"
)
def test_the_real_qt_dialog_keeps_typed_text():
    run_with_qt("grc.qt_dialog_check")


@pytest.mark.parametrize("block_id", ["nupga_awgn_channel", "nupga_bpsk_demod"])
def test_a_block_that_is_set_by_es_n0_needs_no_code(block_id, tmp_path):
    graph = new_flowgraph()
    add_block(graph, "variable", id="level", value="3")
    block = add_block(graph, block_id, snr="esn0", esn0_db="level")
    terminate_ports(graph, block)
    program = instantiate(compile_flowgraph(graph, tmp_path))
    assert getattr(program, block.name).esn0_db() == 3
    program.set_level(5)
    assert getattr(program, block.name).esn0_db() == 5
