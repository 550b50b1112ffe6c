"""Runs small flowgraphs for the tests, and fails instead of hanging."""

import threading
import time

import numpy as np
import pmt
from gnuradio import blocks, gr

PATIENCE_SECONDS = 120

_SOURCES = {"u": blocks.vector_source_b, "f": blocks.vector_source_f, "c": blocks.vector_source_c}
_SINKS = {
    1: (blocks.vector_sink_b, np.uint8),
    4: (blocks.vector_sink_f, np.float32),
    8: (blocks.vector_sink_c, np.complex64),
}


def random_bits(*shape, seed=0):
    return np.random.default_rng(seed).integers(0, 2, shape, np.uint8)


def bpsk(bits, sigma=0.0, seed=0):
    noise = np.random.default_rng(seed).standard_normal(np.shape(bits))
    return (2.0 * bits - 1 + sigma * noise).astype(np.float32)


def _as_pmt(value):
    return value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(value)


def source(items, tags=(), repeat=False):
    """A source of the array's items, with tags given as (offset, key, value)."""
    made = [gr.python_to_tag([o, pmt.intern(k), _as_pmt(v), pmt.PMT_F]) for o, k, v in tags]
    return _SOURCES[items.dtype.kind](items.ravel().tolist(), repeat, 1, made)


class Recorder:
    """Keeps what one output of a block writes."""

    def __init__(self, graph, block, port=0):
        make_sink, self._dtype = _SINKS[block.output_signature().sizeof_stream_item(port)]
        self._sink = make_sink()
        graph.connect((block, port), self._sink)

    @property
    def items(self):
        return np.array(self._sink.data(), self._dtype)

    @property
    def tags(self):
        return [(t.offset, str(t.key), pmt.to_python(t.value)) for t in self._sink.tags()]

    def values_of(self, key):
        return [(t.offset, t.value) for t in self._sink.tags() if str(t.key) == key]


def finish(graph):
    """Run the flowgraph until it ends by itself."""
    graph.start()
    waiter = threading.Thread(target=graph.wait, daemon=True)
    waiter.start()
    waiter.join(PATIENCE_SECONDS)
    ended = not waiter.is_alive()
    graph.stop()
    assert ended, "the flowgraph did not end"


def record(items, *chain, tags=(), outputs=1):
    """Send the items through the blocks, and return a Recorder for each of the last's outputs."""
    graph = gr.top_block()
    graph.connect(source(items, tags), *chain)
    recorders = [Recorder(graph, chain[-1], port) for port in range(outputs)]
    finish(graph)
    return recorders


def through(items, *chain):
    """Return what the blocks make of the items."""
    return record(items, *chain)[0].items


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph did not get there"
        time.sleep(0.002)
