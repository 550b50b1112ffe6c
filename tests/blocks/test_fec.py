"""The coder objects in gr-fec's own deployments."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fec, gr, nupga
from numpy.testing import assert_array_equal

from flowgraphs import bpsk, random_bits, record, through, wait_until

# In floating point, 392 * (64 / 392) is less than 64.
SIZES = [(300, 100), (392, 64)]


@pytest.fixture(scope="module", params=SIZES, ids=str)
def code(request):
    return nupga.design(*request.param)


def send_pdus(block, arrays):
    """Return the block's answer to each array."""
    graph, answers = gr.top_block(), blocks.message_debug()
    graph.msg_connect(block, "out", answers, "store")
    graph.start()
    for array in arrays:
        block._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(array.ravel())))
    wait_until(lambda: answers.num_messages() == len(arrays))
    graph.stop()
    graph.wait()
    return [pmt.to_python(pmt.cdr(answers.get_message(n))) for n in range(len(arrays))]


def send_tagged(block, arrays):
    """Return the block's answer to each array."""
    starts = np.cumsum([0, *(array.size for array in arrays)]).tolist()
    tags = [(start, "len", array.size) for start, array in zip(starts, arrays, strict=False)]
    [output] = record(np.concatenate([array.ravel() for array in arrays]), block, tags=tags)
    return [output.items[start : start + size] for start, _, size in output.tags]


DEPLOYMENTS = {
    "tagged": (
        lambda coder: fec.extended_tagged_encoder(coder, "11", "len"),
        lambda coder: fec.extended_tagged_decoder(coder, lentagname="len"),
        send_tagged,
    ),
    "async": (fec.async_encoder, fec.async_decoder, send_pdus),
}


def test_sizes_and_conversions(code):
    encoder, decoder = nupga.fec_encoder(code), nupga.fec_decoder(code)
    assert (encoder.get_input_size(), encoder.get_output_size()) == (code.payload, code.length)
    assert (decoder.get_input_size(), decoder.get_output_size()) == (code.length, code.payload)
    assert (encoder.rate(), decoder.rate()) == pytest.approx((1 / code.rate, code.rate))
    assert (fec.get_shift(decoder), fec.get_decoder_input_conversion(decoder)) == (0, "none")
    assert not encoder.set_frame_size(2**32 - 1)


@pytest.mark.parametrize(("threading", "copies"), [(None, 1), ("ordinary", 3), ("capillary", 4)])
def test_extended_deployments(code, threading, copies):
    bits = random_bits(120, code.payload)
    encoders = [nupga.fec_encoder(code) for _ in range(copies)]
    sent = through(bits, fec.extended_encoder(encoders, threading, "11"))
    assert_array_equal(sent, nupga.encode(code, bits).ravel())
    llr = bpsk(sent, sigma=1.3).reshape(120, -1)
    decoders = [nupga.fec_decoder(code, 4) for _ in range(copies)]
    expected, ok = nupga.Decoder(code, 4).decode(llr)
    assert ok.any()
    assert_array_equal(through(llr, fec.extended_decoder(decoders, threading)), expected.ravel())


@pytest.mark.parametrize("name", DEPLOYMENTS)
def test_a_packet_holds_any_number_of_frames(code, name):
    deploy_encoder, deploy_decoder, send = DEPLOYMENTS[name]
    packets = [random_bits(frames, code.payload, seed=frames) for frames in (1, 3, 1, 7, 2)]
    sent = send(deploy_encoder(nupga.fec_encoder(code)), packets)
    received = send(deploy_decoder(nupga.fec_decoder(code)), [bpsk(bits, 0.5) for bits in sent])
    for packet, coded, decoded in zip(packets, sent, received, strict=True):
        assert_array_equal(coded, nupga.encode(code, packet).ravel())
        assert_array_equal(decoded, packet.ravel())


@pytest.mark.parametrize("name", DEPLOYMENTS)
def test_a_packet_of_a_wrong_size_is_reported_and_the_next_is_good(code, name, capfd):
    deploy_encoder, deploy_decoder, send = DEPLOYMENTS[name]
    bits = random_bits(code.payload)
    coded = nupga.encode(code, bits)
    sent = send(deploy_encoder(nupga.fec_encoder(code)), [np.append(bits, bits[:9]), bits])
    assert_array_equal(sent, [coded, coded])
    assert f"last 9 bits of a packet of {code.payload + 9}" in "".join(capfd.readouterr())

    cut, whole = send(deploy_decoder(nupga.fec_decoder(code)), [bpsk(coded[:-9]), bpsk(coded)])
    assert_array_equal(cut, bits[: len(cut)])
    assert_array_equal(whole, bits)
    assert "ends inside a frame" in "".join(capfd.readouterr())


@pytest.mark.parametrize("reverse", [False, True])
def test_packed_async_deployments(code, reverse):
    order = "little" if reverse else "big"
    bits = random_bits(2, code.payload)
    packet = np.packbits(bits, bitorder=order)
    [sent] = send_pdus(fec.async_encoder(nupga.fec_encoder(code), True, reverse, reverse), [packet])
    coded = np.unpackbits(sent, bitorder=order)
    assert_array_equal(coded, nupga.encode(code, bits).ravel())
    [received] = send_pdus(fec.async_decoder(nupga.fec_decoder(code), True, reverse), [bpsk(coded)])
    assert_array_equal(received, packet)


@pytest.mark.parametrize("name", DEPLOYMENTS)
@pytest.mark.parametrize("size", [(64, 20), (64, 48)], ids=str)
def test_a_cut_at_any_place_spares_the_next_packet(name, size, capfd):
    _, deploy_decoder, send = DEPLOYMENTS[name]
    code = nupga.design(*size)
    bits = random_bits(code.payload)
    llr = bpsk(nupga.encode(code, bits))
    # The manual says that a packet is reported unless it is within 1 / rate of whole frames.
    margin = int(np.ceil(1 / code.rate))
    cuts = range(margin, code.length - margin + 1)
    packets = [packet for cut in cuts for packet in (np.append(llr, llr[:cut]), llr)]
    received = send(deploy_decoder(nupga.fec_decoder(code)), packets)
    assert_array_equal(received[1::2], [bits] * len(cuts))
    assert "".join(capfd.readouterr()).count("ends inside a frame") == len(cuts)
