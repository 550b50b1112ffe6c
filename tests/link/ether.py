"""The air between transceivers as one block, so that they keep one time."""

import numpy as np
from gnuradio import gr
from gnuradio.nupga._gnuradio.lifetime import keep_alive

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

    def join(self, graph, stations):
        for port, station in enumerate(stations):
            graph.connect(station, (self, port))
            graph.connect((self, port), station)
        return self
