"""The search for a target FER, on curves whose answer is known."""

import math

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga import Link
from gnuradio.nupga._cli.main import main
from gnuradio.nupga._simulation.fit import fit_near
from gnuradio.nupga._simulation.search import Goal, search
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

CODE = nupga.design(128, 64)
UNCODED = nupga.Code(mother_length=16, info_positions=range(16), systematic=True)
CURVES = {
    "waterfall": lambda db: ndtr(16 - 16 * 10 ** ((db - 1) / 20)),
    "cliff, far from the first guess": lambda db: ndtr(90 - 90 * 10 ** ((db - 15) / 20)),
    "slow fading": lambda db: -math.expm1(-(10 ** ((2 - db) / 10))),
}


@pytest.mark.parametrize("name", CURVES)
def test_the_margin_holds_and_the_frames_go_where_they_tell_most(name):
    curve, rng, points, covered, frames_used = CURVES[name], np.random.default_rng(1), [], 0, 0
    truth = brentq(lambda db: curve(db) - 1e-3, -10, 60)

    def measure(ebn0_db, frames, _):
        points.append(nupga.Point(ebn0_db, 1, frames, rng.binomial(frames, curve(ebn0_db))))
        return points[-1]

    for _ in range(60):
        points.clear()
        search(measure, Goal(1e-3, 100), length=320, rate=0.5)
        line = fit_near(points, 1e-3)
        covered += abs(line.ebn0_db - truth) < line.margin_db
        frames_used += sum(point.frames for point in points)
    assert covered >= 51
    assert frames_used / 60 < 1.45 * 100 / 1e-3


def test_an_uncoded_frame_needs_what_theory_says_to_the_margin_asked_for():
    truth = 10 * math.log10(ndtri(1 - 0.99 ** (1 / 16)) ** 2 / 2)
    run = nupga.simulate(UNCODED, target_fer=0.01, margin_db=0.03, list_size=1)
    ebn0_db, margin = run.required_ebn0(0.01)
    assert 0.02 < margin <= 0.03
    assert ebn0_db == pytest.approx(truth, abs=2 * margin)


def test_it_agrees_with_a_sweep_in_under_half_its_frames():
    sweep = nupga.simulate(CODE, np.arange(2, 9, 0.25), stop_below=3e-3, adaptive=True)
    found = nupga.simulate(CODE, target_fer=3e-3, adaptive=True)
    assert found.required_ebn0(3e-3)[0] == pytest.approx(sweep.required_ebn0(3e-3)[0], abs=0.12)
    assert sum(p.frames for p in found.points) < sum(p.frames for p in sweep.points) / 2


def test_a_search_that_broke_off_ends_as_an_unbroken_one(tmp_path):
    settings, seen = {"target_fer": 0.01, "adaptive": True}, []
    output = tmp_path / "run.json"

    def interrupt(point):
        seen.append(point)
        if len(seen) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        nupga.simulate(CODE, output=output, on_point=interrupt, **settings)
    assert nupga.simulate(CODE, output=output, max_frames=999, **settings).points[-1].frames <= 999
    nupga.simulate(CODE, output=output, jobs=3, **settings)
    assert nupga.load_results(output) == nupga.simulate(CODE, jobs=1, **settings)


def test_the_command_reports_a_probability_and_says_when_no_snr_will_do(capsys):
    words = "simulate --length 64 --payload 16 --list-size 1 --target-fer 0.01"
    assert main([*words.split(), "--channel=bec"]) == 0
    assert "FER 0.01 needs a probability of 0." in capsys.readouterr().out
    assert main([*words.split(), "--dropouts=0.1", "--block-symbols=64"]) == 1
    assert "not reached" in capsys.readouterr().out


@pytest.mark.parametrize("certainty", [0.0, 9.0])
def test_a_channel_that_ignores_the_snr_ends_the_search(certainty):
    link = Link(channel=lambda sent, *_: certainty * (2 * sent - 1))
    assert nupga.simulate(CODE, target_fer=0.01, link=link).required_ebn0(0.01) is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"target_fer": 3}, "such as 1e-4"),
        ({"target_fer": 0.1, "ebn0_db": 1}, "in one way"),
        ({"target_fer": 0.1, "margin_db": 0}, "margin_db is 0"),
        ({"ebn0_db": 1, "margin_db": 0.1}, "leave the sweep out"),
    ],
)
def test_bad_goals_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        nupga.simulate(CODE, **arguments)
