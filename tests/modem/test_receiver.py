"""burst_receiver on clean and damaged streams, its metadata, and its ways with the scheduler."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, channels, filter, gr, nupga

from flowgraphs import finish, source, wait_until
from modem.channel import Channel
from modem.link import Reception, arrivals, payloads, received
from packets import air_model
from packets.link import PDUS, end_messages, pdu, sent_by, stored

MESSAGES = [b"a", bytes(range(256)), bytes(2044), b"the last"]


def three_bursts(esn0_db=6):
    channel = Channel(max_gap=0)
    for _ in range(3):
        channel.add_burst(100, 1 / 2)
    return channel, channel.take(esn0_db)


@pytest.mark.parametrize(
    ("sps", "rate", "roll_off"),
    [(4, 0.25, 0.35), (2, 1, 0.1), (3, 1, 1), (2.5, 0.9, 0.35), (17, 1, 0.5)],
)
def test_the_transmitter_s_bursts_arrive_with_their_offsets(sps, rate, roll_off):
    output = sent_by(nupga.burst_transmitter(sps, rate, roll_off=roll_off), map(pdu, MESSAGES))
    reception = Reception(output.items, sps, roll_off=roll_off)
    assert (reception.payloads, reception.failures) == (MESSAGES, [])
    starts = [offset for offset, key, _ in output.tags if key == "tx_sob"]
    assert [metadata["offset"] for metadata in reception.metadata] == starts
    assert set(reception.metadata[0]) == {
        *("rate", "size", "esn0_db", "power_db", "carrier_offset", "offset"),
        *("evm", "echoes", "tones", "blanked", "iq_swapped"),
    }


@pytest.mark.parametrize("sps", [2, 4, 1000])
def test_a_lone_burst_arrives_without_the_next(sps):
    transmitter, receiver = nupga.burst_transmitter(sps, 1), nupga.burst_receiver(sps)
    graph = gr.top_block()
    graph.connect(transmitter, channels.channel_model(0.01, 0.01 / sps, 1.0001), receiver)
    graph.start()
    try:
        for count in range(1, 30 if sps < 10 else 3):
            transmitter.post(PDUS, pdu(bytes(count)))
            wait_until(lambda count=count: receiver.packets() == count)
    finally:
        graph.stop()
        graph.wait()


def test_packet_encoder_is_received_through_a_stock_filter_that_keeps_the_end_back():
    encoder, receiver, graph = nupga.packet_encoder(), nupga.burst_receiver(), gr.top_block()
    shaper = filter.interp_fir_filter_ccf(4, filter.firdes.root_raised_cosine(4, 4, 1, 0.35, 45))
    graph.connect(encoder, nupga.bpsk_mod_bc(), shaper, receiver)
    for message in MESSAGES:
        encoder.post(PDUS, pdu(message))
    end_messages(encoder)
    finish(graph)
    assert (receiver.packets(), receiver.failed()) == (len(MESSAGES), 0)


@pytest.mark.parametrize("roll_off", [0.35, 1])
def test_a_burst_arrives_wherever_it_falls_around_the_border_of_a_search_window(roll_off):
    burst = sent_by(nupga.burst_transmitter(16, 1, roll_off=roll_off), [pdu(b"edge")]).items
    for delay in range(16 * 247, 16 * 253):
        (found,) = received(np.pad(burst, (delay, 0))[::4].copy(), 4, roll_off)
        assert (bytes(found.payload), found.esn0_db > 30) == (b"edge", True), delay


def test_a_burst_that_the_end_cuts_off_is_reported():
    reception = Reception(three_bursts()[1][:-5000])
    assert len(reception.payloads) == 2
    assert [(failure["reason"], failure["size"]) for failure in reception.failures] == [
        ("cut_off", 100)
    ]


@pytest.mark.parametrize("max_items", [1, 7, 1000])
def test_the_scheduler_s_cuts_change_nothing(max_items):
    samples = three_bursts(-1)[1][: 9000 if max_items == 1 else -30]
    whole, cut = Reception(samples), Reception(samples, max_items=max_items)
    assert whole.payloads
    assert (cut.payloads, cut.metadata) == (whole.payloads, whole.metadata)


def test_a_second_run_is_a_new_stream():
    channel, samples = three_bursts()
    graph, receiver, store = gr.top_block(), nupga.burst_receiver(), blocks.message_debug()
    player, head = source(samples, repeat=True), blocks.head(8, len(samples))
    graph.connect(player, head, receiver)
    graph.msg_connect(receiver, "pdus", store, "store")
    for _ in range(2):
        player.rewind()
        head.reset()
        finish(graph)
    offsets = [pmt.to_python(pmt.car(message))["offset"] for message in stored(store)]
    assert offsets == pytest.approx([sent.start - 24 for sent in channel.sent] * 2, abs=1)


@pytest.mark.parametrize("scale", [1e-30, 1e-6j, -32768, 1e30])
@pytest.mark.parametrize("dc", [0, 100])
def test_any_scale_and_dc(scale, dc):
    channel, samples = three_bursts(0)
    assert all(arrivals(channel, ((samples + dc) * scale).astype(np.complex64)))


@pytest.mark.parametrize("place", [100, 900, 4000], ids=["sync word", "header", "body"])
@pytest.mark.parametrize("harm", [np.nan, np.inf, 1e30, 0, "drop"])
def test_damage_costs_only_the_burst_that_it_hits(place, harm):
    channel, samples = three_bursts()
    hit = slice(int(channel.sent[1].start) + place, int(channel.sent[1].start) + place + 3001)
    if harm == "drop":
        samples = np.delete(samples, hit)
    else:
        samples[hit] = harm
    assert arrivals(channel, samples)[::2] == [True, True]


def test_clipping_is_borne():
    channel, samples = three_bursts()
    assert all(arrivals(channel, np.sign(samples.view(np.float32)).view(np.complex64)))


@pytest.mark.parametrize("value", [300, -1e30j, np.inf, np.nan])
def test_wild_samples_are_borne_wherever_they_fall(value):
    channel = Channel()
    for _ in range(30):
        channel.add_burst(16, 1 / 2)
    samples = channel.take(2)
    samples[channel.random.random(len(samples)) < 0.005] = value
    assert all(arrivals(channel, samples))


def test_a_failure_has_its_reason():
    channel = Channel()
    packet = air_model.packet(b"some bytes", 60)
    channel.add_bits(air_model.framed(air_model.header_word(9, 60, 3), np.zeros(200, np.uint8)))
    for first in (128, 384):
        channel.add_bits(np.concatenate([packet[:first], packet[first:][::-1]]))
    channel.add_bits(air_model.packet(bytes(500), 60)[:1000])
    channel.add_bits(packet)
    bursts = received(channel.take(10))
    reasons = ["unknown_version", "bad_header", "bad_crc", "cut_off", "good"]
    assert [burst.status.name for burst in bursts] == reasons
    assert payloads(bursts) == [b"some bytes"]


@pytest.mark.parametrize(
    ("rate_tags", "options"), [([(0, "rx_rate", 1e4)], {}), ([], {"sample_rate": 1e4})]
)
def test_the_time_is_counted_on_from_the_last_tag(rate_tags, options):
    channel, samples = three_bursts(20)
    times = [(0, 1_800_000_000, 0.75), (12_000, 1_900_000_000, 0.5)]
    tags = [
        (at, "rx_time", pmt.make_tuple(pmt.from_uint64(s), pmt.from_double(f)))
        for at, s, f in times
    ]
    junk = [(5, "rx_time", "noon"), (6, "rx_rate", "fast"), (7, "rx_time", (1,)), (8, "rx_rate", 0)]
    reception = Reception(samples, tags=tags + rate_tags + junk, **options)
    for metadata, sent, (at, seconds, fraction) in zip(
        reception.metadata, channel.sent, [times[0], *times], strict=True
    ):
        whole, rest = metadata["rx_time"]
        assert 0 <= rest < 1
        expected = fraction + (sent.start - 24 - at) / 1e4
        assert whole - seconds + rest == pytest.approx(expected, abs=1e-4)


def test_a_time_without_a_rate_is_left_out_and_explained(capfd):
    time = pmt.make_tuple(pmt.from_uint64(1), pmt.from_double(0))
    reception = Reception(three_bursts()[1], tags=[(0, "rx_time", time)])
    assert ["rx_time" in metadata for metadata in reception.metadata] == [False] * 3
    assert "".join(capfd.readouterr()).count("set sample_rate") == 1


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("max_carrier_offset", value) for value in (-0.1, 1000, np.nan, "wide")),
        *(("sample_rate", value) for value in (0, -1, np.inf, "1M")),
        *(("list_size", value) for value in (0, 3, 8.5)),
    ],
)
def test_a_bad_argument_is_refused(name, value):
    with pytest.raises((TypeError, ValueError), match=f"{name} is .*: use"):
        nupga.burst_receiver(**{name: value})
