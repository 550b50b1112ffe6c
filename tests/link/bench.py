"""Transceivers in flowgraphs, with the air between them as one block, so they keep one time."""

import numpy as np
import pmt
from gnuradio import blocks, gr, nupga
from gnuradio.nupga._gnuradio.lifetime import keep_alive

from packets.link import PDUS, pdu, stored

SAMPLE_RATE, SYMBOL_RATE = 200e3, 100e3
POWER = 0.178


class Ether(gr.sync_block):
    """Each station hears the others in noise. On one frequency it is deaf while it sends."""

    def __init__(self, count, esn0_db, one_frequency=False, echo=0):
        super().__init__("ether", [np.complex64] * count, [np.complex64] * count)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.esn0_db, self.one_frequency, self.echo = esn0_db, one_frequency, echo
        self.random = np.random.default_rng(0)
        self.noise = self.random.standard_normal(2**19, np.float32).view(np.complex64)
        self.overlap = 0
        keep_alive(self)

    def work(self, inputs, outputs):
        count = min(len(outputs[0]), len(self.noise) // 2)
        sent = np.array([samples[:count] for samples in inputs])
        self.overlap += np.count_nonzero(np.count_nonzero(sent, axis=0) > 1)
        sigma = (POWER * SAMPLE_RATE / SYMBOL_RATE / 2 * 10 ** (-self.esn0_db / 10)) ** 0.5
        for own, output in zip(sent, outputs, strict=True):
            start = self.random.integers(len(self.noise) - count)
            heard = sent.sum(axis=0) - (1 - self.echo) * own + sigma * self.noise[start:][:count]
            output[:count] = heard * (own == 0) if self.one_frequency else heard
        return count


class End:
    """A transceiver, and what has left its ports."""

    def __init__(self, graph, address, peer, **options):
        self.block = nupga.burst_transceiver(
            SAMPLE_RATE, SYMBOL_RATE, address, peer, **{"max_offset_hz": 100, **options}
        )
        self._stores = {port: blocks.message_debug() for port in ("pdus", "reports", "status")}
        for port, store in self._stores.items():
            graph.msg_connect(self.block, port, store, "store")
        self._messages = {}

    def send(self, payloads, **metadata):
        for index, payload in enumerate(payloads):
            self.block.post(PDUS, pdu(payload, index=index, **metadata))

    def messages(self, port):
        """Return a port's messages, once the flowgraph has ended."""
        if port not in self._messages:
            self._messages[port] = [pmt.to_python(item) for item in stored(self._stores[port])]
        return self._messages[port]

    def got(self, source):
        pdus = self.messages("pdus")
        return [bytes(data) for metadata, data in pdus if metadata["source"] == source]

    def outcomes(self):
        return [each.get("reason", each["outcome"]) for each, _ in self.messages("reports")]


def joined(graph, ends, ether):
    for port, end in enumerate(ends):
        graph.connect(end.block, (ether, port))
        graph.connect((ether, port), end.block)
    return ether
