"""packet_decoder on clean, noisy and damaged streams."""

import numpy as np
import pytest
from gnuradio import nupga

from packets import air_model
from packets.link import Reception, noisy, pdu, symbols_of, transmit

FIRST, SECOND = bytes(range(200)), b"the next packet"


@pytest.mark.parametrize("list_size", [1, 8, 32])
def test_any_size_and_rate_arrives(list_size):
    random = np.random.default_rng(list_size)
    sizes = [1, 2, 1500, 2044, *random.integers(1, 400, 40)]
    payloads = [random.bytes(size) for size in sizes]
    rates = [0.25, 1, 1, 0.25, *random.integers(30, 121, 40) / 120]
    messages = [pdu(data, rate=float(rate)) for data, rate in zip(payloads, rates, strict=True)]
    bits = np.array(transmit(nupga.packet_encoder(), messages).data())
    reception = Reception(2 * bits - 1, list_size)
    assert reception.payloads == payloads
    assert [metadata["rate"] for metadata in reception.metadata] == rates
    assert (reception.decoder.packets(), reception.decoder.failed()) == (len(sizes), 0)


@pytest.mark.parametrize("scale", [1, -1, 1e-30, -1e-6, 1e6, -1e30, np.inf])
def test_any_scale_polarity_and_alignment(scale):
    stream = np.concatenate([np.zeros(777), symbols_of(FIRST), np.zeros(13), symbols_of(SECOND)])
    reception = Reception(scale * noisy(stream, 4))
    assert reception.payloads == [FIRST, SECOND]
    assert [metadata["offset"] for metadata in reception.metadata] == [777, 777 + 3648 + 13]
    assert [metadata["inverted"] for metadata in reception.metadata] == [scale < 0] * 2


@pytest.mark.parametrize("esn0_db", [-3, 3, 20])
def test_the_snr_estimate_is_true(esn0_db):
    reception = Reception(0.01 * noisy(np.tile(symbols_of(SECOND, rate=0.25), 100), esn0_db))
    estimates = [metadata["esn0_db"] for metadata in reception.metadata]
    assert np.mean(estimates) == pytest.approx(esn0_db, abs=0.2)
    assert np.std(estimates) < 0.7


def test_preambles_outlast_the_strongest_body():
    # No body gets through at -6 dB, so every preamble that is read shows as a failure.
    reception = Reception(noisy(np.tile(symbols_of(b"x", rate=1), 4000), -6))
    assert sum(failure.get("size") == 1 for failure in reception.failures) >= 4000 * 0.998


@pytest.mark.parametrize(("rate", "esn0_db"), [(1 / 4, -4.3), (1 / 2, -0.7), (5 / 6, 3.4)])
def test_bodies_work_near_capacity(rate, esn0_db):
    # These are within 2 dB of the Shannon limit for BPSK.
    stream = np.tile(symbols_of(bytes(range(250)) * 2, rate=rate), 50)
    assert len(Reception(noisy(stream, esn0_db)).payloads) >= 48


@pytest.mark.parametrize("list_size", [1, 256])
def test_a_failed_packet_is_reported_and_never_delivered(list_size):
    reception = Reception(noisy(np.tile(symbols_of(SECOND, rate=0.9), 200), -3), list_size)
    assert reception.payloads == []
    assert reception.reasons == ["bad_crc"] * 200
    assert reception.decoder.failed() == 200
    assert {(failure["size"], failure["rate"]) for failure in reception.failures} == {(15, 0.9)}


@pytest.mark.parametrize(
    ("kept", "reasons"),
    [(40, []), (140, ["bad_header"]), (384, ["cut_off"]), (2040, ["cut_off"])],
)
def test_a_cut_off_packet_does_not_hide_the_next(kept, reasons):
    reception = Reception(noisy(np.concatenate([symbols_of(FIRST)[:kept], symbols_of(SECOND)]), 8))
    assert (reception.payloads, reception.reasons) == ([SECOND], reasons)


