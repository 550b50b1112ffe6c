"""The shift, the setters, and what the receiver tells of the signals that it hears or misses."""

import re
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, nupga
from gnuradio.nupga._cli.main import main
from gnuradio.nupga._gnuradio.hearing import Tuner
from gnuradio.nupga._native_packets import RoundHeader, round_symbols

from flowgraphs import finish, wait_until
from modem.channel import Channel, foreign_signals
from modem.link import Reception, payloads
from packets.link import stored

AIR = Path(__file__).parents[3] / "shared" / "air"


def bursts(samples_per_symbol=4, offset=0.0, modulation=None, seed=0, count=3, esn0_db=20):
    """Return the payloads and the samples of bursts that lie `offset` cycles a symbol off."""
    channel = Channel(samples_per_symbol, max_carrier_offset=0, max_gap=900, seed=seed)
    for number in range(count):
        if modulation:
            channel.add_round(channel.random.bytes(300), 0.5, RoundHeader(modulation, number, 0))
        else:
            channel.add_burst(20, 0.5)
    channel.add_gap(50)
    samples = channel.take(esn0_db)
    turns = np.exp(2j * np.pi * offset / samples_per_symbol * np.arange(len(samples)))
    return [sent.payload for sent in channel.sent], (samples * turns).astype(np.complex64)


def strays(samples, samples_per_symbol=4):
    tuner = Tuner(samples_per_symbol, 0.35, 8, 0.02)
    tuner.push(samples)
    tuner.finish()
    return tuner.take_strays()


def advice_in(text):
    return re.findall(r"do not synchronize.*yours, use (.*)", text)


@pytest.mark.parametrize("seed", range(24))
def test_a_missed_signal_is_measured(seed):
    random = np.random.default_rng(seed)
    # Every fourth has the rate that is set. The others run from 2.5 to 200 samples a symbol.
    true_length = 2.5 * 80 ** ((seed + random.random()) / 24) if seed % 4 else 4
    offset = random.choice([-1, 1]) * random.uniform(0.04, true_length / 2)
    modulation = [None, "qpsk", "16qam"][seed % 3]
    samples = bursts(true_length, offset, modulation, seed, count=2)[1]
    [signal] = strays((samples + 0.5) * np.float32(10 ** random.uniform(-8, 8)))
    assert signal.carrier * true_length == pytest.approx(offset, abs=0.002)
    assert signal.symbol_rate * true_length == pytest.approx(1, abs=5e-4)


def test_one_burst_is_noticed_after_long_noise_and_beside_a_tone_and_bad_samples():
    channel = Channel(max_carrier_offset=0)
    channel.add_gap(400_000)
    channel.add_burst(20, 0.5)
    channel.add_gap(8000)
    samples = channel.take(20)
    time = np.arange(len(samples))
    samples = (samples + 0.5 * np.exp(0.3j * time)) * np.exp(2j * np.pi * 0.1 / 4 * time)
    samples[[5, 50_000]] = np.nan, np.inf
    tuner = Tuner(4, 0.35, 8, 0.02)
    assert tuner.push(samples.astype(np.complex64)) == []
    assert [tuner.offset_of(stray) for stray in tuner.take_strays()] == [pytest.approx(0.1, 0.02)]


@pytest.mark.parametrize("name", ["noise", "silence", "DC", "tone", "impulses"])
def test_what_has_no_symbols_is_not_reported(name):
    make = foreign_signals(300_000)[name]
    assert [strays(make()[:count]) for count in (9000, 70_000, 300_000)] == [[]] * 3


@pytest.mark.parametrize("modulation", [None, "16qam"])
def test_bursts_within_the_search_are_not_reported_even_if_their_start_is_missed(modulation):
    samples = bursts(4, 0.015, modulation)[1]
    assert strays(samples) == strays(samples[-2500:]) == []


@pytest.mark.parametrize(
    ("samples_per_symbol", "offset", "settings"),
    [
        *((length, 0, {}) for length in (5, 4.02, 60)),
        (4, 0.025, {}),
        (8, -2.5, {}),
        (26, 10, {"sample_rate": 250e3}),
    ],
)
def test_the_log_s_one_line_has_the_cure(samples_per_symbol, offset, settings, capfd):
    sent, samples = bursts(samples_per_symbol, offset, count=6)
    assert len(Reception(samples, **settings).payloads) < len(sent)
    [cure] = advice_in("".join(capfd.readouterr()))
    cured = {name: float(value) for name, value in re.findall(r"(\w+)=(\S+)", cure)}
    assert Reception(samples, **settings | cured).payloads == sent
    assert advice_in("".join(capfd.readouterr())) == []


