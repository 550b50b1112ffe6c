"""Every block definition, with every option, gives a program that works."""

import pytest
from gnuradio import nupga
from gnuradio.nupga import _design
from gnuradio.nupga._code import crc

from grc.companion import (
    BLOCK_IDS,
    add_block,
    compile_flowgraph,
    errors,
    instantiate,
    new_flowgraph,
    platform,
    terminate_ports,
)

# Settings that reach other branches of a template, or show other options.
FURTHER_SETTINGS = {
    "nupga_fec_encoder": [{"copies": "4"}],
    "nupga_fec_decoder": [{"copies": "4"}],
    "nupga_encoder": [{"align_tag": "start", "length_tag": "packet_len"}],
    "nupga_decoder": [{"align_tag": "start", "length_tag": "packet_len", "threads": "2"}],
}


def flowgraph_with(block_id, **values):
    graph = new_flowgraph()
    block = add_block(graph, "nupga_code", **(values if block_id == "nupga_code" else {}))
    if block_id != "nupga_code":
        block = add_block(graph, block_id, **values)
    terminate_ports(graph, block)
    return graph, block


def every_option(block_id):
    """Yield each choice of each of the block's menus, and its defaults."""
    yield {}
    for parameter in platform().blocks[block_id].parameters_data:
        for option in parameter.get("options", ()):
            if str(option) != str(parameter.get("default")):
                yield {parameter["id"]: option}


@pytest.mark.parametrize("block_id", BLOCK_IDS)
def test_a_block_is_documented_and_in_a_folder_of_the_module(block_id):
    definition = platform().blocks[block_id]
    assert definition.category[:-1] == ["NUPGA Polar Codes"]
    assert len(definition.documentation[""]) > 40
    # It says which parameters can change.
    assert "while running" in definition.documentation[""].lower()


@pytest.mark.parametrize("block_id", [name for name in BLOCK_IDS if name != "nupga_code"])
def test_every_option_compiles_and_constructs(block_id, tmp_path):
    for values in [*every_option(block_id), *FURTHER_SETTINGS.get(block_id, [])]:
        graph, block = flowgraph_with(block_id, **values)
        top_block = instantiate(compile_flowgraph(graph, tmp_path))
        assert getattr(top_block, block.name) is not None
        for callback in block.get_callbacks():
            exec(callback, {**vars(top_block), "self": top_block, "nupga": nupga})


def code_of(folder, **values):
    """Return the code of a Polar Code block, once GRC and the compiled program agree on it."""
    graph, block = flowgraph_with("nupga_code", **values)
    code = getattr(instantiate(compile_flowgraph(graph, folder)), block.name)
    assert graph.namespace[block.name] == code
    return code


def test_every_design_option_gives_that_code(tmp_path):
    for values in every_option("nupga_code"):
        if {"source", "precoded_crc"} & set(values) or values.get("construction") in (
            "list",
            "file",
        ):
            continue
        if "pattern" in values:
            values["rate_matching"] = "shorten"
        words = ("rate_matching", "construction")
        if "modulation" in values:
            values["length"] = "336"
        arguments = {key: text if key in words else eval(text) for key, text in values.items()}
        assert code_of(tmp_path, **values) == nupga.design(
            **{"length": 320, "payload": 128} | arguments
        )


def test_an_order_comes_as_a_list_or_a_file(tmp_path):
    order = sorted(range(512), key=lambda position: (position.bit_count(), position))
    (tmp_path / "order.txt").write_text(str(order))
    expected = nupga.design(320, 128, construction=order)
    assert code_of(tmp_path, construction="list", order=str(order)) == expected
    assert code_of(tmp_path, construction="file", order_path=tmp_path / "order.txt") == expected


def test_a_wrong_code_shows_our_message_alone():
    [message] = errors(flowgraph_with("nupga_code", payload="400")[1]).split("\n")
    assert message.startswith("payload 400 + CRC 11")


def test_the_menus_offer_every_name():
    block = flowgraph_with("nupga_code")[1]
    menus = {name: {o.strip("'") for o in param.options} for name, param in block.params.items()}
    assert menus["rate_matching"] == set(_design.RATE_MATCHINGS)
    assert menus["pattern"] == set(_design.PATTERNS)
    assert menus["construction"] == {*_design.CONSTRUCTIONS, "list", "file"}
    assert menus["crc"] == {"None", *crc.POLYNOMIALS}


