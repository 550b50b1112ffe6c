"""A code that changes: no bit is lost, doubled or misread, whatever lies between the blocks."""

import itertools

import numpy as np
import pmt
import pytest
from gnuradio import blocks, digital, filter, gr, nupga, pdu
from numpy.testing import assert_array_equal

from flowgraphs import Recorder, bpsk, finish, random_bits, record, source, through, wait_until

KEY = "nupga_code"


@pytest.fixture(scope="module")
def codes():
    return [
        nupga.design(100, 37, rate_matching="shorten"),
        nupga.design(141, 64, rate_matching="extend"),
        nupga.design(3, 1, crc=None),
        nupga.design(99, 37, rate_matching="puncture"),
        nupga.design(77, 8, "crc6", "repeat", interleave=True),
    ]


class Plan:
    """Random payloads for a row of frames, each with its own code, and the tags that say so."""

    def __init__(self, codes, name=lambda code: code, seed=0):
        self.codes = codes
        self.payloads = [random_bits(code.payload, seed=seed + n) for n, code in enumerate(codes)]
        self.bits = np.concatenate(self.payloads)
        self.sent = np.concatenate(list(map(nupga.encode, codes, self.payloads)))
        self.changes = [n for n in range(1, len(codes)) if codes[n] != codes[n - 1]]
        self.tags = self.tags_at("payload", name)

    def tags_at(self, size, name=lambda code: code, bits_an_item=1):
        starts = np.cumsum([0, *(getattr(code, size) for code in self.codes)]) // bits_an_item
        return [(int(starts[n]), KEY, nupga.code_to_pmt(name(self.codes[n]))) for n in self.changes]


def shuffled(codes, frames=300):
    """The last frames make whole symbols and bytes of any that came before."""
    choices = np.random.default_rng(1).integers(0, len(codes), frames)
    row = [codes[0], *(codes[n] for n in choices)]
    while sum(code.length for code in row) % 24:
        row.append(codes[1 + 2 * (len(row) % 2)] if len(row) % 3 else codes[4])
    return row


def codes_tagged(recorder):
    return [(offset, nupga.code_from_pmt(value)) for offset, value in recorder.values_of(KEY)]


def test_the_encoder_writes_each_frame_in_its_code_and_tags_the_changes(codes):
    plan = Plan(shuffled(codes))
    [sent] = record(plan.bits, nupga.encoder_bb(codes[0]), tags=plan.tags)
    assert_array_equal(sent.items, plan.sent)
    expected = [
        (o, plan.codes[n])
        for (o, _, _), n in zip(plan.tags_at("length"), plan.changes, strict=True)
    ]
    assert codes_tagged(sent) == expected


def stock_qpsk():
    points = digital.constellation_qpsk()
    mapper = digital.chunks_to_symbols_bc(points.points())
    return blocks.pack_k_bits_bb(2), mapper, digital.constellation_soft_decoder_cf(points.base())


def delaying_filter():
    delay = filter.fir_filter_fff(1, [0] * 40 + [1])
    return nupga.bpsk_mod_bf(), delay, blocks.skiphead(gr.sizeof_float, 40)


def trickle():
    copy = blocks.copy(gr.sizeof_float)
    copy.set_max_noutput_items(16)
    return nupga.bpsk_mod_bf(), copy


def qam(name):
    channel = nupga.fading_channel_cc(k_factor=np.inf), nupga.awgn_channel_cc(esn0_db=50)
    return nupga.modulator_bc(name), *channel, nupga.demodulator_cf(name, 1e-5)


WAYS = {
    "bpsk": lambda: (nupga.bpsk_mod_bc(), nupga.bpsk_demod_cf(esn0_db=9)),
    "trickle": trickle,
    "64qam": lambda: qam("64qam"),
    "256qam": lambda: qam("256qam"),
    "stock qpsk": stock_qpsk,
}


