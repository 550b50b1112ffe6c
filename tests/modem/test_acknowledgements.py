"""Which rounds the transmitter sends."""

import threading
import time
from types import SimpleNamespace

import numpy as np
import pmt
import pytest
from gnuradio import blocks, channels, gr, nupga
from gnuradio.nupga._link import acks
from gnuradio.nupga._link.acks import Ack

from flowgraphs import PATIENCE_SECONDS, Recorder, finish, wait_until
from modem.link import payloads, received
from packets.link import PDUS, end_messages, pdu, sent_by, stored

NEVER = 10 * PATIENCE_SECONDS


def transmitter(**options):
    return nupga.burst_transmitter(packet_format=2, **options)


def test_fixed_rounds_need_no_way_back():
    sender = transmitter(modulation="16qam", rounds=18)
    output = sent_by(sender, [pdu(b"one", tx_time=1.5), pdu(b"two", modulation="qpsk")])
    bursts = received(output.items)
    expected = [(name, number % 16) for name in ("16qam", "qpsk") for number in range(18)]
    assert [(burst.round.modulation, burst.round.round) for burst in bursts] == expected
    assert payloads(bursts) == [b"one", b"two"]
    assert (sender.packets(), sender.unacknowledged()) == (2, 0)
    keys = [key for _, key, _ in output.tags]
    assert (keys.count("tx_sob"), keys.count("tx_eob"), keys.count("tx_time")) == (36, 36, 1)


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk", "16qam"])
def test_every_modulation_has_the_same_power(modulation):
    samples = sent_by(transmitter(modulation=modulation), [pdu(bytes(2000))]).items
    assert np.mean(abs(samples) ** 2) == pytest.approx(0.178, rel=0.05)
    assert abs(samples).max() <= 0.9


def test_a_restarted_sender_s_packets_are_new():
    lives = [sent_by(transmitter(), [pdu(b"same")]).items for _ in range(2)]
    assert payloads(received(np.concatenate(lives))) == [b"same", b"same"]


@pytest.mark.parametrize("window", [1, 4])
def test_acknowledgements_bring_just_the_rounds_needed(window, monkeypatch):
    monkeypatch.setattr(acks.secrets, "randbelow", lambda limit: limit - 3)
    sender = transmitter(rate=0.9, modulation="qpsk", rounds=9, ack_timeout=NEVER, window=window)
    receiver, inbox, graph = nupga.burst_receiver(), blocks.message_debug(), gr.top_block()
    graph.connect(sender, channels.channel_model(noise_voltage=0.6, noise_seed=1), receiver)
    output = Recorder(graph, sender)
    graph.msg_connect(receiver, "acks", sender, "acks")
    graph.msg_connect(receiver, "pdus", inbox, "store")
    sent = [bytes([index]) * 200 for index in range(6)]
    for payload in sent:
        sender.post(PDUS, pdu(payload))
    end_messages(sender)
    finish(graph)
    got = [pmt.to_python(message) for message in stored(inbox)]
    assert (sorted if window > 1 else list)(bytes(data) for _, data in got) == sent
    assert {metadata["sequence"] for metadata, _ in got} == {n % 2**32 for n in range(-3, 3)}
    assert ([key for _, key, _ in output.tags].count("tx_sob"), receiver.failed()) == (12, 6)


def test_silence_brings_every_round_and_is_counted():
    sender = transmitter(rounds=3, ack_timeout=0.002)
    assert len(received(sent_by(sender, [pdu(b"one"), pdu(b"two")]).items)) == 6
    assert sender.unacknowledged() == 2


def test_a_waiting_sender_takes_messages_and_stops():
    sender, graph = transmitter(rounds=3, ack_timeout=NEVER), gr.top_block()
    output = Recorder(graph, sender)
    sender.post(PDUS, pdu(b"one"))
    graph.start()
    wait_until(lambda: "tx_eob" in [key for _, key, _ in output.tags])
    for port, message in [
        ("acks", pdu(b"too long")),
        ("acks", pdu(b"1234\x10")),
        ("acks", pmt.PMT_T),
        ("pdus", pdu(b"two", modulation="8psk")),
        ("modulation", pmt.from_long(4)),
        ("modulation", pmt.intern("16qam")),
    ]:
        sender.post(pmt.intern(port), message)
    wait_until(lambda: (sender.rejected(), sender.modulation()) == (5, "16qam"))
    graph.stop()
    waiter = threading.Thread(target=graph.wait, daemon=True)
    waiter.start()
    waiter.join(PATIENCE_SECONDS)
    assert not waiter.is_alive()


