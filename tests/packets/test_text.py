"""Every block that takes bytes takes the text of a Message Edit Box too."""

import pmt
import pytest
from gnuradio import blocks, gr, nupga

from flowgraphs import wait_until
from packets.link import PDUS, pdu, sent_by, stored

TEXT = "Grüße, 世界"
SYMBOL = pmt.intern(TEXT)
FORMS = pytest.mark.parametrize(
    "message", [SYMBOL, pmt.cons(pmt.intern("key"), SYMBOL)], ids=["alone", "behind a key"]
)


@FORMS
@pytest.mark.parametrize("make", [nupga.packet_encoder, nupga.burst_transmitter])
def test_text_is_sent_as_utf_8(make, message):
    text, data = (sent_by(make(), [sent]) for sent in (message, pdu(TEXT.encode())))
    assert (text.items.tolist(), text.tags) == (data.items.tolist(), data.tags)


@FORMS
def test_text_is_encoded_as_utf_8(message):
    encoder = nupga.pdu_encoder(nupga.design(256, 128), padding=True)
    graph, store = gr.top_block(), blocks.message_debug()
    graph.msg_connect(encoder, "pdus", store, "store")
    encoder.post(PDUS, message)
    encoder.post(PDUS, pdu(TEXT.encode()))
    graph.start()
    wait_until(lambda: store.num_messages() == 2)
    graph.stop()
    graph.wait()
    text, data = (pmt.u8vector_elements(pmt.cdr(encoded)) for encoded in stored(store))
    assert text == data


def test_text_keeps_a_dictionary_ahead_of_it():
    message = pmt.cons(pmt.to_pmt({"note": 1}), SYMBOL)
    assert (0, "note", 1) in sent_by(nupga.packet_encoder(), [message]).tags


def test_empty_text_is_skipped():
    encoder = nupga.packet_encoder()
    assert len(sent_by(encoder, [pmt.intern("")]).items) == 0
    assert encoder.rejected() == 1
