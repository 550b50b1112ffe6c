"""The packet blocks when their flowgraph stalls, restarts or has odd buffers."""

import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, digital, gr, nupga

from flowgraphs import Recorder, finish, source, wait_until
from packets.link import PDUS, end_messages, pdu, sent_by, stored, symbols_of

PASSED = 300
SENDERS = pytest.mark.parametrize("make", [nupga.packet_encoder, nupga.burst_transmitter])


class Valve(gr.basic_block):
    """Passes `allowed` items in all, and then stalls its source."""

    def __init__(self, item_type, allowed):
        super().__init__("valve", [item_type], [item_type])
        self.allowed, self.passed = allowed, 0

    def forecast(self, noutput_items, ninputs):
        return [1]

    def general_work(self, input_items, output_items):
        count = min(len(input_items[0]), len(output_items[0]), self.allowed - self.passed)
        output_items[0][:count] = input_items[0][:count]
        self.consume_each(count)
        self.passed += count
        return count


class Stall:
    """A running sender whose reader is stuck in the middle of the first packet."""

    def __init__(self, sender, packets, size=2044):
        sender.set_min_output_buffer(0, 1 if size > 1 else 10_000)
        self.graph, self.valve = gr.top_block(), Valve(*sender.out_sig(), PASSED)
        self.graph.connect(sender, self.valve)
        self.output = Recorder(self.graph, self.valve)
        for _ in range(packets):
            sender.post(PDUS, pdu(bytes(size), rate=0.25))
        self.graph.start()
        wait_until(lambda: len(self.output.items) == PASSED)

    def release(self, sender):
        self.valve.allowed = 10**9
        end_messages(sender)
        self.graph.wait()
        lengths = [(at, value) for at, key, value in self.output.tags if key == "packet_len"]
        return self.output.items, lengths


def restart(graph):
    graph.stop()
    graph.wait()
    graph.start()


def relock(graph):
    graph.lock()
    graph.unlock()


@SENDERS
@pytest.mark.parametrize("interrupt", [restart, relock])
@pytest.mark.parametrize("size", [1, 2044], ids=["all in the buffer", "half written"])
def test_an_interrupted_sender_goes_on_with_the_first_packet_not_read(make, interrupt, size):
    sender = make()
    stall = Stall(sender, 3, size)
    interrupt(stall.graph)
    items, lengths = stall.release(sender)
    length = lengths[0][1]
    assert lengths[1:] == [(0, length), (length, length), (2 * length, length)]
    assert np.array_equal(items[PASSED:], np.tile(items[-length:], 3))
    assert sender.packets() == 3


@pytest.mark.parametrize("interrupt", [restart, relock])
def test_a_burst_that_has_arrived_is_not_sent_again(interrupt):
    graph, sender, receiver = gr.top_block(), nupga.burst_transmitter(), nupga.burst_receiver()
    graph.connect(sender, receiver)
    graph.start()
    for count in (1, 2, 3):
        sender.post(PDUS, pdu(b"once"))
        wait_until(lambda count=count: receiver.packets() >= count)
        interrupt(graph)
    end_messages(sender)
    graph.wait()
    assert (receiver.packets(), receiver.failed()) == (3, 0)


@SENDERS
def test_a_sender_that_ends_before_its_reader_has_nothing_left_to_send(make):
    sender = make()
    stall = Stall(sender, 3, size=1)
    stopped, stop = threading.Event(), sender.stop
    sender.stop = lambda: (stop(), stopped.set())[0]
    end_messages(sender)
    wait_until(stopped.is_set)
    assert (len(stall.release(sender)[1]), sender.queued()) == (3, 0)


def test_the_buffer_holds_the_longest_packet_in_a_second_run_too():
    encoder, graph = nupga.packet_encoder(0.25), gr.top_block()
    repack = blocks.repack_bits_bb(1, 8, "packet_len", False, gr.GR_MSB_FIRST)
    graph.connect(encoder, repack)
    output = Recorder(graph, repack)
    for _ in range(2):
        encoder.post(PDUS, pdu(bytes(2044)))
        end_messages(encoder)
        finish(graph)
    assert len(output.items) == 2 * 65920 // 8


def test_a_tagged_stream_block_outlives_a_restart_with_a_backlog():
    encoder, graph = nupga.packet_encoder(), gr.top_block()
    tagged, valve = blocks.tagged_stream_mux(1, "packet_len"), Valve(np.uint8, PASSED)
    graph.connect(encoder, tagged, valve)
    output = Recorder(graph, valve)
    for size in range(500, 540):
        encoder.post(PDUS, pdu(bytes(size)))
    graph.start()
    wait_until(lambda: tagged.min_noutput_items() > 1)
    restart(graph)
    valve.allowed = 10**9
    end_messages(encoder)
    graph.wait()
    assert output.tags[-1][2] == len(symbols_of(bytes(539)))