def test_an_open_packet_outlives_a_restart_and_arrives_once():
    sender, graph = transmitter(rounds=3, ack_timeout=NEVER), gr.top_block()
    output = Recorder(graph, sender)
    sender.post(PDUS, pdu(b"one"))
    graph.start()
    wait_until(lambda: "tx_eob" in [key for _, key, _ in output.tags])
    graph.lock()
    graph.unlock()
    (first, *_) = received(output.items)
    sender.post(pmt.intern("acks"), pdu(Ack(first.round.sequence, 0, False).to_bytes()))
    wait_until(lambda: any(b.round and b.round.round == 1 for b in received(output.items)))
    graph.stop()
    graph.wait()
    assert (payloads(received(output.items)), sender.packets()) == ([b"one"], 1)


def test_the_timer_waits_while_a_burst_is_being_read(monkeypatch):
    sender, receiver = transmitter(rounds=9, ack_timeout=0.3), nupga.burst_receiver()
    # Time passes only as samples are read, so a loaded machine does not make the answer late.
    clock = SimpleNamespace(monotonic=lambda: sender._taken / 50e3, sleep=time.sleep)
    monkeypatch.setattr("gnuradio.nupga._gnuradio.messages.transmitter.time", clock)
    graph, air = gr.top_block(), blocks.throttle(gr.sizeof_gr_complex, 500e3)
    air.set_max_noutput_items(1024)
    graph.connect(sender, air, receiver)
    graph.msg_connect(receiver, "acks", sender, "acks")
    # 1.3 s on the air.
    sender.post(PDUS, pdu(bytes(1000)))
    end_messages(sender)
    finish(graph)
    assert receiver.packets() == 1
    assert sender.nitems_written(0) < 1.4 * 50e3


def test_a_reader_that_keeps_a_burst_s_tail_does_not_stop_the_timer():
    sender, graph = transmitter(rounds=2, ack_timeout=0.002), gr.top_block()
    graph.connect(sender, blocks.stream_to_vector(8, 1000), blocks.null_sink(8000))
    sender.post(PDUS, pdu(b"one"))
    end_messages(sender)
    finish(graph)
    assert sender.unacknowledged() == 1


@pytest.mark.parametrize(
    ("options", "warnings"),
    [({}, 1), ({"packet_format": 2, "rounds": 4}, 1), ({"packet_format": 2, "ack_timeout": 1}, 0)],
)
def test_acknowledgements_that_nothing_waits_for_are_named_once(options, warnings, capfd):
    sender, graph = nupga.burst_transmitter(**options), gr.top_block()
    Recorder(graph, sender)
    for message in [*[pdu(Ack(1, 0, False).to_bytes())] * 2, pmt.PMT_T]:
        sender.post(pmt.intern("acks"), message)
    graph.start()
    wait_until(sender.rejected)
    graph.stop()
    graph.wait()
    assert "".join(capfd.readouterr()).count("nothing waits for them") == warnings


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"packet_format": 3}, "packet_format is 3"),
        ({"modulation": "qpsk"}, "needs packet_format=2"),
        ({"rounds": 2}, "needs packet_format=2"),
        ({"packet_format": 2, "modulation": "64qam"}, "modulation is '64qam'"),
        ({"packet_format": 2, "rounds": 0}, "rounds is 0"),
        ({"packet_format": 2, "ack_timeout": float("nan")}, "ack_timeout is nan"),
        ({"packet_format": 2, "window": 33}, "window is 33"),
    ],
)
def test_a_bad_setting_is_named(options, words):
    with pytest.raises(ValueError, match=words):
        nupga.burst_transmitter(**options)


def test_format_1_passes_the_key_modulation_on_as_a_tag():
    output = sent_by(nupga.burst_transmitter(), [pdu(b"one", modulation="fm")])
    assert (0, "modulation", "fm") in output.tags
