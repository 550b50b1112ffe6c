"""Simulations over other modulations and channels."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga import Link
from gnuradio.nupga._cli.main import main
from gnuradio.nupga._simulation import bounds
from gnuradio.nupga._simulation.link import link_for
from scipy.special import ndtr

CODE = nupga.design(48, 16, "crc6", modulation="16qam")
# A systematic code of rate 1 sends its payload as it is.
UNCODED = nupga.design(128, 128, None, systematic=True)
SAMPLE = Path(__file__).with_name("results-v2.json")


@pytest.mark.parametrize(
    "link",
    [
        Link("qpsk"),
        Link("16qam"),
        Link("256qam"),
        Link("bpsk", "rayleigh", 4),
        Link("16qam", "rice", k_factor=3),
        Link("qpsk", dropouts=0.1, block_symbols=8),
        Link(channel="bec"),
        Link(channel="bsc"),
    ],
    ids=str,
)
def test_uncoded_links_meet_their_theory(link):
    results = nupga.simulate(UNCODED, 4, link=link, list_size=1, errors=10**5, max_frames=4000)
    assert results.points[0].ber == pytest.approx(bounds.uncoded_ber(4, results.link), rel=0.05)


def test_the_theory_meets_closed_forms():
    x = np.sqrt(0.8 * 10)
    qam = (3 * ndtr(-x) + 2 * ndtr(-3 * x) - ndtr(-5 * x)) / 4
    assert bounds.uncoded_ber(10, Link("16qam")) == pytest.approx(qam, rel=1e-4)
    rayleigh = (1 - np.sqrt(1000 / 1001)) / 2
    assert bounds.uncoded_ber(30, Link("bpsk", "rayleigh")) == pytest.approx(rayleigh, rel=1e-2)


@pytest.mark.parametrize(
    ("link", "sweep"),
    [
        (Link(channel="bec"), {"probability": [0.49, 0.51]}),
        (Link(channel="bsc"), {"probability": [0.108, 0.112]}),
        (Link("qpsk"), {"esn0_db": [0.17, 0.21]}),
        (Link("16qam"), {"esn0_db": [5.2, 5.35]}),
    ],
    ids=str,
)
def test_the_bound_of_a_long_code_falls_at_capacity(link, sweep):
    points = nupga.simulate(nupga.design(32, 16), link=link, max_frames=1, **sweep).points
    link = link_for(UNCODED, link)
    fers = bounds.normal_approximation_fer(10**9, 10**9 // 2, [p.ebn0_db for p in points], link)
    assert fers.round(3).tolist() == [1, 0]


def test_the_axes_name_the_same_points():
    by_symbol = nupga.simulate(CODE, esn0_db=[5, 4], max_frames=300)
    assert by_symbol.link == Link("16qam")
    assert by_symbol.sweep("esn0") == pytest.approx([4, 5], abs=1e-4)
    assert by_symbol == nupga.simulate(
        CODE, np.array([4, 5]) - 10 * np.log10(4 / 3), max_frames=300
    )
    erased = nupga.simulate(
        CODE, probability=[1e-9, 0.6], link=Link(channel="erasure"), max_frames=9
    )
    assert erased.sweep() == pytest.approx([0.6, 1e-9], rel=1e-4)


def test_a_faded_run_resumes_and_is_the_same_on_any_workers(tmp_path):
    run = {"link": Link(channel="rayleigh", block_symbols=5), "errors": 10**6}
    whole = nupga.simulate(CODE, 8, max_frames=9000, jobs=1, **run)
    nupga.simulate(CODE, 8, max_frames=1234, output=tmp_path / "a.json", **run)
    with ThreadPoolExecutor(3) as pool:
        run.update(output=tmp_path / "a.json", executor=pool)
        assert nupga.simulate(CODE, 8, max_frames=9000, **run) == whole
    assert nupga.load_results(tmp_path / "a.json") == whole
    with pytest.raises(ValueError, match=r"link 16-QAM, Rayleigh, blocks of 5 \(not 16-QAM, AWGN"):
        nupga.simulate(CODE, 8, output=tmp_path / "a.json")


def test_a_file_of_version_2_opens_and_resumes(tmp_path):
    stored = nupga.load_results(SAMPLE)
    assert json.loads(SAMPLE.read_text())["version"] == 2
    assert stored.link == Link("16qam", "rice", 3, 2.5, 0.01)
    copy = shutil.copy(SAMPLE, tmp_path)
    more = nupga.simulate(
        stored.code, 6, link=stored.link, errors=10**4, max_frames=900, output=copy
    )
    assert (stored.points[0].frames, more.points[0].frames) == (500, 900)
    unbroken = nupga.simulate(stored.code, 6, link=stored.link, errors=10**4, max_frames=900)
    # Close decisions may change, but other noise would move it by about eight frames.
    assert abs(more.points[0].frame_errors - unbroken.points[0].frame_errors) <= 2


def test_several_list_sizes_in_one_run(tmp_path, capsys):
    words = "simulate --length 48 --payload 16 --modulation 16qam --esn0 5 --list-size 1,8"
    assert main([*words.split(), "--max-frames=500", f"--output={tmp_path}/run.json"]) == 0
    printed = capsys.readouterr().out
    assert printed.index("Decoder: SC") < printed.index("Es/N0") < printed.index("Decoder: L=8")
    code = nupga.design(48, 16, modulation="16qam")
    runs = nupga.simulate(code, esn0_db=5, list_size=[1, 8], max_frames=500)
    assert runs == [nupga.load_results(tmp_path / f"run-L{size}.json") for size in (1, 8)]
    assert runs[1].points[0].fer < runs[0].points[0].fer


def legend(*runs):
    return [text.get_text() for text in nupga.plot_results(runs).legends[0].get_texts()]


def test_a_figure_shows_only_theory_that_holds():
    faded = nupga.simulate(CODE, 0, link=Link(channel="rayleigh"), max_frames=99)
    assert legend(faded)[1:] == ["uncoded 16-QAM, Rayleigh"]
    assert "(48,16), 16-QAM" in legend(nupga.simulate(CODE, 0, max_frames=99))[1]


def test_different_codes_get_different_labels():
    options = [{}, {"construction": "pw"}, {"interleave": True}, {"rate_matching": "puncture"}]
    codes = [nupga.nr_uci(100, 40), *(nupga.design(100, 40, **choice) for choice in options)]
    runs = [nupga.simulate(code, 0, max_frames=9) for code in codes]
    assert len({run.label for run in runs}) == 5
    twins = [nupga.simulate(code, 0, max_frames=9, label="same") for code in codes[:2]]
    assert len(set(legend(*twins)[:2])) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Link(channel="rice"), "needs one above 0"),
        (lambda: Link("16qam", "bsc"), "modulation is 16qam, which does not apply"),
        (lambda: Link(block_symbols=8), "block_symbols is 8, which does not apply"),
        (lambda: Link(dropouts=20), "probability"),
        (lambda: nupga.simulate(CODE, 1, esn0_db=1), "in one way"),
        (lambda: nupga.simulate(CODE, probability=0.1), "does not describe"),
        (lambda: nupga.simulate(CODE, probability=0.6, link=Link(channel="bsc")), "below 0.5"),
        (lambda: nupga.simulate(UNCODED, 1, link=Link("64qam")), "126 or 132"),
    ],
)
def test_bad_settings_are_refused_with_the_cure(call, message):
    with pytest.raises(ValueError, match=message):
        call()
