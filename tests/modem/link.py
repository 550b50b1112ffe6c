"""Runs the burst receiver, as a block or bare."""

import pmt
from gnuradio import blocks, gr, nupga
from gnuradio.nupga._native_packets import BurstReceiver

from flowgraphs import finish
from packets.link import stored


def received(samples, samples_per_symbol=4, roll_off=0.35, max_carrier_offset=0.02):
    """Return all that the C++ receiver reports of a stream."""
    receiver = BurstReceiver(samples_per_symbol, roll_off, 8, max_carrier_offset)
    return receiver.push(samples) + receiver.finish()


def payloads(bursts):
    return [bytes(burst.payload) for burst in bursts if burst.payload]


def arrivals(channel, samples):
    """Return, for each burst that the channel has sent, whether it arrives."""
    shape = (channel.samples_per_symbol, channel.roll_off, channel.max_carrier_offset)
    got = payloads(received(samples, *shape))
    assert set(got) <= {sent.payload for sent in channel.sent}
    return [sent.payload in got for sent in channel.sent]


def as_pmt(value):
    return value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(value)


class Reception:
    """What a burst_receiver block makes of these samples."""

    def __init__(self, samples, *arguments, tags=(), max_items=None, **options):
        self.block, graph = nupga.burst_receiver(*arguments, **options), gr.top_block()
        made = [gr.python_to_tag([at, pmt.intern(k), as_pmt(v), pmt.PMT_F]) for at, k, v in tags]
        graph.connect(blocks.vector_source_c(samples, False, 1, made), self.block)
        if max_items:
            self.block.set_max_noutput_items(max_items)
        stores = {port: blocks.message_debug() for port in ("pdus", "failed")}
        for port, store in stores.items():
            graph.msg_connect(self.block, port, store, "store")
        finish(graph)
        good, failed = map(stored, stores.values())
        self.payloads = [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in good]
        self.metadata = [pmt.to_python(pmt.car(message)) for message in good]
        self.failures = [pmt.to_python(message) for message in failed]