@pytest.mark.parametrize(
    ("name", "samples_per_symbol", "offset", "symbol_rate"),
    [
        ("a.cf32", 4, -0.1, None),
        ("a_250k.cf32", 250 / 9.6, 100 / 9.6, "9600"),
        ("a_2400k.cf32", 250, -30, "9600"),
    ],
)
def test_the_command_s_one_line_has_the_cure(
    name, samples_per_symbol, offset, symbol_rate, tmp_path, capsys
):
    sent, samples = bursts(samples_per_symbol, offset)
    samples.tofile(tmp_path / name)
    command = ["receive", str(tmp_path / name), "--output", str(tmp_path / "got")]
    assert main(command) == 1
    [cure] = advice_in(capsys.readouterr().err)
    assert re.findall(r"--symbol-rate (\S+)", cure) == [symbol_rate] * bool(symbol_rate)
    assert main(command + cure.replace("and ", "").split()) == 0
    assert (tmp_path / "got").read_bytes() == b"".join(sent)


@pytest.mark.skipif(not AIR.exists(), reason="needs the real recordings in ../shared/air")
@pytest.mark.parametrize("name", ["kiwi_2017_77500_iq.wav", "kiwi_2020_77500_iq.wav"])
def test_the_chip_rate_of_a_real_time_signal_is_found(name, capsys):
    """DCF77 keys its phase once in 120 cycles of its carrier."""
    assert main(["receive", str(AIR / name)]) == 1
    # Its marks of the seconds may get a further line.
    cure = advice_in(capsys.readouterr().err)[0]
    assert float(cure.removeprefix("--symbol-rate ")) == pytest.approx(77500 / 120, rel=1e-3)


@pytest.mark.parametrize("max_items", [None, 777])
def test_the_block_receives_far_from_the_centre(max_items):
    sent, samples = bursts(250 / 9.6, -100_096 / 9600, esn0_db=3)
    options = {"sample_rate": 250e3, "frequency_offset": -100e3, "max_items": max_items}
    reception = Reception(samples + 3, 250 / 9.6, **options)
    assert reception.payloads == sent
    offsets = [metadata["carrier_offset"] for metadata in reception.metadata]
    assert offsets == pytest.approx([-0.01] * 3, abs=5e-4)


def test_the_shift_follows_a_moving_carrier_within_a_burst():
    sent, samples = bursts(modulation="16qam")
    tuner, got = Tuner(4, 0.35, 8, 0.02), []
    shifts = np.linspace(0.1, 0.3, len(samples) // 1000 + 1)
    moved = (
        samples
        * np.exp(2j * np.pi * np.cumsum(np.repeat([0, *shifts], 1000)[999:]))[: len(samples)]
    )
    for index, shift in enumerate(shifts):
        tuner.set_shift(shift)
        got += tuner.push(moved[1000 * index : 1000 * (index + 1)].astype(np.complex64))
    assert payloads(got + tuner.finish()) == sent


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ({"frequency_offset": 1e3}, "needs sample_rate"),
        ({"frequency_offset": 433e6, "sample_rate": 1e6}, "within 500000 Hz"),
        ({"frequency_offset": np.nan, "sample_rate": 1e6}, "within 500000 Hz"),
    ],
)
def test_a_wrong_shift_is_explained(options, cure):
    with pytest.raises(ValueError, match=cure):
        nupga.burst_receiver(**options)


def test_a_given_sample_rate_overrules_the_tag_that_a_decimator_passes_on():
    time = pmt.make_tuple(pmt.from_uint64(100), pmt.from_double(0))
    tags = [(0, "rx_time", time), (0, "rx_rate", 1e5)]
    reception = Reception(bursts()[1], tags=tags, sample_rate=1e4)
    times = [sum(metadata["rx_time"]) for metadata in reception.metadata]
    assert times == pytest.approx([100 + each["offset"] / 1e4 for each in reception.metadata])
    assert len(times) == 3


def watched(samples, block, *ports):
    """Return what each of the ports gives."""
    graph, stores = gr.top_block(), [blocks.message_debug() for _ in ports]
    graph.connect(blocks.vector_source_c(samples), block)
    for port, store in zip(ports, stores, strict=True):
        graph.msg_connect(block, port, store, "store")
    finish(graph)
    return [[pmt.to_python(message) for message in stored(store)] for store in stores]


