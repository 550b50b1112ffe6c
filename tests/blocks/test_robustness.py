"""Bad arguments, and flowgraphs that are changed, restarted or forgotten while they run."""

import gc
import itertools
import math
import weakref

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, nupga
from gnuradio.nupga._gnuradio.streams import rate_matching
from numpy.testing import assert_array_equal

from flowgraphs import Recorder, finish, random_bits, source, through, wait_until


@pytest.fixture(scope="module")
def code():
    return nupga.design(100, 37, rate_matching="shorten")


@pytest.mark.parametrize(
    "make",
    [
        nupga.encoder_bb,
        nupga.decoder_fb,
        nupga.reference_decoder_fb,
        nupga.rate_matcher_bb,
        nupga.rate_recovery_ff,
        nupga.fec_encoder,
        nupga.fec_decoder,
        lambda code: nupga.link_bb(code, 3),
    ],
)
@pytest.mark.parametrize("not_a_code", [None, 320])
def test_a_block_says_how_to_get_a_code(make, not_a_code):
    with pytest.raises(TypeError, match=f"code is {not_a_code}: use a Code"):
        make(not_a_code)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda code: nupga.decoder_fb(code, 3), "list_size is 3"),
        (lambda code: nupga.decoder_fb(code, 2048), "list_size is 2048"),
        (lambda code: nupga.decoder_fb(code, threads=0), "threads is 0"),
        (lambda code: nupga.decoder_fb(code, threads=2**31 - 1), "threads is 2147483647"),
        (lambda code: nupga.decoder_fb(code, packed=True), "payload is 37.*multiple of 8"),
        (lambda code: nupga.encoder_bb(code, packed=True), "payload is 37.*multiple of 8"),
        (lambda code: nupga.encoder_bb(code, packed_output=True), "length is 100"),
        (lambda code: nupga.fec_decoder(code, -1), "list_size is -1"),
        (lambda code: nupga.link_bb(code, math.nan), "ebn0_db is nan"),
        (lambda _: nupga.awgn_channel_ff(-math.inf, 0.5), "ebn0_db is -inf"),
        (lambda _: nupga.awgn_channel_cc(3, 0), "rate is 0"),
        (lambda _: nupga.awgn_channel_ff(3, 0.5, -1), "seed is -1"),
        (lambda _: nupga.bpsk_demod_ff(3, math.nan), "rate is nan"),
        (lambda _: nupga.bit_source_b(1.5), "seed is 1.5"),
        (lambda _: nupga.ber_sink_b(0), "frame_bits is 0"),
        (lambda _: nupga.ber_sink_b(2**31 - 1), "frame_bits is 2147483647"),
        (lambda _: nupga.ber_sink_b(12, packed=True), "frame_bits is 12"),
        (lambda _: nupga.ber_sink_b(8, max_frames=-1), "max_frames is -1"),
    ],
)
def test_a_bad_argument_is_named(code, attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt(code)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda code: nupga.decoder_fb(code, True), "list_size is True"),
        (lambda code: nupga.decoder_fb(code, adaptive=0.5), "adaptive is 0.5"),
        (lambda code: nupga.decoder_fb(code).set_list_size(8.0), "list_size is 8.0"),
        (lambda code: nupga.encoder_bb(code, packed="no"), "packed is 'no'"),
        (lambda code: nupga.fec_decoder(code, 4.7), "list_size is 4.7"),
        (lambda code: nupga.ber_sink_b(code), "frame_bits is <Code"),
        (lambda _: nupga.ber_sink_b(8, max_frames=1.5), "max_frames is 1.5"),
        (lambda code: nupga.decoder_fb(code, max_risk=True), "max_risk is True: use a number"),
        (lambda code: nupga.soft_decoder_ff(code, max_risk="low"), "max_risk is 'low'"),
        (lambda code: nupga.link_bb(code, 3, max_risk=True), "max_risk is True"),
        (lambda code: nupga.link_bb(code, "3"), "ebn0_db is '3'"),
        (lambda code: nupga.encoder_bb(code, align_tag=None), "align_tag is None.* as text"),
        (lambda code: nupga.decoder_bb(code, length_tag=1), "length_tag is 1"),
        (lambda code: nupga.encoder_bb(code).set_code(320), "code is 320: use a Code"),
        (lambda _: nupga.awgn_channel_ff(3), "rate None.*or else esn0_db alone"),
        (lambda _: nupga.awgn_channel_cc(3, 0.5, esn0_db=1), "or else esn0_db alone"),
        (lambda _: nupga.bpsk_demod_ff(3, "1/2"), "rate is '1/2'"),
        (lambda _: nupga.bpsk_demod_cf(3, 1).set_ebn0_db(None), "ebn0_db is None"),
        (lambda _: nupga.modulator_bc("qpsk", length_tag=None), "length_tag is None"),
        (lambda _: nupga.demodulator_cf("qpsk", True), "noise_variance is True"),
        (lambda _: nupga.demodulator_cf("qpsk").set_noise_variance("0"), "noise_variance is '0'"),
        (lambda _: nupga.fading_channel_cc(k_factor="rice"), "k_factor is 'rice'"),
        (lambda _: nupga.fading_channel_cc(dropouts=True), "dropouts is True"),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(code, attempt, message):
    with pytest.raises(TypeError, match=message):
        attempt(code)


