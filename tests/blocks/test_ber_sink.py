"""The BER sink, against counts taken with NumPy."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, nupga, pdu

from flowgraphs import finish, random_bits, source, wait_until

GETTERS = ("frames", "frame_errors", "bit_errors", "undetected_errors", "ber", "fer")


def counts(sink):
    return {name: getattr(sink, name)() for name in GETTERS}


def last_message(messages):
    return pmt.to_python(messages.get_message(messages.num_messages() - 1))


def measure(sink, *streams, repeat=False):
    """Return the sink's final counts, once it is known that its last message agrees."""
    graph, messages = gr.top_block(), blocks.message_debug()
    for port, items in enumerate(streams):
        graph.connect(source(items, repeat=repeat), (sink, port))
    graph.msg_connect(sink, "counts", messages, "store")
    finish(graph)
    assert last_message(messages) == counts(sink)
    return counts(sink)


@pytest.mark.parametrize(("frame_bits", "packed"), [(1, False), (37, False), (104, True)])
def test_counts(frame_bits, packed):
    sent = random_bits(3000, frame_bits)
    errors = np.random.default_rng(1).random(sent.shape) < 0.02
    verdicts = random_bits(3000, seed=2)
    streams = [np.packbits(bits) if packed else bits for bits in (sent, sent ^ errors)]
    wrong = errors.any(axis=1)
    assert measure(nupga.ber_sink_b(frame_bits, packed=packed), *streams, verdicts) == {
        "frames": 3000,
        "frame_errors": wrong.sum(),
        "bit_errors": errors.sum(),
        "undetected_errors": (wrong & verdicts).sum(),
        "ber": pytest.approx(errors.mean()),
        "fer": pytest.approx(wrong.mean()),
    }


@pytest.mark.parametrize(("sent", "received"), [(250, 250), (200, 900), (900, 299)])
def test_it_ends_with_the_shorter_input_and_counts_whole_frames(sent, received):
    result = measure(nupga.ber_sink_b(100), np.zeros(sent, np.uint8), np.ones(received, np.uint8))
    assert (result["frames"], result["bit_errors"], result["ber"]) == (2, 200, 1)


def test_it_ends_at_the_frame_limit_without_any_error():
    bits = random_bits(70000)
    sink = nupga.ber_sink_b(70000, max_errors=10, max_frames=2.5e1)
    assert measure(sink, bits, bits, repeat=True) == dict.fromkeys(GETTERS, 0) | {"frames": 25}


def test_it_ends_with_the_frame_that_reaches_the_error_limit():
    received = np.zeros((7, 10), np.uint8)
    received[4, :3] = 1
    result = measure(nupga.ber_sink_b(10, max_errors=100), received * 0, received, repeat=True)
    assert (result["frames"], result["frame_errors"], result["bit_errors"]) == (698, 100, 300)


def test_the_link_ends_with_the_sink_instead_of_filling_its_buffers():
    code = nupga.design(320, 160)
    graph, bits, throttle = gr.top_block(), nupga.bit_source_b(), blocks.throttle(1, 50_000)
    throttle.set_max_output_buffer(4096)
    throttle.set_max_noutput_items(160)
    encoder, sink = nupga.encoder_bb(code), nupga.ber_sink_b(160, max_frames=3)
    channel = nupga.bpsk_mod_bf(), nupga.awgn_channel_ff(9, code.rate)
    graph.connect(bits, throttle, encoder, *channel, nupga.decoder_fb(code), (sink, 1))
    graph.connect(bits, sink)
    finish(graph)
    assert sink.frames() == 3
    assert encoder.nitems_written(0) < encoder.min_output_buffer(0)


def test_reset():
    sink = nupga.ber_sink_b(10)
    assert measure(sink, np.zeros(50, np.uint8), np.ones(50, np.uint8))["frames"] == 5
    sink.reset()
    assert counts(sink) == dict.fromkeys(GETTERS, 0)


def test_the_counts_of_a_burst_are_sent_though_no_more_follows():
    graph, pdus = gr.top_block(), pdu.pdu_to_tagged_stream(gr.types.byte_t)
    sink, messages = nupga.ber_sink_b(10), blocks.message_debug()
    graph.connect(pdus, sink)
    graph.connect(pdus, (sink, 1))
    graph.msg_connect(sink, "counts", messages, "store")
    graph.start()
    for frames in (1, 2):
        pdus._post(pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(random_bits(10))))
        wait_until(lambda frames=frames: messages.num_messages() == frames)
        assert last_message(messages)["frames"] == frames
    graph.stop()
    graph.wait()
