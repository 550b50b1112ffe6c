"""packet_encoder: tags, rates and bad messages."""

import gc
import weakref

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, nupga

from flowgraphs import finish, wait_until
from packets.link import PDUS, Reception, end_messages, pdu, stored, transmit

RATE = pmt.intern("rate")


def received(sink):
    return Reception(2.0 * np.array(sink.data()) - 1)


def tags_of(sink):
    return [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]


def test_each_packet_is_tagged_with_its_length_and_metadata():
    messages = [pdu(b"a"), pdu(bytes(1500), tx_freq=433e6, burst=7)]
    sink = transmit(nupga.packet_encoder(0.5, length_tag="burst"), messages)
    assert len(sink.data()) == 464 + 24448
    assert tags_of(sink) == [(0, "burst", 464), (464, "burst", 24448), (464, "tx_freq", 433e6)]


def test_the_end_of_a_burst_is_tagged_on_its_last_bit():
    sink = transmit(nupga.packet_encoder(), [pdu(b"a", tx_eob=True, tx_sob=True)])
    assert tags_of(sink) == [(0, "packet_len", 464), (0, "tx_sob", True), (463, "tx_eob", True)]


@pytest.mark.parametrize(("from_metadata", "rate"), [(True, 0.75), (False, 0.25)])
def test_a_relay_can_ignore_the_rate_that_a_packet_came_with(from_metadata, rate):
    encoder = nupga.packet_encoder(0.25, rate_from_metadata=from_metadata)
    sink = transmit(encoder, [pdu(b"sent on", rate=0.75)])
    assert received(sink).metadata[0]["rate"] == rate
    assert ((0, "rate", 0.75) in tags_of(sink)) == from_metadata


def test_a_metadata_key_that_is_no_name_makes_no_tag():
    message = pmt.cons(pmt.to_pmt({3: "three"}), pmt.init_u8vector(1, [1]))
    assert tags_of(transmit(nupga.packet_encoder(), [message])) == [(0, "packet_len", 464)]


def test_the_longest_packet_passes_a_tagged_stream_block():
    encoder, sink = nupga.packet_encoder(0.25), blocks.vector_sink_b()
    repack = blocks.repack_bits_bb(1, 8, "packet_len", False, gr.GR_MSB_FIRST)
    graph = gr.top_block()
    graph.connect(encoder, repack, sink)
    encoder.post(PDUS, pdu(bytes(2044)))
    end_messages(encoder)
    finish(graph)
    assert tags_of(sink) == [(0, "packet_len", (384 + 65536) // 8)]


def test_the_receiver_follows_metadata_setter_and_messages():
    encoder, sink = nupga.packet_encoder(1 / 3), blocks.vector_sink_b()
    graph = gr.top_block()
    graph.connect(encoder, sink)
    graph.start()

    def send(**metadata):
        before = encoder.packets()
        encoder.post(PDUS, pdu(b"follow me", **metadata))
        wait_until(lambda: encoder.packets() > before)

    try:
        send(rate=0.75)
        send()
        encoder.set_rate(0.667)
        send()
        for rate, message in [
            (0.25, pmt.from_double(0.25)),
            (1, pmt.cons(RATE, pmt.from_long(1))),
            (0.875, pmt.to_pmt({"rate": 0.875})),
        ]:
            encoder.post(RATE, message)
            wait_until(lambda rate=rate: encoder.rate() == rate)
            send()
        encoder.post(RATE, pmt.intern("fast"))
        wait_until(encoder.rejected)
        send()
    finally:
        end_messages(encoder)
        graph.wait()
    rates = [metadata["rate"] for metadata in received(sink).metadata]
    assert rates == [0.75, 1 / 3, 2 / 3, 0.25, 1, 0.875, 0.875]


BAD_MESSAGES = {
    "has 0 bytes": pdu(b""),
    "has 2045 bytes": pdu(bytes(2045)),
    "not bytes": pmt.cons(pmt.PMT_NIL, pmt.init_f32vector(2, [1, 2])),
    "'{{text}}' is no PDU": pmt.make_tuple(pmt.intern("{text}")),
    "'()' is no PDU": pmt.PMT_NIL,
    "is no PDU: send": pmt.cons(pmt.from_long(1), pmt.init_u8vector(1, [1])),
    "rate is 0.1:": pdu(b"a", rate=0.1),
    "rate is nan": pdu(b"a", rate=float("nan")),
    "rate is 'half'": pdu(b"a", rate="half"),
}


@pytest.mark.parametrize("complaint", BAD_MESSAGES)
def test_a_bad_message_is_logged_counted_and_skipped(complaint, capfd):
    encoder = nupga.packet_encoder()
    sink = transmit(encoder, [pdu(b"before"), BAD_MESSAGES[complaint], pdu(b"after")])
    assert received(sink).payloads == [b"before", b"after"]
    assert (encoder.packets(), encoder.rejected()) == (2, 1)
    assert complaint in "".join(capfd.readouterr())


@pytest.mark.parametrize("rate", [0, 0.2, 1.1, -1, float("inf"), float("nan"), "1/2", None, True])
def test_a_bad_rate_is_refused_and_the_old_one_stays(rate):
    encoder = nupga.packet_encoder(0.75)
    for call in (nupga.packet_encoder, encoder.set_rate):
        with pytest.raises((TypeError, ValueError), match=r"rate is .*0\.25 to 1"):
            call(rate)
    assert encoder.rate() == 0.75


def test_a_lone_packet_arrives_at_once_and_after_every_restart():
    encoder, decoder = nupga.packet_encoder(), nupga.packet_decoder()
    graph, store = gr.top_block(), blocks.message_debug()
    graph.connect(encoder, nupga.bpsk_mod_bf(), decoder)
    graph.msg_connect(decoder, "pdus", store, "store")
    for count in range(1, 5, 2):
        graph.start()
        try:
            encoder.post(PDUS, pdu(b"x" * count))
            wait_until(lambda count=count: store.num_messages() == count)
            graph.lock()
            graph.unlock()
            encoder.post(PDUS, pdu(b"x" * (count + 1)))
            wait_until(lambda count=count: store.num_messages() == count + 1)
        finally:
            graph.stop()
            graph.wait()
    assert [pmt.length(pmt.cdr(message)) for message in stored(store)] == [1, 2, 3, 4]


def test_the_blocks_live_just_as_long_as_their_flowgraph():
    graph, store = gr.top_block(), blocks.message_debug()
    encoder, decoder = nupga.packet_encoder(), nupga.packet_decoder()
    graph.connect(encoder, nupga.bpsk_mod_bf(), decoder)
    graph.msg_connect(decoder, "pdus", store, "store")
    encoder.post(PDUS, pdu(b"alive"))
    end_messages(encoder)
    references = [weakref.ref(encoder), weakref.ref(decoder)]
    del encoder, decoder
    nupga.packet_encoder()
    gc.collect()
    finish(graph)
    assert len(stored(store)) == 1

    del graph
    gc.collect()
    nupga.packet_encoder()
    assert [reference() for reference in references] == [None, None]
