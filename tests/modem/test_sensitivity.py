"""The receiver near the code's limit. benchmarks/burst_loss.py measures the same more finely."""

import numpy as np
import pytest

from modem.channel import REACH, Channel, foreign_signals, through_rtl_sdr
from modem.link import arrivals, received

# Each Es/N0 is 0.5 dB above the point at which ideal reception loses 1%.
NEAR_THE_LIMIT = [(3, 1 / 4, -4.0, 400), (64, 1 / 4, -4.65, 200), (300, 3 / 4, 1.9, 100)]


def lost(channel, size, rate, esn0_db, count, spoil=lambda samples: samples):
    for _ in range(count):
        channel.add_burst(size, rate)
    return arrivals(channel, spoil(channel.take(esn0_db))).count(False) / count


@pytest.mark.parametrize("case", [*NEAR_THE_LIMIT, (2044, 1 / 4, -5.25, 12)])
@pytest.mark.parametrize("options", [{}, {"max_gap": 0, "samples_per_symbol": 2}])
def test_half_a_decibel_above_ideal_is_enough(case, options):
    assert lost(Channel(**options), *case) <= 0.01


@pytest.mark.parametrize("case", NEAR_THE_LIMIT)
def test_an_rtl_sdr_s_faults_cost_little(case):
    assert lost(Channel(), *case, spoil=through_rtl_sdr) <= 0.01


@pytest.mark.parametrize(
    ("options", "case"),
    [
        ({"max_carrier_offset": 0.5}, (20, 1 / 4, -4.3, 100)),
        ({"max_carrier_offset": 3, "samples_per_symbol": 41.7}, (4, 1 / 2, 0, 10)),
        ({"drift": 1e-6}, (256, 1 / 4, -4.9, 100)),
        ({"drift": 1e-6}, (2044, 1 / 2, -1, 6)),
        ({"max_clock_error": 1e-3}, (1500, 1 / 2, -1, 12)),
        ({"phase_noise": 2}, (300, 1 / 2, 1, 40)),
        ({"samples_per_symbol": 2.13}, (64, 1 / 4, -4.65, 100)),
        ({"samples_per_symbol": 26.04}, (64, 1 / 4, -4.65, 40)),
        ({"roll_off": 0.2, "samples_per_symbol": 3}, (300, 1 / 4, -4.9, 200)),
        ({"roll_off": 1, "samples_per_symbol": 2}, (64, 1 / 4, -4.65, 100)),
    ],
    ids=str,
)
def test_other_channels(options, case):
    assert lost(Channel(**options), *case) <= 0.01


def test_a_strong_neighbour_on_either_side_hides_nothing():
    channel = Channel(max_gap=0)
    for _ in range(100):
        channel.add_burst(8, 1, gain=100)
        channel.add_burst(64, 1 / 4)
    assert arrivals(channel, channel.take(-4.65)).count(False) <= 1


def test_a_strong_neighbour_may_end_one_symbol_before():
    channel, samples, end = Channel(max_gap=0), np.zeros(1_300_000, np.complex64), 0
    for size, rate, gain in [(8, 1, 100), (64, 1 / 4, 1)] * 100:
        channel.add_burst(size, rate, gain)
        burst = channel.take()
        samples[end : end + len(burst)] += burst
        end += len(burst) - 4 * (2 * REACH - 2)
    channel.add(samples)
    assert arrivals(channel, channel.take(-4.65)).count(False) <= 1


def test_a_long_silence_changes_nothing():
    channel = Channel()
    for _ in range(2):
        channel.add_gap(1_000_000)
        channel.add_burst(64, 1 / 4)
    assert all(arrivals(channel, channel.take(-4.65)))


@pytest.mark.parametrize("esn0_db", [-4, 5, 25])
def test_the_estimates_are_true(esn0_db):
    channel = Channel(phase_noise=0, samples_per_symbol=11.3)
    for _ in range(60):
        channel.add_burst(8, 1 / 4)
    bursts = received(0.01 * channel.take(esn0_db), 11.3)
    assert len(bursts) == 60
    assert np.mean([burst.esn0_db for burst in bursts]) == pytest.approx(esn0_db, abs=0.3)
    assert np.mean([burst.power_db for burst in bursts]) == pytest.approx(-40, abs=0.2)
    for burst, sent in zip(bursts, channel.sent, strict=True):
        assert burst.carrier_offset == pytest.approx(sent.carrier_offset, abs=4e-4)
        assert burst.offset + 6 * 11.3 == pytest.approx(sent.start, abs=2 if esn0_db < 0 else 1)


@pytest.mark.parametrize("name", foreign_signals(0))
def test_other_signals_give_nothing(name):
    assert received(foreign_signals(1_000_000)[name]()) == []
