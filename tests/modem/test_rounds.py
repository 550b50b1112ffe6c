"""What the receiver makes of the rounds of format 2."""

import numpy as np
import pytest
from gnuradio.nupga._native_packets import IdealReceiver, RoundHeader, round_symbols

from modem.channel import Channel
from modem.link import Reception, arrivals, payloads, received
from packets import air_model, round_model

FIRST, SECOND = (np.random.default_rng(seed).bytes(64) for seed in (1, 2))
# QPSK at rate 7/8 needs two rounds at the one Es/N0, and one at the other.
WEAK_DB, STRONG_DB = 2.5, 12


def hear(*bursts):
    """Send each (payload, sequence, round, Es/N0), and return what the receiver reports."""
    channel, pieces = Channel(), []
    for payload, sequence, number, esn0_db in bursts:
        channel.add_round(payload, 7 / 8, RoundHeader("qpsk", sequence, number))
        pieces.append(channel.take(esn0_db))
    return received(np.concatenate(pieces))


def statuses(bursts):
    return [burst.status.name for burst in bursts]


# Each Es/N0 is at most 0.9 dB above the point at which ideal reception without pilots loses 1%.
@pytest.mark.parametrize(
    ("modulation", "size", "rate", "esn0_db", "options"),
    [
        ("bpsk", 64, 1 / 2, -0.4, {}),
        ("qpsk", 64, 1 / 2, 2.5, {}),
        ("qpsk", 1500, 1 / 2, 1.9, {"max_clock_error": 1e-3}),
        ("qpsk", 300, 3 / 4, 5.1, {"drift": 1e-6}),
        ("16qam", 64, 1 / 2, 7.9, {}),
        ("16qam", 1500, 1 / 2, 7.3, {"samples_per_symbol": 2}),
        ("16qam", 300, 3 / 4, 11.4, {"max_gap": 0}),
    ],
    ids=str,
)
def test_a_decibel_above_ideal_is_enough(modulation, size, rate, esn0_db, options):
    channel, count = Channel(**options), 20_000 // size
    for sequence in range(count):
        channel.add_round(channel.random.bytes(size), rate, RoundHeader(modulation, sequence, 0))
    assert arrivals(channel, channel.take(esn0_db)).count(False) <= count // 100


def test_the_data_refine_the_phase_between_pilots():
    channel = Channel(phase_noise=1)
    for sequence in range(50):
        channel.add_round(channel.random.bytes(300), 7 / 8, RoundHeader("16qam", sequence, 0))
    assert arrivals(channel, channel.take(14)).count(False) <= 1


def test_formats_and_modulations_may_alternate():
    channel = Channel()
    for sequence, modulation in enumerate(round_model.MODULATIONS):
        channel.add_round(FIRST, 0.5, RoundHeader(modulation, 2**32 - 1 - sequence, 5))
        channel.add_burst(9, 0.5)
    reception = Reception(channel.take(12))
    assert reception.payloads == [sent.payload for sent in channel.sent]
    assert [entry.get("modulation") for entry in reception.metadata[1::2]] == [None] * 3
    fields = [(e["modulation"], e["sequence"], e["round"]) for e in reception.metadata[::2]]
    assert fields == [("bpsk", 2**32 - 1, 5), ("qpsk", 2**32 - 2, 5), ("16qam", 2**32 - 3, 5)]


@pytest.mark.parametrize("numbers", [(0, 1), (1, 2), (3, 0), (15, 14)])
def test_two_weak_rounds_deliver_once(numbers):
    bursts = hear(*[(FIRST, 7, n, WEAK_DB) for n in (*numbers, 5)], (FIRST, 7, 0, STRONG_DB))
    assert statuses(bursts) == ["bad_crc", "good", "duplicate", "duplicate"]
    assert payloads(bursts) == [FIRST]


def test_new_bits_beat_a_repetition():
    def delivered(second):
        return len(payloads(hear(*[(FIRST, s, n, 1.2) for s in range(30) for n in (0, second)])))

    assert delivered(1) >= 28
    assert delivered(2) <= 10


def test_a_round_in_another_modulation_combines():
    channel = Channel()
    for number, modulation in enumerate(["16qam", "bpsk"]):
        channel.add_round(FIRST, 7 / 8, RoundHeader(modulation, 7, number))
    assert statuses(received(channel.take(2))) == ["bad_crc", "good"]


