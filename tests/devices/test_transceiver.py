"""burst_transceiver behind HackRF's seconds of buffers, and as a UHD sink would read it."""

import numpy as np
import pmt
from gnuradio import blocks, gr, nupga

from devices import radios
from flowgraphs import Recorder, wait_until
from packets.link import PDUS, pdu, stored


def payloads_in(store):
    return [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in stored(store)]


def test_two_stations_talk_through_hackrfs(tmp_path):
    graph, random = gr.top_block(), np.random.default_rng(0)
    stations = [nupga.burst_transceiver(1e6, 250e3, own, 3 - own) for own in (1, 2)]
    inboxes = [blocks.message_debug() for _ in stations]
    sent = [[random.bytes(size) for size in sizes] for sizes in ([1500] * 10, [5])]
    for index, station in enumerate(stations):
        out, back = tmp_path / f"air{index}", tmp_path / f"air{1 - index}"
        heard = radios.source(back, ppm=20 - 40 * index)
        graph.connect(heard, station, radios.sink("hackrf", out, speed=5))
        graph.msg_connect(station, "pdus", inboxes[index], "store")
    graph.start()
    try:
        # The buffers are full of zeros once the first of them has left.
        wait_until(lambda: all(air.stat().st_size for air in tmp_path.iterdir()))
        for station, payloads in zip(stations, sent, strict=True):
            for payload in payloads:
                station.post(PDUS, pdu(payload))
        wait_until(lambda: [station.status()["delivered"] for station in stations] == [10, 1])
    finally:
        graph.stop()
        graph.wait()
    assert [payloads_in(inbox) for inbox in inboxes] == sent[::-1]
    assert stations[0].status()["round_trip"] > 1


def test_a_uhd_sink_with_a_length_tag_finds_no_gap_and_no_time():
    graph, station = gr.top_block(), nupga.burst_transceiver(200e3, 100e3, fill=False)
    graph.connect(blocks.null_source(8), blocks.throttle(8, 2e6), station)
    output = Recorder(graph, station)
    station.post(PDUS, pdu(b"timed", tx_time=5.0))
    station.post(PDUS, pdu(b"untimed"))
    graph.start()
    wait_until(lambda: sum(key == "tx_eob" for _, key, _ in output.tags) >= 4)
    graph.stop()
    graph.wait()
    starts, lengths = np.transpose([(at, n) for at, key, n in output.tags if key == "packet_len"])
    assert starts.tolist() == [0, *np.cumsum(lengths)[:-1]]
    assert "tx_time" not in {key for _, key, _ in output.tags}
