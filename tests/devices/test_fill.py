"""burst_transmitter(fill=True): where its zeros go, and that they bring bursts through drivers."""

import numpy as np
import pytest
from gnuradio import blocks, gr, nupga
from gnuradio.filter import rational_resampler_ccc
from gnuradio.nupga._gnuradio.messages import fill

from devices import radios
from flowgraphs import Recorder, finish, wait_until
from packets.link import PDUS, end_messages, pdu, sent_by
from packets.test_scheduling import Valve, relock, restart


@pytest.fixture
def short_flush(monkeypatch):
    monkeypatch.setattr(fill, "FLUSH_SAMPLES", 50_000)


def bursts_in(output):
    return [(at, at + length) for at, key, length in output.tags if key == "packet_len"]


def test_zeros_go_between_bursts_and_never_inside_one(short_flush):
    messages = [pdu(bytes(size)) for size in (1, 2044, 300)]
    sender, graph = nupga.burst_transmitter(fill=True), gr.top_block()
    valve = Valve(np.complex64, 0)
    graph.connect(sender, valve)
    output = Recorder(graph, valve)
    graph.start()
    for message in messages:
        sender.post(PDUS, message)
        valve.allowed += 200_000
        wait_until(lambda: valve.passed == valve.allowed)
    end_messages(sender)
    valve.allowed = 10**9
    graph.wait()
    samples = output.items
    for (start, end), message in zip(bursts_in(output), messages, strict=True):
        alone = sent_by(nupga.burst_transmitter(), [message]).items
        assert np.array_equal(samples[start:end], alone)
        samples[start:end] = 0
    assert not samples.any()
    assert len(samples) - end >= 50_000


@pytest.mark.parametrize("interrupt", [lambda graph: None, restart, relock])
def test_a_new_burst_finds_at_most_32768_zeros_ahead(interrupt):
    sender, graph = nupga.burst_transmitter(50, fill=True), gr.top_block()
    valve = Valve(np.complex64, 0)
    graph.connect(sender, valve)
    output = Recorder(graph, valve)
    graph.start()
    interrupt(graph)
    wait_until(lambda: sender.nitems_written(0) > 32_000)
    sender.post(PDUS, pdu(b"new"))
    valve.allowed = 100_000
    wait_until(lambda: bursts_in(output))
    graph.stop()
    graph.wait()
    assert bursts_in(output)[0][0] <= 32768


def test_zeros_flow_while_an_acknowledgement_is_awaited(short_flush):
    sender = nupga.burst_transmitter(packet_format=2, rounds=2, ack_timeout=0.05, fill=True)
    graph, throttle = gr.top_block(), blocks.throttle(gr.sizeof_gr_complex, 2e6)
    graph.connect(sender, throttle)
    output = Recorder(graph, throttle)
    sender.post(PDUS, pdu(b"unanswered"))
    end_messages(sender)
    finish(graph)
    (_, first_end), (second_start, second_end) = bursts_in(output)
    assert second_start > first_end
    assert len(output.items) - second_end >= 50_000


def test_a_slow_device_is_flushed_for_a_limited_time(monkeypatch):
    monkeypatch.setattr(fill, "FLUSH_SECONDS", 0.1)
    sender, graph = nupga.burst_transmitter(fill=True), gr.top_block()
    throttle = blocks.throttle(gr.sizeof_gr_complex, 300e3)
    graph.connect(sender, throttle)
    output = Recorder(graph, throttle)
    sender.post(PDUS, pdu(b"slow"))
    end_messages(sender)
    finish(graph)
    assert bursts_in(output)[0][1] < len(output.items) < fill.FLUSH_SAMPLES


@pytest.mark.parametrize("piece", [32768, 100_000])
def test_a_reader_of_large_pieces_gets_them_and_can_end_the_flowgraph(piece):
    """gr-iio's Pluto sink reads so."""
    graph, head = gr.top_block(), blocks.head(gr.sizeof_gr_complex, 3 * piece)
    head.set_output_multiple(piece)
    graph.connect(nupga.burst_transmitter(fill=True), head)
    output = Recorder(graph, head)
    finish(graph)
    assert len(output.items) == 3 * piece


def test_fill_is_a_flag():
    with pytest.raises(TypeError, match="fill is"):
        nupga.burst_transmitter(fill="no")


@pytest.mark.parametrize("driver", ["hackrf", "plutosdr", "lime"])
@pytest.mark.parametrize("filled", [False, True])
def test_a_last_packet_leaves_a_device_only_with_fill(driver, filled, tmp_path):
    sender, graph = nupga.burst_transmitter(2, fill=filled), gr.top_block()
    graph.connect(sender, radios.sink(driver, tmp_path / "air", speed=20))
    sender.post(PDUS, pdu(b"lone"))
    end_messages(sender)
    finish(graph)
    burst = sent_by(nupga.burst_transmitter(2), [pdu(b"lone")]).items
    whole = (burst.view(np.float32) * 127).astype(np.int8).tobytes()
    assert (whole in (tmp_path / "air").read_bytes()) == filled


def test_lone_packets_arrive_one_by_one_while_the_flowgraph_runs(tmp_path):
    sender, receiver = nupga.burst_transmitter(fill=True), nupga.burst_receiver()
    graph = gr.top_block()
    graph.connect(sender, radios.sink("plutosdr", tmp_path / "air", speed=4))
    graph.connect(radios.source(tmp_path / "air"), receiver)
    graph.start()
    for count in (1, 2, 3):
        sender.post(PDUS, pdu(b"lone"))
        wait_until(lambda count=count: receiver.packets() == count)
    graph.stop()
    graph.wait()
    assert receiver.failed() == 0


def test_a_last_packet_crosses_resamplers(tmp_path):
    sender, receiver = nupga.burst_transmitter(fill=True), nupga.burst_receiver()
    up, down = rational_resampler_ccc(2, 1), rational_resampler_ccc(1, 2)
    graph = gr.top_block()
    graph.connect(sender, up, radios.sink("hackrf", tmp_path / "air", 2e6, speed=10))
    graph.connect(radios.source(tmp_path / "air", 2e6), down, receiver)
    sender.post(PDUS, pdu(b"lone"))
    end_messages(sender)
    graph.start()
    wait_until(lambda: receiver.packets() == 1)
    graph.stop()
    graph.wait()
