"""The blocks around a link: bytes_to_pdus, packet_log, error_rate_meter and ofdm_gains."""

from types import SimpleNamespace

import numpy as np
import pmt
import pytest
from gnuradio import blocks, digital, gr, nupga
from pytest import approx

from flowgraphs import finish, source, wait_until
from packets.link import PDUS, end_messages, pdu, stored


@pytest.mark.parametrize("piece", [7, 10**6])
@pytest.mark.parametrize(
    ("count", "size"), [(1, 1000), (3000, 1000), (3001, 1000), (70_000, 32768)]
)
def test_every_pdu_is_full_but_the_last(count, size, piece):
    data = np.random.default_rng(0).integers(0, 256, count, np.uint8)
    graph, store, cutter = gr.top_block(), blocks.message_debug(), nupga.bytes_to_pdus(size)
    stream = source(data)
    stream.set_max_noutput_items(piece)
    graph.connect(stream, cutter)
    graph.msg_connect(cutter, "pdus", store, "store")
    finish(graph)
    assert [bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in stored(store)] == [
        data[start : start + size].tobytes() for start in range(0, count, size)
    ]


def logged(log, messages):
    graph, idle = gr.top_block(), nupga.pdu_encoder(nupga.design(32, 8))
    graph.msg_connect(idle, "pdus", log, "pdus")
    for message in [*messages, pmt.intern("end")]:
        log.post(PDUS, message)
    graph.start()
    wait_until(lambda: log.text().endswith(": end"))
    graph.stop()
    graph.wait()
    return log.text().splitlines()[:-1]


def test_the_log_has_a_line_for_each_kind_of_message(capfd):
    heard = {"esn0_db": -3.96, "carrier_offset": 0.07}
    log = nupga.packet_log(symbol_rate=10e3)
    lines = {
        "1: Grüße an alle (Es/N0 -4.0 dB, +700 Hz)": pdu("Grüße\nan alle\n".encode(), **heard),
        "2: Lost (bad_crc, Es/N0 -4.0 dB, +700 Hz)": pmt.to_pmt(heard | {"reason": "bad_crc"}),
        "3: Lost (cut_off)": pdu(b"a guess", reason="cut_off"),
        "4: typed": pmt.intern("typed"),
        "5: 4 bytes: 1b 5b 32 4a": pdu(b"\x1b[2J"),
        "6: 17 bytes:" + " ff" * 16 + " ...": pdu(b"\xff" * 17),
        "7: sent (given_up)": pdu(b"sent", outcome="given_up"),
    }
    assert logged(log, [pmt.from_long(1), pmt.to_pmt(heard), *lines.values()]) == list(lines)
    assert log.rejected() == 2
    assert "4: typed\n" in capfd.readouterr().out


def test_the_log_keeps_the_last_lines():
    assert logged(nupga.packet_log(3), [pdu(b"x")] * 10) == ["9: x", "10: x"]


def test_the_meter_forgets_old_errors_and_survives_a_reset(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr("gnuradio.nupga._gnuradio.messages.meter.time", clock)
    meter, graph = nupga.error_rate_meter(100, history=8), gr.top_block()
    sinks, port = [blocks.vector_sink_f(8) for _ in range(2)], pmt.intern("counts")
    for index, sink in enumerate(sinks):
        graph.connect((meter, index), sink)

    def next_point(frames, frame_errors, bit_errors):
        counts = {"frames": frames, "frame_errors": frame_errors, "bit_errors": bit_errors}
        meter.post(port, pmt.to_pmt(counts))
        wait_until(lambda: meter.nmsgs(port) == 0)
        written = meter.nitems_written(0)
        clock.now += 0.2
        wait_until(lambda: meter.nitems_written(0) > written)
        return meter.ber(), meter.fer()

    meter.post(port, pmt.intern("no totals"))
    graph.start()
    try:
        wait_until(lambda: meter.nitems_written(0) > 0)
        assert next_point(1000, 100, 1000) == (1e-2, 1e-1)
        assert meter.throughput() == approx(900 * 100 / 0.2)
        assert [next_point(1000, 100, 1000)[1] for _ in range(5)] == [0.1] * 4 + [0]
        assert next_point(2000, 110, 1010) == (1e-4, 1e-2)
        meter.set_frame_bits(50)
        next_point(10, 5, 50)
        assert meter.summary().startswith("BER 1.0e-01, FER 5.0e-01")
    finally:
        end_messages(meter)
        graph.wait()
    histories = [[1e-2] * 5 + [1e-9, 1e-4, 0.1], [0.1] * 5 + [1e-9, 1e-2, 0.5]]
    assert [sink.data()[-8:] for sink in sinks] == approx(np.log10(histories))
    assert meter.rejected() == 1


@pytest.mark.parametrize("shift", [0, 2, -2])
def test_the_gains_follow_the_stock_allocator_and_estimator(shift):
    rng = np.random.default_rng(0)
    carriers, symbols = [(-7, 7), (-9, 9)], [(1, -1), (1j, 1), (-1, -1)]
    data = [k for k in range(-12, 13) if k not in (0, -7, 7, -9, 9)]
    used = (abs(np.arange(32) - 16) <= 12) & (np.arange(32) != 16)
    second = rng.choice([-1.0, 1.0], 32) * used
    first = rng.choice([-1.0, 1.0], 32) * used * (np.arange(32) % 2)
    sync = [first.tolist(), second.tolist()]
    allocator = digital.ofdm_carrier_allocator_cvc(32, [data], carriers, symbols, sync, "length")
    graph, sent = gr.top_block(), blocks.vector_sink_c(32)
    graph.connect(source(np.ones(140, np.complex64), [(0, "length", 140)]), allocator, sent)
    finish(graph)
    # Two frames of two sync words and seven symbols, each of which has a phase of its own.
    channels = np.exp(2j * np.pi * rng.random((2, 1, 32))) * rng.uniform(0.5, 2, (2, 1, 32))
    gains = channels * used * np.exp(1j * np.r_[0, 0, rng.uniform(-3, 3, 7)])[:, np.newaxis]
    heard = np.roll(np.reshape(sent.data(), (9, 32)) * gains, shift, axis=2)
    graph, found = gr.top_block(), blocks.vector_sink_c(32)
    graph.connect(
        blocks.vector_source_c(heard.ravel().tolist(), False, 32),
        digital.ofdm_chanest_vcvc(*sync, 7),
        nupga.ofdm_gains(32, carriers, symbols),
        found,
    )
    finish(graph)
    assert found.data() == approx(np.roll(gains[:, 2:], shift, axis=2).ravel(), abs=1e-4)


@pytest.mark.parametrize(
    ("make", "arguments", "name"),
    [
        *((nupga.bytes_to_pdus, [size], "size") for size in (0, 32769, 2.5, "9")),
        (nupga.packet_log, [0], "lines"),
        (nupga.packet_log, [5, -1], "symbol_rate"),
        (nupga.error_rate_meter, [0], "frame_bits"),
        (nupga.error_rate_meter, [8, 1], "history"),
        (nupga.ofdm_gains, [0, [()], [()]], "fft_len"),
        (nupga.ofdm_gains, [64, (-7, 7), (1, 1)], "pilot_carriers"),
        (nupga.ofdm_gains, [64, [(-7, 70)], [(1, 1)]], "pilot_carriers"),
        (nupga.ofdm_gains, [64, [(-7, 7)], [(1, 1, 1)]], "pilot_carriers"),
    ],
)
def test_a_bad_argument_is_refused(make, arguments, name):
    with pytest.raises((TypeError, ValueError), match=f"{name} is .*: (use|keep)"):
        make(*arguments)
