"""The retry schedule, alone and against a receiver behind a bad channel."""

import heapq
from random import Random

import pytest
from gnuradio.nupga._link.acks import unwrapped
from gnuradio.nupga._link.schedule import RetrySchedule


def test_a_timer_starts_when_its_round_has_left():
    given_up = []
    schedule = RetrySchedule(2, 1, 7, given_up.append, timeout=10)
    schedule.begin("packet")
    assert schedule.due(1000) is None
    schedule.left(7, 0, 1000)
    assert schedule.due(1009) is None
    assert schedule.due(1010).round == 1
    schedule.left(7, 1, 1020)
    assert (schedule.due(1029), given_up) == (None, [])
    assert (schedule.due(1030), given_up, len(schedule)) == (None, ["packet"], 0)


def test_only_news_of_the_last_round_counts():
    schedule = RetrySchedule(3, 1, 7, pytest.fail, timeout=10)
    schedule.begin("packet")
    schedule.fail(7, 0)
    schedule.left(7, 0, 0)
    assert schedule.due(0).round == 1
    schedule.left(7, 0, 0)
    schedule.fail(7, 0)
    schedule.fail(8, 1)
    assert schedule.due(100) is None
    assert (schedule.close(7), schedule.close(7)) == ("packet", None)


def test_the_window_starts_at_the_oldest_open_packet():
    schedule = RetrySchedule(3, 3, 0, pytest.fail)
    for item in "abc":
        assert schedule.has_room()
        schedule.begin(item)
    for number in (2, 1, 0):
        assert not schedule.has_room()
        schedule.close(number)
    assert schedule.has_room()


def test_sequence_numbers_unwrap_either_way():
    assert (unwrapped(1, 2**32 - 2), unwrapped(2**32 - 1, 2**32 + 5)) == (2**32 + 1, 2**32 - 1)


@pytest.mark.parametrize("seed", range(20))
def test_every_packet_ends_once_through_loss_delay_reordering_and_restarts(seed):
    random, confirmed, given_up, decoded = Random(seed), [], [], set()
    schedule = RetrySchedule(5, random.randint(1, 20), 2**32 - 50, given_up.append, timeout=15)
    waiting, answers, rounds_heard, rounds_sent = list(range(200)), [], {}, {}
    for now in range(100_000):
        if random.random() < 0.01:
            # The receiver restarts.
            rounds_heard.clear()
        while answers and answers[0][0] <= now:
            _, number, round, is_good = heapq.heappop(answers)
            if not is_good:
                schedule.fail(number, round)
            elif (item := schedule.close(number)) is not None:
                confirmed.append(item)
        attempt = schedule.due(now)
        if not attempt and waiting and schedule.has_room():
            attempt = schedule.begin(waiting.pop())
        if attempt:
            item = attempt.item
            assert item not in confirmed + given_up
            rounds_sent.setdefault(item, []).append(attempt.round)
            schedule.left(attempt.number, attempt.round, now)
            if random.random() > 0.3:
                rounds_heard[item] = rounds_heard.get(item, 0) + 1
                if is_good := rounds_heard[item] > item % 3:
                    decoded.add(item)
                for _ in range(random.choice((0, 1, 1, 2))):
                    arrival = now + random.randint(1, 25)
                    heapq.heappush(answers, (arrival, attempt.number, attempt.round, is_good))
        if not (waiting or schedule):
            break
    assert sorted(confirmed + given_up) == list(range(200))
    assert set(confirmed) <= decoded
    assert len(confirmed) > 100
    assert all(rounds == list(range(len(rounds))) for rounds in rounds_sent.values())
    assert {len(rounds_sent[item]) for item in given_up} == {5}
