"""Stations on a model of the air that loses, delays and reorders."""

import math

import pytest
from gnuradio.nupga._link.header import BROADCAST

from link.air import SYMBOL_RATE, Air


def delivered(air, address):
    return [report.token for report in air.reports[address] if report.outcome == "delivered"]


def data_bursts(air):
    return [flight.burst for flight in air.flights if len(flight.burst.payload) > 100]


@pytest.mark.parametrize("seed", range(12))
def test_each_pdu_arrives_once_and_in_order_both_ways(seed):
    air = Air(loss=(0.1, 0.4)[seed % 2], jitter=(0, 0.05, 0.5)[seed % 3], seed=seed)
    there, back = air.offer(1, 2, 150), air.offer(2, 1, 60)
    air.settle()
    assert (air.got(2, 1), air.got(1, 2)) == (there, back)
    assert (delivered(air, 1), delivered(air, 2)) == (there, back)


@pytest.mark.parametrize("delay", [0, 0.2, 2.5])
def test_a_clean_link_sends_each_pdu_once_and_learns_its_round_trip(delay):
    air = Air(delay=delay, snr_db=30)
    air[1].fix("bpsk", 0.25)
    sent = air.offer(1, 2, 30, size=1200)
    air.settle()
    assert (air.got(2, 1), len(data_bursts(air))) == (sent, 30)
    assert air[1].state_of(2).round_trip == pytest.approx(2 * delay + 0.015, abs=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_restarts_lose_nothing_that_was_reported_as_delivered(seed):
    air = Air(loss=0.2, jitter=0.1 * (seed % 2), seed=seed)
    sent, lives = [], [0]
    for _ in range(8):
        sent += air.offer(1, 2, 30)
        air.run(air.random.uniform(0, 1.5))
        air.restart(address := air.random.choice((1, 2)))
        if address == 2:
            lives.append(len(air.received[2]))
    last = air.offer(1, 2, 30)
    air.settle()
    got = air.got(2, 1)
    assert set(last) <= set(delivered(air, 1)) <= set(got) <= {*sent, *last}
    assert [pdu for pdu in got if pdu in last] == last
    for start, end in zip(lives, [*lives[1:], None], strict=True):
        assert len(set(got[start:end])) == len(got[start:end])


def test_a_station_that_is_away_for_a_minute_misses_nothing():
    air = Air()
    sent = air.offer(1, 2, 300)
    air.run(1)
    air.away, before = {2}, air.symbols(1)
    air.run(60)
    assert air.symbols(1) - before < 0.01 * 60 * SYMBOL_RATE
    air.away = set()
    air.settle(10)
    assert air.got(2, 1) == delivered(air, 1) == sent


def test_each_pdu_gets_its_own_patience_and_the_link_goes_on():
    air = Air(patience=30)
    early = air.offer(1, 2, 200)
    air.run(0.5)
    air.away = {2}
    air.run(25)
    late = air.offer(1, 2, 5)
    air.run(20)
    assert [report.token for report in air.reports[1]] == early
    assert {report.reason for report in air.reports[1]} == {None, "no_answer"}
    air.away = set()
    air.settle()
    assert air.got(2, 1)[-5:] == delivered(air, 1)[-5:] == late


def test_a_pdu_that_never_decodes_is_given_up_and_holds_up_no_other():
    air = Air(max_size=300)
    (hopeless,), after = air.offer(1, 2, 1, size=400), air.offer(1, 2, 2)
    air.settle()
    assert air.reports[1][0] == (hopeless, "given_up", "no_rounds_left")
    assert air.got(2, 1) == delivered(air, 1) == after


def test_a_full_queue_and_the_end_are_reported():
    air = Air(max_queue=3)
    sent = air.offer(1, 2, 2) + air.offer(1, BROADCAST, 2)
    air.run(0.005)
    air[1].give_up("stopped")
    air.run(1)
    reasons = {report.token: report.reason for report in air.reports[1]}
    assert [reasons[pdu] for pdu in sent] == [*["stopped"] * 3, "queue_full"]
    assert (len(air.reports[1]), air[1].waiting()) == (4, 0)


def test_a_broadcast_reaches_all_others_and_is_not_answered():
    air = Air((1, 2, 3))
    sent = air.offer(1, BROADCAST, 3)
    air.settle()
    assert (air.got(1, 1), air.got(2, 1), air.got(3, 1), len(air.flights)) == ([], sent, sent, 3)
    assert {report.outcome for report in air.reports[1]} == {"broadcast"}


def test_an_absent_station_holds_up_no_other():
    air = Air((1, 2, 3))
    air.offer(1, 9, 200)
    sent = air.offer(1, 2, 20)
    air.run(1)
    assert (air.got(2, 1), air.received[3]) == (sent, [])


@pytest.mark.parametrize(("seed", "delay"), [(0, 0.002), (1, 0.002), (2, 0.03), (3, 0.3)])
def test_three_stations_share_a_frequency(seed, delay):
    air = Air((1, 2, 3), half_duplex=True, loss=0.02, delay=delay, seed=seed)
    pairs = [(1, 2), (2, 3), (3, 1), (2, 1)]
    sent = [air.offer(*pair, 50, size=1000) for pair in pairs]
    air.settle()
    assert [air.got(destination, source) for source, destination in pairs] == sent
    assert 0 < air.collisions < 0.5 * len(air.flights)
    if delay < 0.01:
        needed = 200 * data_bursts(air)[-1].symbols() / SYMBOL_RATE
        assert needed > 0.5 * air.now


@pytest.mark.parametrize(("seed", "delay"), [(0, 0.002), (1, 0.01), (2, 0.03)])
def test_no_station_keeps_a_shared_frequency_to_itself(seed, delay):
    air = Air((1, 2, 3), half_duplex=True, delay=delay, seed=seed)
    for address in air.addresses:
        air.offer(address, address % 3 + 1, 1200, size=1000)
    air.run(60)
    counts = [len(delivered(air, address)) for address in air.addresses]
    assert min(counts) > sum(counts) / 6


def bits_a_symbol(snr_db, count, mode=(None, None)):
    air = Air(snr_db=snr_db)
    air[1].fix(*mode)
    air.offer(1, 2, count, size=1500)
    air.settle()
    return 8 * 1500 * len(delivered(air, 1)) / air.symbols(1)


@pytest.mark.parametrize(
    ("snr_db", "good_choice"), [(-5, ("bpsk", 0.26)), (3, ("qpsk", 0.6)), (12, ("16qam", 0.78))]
)
def test_the_rate_suits_a_steady_link(snr_db, good_choice):
    assert bits_a_symbol(snr_db, 40) > 0.85 * bits_a_symbol(snr_db, 20, good_choice)


def test_the_rate_follows_a_swinging_link():
    def swing(time):
        return 2 - 8 * math.cos(2 * math.pi * time * SYMBOL_RATE / 400_000)

    assert bits_a_symbol(swing, 200) > 0.87
