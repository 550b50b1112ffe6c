"""For one seed the counts are the same, however the work is shared out or broken off."""

import itertools
import multiprocessing
import threading
import time
from concurrent import futures

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._simulation.results import Counts
from scipy import stats

CODE = nupga.design(100, 40, crc="crc6", rate_matching="shorten", design_esn0_db=0)
SETTINGS = {"list_size": 16, "errors": 100, "max_frames": 8000}
SWEEP = [1, 2, 7]


@pytest.fixture(scope="module")
def expected():
    results = nupga.simulate(CODE, SWEEP, jobs=1, **SETTINGS)
    low, middle, high = results.points
    # One chunk, several, and the frame limit.
    assert low.frames < middle.frames < high.frames == 8000
    assert min(low.frame_errors, middle.frame_errors) >= 100
    return results


class SlowFirst(futures.ThreadPoolExecutor):
    """Makes chunks finish out of order."""

    def submit(self, function, chunks):
        return super().submit(lambda: time.sleep(0.1 * (chunks[0].number == 1)) or function(chunks))


def test_jobs_change_nothing(expected):
    assert nupga.simulate(CODE, SWEEP, jobs=3, **SETTINGS) == expected


def test_the_order_of_finishing_changes_nothing(expected):
    with SlowFirst(4) as executor:
        assert nupga.simulate(CODE, SWEEP, jobs=4, executor=executor, **SETTINGS) == expected


def test_processes_change_nothing(expected):
    with futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert nupga.simulate(CODE, SWEEP, executor=executor, **SETTINGS) == expected


def test_a_point_does_not_depend_on_the_rest_of_the_sweep(expected):
    assert nupga.simulate(CODE, 2 + 1e-12, **SETTINGS).points == expected.points[1:2]


def test_another_seed_gives_other_counts(expected):
    assert nupga.simulate(CODE, 1, seed=2, **SETTINGS).points != expected.points[:1]


@pytest.mark.parametrize("earlier", [{"errors": 5}, {"max_frames": 1}, {"max_frames": 1500}])
def test_asking_for_more_equals_asking_at_once(expected, earlier, tmp_path):
    output = tmp_path / "run.json"
    assert nupga.simulate(CODE, [1, 2], output=output, **SETTINGS | earlier) != expected
    assert nupga.simulate(CODE, SWEEP, output=output, **SETTINGS) == expected
    assert nupga.load_results(output) == expected


def test_a_finished_run_is_not_run_again(tmp_path):
    settings = SETTINGS | {"output": tmp_path / "run.json", "label": "mine"}
    first = nupga.simulate(CODE, [0, 1], **settings)
    # The base class cannot run anything.
    again = nupga.simulate(CODE, 1, executor=futures.Executor(), **settings | {"label": None})
    assert again == first


def test_an_interrupt_keeps_the_counts_so_far(expected, tmp_path):
    class Interrupting(futures.ThreadPoolExecutor):
        def submit(self, function, chunks):
            if (chunks[0].ebn0_db, chunks[0].number) == (2, 1):
                raise KeyboardInterrupt
            return super().submit(function, chunks)

    output, shown = tmp_path / "run.json", []
    with Interrupting() as executor, pytest.raises(KeyboardInterrupt) as interrupt:
        options = {"jobs": 1, "executor": executor, "on_point": shown.append}
        nupga.simulate(CODE, SWEEP, output=output, **options, **SETTINGS)
    assert interrupt.value.results == nupga.load_results(output)
    assert list(interrupt.value.results.points) == shown
    assert 0 < shown[1].frames < expected.points[1].frames
    assert nupga.simulate(CODE, SWEEP, output=output, **SETTINGS) == expected


def test_chunks_do_not_pile_up_behind_a_slow_one():
    class Stuck(futures.Executor):
        submitted = itertools.count(1)

        def submit(self, function, chunks):
            future = futures.Future()
            if next(self.submitted) != 2:
                future.set_result([Counts(chunk.size, 0, 0, 0) for chunk in chunks])
            return future

    nupga.simulate(CODE, 9, executor=Stuck(), jobs=2, errors=10**9, max_seconds=0.1)
    assert 3 < next(Stuck.submitted) < 20


def test_an_uncoded_link_has_the_error_rates_of_theory():
    uncoded = nupga.Code(mother_length=16, info_positions=range(16), systematic=True)
    (point,) = nupga.simulate(uncoded, 4, list_size=1, errors=10**9, max_frames=2e5).points
    ber = stats.norm.sf(np.sqrt(2 * 10**0.4))
    assert point.ber == pytest.approx(ber, rel=0.02)
    assert point.fer == pytest.approx(1 - (1 - ber) ** 16, rel=0.02)
    assert point.undetected_errors == point.frame_errors


def test_a_crc_lets_its_share_of_noise_pass():
    (point,) = nupga.simulate(CODE, -30, list_size=1, errors=20000).points
    assert point.undetected_errors / point.frame_errors == pytest.approx(2**-6, rel=0.2)


def test_time_ends_a_point_without_errors():
    threads = threading.active_count()
    (point,) = nupga.simulate(CODE, 20, max_seconds=0.2).points
    assert point.seconds >= 0.2
    assert point.frames > point.frame_errors == 0
    assert threading.active_count() <= threads


def test_the_sweep_stops_below_a_fer(expected):
    results = nupga.simulate(CODE, SWEEP[::-1], stop_below=expected.points[0].fer, **SETTINGS)
    assert results.points == expected.points[:2]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("ebn0_db", value) for value in ([], np.nan, [1, 1e9], "1:3", None)),
        *(("errors", value) for value in (0, 1.5, "9")),
        *(("max_seconds", value) for value in (0, np.nan, "1", True)),
        ("max_frames", -1),
        ("stop_below", 1),
        ("seed", -1),
        ("jobs", 0),
        ("list_size", 3),
        ("executor", 4),
        ("label", 4),
        ("output", 4),
        ("on_point", 4),
        ("decoder", "reference"),
        ("max_risk", True),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises((ValueError, TypeError), match=name.replace("_", ".")):
        nupga.simulate(CODE, **{"ebn0_db": 1, name: value})