@pytest.mark.parametrize("way", WAYS)
def test_the_decoder_and_the_sink_follow(codes, way):
    plan, graph = Plan(shuffled(codes)), gr.top_block()
    decoder, sink = nupga.decoder_fb(codes[0], adaptive=True), nupga.ber_sink_b(codes[0].payload)
    encoder = nupga.encoder_bb(codes[0])
    graph.connect(source(plan.bits, plan.tags), encoder, *WAYS[way](), decoder, (sink, 1))
    # One bit differs in the second frame, and one in the last.
    reference = plan.bits.copy()
    reference[[codes[0].payload, -1]] ^= 1
    graph.connect(source(reference), sink)
    graph.connect((decoder, 1), (sink, 2))
    got = Recorder(graph, decoder)
    finish(graph)
    assert_array_equal(got.items, plan.bits)
    assert (sink.frames(), sink.undetected_errors()) == (len(plan.codes), 2)
    assert sink.ber() == 2 / plan.bits.size
    assert decoder.code() == plan.codes[-1]


def test_a_tag_that_a_filter_left_early_still_finds_its_frame(codes):
    plan = Plan([code for code in (codes[0], codes[1], codes[3], codes[0]) for _ in range(5)])
    chain = nupga.encoder_bb(codes[0]), *delaying_filter(), nupga.decoder_fb(codes[0])
    [got] = record(plan.bits, *chain, tags=plan.tags)
    assert_array_equal(got.items, plan.bits[: -codes[0].payload])


def test_packed_streams_change_too():
    codes = [nupga.design(96, 40), nupga.design(24, 8, "crc6"), nupga.design(200, 104)]
    plan = Plan([codes[n % 5 % 3] for n in range(60)])
    encoder = nupga.encoder_bb(codes[0], packed=True, packed_output=True)
    chain = blocks.unpack_k_bits_bb(8), nupga.bpsk_mod_bf(), nupga.decoder_fb(codes[0], packed=True)
    graph, sink = gr.top_block(), nupga.ber_sink_b(40, packed=True)
    payload = source(np.packbits(plan.bits), plan.tags_at("payload", bits_an_item=8))
    graph.connect(payload, encoder, *chain, (sink, 1))
    graph.connect(payload, sink)
    finish(graph)
    assert (sink.frames(), sink.bit_errors()) == (60, 0)


def test_the_other_decoders_follow(codes):
    plan = Plan(shuffled(codes, 20))
    llr, tags = 8 * bpsk(plan.sent), plan.tags_at("length")
    [got] = record(llr, nupga.reference_decoder_fb(codes[0], 1), tags=tags)
    assert_array_equal(got.items, plan.bits)
    [got] = record(llr, blocks.float_to_char(), nupga.decoder_bb(codes[0]), tags=tags)
    assert_array_equal(got.items, plan.bits)
    [got] = record(llr, nupga.soft_decoder_ff(codes[0]), tags=tags)
    assert_array_equal(got.items > 0, plan.sent)


@pytest.mark.parametrize("name", [lambda code: code.mother, lambda code: code])
def test_the_rate_matching_blocks_follow(codes, name):
    plan, first = Plan(shuffled(codes), name), codes[0]
    graph, matcher = gr.top_block(), nupga.rate_matcher_bb(first)
    decoder = nupga.decoder_fb(first.mother)
    graph.connect(source(plan.bits, plan.tags), nupga.encoder_bb(first.mother), matcher)
    graph.connect(matcher, *qam("64qam"), nupga.rate_recovery_ff(first), decoder)
    sent, got = Recorder(graph, matcher), Recorder(graph, decoder)
    finish(graph)
    assert_array_equal(sent.items, plan.sent)
    assert_array_equal(got.items, plan.bits)
    assert (matcher.code(), decoder.code()) == (plan.codes[-1], plan.codes[-1].mother)


def test_frames_may_outgrow_every_buffer(codes):
    large = nupga.design(65536, 60000, construction="pw")
    plan = Plan([codes[2], large, large, codes[2], codes[0], large, codes[2]])
    chain = [
        blocks.copy(1),
        nupga.encoder_bb(codes[2]),
        nupga.bpsk_mod_bf(),
        nupga.decoder_fb(codes[2], 1),
    ]
    for block in chain:
        block.set_max_output_buffer(4096)
    got, ok = record(plan.bits, *chain, tags=plan.tags, outputs=2)
    assert_array_equal(got.items, plan.bits)
    assert ok.items.tolist() == [1] * 7


