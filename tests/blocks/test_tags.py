"""Tags follow their frames, and frames follow an alignment tag."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, nupga, pdu
from numpy.testing import assert_array_equal

from flowgraphs import Recorder, bpsk, random_bits, record, through, wait_until

LENGTH, PAYLOAD, MOTHER = 100, 40, 128


@pytest.fixture(scope="module")
def code():
    return nupga.design(LENGTH, PAYLOAD, rate_matching="shorten")


FRAME_BLOCKS = [
    (nupga.encoder_bb, np.uint8, PAYLOAD, LENGTH),
    (lambda code: nupga.encoder_bb(code, packed=True), np.uint8, PAYLOAD // 8, LENGTH),
    (nupga.decoder_fb, np.float32, LENGTH, PAYLOAD),
    (lambda code: nupga.decoder_fb(code, packed=True), np.float32, LENGTH, PAYLOAD // 8),
    (lambda code: nupga.reference_decoder_fb(code, 1), np.float32, LENGTH, PAYLOAD),
    (nupga.rate_matcher_bb, np.uint8, MOTHER, LENGTH),
    (nupga.rate_recovery_ff, np.float32, LENGTH, MOTHER),
]


@pytest.mark.parametrize(("make", "dtype", "size_in", "size_out"), FRAME_BLOCKS)
def test_a_tag_moves_to_the_start_of_its_frame(code, make, dtype, size_in, size_out):
    places = [(0, 0), (0, size_in - 1), (1, 0), (7, 3), (899, size_in - 1)]
    tags = [(frame * size_in + item, "note", n) for n, (frame, item) in enumerate(places)]
    [output] = record(np.ones(900 * size_in, dtype), make(code), tags=tags)
    assert output.tags == [(frame * size_out, "note", n) for n, (frame, _) in enumerate(places)]


def test_length_tags_hold_the_new_size(code):
    bits, tags = random_bits(3, PAYLOAD), [(0, "len", 3 * PAYLOAD)]
    [sent] = record(bits, nupga.encoder_bb(code, length_tag="len"), tags=tags)
    assert sent.tags == [(frame * LENGTH, "len", LENGTH) for frame in range(3)]
    decoder = nupga.decoder_fb(code, packed=True, length_tag="len")
    [received] = record(bpsk(sent.items), decoder, tags=sent.tags)
    assert received.tags == [(0, "len", 5), (5, "len", 5), (10, "len", 5)]


@pytest.mark.parametrize("slip", [-50, -1, 1, 49])
def test_a_slip_costs_one_frame(code, slip):
    bits = random_bits(1000, PAYLOAD)
    frames = list(bpsk(nupga.encode(code, bits)))
    damaged = [3, 4, 500, 998]
    for n in damaged:
        frames[n] = np.insert(frames[n], 2, np.ones(slip)) if slip > 0 else frames[n][-slip:]
    junk = np.ones(70001, np.float32)
    starts = len(junk) + np.cumsum([0, *map(len, frames[:-1])])
    tags = [(int(start), "start", n) for n, start in enumerate(starts)]

    decoder = nupga.decoder_fb(code, align_tag="start")
    got, ok = record(np.concatenate([junk, *frames]), decoder, tags=tags, outputs=2)
    wrong = (got.items.reshape(bits.shape) != bits).any(axis=1)
    assert np.flatnonzero(wrong).tolist() == damaged
    assert_array_equal(ok.items, ~wrong)
    assert got.tags == [(n * PAYLOAD, "start", n) for n in range(1000)]


def test_frames_run_on_between_tags_and_other_keys_do_not_align(code):
    bits = random_bits(20, PAYLOAD)
    llr = np.insert(bpsk(nupga.encode(code, bits)).ravel(), 10 * LENGTH, np.ones(9))
    tags = [(0, "start", 0), (333, "other", 0), (10 * LENGTH + 9, "start", 0)]
    [got] = record(llr, nupga.decoder_fb(code, align_tag="start"), tags=tags)
    assert_array_equal(got.items, bits.ravel())


def test_nothing_comes_out_before_the_first_tag(code):
    assert len(through(np.ones(5000, np.float32), nupga.decoder_fb(code, align_tag="start"))) == 0


def test_the_encoder_fills_a_short_frame_with_zeros(code):
    bits = random_bits(3, PAYLOAD)
    bits[1, 0], bits[1, 1:] = 1, 0
    items = np.concatenate([bits[0], bits[1, :1], bits[2]])
    tags = [(0, "start", 0), (PAYLOAD + 1, "start", 0)]
    [sent] = record(items, nupga.encoder_bb(code, align_tag="start"), tags=tags)
    assert_array_equal(sent.items, nupga.encode(code, bits).ravel())


@pytest.mark.parametrize(("make", "dtype", "size_in", "size_out"), FRAME_BLOCKS)
def test_the_end_of_a_burst_stays_at_its_end(code, make, dtype, size_in, size_out):
    tags = [(0, "tx_sob", True), (3 * size_in - 1, "tx_eob", True)]
    [output] = record(np.ones(3 * size_in, dtype), make(code), tags=tags)
    assert output.tags == [(0, "tx_sob", True), (3 * size_out - 1, "tx_eob", True)]


def padded_frames(code, packets):
    filled = [np.append(bits, np.zeros(-len(bits) % code.payload, np.uint8)) for bits in packets]
    return nupga.encode(code, np.concatenate(filled).reshape(-1, code.payload)).ravel()


@pytest.mark.parametrize("sizes", [(20, 12), (1,), (12, 45, 3), (3, 40)])
def test_a_short_packet_leaves_at_once(sizes):
    code = nupga.design(320, 160)
    graph = gr.top_block()
    source = pdu.pdu_to_tagged_stream(gr.types.byte_t, "len")
    encoder = nupga.encoder_bb(code, packed=True, align_tag="len", length_tag="len")
    graph.connect(source, encoder)
    sent, packets = Recorder(graph, encoder), []
    graph.start()
    for size in sizes:
        packets.append(random_bits(8 * size, seed=size))
        source._post(
            pmt.intern("pdus"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(np.packbits(packets[-1])))
        )
        wait_until(lambda: len(sent.items) == len(padded_frames(code, packets)))
    graph.stop()
    graph.wait()
    assert_array_equal(sent.items, padded_frames(code, packets))


def test_the_end_of_a_burst_ends_its_frame(code):
    packets = [random_bits(50), random_bits(7)]
    tags = [(0, "tx_sob", 1), (49, "tx_eob", 1), (50, "tx_sob", 1), (56, "tx_eob", 1)]
    [sent] = record(np.concatenate(packets), nupga.encoder_bb(code, align_tag="tx_sob"), tags=tags)
    assert_array_equal(sent.items, padded_frames(code, packets))
    assert [offset for offset, _, _ in sent.tags] == [0, 199, 200, 299]


def test_the_decoder_takes_a_last_packet_that_is_cut(code):
    bits = random_bits(2, PAYLOAD)
    llr, tags = bpsk(nupga.encode(code, bits)).ravel()[:-3], [(0, "len", 2 * LENGTH - 3)]
    [got] = record(llr, nupga.decoder_fb(code, align_tag="len", length_tag="len"), tags=tags)
    assert_array_equal(got.items, bits.ravel())


def test_lengths_that_a_change_of_rate_left_stale_cut_nothing(code):
    bits = random_bits(300, PAYLOAD)
    tags = [(frame * LENGTH, "len", 60) for frame in range(300)]
    trickle = blocks.copy(gr.sizeof_float)
    trickle.set_max_noutput_items(16)
    decoder = nupga.decoder_fb(code, align_tag="len", length_tag="len")
    [got] = record(bpsk(nupga.encode(code, bits)), trickle, decoder, tags=tags)
    assert_array_equal(got.items, bits.ravel())
