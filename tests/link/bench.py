"""Transceivers in flowgraphs, with what leaves their ports kept."""

import pmt
from gnuradio import blocks, nupga

from link.ether import SAMPLE_RATE, SYMBOL_RATE
from packets.link import PDUS, pdu, stored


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
    return ether.join(graph, [end.block for end in ends])