def test_interleaved_packets_stay_apart():
    packets = [(FIRST, 2**32 - 1), (SECOND, 0), (FIRST, 1)]
    bursts = hear(*[(*packet, number, WEAK_DB) for number in (0, 1) for packet in packets])
    assert payloads(bursts) == [FIRST, SECOND, FIRST]


@pytest.mark.parametrize("other", [SECOND, FIRST[:-1] + b"?"])
def test_a_reused_number_delivers_no_mix_and_hides_nothing(other):
    for sequence in range(10):
        mixed = hear((FIRST, sequence, 0, WEAK_DB), (other, sequence, 1, WEAK_DB))
        assert set(payloads(mixed)) <= {FIRST, other}
    assert payloads(hear((FIRST, 7, 0, WEAK_DB), (other, 7, 1, STRONG_DB))) == [other]
    assert payloads(hear((FIRST, 7, 0, STRONG_DB), (other, 7, 0, STRONG_DB))) == [FIRST, other]


def test_a_round_that_was_cut_off_still_helps():
    channel, payload = Channel(max_gap=0), 8 * FIRST
    channel.add_symbols(round_symbols(payload, 7 / 8, RoundHeader("qpsk", 7, 1))[:-600])
    channel.add_round(payload, 7 / 8, RoundHeader("qpsk", 7, 0))
    assert statuses(received(channel.take(3.5))) == ["cut_off", "good"]


@pytest.mark.parametrize(("modulation", "esn0_db"), [("qpsk", 3), ("16qam", 8)])
def test_a_strong_round_that_drops_samples_does_not_block_its_packet(modulation, esn0_db):
    channel, pieces = Channel(max_gap=0), []
    for sequence in range(20):
        channel.add_round(FIRST, 7 / 8, RoundHeader(modulation, sequence, 0))
        strong = channel.take(15)
        place = channel.random.integers(4 * 520, len(strong) - 100)
        pieces.append(np.delete(strong, slice(place, place + 12)))
        for number in range(1, 10):
            channel.add_round(FIRST, 7 / 8, RoundHeader(modulation, sequence, number))
        pieces.append(channel.take(esn0_db))
    assert payloads(received(np.concatenate(pieces))) == [FIRST] * 20


def test_weak_rounds_combine_with_i_and_q_swapped():
    channel = Channel()
    for number in (0, 1):
        channel.add_round(FIRST, 7 / 8, RoundHeader("qpsk", 7, number))
    first, second = received(np.conj(channel.take(WEAK_DB)))
    assert (first.status.name, bytes(second.payload), second.iq_swapped) == ("bad_crc", FIRST, True)


def test_the_start_of_a_long_round_is_reported_unread():
    channel = Channel(max_gap=0)
    channel.add_symbols(round_symbols(bytes(2044), 1 / 4, RoundHeader("qpsk", 7, 3))[:2000])
    channel.add_burst(5, 0.5)
    cut, whole = received(channel.take(10))
    assert statuses([cut, whole]) == ["cut_off", "good"]
    assert (cut.size, cut.round.round, len(cut.symbols)) == (2044, 3, 0)


def test_a_failed_second_header_has_its_reason():
    channel = Channel(max_gap=0)
    channel.add_bits(round_model.burst_bits(b"hello", 60, 3, 7, 0))
    channel.add_bits(air_model.framed(air_model.header_word(5, 60, 2), np.ones(400, np.uint8)))
    channel.add_burst(5, 0.5)
    channel.add_bits(round_model.burst_bits(b"hello", 60, 0, 7, 0)[:390])
    bursts = received(channel.take(10))
    assert statuses(bursts) == ["unknown_version", "bad_header", "good", "cut_off"]
    assert not any(burst.round for burst in bursts)


@pytest.mark.parametrize(("others", "status"), [(63, "good"), (64, "bad_crc")])
def test_the_store_of_failed_packets_is_bounded(others, status):
    between = [(SECOND, 100 + index, 0, WEAK_DB) for index in range(others)]
    assert statuses(hear((FIRST, 7, 0, WEAK_DB), *between, (FIRST, 7, 1, WEAK_DB)))[-1] == status


@pytest.mark.parametrize(("others", "status"), [(4095, "duplicate"), (4096, "good")])
def test_a_delivered_number_is_forgotten_long_before_it_wraps(others, status):
    receiver = IdealReceiver(1)
    for sequence in [*range(others + 1), 0]:
        header = RoundHeader("bpsk", sequence, 0)
        last = receiver.decode(1, 1, header, round_symbols(b"x", 1, header), 0.1)
    assert last.status.name == status