def test_a_wish_inside_a_frame_is_met_at_the_next(codes):
    plan = Plan([codes[0], codes[0], codes[1]])
    tags = [(codes[0].payload + 1, KEY, nupga.code_to_pmt(codes[1]))]
    assert_array_equal(record(plan.bits, nupga.encoder_bb(codes[0]), tags=tags)[0].items, plan.sent)


def test_a_tag_puts_a_decoder_right_that_had_another_code(codes):
    plan = Plan([codes[0]] * 3 + [codes[1]] * 3)
    [got] = record(bpsk(plan.sent), nupga.decoder_fb(codes[4]), tags=plan.tags_at("length"))
    assert_array_equal(got.items[-3 * 64 :], plan.bits[-3 * 64 :])


@pytest.mark.parametrize("how", ["call", "message", "text"])
def test_a_running_link_changes_and_keeps_its_eb_n0(codes, how, tmp_path):
    graph, bits, sink = gr.top_block(), nupga.bit_source_b(), nupga.ber_sink_b(37)
    link, relay = nupga.link_bb(codes[0], 13, list_size=1), pdu.pdu_set(pmt.intern("k"), pmt.PMT_T)
    graph.connect(bits, link, (sink, 1))
    graph.connect(bits, sink)
    graph.msg_connect(relay, "pdus", link, "code")
    graph.start()
    for code in [nupga.design(2000, 20), nupga.design(120, 100), codes[1]]:
        if how == "call":
            link.set_code(code)
        elif how == "message":
            relay._post(pmt.intern("pdus"), nupga.code_to_pmt(code))
        else:
            code.save(tmp_path / "code.json")
            link._encoder._post(
                pmt.intern("code"), pmt.intern((tmp_path / "code.json").read_text())
            )
        wait_until(lambda code=code: sink.frame_bits() == code.payload)
        assert (link.code(), link.ebn0_db(), link._channel[0].rate()) == (code, 13, code.rate)
    graph.stop()
    graph.wait()
    assert sink.frame_errors() == 0


def test_a_channel_that_is_given_a_code_changes_its_rate_at_the_tag(codes):
    tags = [(50_000, KEY, nupga.code_to_pmt(codes[4]))]
    [noise] = record(np.zeros(100_000, np.float32), nupga.awgn_channel_ff(0, codes[0]), tags=tags)
    unit = through(np.zeros(100_000, np.float32), nupga.awgn_channel_ff(esn0_db=0))
    rates = np.repeat([codes[0].rate, codes[4].rate], 50_000)
    np.testing.assert_allclose(noise.items, unit / np.sqrt(rates), rtol=1e-5)


def test_a_change_survives_stop_and_start(codes):
    graph, bits, sink = gr.top_block(), nupga.bit_source_b(), nupga.ber_sink_b(37)
    link = nupga.link_bb(codes[0], 20, list_size=1)
    graph.connect(bits, link, (sink, 1))
    graph.connect(bits, sink)
    for code in itertools.islice(itertools.cycle([codes[1], codes[4], codes[0]]), 4):
        goal = sink.frames() + 100
        graph.start()
        wait_until(lambda goal=goal: sink.frames() > goal)
        link.set_code(code)
        graph.lock()
        graph.unlock()
        graph.stop()
        graph.wait()
    assert sink.frame_errors() == 0


def test_without_tags_the_decoder_changes_at_its_next_alignment(codes):
    plan = Plan([codes[0]] * 3 + [codes[1]] * 2)
    graph, feed = gr.top_block(), pdu.pdu_to_tagged_stream(gr.types.float_t, "unused")
    decoder = nupga.decoder_fb(codes[0], align_tag="start")
    graph.connect(feed, decoder)
    got, llr = Recorder(graph, decoder), bpsk(plan.sent)

    def send(values, metadata):
        feed._post(pmt.intern("pdus"), pmt.cons(pmt.to_pmt(metadata), pmt.to_pmt(values)))

    graph.start()
    send(llr[:100], {"start": True})
    wait_until(lambda: got.items.size == 37)
    decoder.set_code(codes[1])
    send(llr[100:300], {})
    send(llr[300:], {"start": True})
    wait_until(lambda: got.items.size >= plan.bits.size)
    graph.stop()
    graph.wait()
    assert_array_equal(got.items, plan.bits)


