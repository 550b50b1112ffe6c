"""The PDU encoder and decoder."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, nupga
from numpy.testing import assert_array_equal

from flowgraphs import bpsk, random_bits, wait_until

CODE = nupga.design(200, 80, interleave=True)


def send(block, *messages):
    """Return the metadata and items of what leaves each port."""
    graph = gr.top_block()
    stores = {
        name: blocks.message_debug() for name in ("pdus", "failed")[: 1 + hasattr(block, "failed")]
    }
    for name, store in stores.items():
        graph.msg_connect(block, name, store, "store")
    graph.start()
    for number, message in enumerate(messages):
        pdu = pmt.cons(pmt.to_pmt({"number": number}), pmt.to_pmt(message))
        block.to_basic_block()._post(pmt.intern("pdus"), pdu)
    wait_until(
        lambda: block.rejected() + sum(s.num_messages() for s in stores.values()) == len(messages)
    )
    graph.stop()
    graph.wait()
    return [
        [pmt.to_python(s.get_message(n)) for n in range(s.num_messages())] for s in stores.values()
    ]


@pytest.mark.parametrize("packed", [False, True])
def test_the_encoder_adds_nothing_to_the_frames(packed):
    bits = random_bits(3, 80)
    [[(metadata, sent)]] = send(nupga.pdu_encoder(CODE, packed_output=packed), np.packbits(bits))
    assert metadata == {"number": 0}
    assert_array_equal(np.unpackbits(sent) if packed else sent, nupga.encode(CODE, bits).ravel())


@pytest.mark.parametrize("code", [CODE, nupga.design(100, 13)], ids=str)
def test_with_padding_any_size_comes_back(code):
    packets = [np.full(size, value, np.uint8) for size in (1, 9, 10, 11, 200) for value in (0, 128)]
    [sent] = send(nupga.pdu_encoder(code, padding=True), *packets)
    good, failed = send(nupga.pdu_decoder(code, padding=True), *(bpsk(s, 0.4) for _, s in sent))
    assert [data.tolist() for _, data in good] == [packet.tolist() for packet in packets]
    assert failed == []


def test_failures_have_a_port_of_their_own():
    bits = random_bits(2, 80)
    llr, decoder = bpsk(nupga.encode(CODE, bits)).ravel(), nupga.pdu_decoder(CODE)
    spoiled = np.append(llr[:200], bpsk(random_bits(200)))
    good, failed = send(decoder, spoiled, llr[:150], np.append(llr, llr[:30]))
    assert [(m, data.tobytes()) for m, data in good] == [
        ({"number": 2}, np.packbits(bits).tobytes())
    ]
    assert [metadata["reason"] for metadata, _ in failed] == ["bad_crc", "cut_off"]
    assert_array_equal(failed[0][1][:10], np.packbits(bits[0]))
    assert (decoder.packets(), decoder.failed()) == (1, 2)


def test_a_bad_message_is_logged_and_the_next_is_sent(capfd):
    encoder = nupga.pdu_encoder(CODE)
    [sent] = send(
        encoder, np.zeros(7, np.uint8), np.zeros(10, np.float32), 5, np.zeros(10, np.uint8)
    )
    assert ([metadata for metadata, _ in sent], encoder.rejected()) == ([{"number": 3}], 3)
    assert "7 bytes: send a multiple of 10" in "".join(capfd.readouterr())
