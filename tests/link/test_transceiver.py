"""burst_transceiver in flowgraphs."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, channels, gr, nupga
from gnuradio.nupga._gnuradio.messages.transceiver import clock

from flowgraphs import Recorder, finish, wait_until
from link.bench import End, joined
from link.ether import SAMPLE_RATE, Ether
from modem.link import received
from packets.link import PDUS, end_messages

pytestmark = pytest.mark.usefixtures("no_device_to_flush")


def payloads(*sizes, seed=0):
    random = np.random.default_rng(seed)
    return [random.bytes(size) for size in sizes]


def pair(graph, **options):
    return End(graph, 1, 2, **options), End(graph, 2, 1, **options)


def run_until(graph, condition):
    graph.start()
    try:
        wait_until(condition)
    finally:
        graph.stop()
        graph.wait()


def settled(end, count):
    status = end.block.status()
    return status["delivered"] + status["given_up"] >= count


@pytest.mark.parametrize(("esn0_db", "modulation"), [(-4, "bpsk"), (3, "qpsk"), (15, "16qam")])
def test_pdus_cross_both_ways_at_a_rate_that_suits(esn0_db, modulation):
    graph = gr.top_block()
    one, two = ends = pair(graph)
    ether = joined(graph, ends, Ether(2, esn0_db))
    there, back = payloads(2037, 0, 1, 1500, *[100] * 10), payloads(*[200] * 10, seed=1)
    one.send(there)
    two.send(back)
    run_until(graph, lambda: settled(one, len(there)) and settled(two, len(back)))
    assert (two.got(1), one.got(2)) == (there, back)
    reports = [
        (each["index"], each["outcome"], bytes(data)) for each, data in one.messages("reports")
    ]
    assert reports == [(index, "delivered", data) for index, data in enumerate(there)]
    assert ether.overlap
    status = one.block.status()
    assert modulation in {metadata["modulation"] for metadata, _ in two.messages("pdus")}
    assert [status["snr_out_db"], status["snr_in_db"]] == pytest.approx([esn0_db] * 2, abs=2.5)
    assert (status["waiting"], status["delivered"], status["received"]) == (0, 14, 10)
    assert one.messages("status")[-1].keys() <= status.keys()
    assert "0 waiting, 14 delivered" in one.block.summary()


def test_two_stock_channels_carry_a_finite_source_once_and_the_flowgraph_ends():
    graph = gr.top_block()
    one, two = pair(graph, modulation="qpsk", rate=0.5)
    graph.connect(one.block, channels.channel_model(0.01), two.block)
    graph.connect(two.block, channels.channel_model(0.01), one.block)
    heard = blocks.tag_debug(8, "", "packet_len")
    heard.set_display(False)
    heard.set_save_all(True)
    graph.connect(one.block, heard)
    one.send(sent := payloads(*[500] * 30))
    end_messages(one.block)
    finish(graph)
    assert (two.got(1), one.outcomes()) == (sent, ["delivered"] * 30)
    assert sum(pmt.to_long(tag.value) > 8000 for tag in heard.current_tags()) == 30


def test_three_deaf_stations_share_a_frequency():
    graph = gr.top_block()
    ends = [End(graph, address, address % 3 + 1, half_duplex=True) for address in (1, 2, 3)]
    ether = joined(graph, ends, Ether(3, 8, one_frequency=True))
    sent = [payloads(*[400] * 20, seed=seed) for seed in range(3)]
    for end, own in zip(ends, sent, strict=True):
        end.send(own)
    run_until(graph, lambda: all(settled(end, 20) for end in ends))
    assert [ends[address % 3].got(address) for address in (1, 2, 3)] == sent
    assert [len(end.messages("pdus")) for end in ends] == [20] * 3
    assert ether.overlap


def test_a_broadcast_reaches_the_others_and_its_echo_is_ignored():
    graph = gr.top_block()
    ends = [End(graph, address, 9) for address in (1, 2, 3)]
    joined(graph, ends, Ether(3, 10, echo=1))
    ends[0].send([b"to all"], destination=255)
    end_messages(ends[0].block)
    finish(graph)
    assert [end.got(1) for end in ends] == [[], [b"to all"], [b"to all"]]
    assert ends[1].messages("pdus")[0][0]["broadcast"]
    assert ends[0].outcomes() == ["broadcast"]


def test_a_station_far_off_centre_is_heard_with_a_frequency_offset():
    graph = gr.top_block()
    one, two = End(graph, 1, 255), End(graph, 2, 1, frequency_offset=25e3)
    graph.connect(blocks.null_source(8), one.block)
    turn = blocks.rotator_cc(2 * np.pi * 25e3 / SAMPLE_RATE)
    graph.connect(one.block, turn, two.block, blocks.null_sink(8))
    one.send([b"off centre"])
    end_messages(one.block)
    finish(graph)
    assert two.got(1) == [b"off centre"]


def alone(graph, silence, **options):
    end = End(graph, 1, 2, **options)
    graph.connect(*silence, end.block, blocks.null_sink(8))
    return end


def test_every_pdu_that_cannot_arrive_is_reported_and_logged(capfd):
    graph = gr.top_block()
    end = alone(graph, [blocks.null_source(8)], patience=1, max_queue=2)
    end.send([bytes(2038)])
    for destination in (1, 256, "two"):
        end.send([b"x"], destination=destination)
    end.block.post(PDUS, pmt.cons(pmt.PMT_NIL, pmt.init_f32vector(1, [1])))
    end.block.post(PDUS, pmt.PMT_T)
    end.send([b"a", b"b", b"c"])
    end_messages(end.block)
    finish(graph)
    assert end.outcomes() == [*["bad_pdu"] * 5, "queue_full", "no_answer", "no_answer"]
    log = "".join(capfd.readouterr())
    assert all(words in log for words in ("up to 2037", "is 256", "raise max_queue", "patience"))


@pytest.mark.parametrize("fills", [True, False])
@pytest.mark.parametrize("is_stopped", [True, False])
def test_what_waits_at_the_end_is_reported(fills, is_stopped):
    graph = gr.top_block()
    silence = [blocks.null_source(8), blocks.head(8, 2**60 if is_stopped else 100_000)]
    end = alone(graph, silence, fill=fills, patience=1e9)
    end.send([b"a", b"b"])
    if is_stopped:
        run_until(graph, lambda: end.block.status()["waiting"] == 2)
    else:
        finish(graph)
    assert end.outcomes() == ["stopped"] * 2


def test_the_link_goes_on_after_the_flowgraph_is_locked():
    graph = gr.top_block()
    one, two = ends = pair(graph)
    joined(graph, ends, Ether(2, 10))
    one.send([b"before"])
    graph.start()
    wait_until(lambda: settled(one, 1))
    graph.lock()
    graph.unlock()
    one.send([b"after"])
    wait_until(lambda: settled(one, 2))
    graph.stop()
    graph.wait()
    assert two.got(1) == [b"before", b"after"]


def test_without_samples_the_wall_clock_ends_the_wait(monkeypatch, capfd):
    monkeypatch.setattr(clock, "_STALL_SECONDS", 0.01)
    graph = gr.top_block()
    one, two = pair(graph, fill=False)
    graph.connect(one.block, two.block, one.block)
    one.send(sent := payloads(2000, 2000, 2000))
    run_until(graph, lambda: settled(one, 3))
    assert two.got(1) == sent
    assert "no samples have come in" in "".join(capfd.readouterr())


def test_without_fill_bursts_are_tagged_for_a_uhd_sink_and_have_no_time():
    graph = gr.top_block()
    end = End(graph, 1, 255, fill=False, length_tag="burst")
    graph.connect(blocks.null_source(8), end.block)
    output = Recorder(graph, end.block)
    end.send([b"timed"], tx_time=(7, 0.25))
    end.send([b"not timed"])
    end_messages(end.block)
    finish(graph)
    first, second = (value for _, key, value in output.tags if key == "burst")
    assert [(offset, key) for offset, key, _ in output.tags] == [
        *((0, "burst"), (0, "tx_sob"), (first - 1, "tx_eob")),
        *((first, "burst"), (first, "tx_sob"), (first + second - 1, "tx_eob")),
    ]
    assert [bytes(burst.payload)[7:] for burst in received(output.items, 2)] == [
        b"timed",
        b"not timed",
    ]
    assert end.messages("reports")[0][0]["tx_time"] == (7, 0.25)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("sample_rate", 0),
        ("symbol_rate", 150e3),
        ("symbol_rate", "1k"),
        ("address", 255),
        ("peer", 1),
        ("peer", None),
        ("modulation", "8psk"),
        ("rate", 0.1),
        ("max_offset_hz", 1e6),
        ("patience", float("nan")),
        ("max_queue", 0),
        ("half_duplex", "yes"),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises((TypeError, ValueError), match=f"{name} is .*: "):
        nupga.burst_transceiver(**{"sample_rate": SAMPLE_RATE, "symbol_rate": 50e3, name: value})


def test_the_advice_on_a_missed_signal_names_the_transceivers_own_argument(capfd):
    transmitter = nupga.burst_transmitter()
    station = nupga.burst_transceiver(1e6, 250e3, fill=False)
    graph = gr.top_block()
    off_carrier = channels.channel_model(0.01, frequency_offset=0.1 / 4)
    graph.connect(transmitter, off_carrier, station, blocks.null_sink(8))
    for data in payloads(*[1000] * 10):
        transmitter.post(PDUS, pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(data), list(data))))
    end_messages(transmitter)
    finish(graph)
    assert "use max_offset_hz=0.1" in "".join(capfd.readouterr())
