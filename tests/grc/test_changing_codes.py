"""A Polar Code that depends on a variable changes all the blocks that name it."""

import itertools

import pytest
from gnuradio import nupga

from flowgraphs import wait_until
from grc.companion import (
    ROOT,
    add_block,
    compile_flowgraph,
    instantiate,
    new_flowgraph,
    platform,
    terminate_ports,
)


def link_with(folder, rate="nupga_code_0", between=(), code=None, **coders):
    """The tutorial's link. Its variables have the names of design()'s arguments."""
    graph = new_flowgraph()
    variables = {"length": 320, "payload": 128, "rate_matching": "'auto'", "crc": "'crc11'"}
    for name, value in variables.items():
        add_block(graph, "variable", id=name, value=value)
    add_block(graph, "nupga_code", **{name: name for name in variables}, **code or {})
    add_block(graph, "variable", id="rate", value="nupga_code_0.rate")
    bits = add_block(graph, "nupga_bit_source")
    is_qam = "modulation" in (code or {})
    chain = [
        bits,
        add_block(graph, "nupga_encoder", id="encoder", **coders),
        add_block(graph, "nupga_modulator" if is_qam else "nupga_bpsk_mod"),
        add_block(
            graph,
            "nupga_awgn_channel",
            id="channel",
            ebn0_db="7" if is_qam else "20",
            rate=rate,
            type="complex" if is_qam else "float",
        ),
        *(add_block(graph, block_id, type="float") for block_id in between),
        add_block(graph, "nupga_demodulator" if is_qam else "nupga_bpsk_demod"),
        add_block(graph, "nupga_decoder", id="decoder", list_size="2", **coders),
    ]
    sink = add_block(graph, "nupga_ber_sink", id="sink", **coders)
    graph.rewrite()
    for first, second in itertools.pairwise(chain):
        graph.connect(first.sources[0], second.sinks[0])
    graph.connect(bits.sources[0], sink.sinks[0])
    graph.connect(chain[-1].sources[0], sink.sinks[1])
    return instantiate(compile_flowgraph(graph, folder))


@pytest.fixture
def running():
    links = []

    def start(link):
        links.append(link)
        link.start()
        wait_until(link.sink.frames)
        return link

    yield start
    for link in links:
        link.stop()
        link.wait()


@pytest.mark.parametrize("rate", ["nupga_code_0", "nupga_code_0.rate", "rate"])
def test_the_whole_link_follows_its_sliders(rate, tmp_path, running):
    link = running(link_with(tmp_path, rate))
    link.set_length(333.0)
    link.set_rate_matching("puncture")
    link.set_crc("crc6")
    link.set_payload(101)
    wait_until(lambda: link.sink.frame_bits() == 101)
    assert link.decoder.code() == nupga.design(333, 101, "crc6", "puncture")
    assert link.channel.rate() == link.rate == 101 / 333
    assert link.sink.frame_errors() == 0


@pytest.mark.parametrize(("payload", "reason"), [(400, "payload 400"), (101, "not whole bytes")])
def test_a_size_that_does_not_fit_is_logged_once_and_the_old_code_stays(
    payload, reason, tmp_path, running, capfd
):
    link = running(link_with(tmp_path, "rate", packed=True))
    link.set_payload(payload)
    assert link.nupga_code_0 == link.encoder.code() == nupga.design(320, 128)
    assert link.channel.rate() == 128 / 320
    assert "".join(capfd.readouterr()).count(reason) == 1
    link.set_payload(64)
    wait_until(lambda: link.sink.frame_bits() == 64)
    assert link.sink.frame_errors() == 0


def test_a_decoder_that_no_tag_reaches_follows_the_variable(tmp_path, running):
    link = running(link_with(tmp_path, between=["blocks_tag_gate"]))
    link.set_payload(64)
    assert link.decoder.code() == nupga.design(320, 64)


def test_the_channel_counts_the_bits_of_the_codes_modulation(tmp_path, running):
    link = running(link_with(tmp_path, code={"modulation": "'16qam'"}))
    wait_until(lambda: link.sink.frames() > 2000)
    assert link.channel.rate() == 4 * 128 / 320
    assert link.sink.fer() < 2e-3


def test_the_rate_matching_example_follows_its_code(tmp_path, running):
    graph = platform().make_flow_graph(ROOT / "examples/separate_rate_matching.grc")
    add_block(graph, "variable", id="length", value="320")
    graph.get_block("code").params["length"].set_value("length")
    graph.get_block("ebn0_db").params["value"].set_value("20")
    graph.get_block("ber_sink").params["max_frames"].set_value("0")
    link = instantiate(compile_flowgraph(graph, tmp_path))
    link.sink = link.ber_sink
    running(link).set_length(1000)
    wait_until(lambda: link.decoder.code() == link.code.mother)
    frames = link.sink.frames()
    wait_until(lambda: link.sink.frames() > frames + 100)
    assert (link.code.length, link.sink.frame_errors()) == (1000, 0)


@pytest.mark.parametrize("block_id", ["nupga_link", "nupga_pdu_encoder", "nupga_pdu_decoder"])
def test_the_other_blocks_follow_a_slider(block_id, tmp_path):
    graph = new_flowgraph()
    add_block(graph, "variable", id="length", value="320")
    add_block(graph, "nupga_code", length="length")
    terminate_ports(graph, add_block(graph, block_id, id="follower"))
    program = instantiate(compile_flowgraph(graph, tmp_path))
    program.set_length(400)
    assert program.follower.code() == nupga.design(400, 128)