def test_the_symbols_are_those_sent_and_the_evm_is_their_error():
    sent, samples = bursts(offset=0.01, modulation="qpsk")
    [after, before] = watched(samples, nupga.burst_receiver(), "symbols", "raw_symbols")
    assert [len(pdu[1]) for pdu in after] == [len(pdu[1]) for pdu in before]
    for number, (payload, (metadata, symbols)) in enumerate(zip(sent, after, strict=True)):
        truth = round_symbols(payload, 0.5, RoundHeader("qpsk", number, 0))[-len(symbols) :]
        error = np.sqrt(np.mean(abs(symbols - truth) ** 2))
        assert error == pytest.approx(0.1, rel=0.25)
        assert metadata["evm"] == pytest.approx(error, rel=0.15)
        plain = {"sequence": number, "echoes": (), "tones": (), "iq_swapped": False}
        assert plain.items() <= metadata.items()


@pytest.mark.parametrize("count", [0, 3])
def test_the_status_has_the_counts_and_the_noise_floor_beside_dc_and_a_tone(count):
    channel = Channel()
    for _ in range(count):
        channel.add_burst(20, 0.5)
    channel.add_gap(40_000)
    samples = channel.take(13)
    samples += 2 + 3 * np.exp(2j * np.arange(len(samples)))
    block = nupga.burst_receiver()
    [statuses] = watched(samples, block, "status")
    expected = {"offset": len(samples), "packets": count, "failed": 0}
    assert statuses[-1] == expected | {"noise_db": pytest.approx(-13, abs=1)}
    assert 3 <= len(statuses) <= 4 + count
    assert block.noise_db() == statuses[-1]["noise_db"]


def test_the_search_and_the_list_change_while_it_runs():
    sent, samples = bursts(offset=0.2)
    graph, block, store = gr.top_block(), nupga.burst_receiver(list_size=1), blocks.message_debug()
    graph.connect(blocks.vector_source_c(samples, True), block)
    graph.msg_connect(block, "pdus", store, "store")
    graph.start()
    try:
        wait_until(lambda: block.nitems_read(0) > 2 * len(samples))
        assert block.packets() == 0
        block.set_max_carrier_offset(0.25)
        block.set_list_size(32)
        for setter in (block.set_max_carrier_offset, block.set_list_size):
            with pytest.raises(ValueError, match="9"):
                setter(9)
        wait_until(lambda: store.num_messages() >= 3)
    finally:
        graph.stop()
        graph.wait()
    assert {bytes(pmt.to_python(pdu)[1]) for pdu in stored(store)} == set(sent)
    assert (block.max_carrier_offset(), block.list_size()) == (0.25, 32)


@pytest.mark.parametrize(("offset", "status", "decoded"), [(0, 0, 3), (1, 1, 0)])
def test_a_plot_is_drawn_whether_or_not_anything_arrives(offset, status, decoded, tmp_path):
    bursts(offset=offset, modulation="qpsk")[1].tofile(tmp_path / "a.cf32")
    assert main(["receive", str(tmp_path / "a.cf32"), "--plot", str(tmp_path / "a.svg")]) == status
    drawn = (tmp_path / "a.svg").read_text()
    assert f"Bursts decoded: {decoded}" in drawn
    assert bool(re.search(r"Corrected: EVM (9|1[0-2])%", drawn)) == bool(decoded)


@pytest.fixture(scope="module")
def spoilt():
    """QPSK with an echo of -6 dB, a tone 10 dB above it and pulses, with I and Q swapped."""
    sent, samples = bursts(modulation="qpsk", esn0_db=25)
    time = np.arange(len(samples))
    samples = (samples + 0.5j * np.roll(samples, 12)) / 1.25**0.5
    samples = samples.imag + 1j * samples.real + 10**0.5 * np.exp(2j * np.pi * 0.3 / 4 * time)
    samples += (time % 1000 >= 960) * np.random.default_rng(0).normal(0, 14, 2 * len(time)).view(
        complex
    )
    return sent, samples.astype(np.complex64)


def test_the_metadata_tells_what_the_channel_did(spoilt):
    reception = Reception(spoilt[1])
    assert reception.payloads == spoilt[0]
    for metadata in reception.metadata:
        assert metadata["iq_swapped"] is True
        assert max(metadata["echoes"], key=lambda echo: echo[1]) == pytest.approx((3, -6), abs=1)
        [(frequency, power_db)] = metadata["tones"]
        assert (frequency, power_db) == (pytest.approx(0.3, abs=0.01), pytest.approx(10, abs=2))
        assert metadata["blanked"] == pytest.approx(0.04, abs=0.03)


def test_the_command_tells_what_the_channel_did(spoilt, tmp_path, capsys):
    spoilt[1].tofile(tmp_path / "a.cf32")
    assert main(["receive", str(tmp_path / "a.cf32")]) == 0
    remarks = (
        r"I and Q swapped; echo of -[5-7] dB at \+[23]\.\d symbols; 1 tone taken out; \d% blanked"
    )
    assert len(re.findall(remarks, capsys.readouterr().out)) == 3
