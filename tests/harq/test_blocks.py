"""The HARQ encoder and decoder, with the test as the channel between them."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, nupga, pdu
from gnuradio.nupga._gnuradio.messages import harq

from flowgraphs import bpsk, finish, source, wait_until
from packets.link import stored

CODES = nupga.harq_codes([128, 192, 256], 96, "crc16")


class Running:
    """A block in a flowgraph, and what has left its ports."""

    def __init__(self, block, *ports):
        self.block, self.graph = block, gr.top_block()
        self.stores = {port: blocks.message_debug() for port in ports}
        self.taken = dict.fromkeys(ports, 0)
        for port, store in self.stores.items():
            self.graph.msg_connect(block, port, store, "store")
        self.graph.start()

    def post(self, port, message):
        self.block.to_basic_block()._post(pmt.intern(port), message)

    def take(self, port):
        wait_until(lambda: self.stores[port].num_messages() > self.taken[port])
        self.taken[port] += 1
        return self.stores[port].get_message(self.taken[port] - 1)


@pytest.fixture
def ends():
    sender = Running(nupga.harq_encoder(CODES, window=1), "pdus", "failed")
    receiver = Running(nupga.harq_decoder(CODES), "pdus", "failed", "feedback")
    yield sender, receiver
    for end in (sender, receiver):
        end.graph.stop()
        end.graph.wait()


def offer(sender, value, size=12):
    sender.post("pdus", pmt.cons(pmt.PMT_NIL, pmt.to_pmt(np.full(size, value, np.uint8))))


def carry(sender, receiver, sigma, copies=1):
    """Take the next round across and its feedback back. Return the round and the verdict."""
    pdu = sender.take("pdus")
    llr = bpsk(pmt.to_python(pmt.cdr(pdu)), sigma) / np.float32(sigma**2)
    for _ in range(copies):
        receiver.post("pdus", pmt.cons(pmt.car(pdu), pmt.to_pmt(llr)))
        feedback = receiver.take("feedback")
        sender.post("feedback", feedback)
    answer = pmt.to_python(feedback)
    return answer["round"], answer["ack"]


def test_rounds_follow_until_the_frame_decodes_and_it_is_delivered_once(ends):
    sender, receiver = ends
    offer(sender, 7)
    offer(sender, 8)
    assert carry(*ends, 1.0, copies=2) == (0, False)
    assert carry(*ends, 0.3, copies=2) == (1, True)
    assert carry(*ends, 0.3) == (0, True)
    assert [pmt.to_python(receiver.take("pdus"))[1][0] for _ in range(2)] == [7, 8]
    assert receiver.block.packets() == 2


def test_a_frame_is_given_up_after_its_last_round(ends):
    sender, receiver = ends
    offer(sender, 7)
    offer(sender, 8, size=5)
    offer(sender, 9)
    assert [carry(*ends, 5) for _ in CODES] == [(0, False), (1, False), (2, False)]
    assert pmt.to_python(sender.take("failed"))[1].tolist() == [7] * 12
    assert pmt.to_python(receiver.take("failed"))[0]["reason"] == "bad_crc"
    assert carry(*ends, 0.3) == (0, True)
    assert sender.block.rejected() == 1


def hear(receiver, number, llr):
    metadata = pmt.to_pmt({"sequence": 5, "round": number})
    edges = [0, *(code.length for code in CODES)]
    receiver.post("pdus", pmt.cons(metadata, pmt.to_pmt(llr[edges[number] : edges[number + 1]])))
    return pmt.to_python(receiver.take("feedback"))["ack"]


def test_rounds_may_come_in_any_order_and_twice(ends):
    receiver = ends[1]
    llr = bpsk(nupga.encode(CODES[-1], np.arange(96) % 2), 0.85)
    assert not nupga.Decoder(CODES[0]).decode(llr[:128])[1]
    assert [hear(receiver, number, llr) for number in (2, 2, 0, 1)][::3] == [False, True]
    assert (receiver.block.packets(), receiver.block.failed()) == (1, 0)


def test_a_frame_is_given_up_once(ends):
    receiver, noise = ends[1], bpsk(np.zeros(256), 50)
    assert not any(hear(receiver, number, noise) for number in (0, 1, 2, 2))
    assert receiver.block.failed() == 1


def test_a_sender_without_feedback_says_so(ends, capfd):
    sender = ends[0]
    for size in (12, 12, 5):
        offer(sender, 7, size)
    wait_until(sender.block.rejected)
    sender.graph.stop()
    sender.graph.wait()
    assert "1 PDUs wait, and no frame has been answered" in "".join(capfd.readouterr())


def test_a_frame_whose_feedback_is_lost_holds_up_no_others():
    sender = Running(nupga.harq_encoder(CODES, window=2), "pdus")
    for value in range(6):
        offer(sender, value)
    sender.take("pdus")
    for _ in range(5):
        metadata = pmt.car(sender.take("pdus"))
        sender.post("feedback", pmt.dict_add(metadata, pmt.intern("ack"), pmt.PMT_T))
    wait_until(lambda: sender.block.packets() == 5)
    sender.graph.stop()
    sender.graph.wait()


def finite_source(graph, encoder, count):
    data = np.repeat(np.arange(count, dtype=np.uint8), 12)
    cutter = pdu.tagged_stream_to_pdu(gr.types.byte_t, "packet_len")
    graph.connect(source(data), blocks.stream_to_tagged_stream(1, 1, 12, "packet_len"), cutter)
    graph.msg_connect(cutter, "pdus", encoder, "pdus")


def test_every_pdu_of_a_finite_source_arrives():
    graph, inbox = gr.top_block(), blocks.message_debug()
    encoder, decoder = nupga.harq_encoder(CODES), nupga.harq_decoder(CODES)
    finite_source(graph, encoder, 200)
    to_stream = pdu.pdu_to_tagged_stream(gr.types.byte_t, "packet_len")
    to_pdu = pdu.tagged_stream_to_pdu(gr.types.float_t, "packet_len")
    graph.msg_connect(encoder, "pdus", to_stream, "pdus")
    graph.connect(to_stream, nupga.bpsk_mod_bf(), to_pdu)
    graph.msg_connect(to_pdu, "pdus", decoder, "pdus")
    graph.msg_connect(decoder, "feedback", encoder, "feedback")
    graph.msg_connect(decoder, "pdus", inbox, "store")
    finish(graph)
    assert [pmt.to_python(message)[1][0] for message in stored(inbox)] == list(range(200))
    assert encoder.packets() == 200


@pytest.mark.parametrize(
    ("ack_timeout", "rounds", "reason"), [(0, 16, "no_answer"), (0.01, 60, "no_rounds_left")]
)
def test_a_finite_source_without_feedback_ends_and_loses_nothing_in_silence(
    ack_timeout, rounds, reason, monkeypatch
):
    monkeypatch.setattr(harq, "_PATIENCE_SECONDS", 0.02)
    monkeypatch.setattr(harq, "_LAST_PATIENCE_SECONDS", 0.05)
    graph, sent, failed = gr.top_block(), blocks.message_debug(), blocks.message_debug()
    encoder = nupga.harq_encoder(CODES, ack_timeout=ack_timeout)
    finite_source(graph, encoder, 20)
    graph.msg_connect(encoder, "pdus", sent, "store")
    graph.msg_connect(encoder, "failed", failed, "store")
    finish(graph)
    reports = [pmt.to_python(message) for message in stored(failed)]
    assert [(data[0], metadata["reason"]) for metadata, data in reports] == [
        (value, reason) for value in range(20)
    ]
    assert len(stored(sent)) == rounds


@pytest.mark.parametrize(
    ("codes", "message"),
    [
        ([nupga.design(128, 96), nupga.design(192, 96)], "do not continue"),
        (nupga.harq_codes([128, 192], 96, None), "no CRC"),
        (CODES[0], "use the list"),
    ],
)
def test_codes_that_are_no_family_are_refused(codes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        nupga.harq_encoder(codes)
