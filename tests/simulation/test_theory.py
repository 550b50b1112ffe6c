"""What figures draw, as numbers."""

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga import Link
from scipy.special import ndtr


def test_the_generator_matrix_of_a_plain_code_is_rows_of_the_kronecker_power():
    code, kernel = nupga.design(8, 4, None), np.array([[1, 0], [1, 1]])
    assert code.frozen_positions.tolist() == [0, 1, 2, 4]
    power = np.kron(kernel, np.kron(kernel, kernel))
    assert code.generator_matrix().tolist() == power[[3, 5, 6, 7]].tolist()


@pytest.mark.parametrize(
    "code",
    [
        nupga.design(70, 20, rate_matching="extend"),
        nupga.design(50, 20, systematic=True),
        nupga.precoded(50, 20),
        nupga.nr_dci(108, 20, rnti=77),
    ],
)
def test_the_generator_matrix_encodes(code):
    payloads = np.random.default_rng(1).integers(0, 2, (30, 20))
    offset = nupga.encode(code, np.zeros(20))
    assert np.array_equal(
        (payloads @ code.generator_matrix() + offset) % 2, nupga.encode(code, payloads)
    )


@pytest.mark.parametrize(
    "link", [Link(), Link(gains_db=[3, -6, 0]), Link("qpsk", gains_db=[0, -9])]
)
def test_the_reliabilities_predict_the_errors_of_sc(link):
    code = nupga.design(100, 30, None, interleave=True)
    run = nupga.simulate(code, target_fer=0.02, link=link, list_size=1, errors=400)
    means = nupga.reliabilities(code, run.required_ebn0(0.02)[0], link=link)
    assert ndtr(-np.sqrt(means[code.info_positions] / 2)).sum() == pytest.approx(0.02, rel=0.4)


def test_the_normal_approximation_runs_both_ways():
    needed = nupga.normal_approximation(100, 40, fer=[1e-2, 1e-6])
    assert needed[0] == pytest.approx(1.86, abs=0.01)
    assert nupga.normal_approximation(100, 40, needed) == pytest.approx([1e-2, 1e-6])
    assert isinstance(nupga.normal_approximation(100, 40, 2), float)


def test_dead_places_leave_the_approximation_of_a_shorter_code():
    half_dead = nupga.normal_approximation(4000, 1000, fer=0.01, link=Link(gains_db=[0, -np.inf]))
    shorter = nupga.normal_approximation(2000, 1000, fer=0.01)
    assert half_dead == pytest.approx(shorter + 3.01, abs=0.01)
    assert np.isnan(
        nupga.normal_approximation(400, 300, fer=0.01, link=Link(gains_db=[0, -np.inf]))
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nupga.normal_approximation(40, 100, 1), "give the length first"),
        (lambda: nupga.normal_approximation(100, 40), "either ebn0_db"),
        (lambda: nupga.normal_approximation(9, 4, 1, link=Link(channel="rayleigh")), "has no"),
        (lambda: nupga.reliabilities(nupga.design(32, 8), link=Link(channel="bec")), "white noise"),
    ],
)
def test_what_theory_cannot_say_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