def test_a_refused_setting_changes_nothing(code):
    link = nupga.link_bb(code, 3.0, list_size=4)
    for setter, value in [(link.set_list_size, 5), (link.set_ebn0_db, math.nan)]:
        with pytest.raises(ValueError, match=f"is {value}"):
            setter(value)
    assert (link.ebn0_db(), link.list_size()) == (3.0, 4)


class RunningLink:
    """A link without end or errors, with Python blocks in it and one Code for all."""

    def __init__(self, code):
        self.graph, self.sink = gr.top_block(), nupga.ber_sink_b(code.payload)
        self.channel = nupga.awgn_channel_ff(20, code.rate, 1)
        self.decoder = nupga.decoder_fb(code.mother, threads=2)
        bits = nupga.bit_source_b(1)
        sender = nupga.encoder_bb(code.mother), nupga.rate_matcher_bb(code), nupga.bpsk_mod_bf()
        receiver = nupga.rate_recovery_ff(code), self.decoder
        self.graph.connect(bits, *sender, self.channel, *receiver, (self.sink, 1))
        self.graph.connect(bits, self.sink)
        self.graph.connect((self.decoder, 1), (self.sink, 2))

    def count_more(self, frames=3000):
        goal = self.sink.frames() + frames
        wait_until(lambda: self.sink.frames() >= goal)


@pytest.fixture
def link(code):
    running = RunningLink(code)
    running.graph.start()
    yield running
    running.graph.stop()
    running.graph.wait()


def test_setters_act_while_running(link):
    for list_size in itertools.islice(itertools.cycle([1, 32, 2, 8]), 20):
        link.decoder.set_list_size(list_size)
        link.count_more(1)
    assert link.sink.frame_errors() == 0
    link.channel.set_ebn0_db(-10)
    wait_until(link.sink.frame_errors)


def test_stop_and_start_keep_the_frames_aligned(link, capfd):
    for _ in range(5):
        link.count_more()
        link.graph.stop()
        link.graph.wait()
        link.graph.start()
    link.count_more()
    assert link.sink.frame_errors() == 0
    assert "nupga" not in "".join(capfd.readouterr())


def test_frames_stay_aligned_across_lock_and_unlock(link):
    for _ in range(5):
        link.count_more()
        link.graph.lock()
        link.graph.unlock()
    link.count_more()
    assert link.sink.frame_errors() == 0


def test_a_python_block_lives_as_long_as_its_flowgraph(code):
    graph, encoder = gr.top_block(), nupga.pdu_encoder(code, padding=True)
    sent, alive = blocks.message_debug(), weakref.ref(encoder)
    # Making a block is when unused ones are let go.
    nupga.pdu_encoder(code, padding=True)
    graph.msg_connect(encoder, "pdus", sent, "store")
    encoder._post(pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(1, [7])))
    del encoder
    nupga.pdu_encoder(code, padding=True)
    gc.collect()
    graph.start()
    wait_until(sent.num_messages)
    graph.stop()
    graph.wait()

    del graph
    gc.collect()
    nupga.pdu_encoder(code, padding=True)
    assert alive() is None


def test_a_rate_matcher_needs_no_variable(code):
    bits, graph, matcher = (
        random_bits(5, code.mother.length),
        gr.top_block(),
        nupga.rate_matcher_bb(code),
    )
    graph.connect(source(bits), matcher)
    sent = Recorder(graph, matcher)
    del matcher
    gc.collect()
    finish(graph)
    assert_array_equal(sent.items, bits[:, code.sent_positions].ravel())


def test_the_smallest_code_runs_on_the_most_threads():
    tiny, bits = nupga.design(2, 1, crc=None), random_bits(1000, 1)
    llr = (2.0 * nupga.encode(tiny, bits) - 1).astype(np.float32)
    assert_array_equal(through(llr, nupga.decoder_fb(tiny, 1, threads=256)), bits.ravel())


def test_an_exception_in_a_python_block_is_logged_and_ends_the_flowgraph(code, capfd, monkeypatch):
    def run_out_of_memory(coder, frames):
        raise MemoryError("no room")

    monkeypatch.setattr(rate_matching._Matcher, "convert", run_out_of_memory)
    matcher = nupga.rate_matcher_bb(code)
    assert len(through(random_bits(5, code.mother.length), matcher)) == 0
    assert "no room" in "".join(capfd.readouterr())