@pytest.mark.parametrize("dropped", [1, 100, 1000])
def test_dropped_samples_cost_one_packet(dropped):
    stream = np.delete(symbols_of(FIRST, SECOND), slice(900, 900 + dropped))
    reception = Reception(noisy(stream, 8))
    assert (reception.payloads, len(reception.failures)) == ([SECOND], 1)


@pytest.mark.parametrize("payload", [FIRST, b"\x01" + bytes(199)], ids=["ordinary", "nearly zero"])
@pytest.mark.parametrize("silence", [0, np.nan])
@pytest.mark.parametrize("kept", [384, 385, 500])
def test_a_body_that_falls_silent_fails(payload, silence, kept):
    stream = symbols_of(payload)
    stream[kept:] = silence
    reception = Reception(stream, 32)
    assert (reception.payloads, reception.reasons) == ([], ["bad_crc"])


def test_a_fade_over_a_quarter_of_the_body_is_corrected_wherever_it_falls():
    for start in np.random.default_rng(0).integers(384, 2848, 20):
        stream = symbols_of(FIRST)
        stream[start : start + 800] = 0
        assert Reception(noisy(stream, 6)).payloads == [FIRST], start


def test_impulses_and_erasures_do_not_lose_the_packet_wherever_they_fall():
    random = np.random.default_rng(0)
    stream = noisy(symbols_of(*[FIRST] * 50), 4)
    for packet in stream.reshape(50, -1):
        # One each in the sync word, the header and the body, of any size and either sign.
        hit = random.integers([0, 128, 384], [128, 384, len(packet)])
        packet[hit] = random.choice([-1, 1], 3) * 10 ** random.uniform(0, 30, 3)
    stream[random.random(len(stream)) < 0.02] = np.nan
    assert Reception(stream).payloads == [FIRST] * 50


@pytest.mark.parametrize(
    "fields", [(9, 60, 0), (9, 60, 2), (0, 60), (2045, 30), (9, 0), (9, 29), (9, 121)]
)
def test_a_header_of_another_format_is_reported(fields):
    foreign = air_model.framed(air_model.header_word(*fields), np.zeros(200, np.uint8))
    reception = Reception(np.concatenate([2.0 * foreign - 1, symbols_of(SECOND)]))
    assert (reception.payloads, reception.reasons) == ([SECOND], ["unknown_version"])


def test_noise_and_idle_signals_give_nothing():
    idle = [np.zeros(5000), np.ones(5000), np.tile([1, -1], 2500), np.full(5000, np.nan)]
    reception = Reception(np.concatenate([noisy(np.zeros(2_000_000), 0), *idle]))
    assert (reception.payloads, reception.failures) == ([], [])


@pytest.mark.parametrize(
    ("spoil", "cure"),
    [
        (lambda soft: soft > 0, "2 * bit - 1"),
        (lambda soft: (128 + 20 * soft).astype(np.uint8), "subtract 128"),
        (lambda soft: (128 + 20 * soft).astype(np.uint8).view(np.int8), "UChar To Float"),
        (lambda soft: np.round(20 * soft), None),
    ],
    ids=["hard bits", "unsigned bytes", "bytes read as signed", "proper"],
)
def test_symbols_that_are_not_centred_on_zero_get_one_line_of_advice(spoil, cure, capfd):
    reception = Reception(spoil(noisy(np.tile(symbols_of(FIRST), 20), -0.7)))
    lines = [line for line in "".join(capfd.readouterr()).splitlines() if "decoder" in line]
    assert [cure in line for line in lines] == ([True] if cure else [])
    assert len(reception.payloads) == (0 if cure else 20)


@pytest.mark.parametrize("list_size", [0, 3, 2**16, -8, 8.0, "8", 2**40])
def test_a_bad_list_size_is_refused(list_size):
    with pytest.raises((TypeError, ValueError), match="list_size is"):
        nupga.packet_decoder(list_size)