def test_without_either_the_decoder_changes_at_once(codes):
    plan, decoder = Plan([codes[1]] * 3), nupga.decoder_fb(codes[0])
    decoder.set_code(codes[1])
    assert_array_equal(through(bpsk(plan.sent), decoder), plan.bits)


def test_a_code_that_does_not_fit_changes_nothing(codes, capfd):
    first = nupga.design(96, 40)
    encoder, bits = nupga.encoder_bb(first, packed=True), random_bits(3, 40)
    with pytest.raises(ValueError, match="payload is 37, which is not whole bytes"):
        encoder.set_code(codes[0])
    encoder._post(pmt.intern("code"), pmt.from_long(320))
    encoder._post(pmt.intern("code"), pmt.intern("{}"))
    [sent] = record(np.packbits(bits), encoder, tags=[(5, KEY, nupga.code_to_pmt(codes[0]))])
    assert_array_equal(sent.items, nupga.encode(first, bits).ravel())
    assert (sent.tags, encoder.code()) == ([], first)
    log = "".join(capfd.readouterr())
    assert log.count("The old code stays") == 3
    assert "320 holds no code: use code_to_pmt" in log


def test_the_tag_survives_serialization(codes):
    for code in (codes[1], codes[1].mother):
        assert (
            nupga.code_from_pmt(pmt.deserialize_str(pmt.serialize_str(nupga.code_to_pmt(code))))
            == code
        )


class PduLink:
    def __init__(self, code, keeps_metadata):
        self.graph, self.store = gr.top_block(), blocks.message_debug()
        self.encoder = nupga.pdu_encoder(code, padding=True)
        self.decoder = nupga.pdu_decoder(code, adaptive=True, padding=True)
        to_stream = pdu.pdu_to_tagged_stream(gr.types.byte_t, "len")
        to_pdus = pdu.tagged_stream_to_pdu(gr.types.float_t, "len")
        strip = pdu.pdu_remove(pmt.intern("none" if keeps_metadata else KEY))
        self.graph.msg_connect(self.encoder, "pdus", to_stream, "pdus")
        self.graph.connect(to_stream, nupga.bpsk_mod_bf(), to_pdus)
        self.graph.msg_connect(to_pdus, "pdus", strip, "pdus")
        self.graph.msg_connect(strip, "pdus", self.decoder, "pdus")
        self.graph.msg_connect(self.decoder, "pdus", self.store, "store")

    def send(self, data, metadata=None):
        """Return what the decoder delivers for it."""
        count = self.store.num_messages()
        self.encoder._post(
            pmt.intern("pdus"),
            pmt.cons(metadata or pmt.PMT_NIL, pmt.init_u8vector(len(data), list(data))),
        )
        wait_until(lambda: self.store.num_messages() > count or self.decoder.failed())
        return bytes(pmt.u8vector_elements(pmt.cdr(self.store.get_message(count))))


@pytest.mark.parametrize("keeps_metadata", [True, False])
def test_the_pdu_blocks_change(codes, keeps_metadata):
    link = PduLink(codes[0], keeps_metadata)
    link.graph.start()
    try:
        for code in codes[1:]:
            if not keeps_metadata:
                link.decoder._post(pmt.intern("code"), nupga.code_to_pmt(code))
                wait_until(lambda code=code: link.decoder.code() == code)
            link.encoder.set_code(code)
            assert (link.send(b"polar"), link.decoder.code()) == (b"polar", code)
        link.decoder.set_code(codes[0], unless_tagged=True)
        assert link.send(b"was under way") == b"was under way"
        named = pmt.dict_add(pmt.make_dict(), pmt.intern(KEY), nupga.code_to_pmt(codes[0]))
        assert (link.send(b"named", named), link.encoder.code()) == (b"named", codes[0])
    finally:
        link.graph.stop()
        link.graph.wait()