@SENDERS
def test_a_full_queue_drops_counts_and_logs_sparingly(make, capfd):
    sender = make(max_queue=5)
    stall = Stall(sender, 1)
    for _ in range(305):
        sender.post(PDUS, pdu(b"more"))
    wait_until(lambda: sender.dropped() == 300)
    assert sender.queued() == 5
    _, lengths = stall.release(sender)
    assert (len(lengths), sender.queued(), sender.rejected()) == (6, 0, 0)
    assert "".join(capfd.readouterr()).count("raise max_queue") == 3


@SENDERS
@pytest.mark.parametrize("max_queue", [0, -1, 2.5, None])
def test_a_bad_queue_limit_is_refused(make, max_queue):
    with pytest.raises((TypeError, ValueError), match="max_queue is"):
        make(max_queue=max_queue)


def test_a_restarted_decoder_forgets_the_packet_that_was_cut_off():
    decoder, store = nupga.packet_decoder(), blocks.message_debug()
    graph, symbols = gr.top_block(), source(symbols_of(bytes(600))[:2000])
    graph.connect(symbols, decoder)
    graph.msg_connect(decoder, "pdus", store, "store")
    finish(graph)
    symbols.set_data(symbols_of(b"anew").tolist())
    finish(graph)
    assert [pmt.to_python(pmt.car(message))["offset"] for message in stored(store)] == [0]
    assert decoder.failed() == 0


@pytest.mark.parametrize("bursts", [False, True])
def test_an_unlocked_receiver_keeps_its_half_of_a_packet(bursts):
    sender = nupga.burst_transmitter() if bursts else nupga.packet_encoder()
    receiver = nupga.burst_receiver() if bursts else nupga.packet_decoder()
    items = sent_by(sender, [pdu(bytes(100))]).items if bursts else symbols_of(bytes(100))
    graph, halves, valve = gr.top_block(), source(items), Valve(items.dtype, 1800)
    graph.connect(halves, valve, receiver)
    graph.start()
    # The burst receiver has seen its last sample, but leaves it in the buffer.
    wait_until(lambda: receiver.nitems_read(0) == 1800 - bursts)
    graph.lock()
    halves.set_data(items[1800:].tolist())
    valve.allowed = 10**9
    graph.unlock()
    graph.wait()
    assert receiver.packets() == 1


@pytest.mark.parametrize("items", [1, 4096])
@pytest.mark.parametrize("bursts", [False, True])
def test_a_buffer_limit_holds_no_packet_up(bursts, items):
    if bursts:
        tagged = blocks.tagged_stream_mux(gr.sizeof_gr_complex, "packet_len")
        chain = [nupga.burst_transmitter(), tagged, nupga.burst_receiver()]
    else:
        tagged = blocks.tagged_stream_mux(1, "packet_len")
        chain = [nupga.packet_encoder(), tagged, nupga.bpsk_mod_bf(), nupga.packet_decoder()]
    tagged.set_min_output_buffer(300_000)
    for block in (chain[0], chain[-1]):
        block.set_max_output_buffer(items)
    graph = gr.top_block()
    graph.connect(*chain)
    chain[0].post(PDUS, pdu(bytes(2044)))
    end_messages(chain[0])
    finish(graph)
    assert chain[-1].packets() == 1


@pytest.mark.parametrize("in_grc", [False, True])
def test_the_manual_s_buffers_carry_the_longest_packet_through_stock_blocks(in_grc):
    encoder, mapper = nupga.packet_encoder(0.25), digital.chunks_to_symbols_bc([-1, 1])
    tagged = blocks.tagged_stream_mux(gr.sizeof_gr_complex, "packet_len")
    graph = gr.top_block()
    tagged.set_min_output_buffer(140_000)
    if in_grc:
        spacer = blocks.multiply_const_cc(1)
        spacer.set_min_output_buffer(140_000)
        graph.connect(encoder, mapper, spacer, tagged)
    else:
        mapper.set_min_output_buffer(0, 140_000)
        graph.connect(encoder, mapper, tagged)
    output = Recorder(graph, tagged)
    for size in (600, 2044):
        encoder.post(PDUS, pdu(bytes(size)))
        end_messages(encoder)
        finish(graph)
        for block in (spacer if in_grc else mapper, tagged):
            block.set_max_output_buffer(0, -1)
    assert len(output.items) == 19712 + 65920


@pytest.mark.parametrize("method", ["_encode", "_publish"])
def test_an_exception_is_logged_and_ends_the_flowgraph(method, capfd):
    encoder, decoder = nupga.packet_encoder(), nupga.packet_decoder()
    setattr(encoder if method == "_encode" else decoder, method, lambda *_: 1 / 0)
    graph = gr.top_block()
    graph.connect(encoder, nupga.bpsk_mod_bf(), decoder)
    encoder.post(PDUS, pdu(b"x"))
    if method == "_publish":
        end_messages(encoder)
    finish(graph)
    assert "ZeroDivisionError" in "".join(capfd.readouterr())
