"""Runs the packet blocks in small flowgraphs."""

import numpy as np
import pmt
from gnuradio import blocks, gr, nupga

from flowgraphs import Recorder, finish

PDUS = pmt.intern("pdus")


def pdu(payload, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.init_u8vector(len(payload), list(payload)))


def end_messages(block):
    """Tell a block that its senders are done, as the scheduler would."""
    block.post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))


def transmit(encoder, messages):
    """Return the sink that holds the bits and tags of these messages."""
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(encoder, sink)
    for message in messages:
        encoder.post(PDUS, message)
    end_messages(encoder)
    finish(graph)
    return sink


def sent_by(sender, messages):
    """Return a Recorder of what any sender makes of these messages."""
    graph = gr.top_block()
    output = Recorder(graph, sender)
    for message in messages:
        sender.post(PDUS, message)
    end_messages(sender)
    finish(graph)
    return output


def symbols_of(*payloads, rate=0.5):
    sink = transmit(nupga.packet_encoder(rate), map(pdu, payloads))
    return 2 * np.array(sink.data(), np.float32) - 1


def noisy(symbols, esn0_db, seed=1):
    sigma = (2 * 10 ** (esn0_db / 10)) ** -0.5
    return symbols + np.random.default_rng(seed).normal(0, sigma, len(symbols))


class Reception:
    """What a packet decoder made of these symbols."""

    def __init__(self, symbols, list_size=8):
        self.decoder = nupga.packet_decoder(list_size)
        graph = gr.top_block()
        graph.connect(blocks.vector_source_f(np.asarray(symbols, np.float32)), self.decoder)
        stores = {port: blocks.message_debug() for port in ("pdus", "failed")}
        for port, store in stores.items():
            graph.msg_connect(self.decoder, port, store, "store")
        finish(graph)
        good, failed = map(stored, stores.values())
        self.payloads = [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in good]
        self.metadata = [pmt.to_python(pmt.car(message)) for message in good]
        self.failures = [pmt.to_python(message) for message in failed]
        self.reasons = [failure["reason"] for failure in self.failures]


def stored(store):
    """Return a message_debug's messages, with any that its thread ended too soon to handle."""
    port = pmt.intern("store")
    handled = [store.get_message(index) for index in range(store.num_messages())]
    return handled + [store.delete_head_nowait(port) for _ in range(store.nmsgs(port))]
