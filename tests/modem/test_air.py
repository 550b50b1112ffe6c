"""The receiver in echoes, fading and interference. benchmarks/burst_air.py measures the same more
finely."""

import numpy as np
import pytest

from modem import air
from modem.air import BPSK, QAM, QPSK, SHORT_WAVE, Air
from modem.link import payloads, received

COUNT = 60
each_case = pytest.mark.parametrize("case", [BPSK, QPSK, QAM], ids=lambda case: case.modulation)


# The dB over white noise within which 1% is lost: for BPSK and QPSK, and for 16-QAM.
LOSSES = {
    "echoes": (air.echoes(), 2.5, 5.5),
    "pulses": (air.pulses(), 2, 12),
    "a step of the signal": (air.gain_step(), 1, 1.5),
    "a step of signal and noise": (air.gain_step(of_noise_too=True), 1, 1.5),
    "drift": (Air(channel={"drift": 5e-6}), 3, 3),
}


@each_case
@pytest.mark.parametrize("name", LOSSES)
def test_a_condition_costs_little(name, case):
    medium, *losses_db = LOSSES[name]
    assert medium.lost(case, case.point_db + losses_db[case == QAM], COUNT) <= 2


@pytest.mark.parametrize(
    ("case", "tone_db", "loss_db"), [(BPSK, 30, 1.5), (QPSK, 30, 1.5), (QAM, 10, 2.5)], ids=str
)
def test_tones_cost_little(case, tone_db, loss_db):
    assert air.tones(tone_db).lost(case, case.point_db + loss_db, COUNT) <= 2


@pytest.mark.parametrize("case", [BPSK, QPSK], ids=str)
@pytest.mark.parametrize(("power_db", "loss_db"), [(0, 2.5), (10, 4)])
def test_a_narrow_neighbour_is_weighed_down(case, power_db, loss_db):
    assert air.neighbour(power_db, 0.1).lost(case, case.point_db + loss_db, 30) <= 1


@pytest.mark.parametrize("case", [QPSK, QAM], ids=str)
def test_swapped_i_and_q_cost_nothing_and_are_reported(case):
    for medium, swapped in ((air.swapped(), True), (Air(), False)):
        bursts = medium.received(case, case.point_db + 0.6, 20)
        assert [burst.iq_swapped for burst in bursts] == [swapped] * 20


@each_case
def test_slow_fading_costs_little_more_than_known_gains(case):
    fading, esn0_db = air.fading(1e-4), case.point_db + 6
    told = fading.lost_ideally(case, esn0_db, 2 * COUNT)
    assert told >= 10
    assert fading.lost(case, esn0_db + (2 if case == QAM else 1), 2 * COUNT) <= told + 2


@each_case
def test_fast_fading_is_followed(case):
    assert air.fading(1e-3).lost(case, case.point_db + 30, COUNT) <= 2


@pytest.mark.parametrize(("milliseconds", "hertz"), [(1, 0.5), (2, 1)])
@pytest.mark.parametrize(("ebn0_db", "most"), [(10.5, 3), (25, 1)])
def test_two_fading_paths_are_followed(milliseconds, hertz, ebn0_db, most):
    medium = air.short_wave(milliseconds, hertz)
    assert medium.lost(SHORT_WAVE, SHORT_WAVE.esn0_db(ebn0_db), 30) <= most


@pytest.mark.parametrize("case", [BPSK, QPSK], ids=str)
@pytest.mark.skipif(not air.RECORDINGS.exists(), reason="the recordings are not there")
def test_real_interference_is_borne(case):
    assert air.meter(case).lost(case, case.point_db + 3, 10) == 0
    assert air.long_wave().lost(case, case.point_db + 3, 40) <= 2


def test_an_echo_is_reported():
    medium = Air(lambda random, count: [(0, 0.5j), (3.4, 1)])
    for burst in medium.received(QPSK, 20, 5):
        (echo,) = burst.echoes
        assert (echo.delay, echo.gain_db) == pytest.approx((-3.4, -6), abs=0.3)
        assert burst.esn0_db == pytest.approx(20, abs=1.5)


def test_a_tone_is_reported():
    medium = Air(mix=lambda random, clean, noise: clean + noise + 3 * air.turning(0.1, len(clean)))
    for burst in medium.received(QPSK, 10, 5):
        (tone,) = burst.tones
        assert tone.frequency == pytest.approx(0.4, abs=1e-3)
        assert tone.power_db == pytest.approx(20 * np.log10(3), abs=0.5)


@pytest.mark.parametrize(
    "medium",
    [air.echoes(), air.tones(30), air.pulses(), air.short_wave(2, 1), air.neighbour(10, 0.1)],
    ids=["echoes", "tones", "pulses", "fading", "neighbour"],
)
def test_the_size_of_the_calls_changes_nothing(medium):
    def told(bursts):
        return [(b.status, b.offset, b.esn0_db, b.blanked, b.symbols.tobytes()) for b in bursts]

    samples = np.concatenate([stream for *_, stream in medium.streams(QPSK, 8, 5)])
    cuts = np.sort(np.random.default_rng(0).integers(0, len(samples), 500))
    receiver = medium.receiver()
    in_pieces = [burst for piece in np.split(samples, cuts) for burst in receiver.push(piece)]
    assert any(burst.payload for burst in in_pieces)
    assert told(in_pieces + receiver.finish()) == told(received(samples))


@pytest.mark.parametrize(
    "medium", [air.tones(30), air.pulses(), air.neighbour(20, 0.1)], ids=["tones", "pulses", "QPSK"]
)
def test_interference_alone_gives_nothing(medium):
    random, silence = np.random.default_rng(0), np.zeros(20_000, np.complex64)
    for _ in range(20):
        samples = medium.mix(random, silence, air.gaussian(random, len(silence)))
        assert received(samples.astype(np.complex64)) == []


def test_retries_are_rationed_while_they_save_nothing():
    def stream(esn0_db, count, seed):
        return np.concatenate(
            [part for *_, part in air.echoes().streams(QAM, esn0_db, count, seed)]
        )

    def arriving_after(*earlier):
        receiver = air.echoes().receiver()
        for samples in earlier:
            receiver.push(samples)
        return len(payloads(receiver.push(marginal)))

    marginal, hopeless = stream(QAM.point_db + 1, 50, 0), stream(QAM.point_db - 2, 200, 1)
    fresh, pause = arriving_after(), np.zeros(1_000_000, np.complex64)
    assert 0 < arriving_after(hopeless) < fresh - 2
    assert arriving_after(hopeless, pause) >= fresh - 2


def test_the_receiver_leaves_subnormal_numbers_switched_on():
    assert air.echoes().lost(QPSK, 20, 2) == 0
    assert float(np.float32(1e-40)) > 0