def test_every_source_gives_its_code(tmp_path):
    saved, frozen = nupga.design(77, 20), [0, 1, 2, 4]
    saved.save(tmp_path / "link.json")
    cases = [
        ({"source": "design", "design_esn0_db": "4"}, nupga.design(320, 128, design_esn0_db=4)),
        ({"source": "design", "pattern": "'pd'"}, nupga.design(320, 128)),
        ({"source": "file", "path": tmp_path / "link.json"}, saved),
        ({"source": "precoded"}, nupga.precoded(320, 128)),
        (
            {
                "source": "precoded",
                "for_list": "8",
                "precoded_crc": "'crc6'",
                "modulation": "'16qam'",
            },
            nupga.precoded(320, 128, 8, "crc6", "16qam"),
        ),
        ({"source": "pac", "length": "256"}, nupga.pac(256, 128)),
        ({"source": "nr_uci"}, nupga.nr_uci(320, 128)),
        ({"source": "nr_dci", "rnti": "17"}, nupga.nr_dci(320, 128, 17)),
        ({"source": "nr_bch"}, nupga.nr_bch()),
        ({"source": "gr_fec", "systematic": True}, nupga.from_gr_fec(8, frozen, systematic=True)),
        (
            {"source": "gr_fec", "frozen_values": "[0, 1, 0, 1]"},
            nupga.from_gr_fec(8, frozen, frozen_values=[0, 1, 0, 1]),
        ),
    ]
    menu = flowgraph_with("nupga_code")[1].params["source"].options
    assert {values["source"] for values, _ in cases} == set(menu)
    for values, expected in cases:
        assert code_of(tmp_path, **values) == expected


@pytest.mark.parametrize(
    ("block_id", "values", "reason"),
    [
        ("nupga_code", {"payload": "400"}, "400"),
        ("nupga_code", {"length": "70000"}, "65536"),
        ("nupga_code", {"crc": "'crc7'"}, "crc is 'crc7'"),
        ("nupga_code", {"source": "file"}, "Choose the code's file"),
        ("nupga_code", {"source": "file", "path": "missing.json"}, "missing.json"),
        ("nupga_encoder", {"code": "320"}, "ID of a Polar Code block"),
        ("nupga_encoder", {"code": "nupga.design(99, 9)", "packed": True}, "multiple of 8"),
        ("nupga_encoder", {"code": "nupga.design(99, 8)", "packed_output": True}, "multiple of 8"),
        ("nupga_decoder", {"list_size": "3"}, "power of two"),
        ("nupga_decoder", {"threads": "0"}, "Threads must"),
        ("nupga_decoder", {"code": "nupga.design(9, 3, None)", "adaptive": True}, "with a CRC"),
        ("nupga_reference_decoder", {"prune": "2"}, "Threshold must"),
        ("nupga_rate_matcher", {"code": "None"}, "ID of a Polar Code block"),
        ("nupga_rate_recovery", {"code": "None"}, "ID of a Polar Code block"),
        ("nupga_code", {"modulation": "'64qam'"}, "318 or 324"),
        ("nupga_modulator", {"modulation": "'8qam'"}, "Modulation must"),
        ("nupga_demodulator", {"noise_variance": "-3"}, "not dB"),
        ("nupga_fading_channel", {"dropouts": "20"}, "probability"),
        ("nupga_pdu_encoder", {"code": "nupga.design(99, 9)"}, "multiple of 8"),
        ("nupga_awgn_channel", {"rate": "0"}, "Rate is"),
        ("nupga_bpsk_demod", {"ebn0_db": "float('nan')"}, "Eb/N0 must"),
        ("nupga_bit_source", {"seed": "-1"}, "Seed must"),
        ("nupga_ber_sink", {"frame_bits": "0"}, "Frame Bits is"),
        ("nupga_ber_sink", {"max_errors": "-1"}, "A limit is"),
        ("nupga_link", {"list_size": "2048"}, "power of two"),
        ("nupga_fec_encoder", {"copies": "0"}, "Parallel Coders must"),
        ("nupga_fec_decoder", {"list_size": "0"}, "power of two"),
    ],
)
def test_a_wrong_parameter_turns_the_block_red_and_says_why(block_id, values, reason):
    assert reason in errors(flowgraph_with(block_id, **values)[1])
