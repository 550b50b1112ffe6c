"""Hybrid ARQ on the simulator."""

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga import Link
from gnuradio.nupga._cli.main import main

CODES = nupga.harq_codes([64, 96, 160], 40, "crc16")
FRAMES = {"list_size": 2, "errors": 10**6, "max_frames": 4000}


def test_each_round_fails_as_often_as_its_code_alone():
    run = nupga.simulate(CODES, esn0_db=-2.5, **FRAMES)
    fers = [nupga.simulate(code, esn0_db=-2.5, **FRAMES).points[0].fer for code in CODES]
    bits_a_frame = 64 + 32 * fers[0] + 64 * fers[1]
    assert run.points[0].sent_bits / 4000 == pytest.approx(bits_a_frame, rel=0.03)
    assert run.points[0].fer == pytest.approx(fers[2], abs=0.015)
    assert run.throughput() == pytest.approx([40 * (1 - fers[2]) / bits_a_frame], rel=0.03)


def test_retransmission_meets_a_new_fade_in_each_round():
    link = Link(dropouts=0.5, block_symbols=1000)
    [point] = nupga.simulate(CODES[:1] * 3, 20, link=link, **FRAMES).points
    assert point.fer == pytest.approx(1 / 8, abs=0.02)
    assert point.sent_bits / 4000 == pytest.approx(64 * 1.75, rel=0.03)


@pytest.mark.parametrize(
    "link",
    [
        Link("qpsk", "rayleigh", 7, gains_db=np.linspace(3, -3, 80)),
        Link(channel=lambda sent, _, rng: 2 * sent - 1 + rng.normal(size=sent.shape)),
    ],
)
def test_a_run_resumes_to_the_same_counts(link, tmp_path):
    run, output = {"esn0_db": 0, "link": link, **FRAMES}, tmp_path / "run.json"
    nupga.simulate(CODES, output=output, jobs=3, **run | {"max_frames": 2345})
    assert nupga.simulate(CODES, output=output, **run) == nupga.simulate(CODES, jobs=1, **run)
    assert nupga.load_results(output) == nupga.simulate(CODES, **run)
    with pytest.raises(ValueError, match="HARQ rounds"):
        nupga.simulate([CODES[0], CODES[2]], output=output, **run)


def test_the_command_saves_each_scheme_for_a_later_figure(tmp_path):
    words = "simulate --harq 64,96 --payload 40 --esn0 -1 --max-frames 500 --jobs 2 --output"
    assert main([*words.split(), f"{tmp_path}/run.json"]) == 0
    runs = [nupga.load_results(path) for path in sorted(tmp_path.iterdir())]
    [axes] = nupga.plot_results(runs).axes
    assert [line.get_label() for line in axes.lines] == [
        *(f"(64/96,40) {scheme}, L=8" for scheme in ("incremental", "repetition")),
        "(64/64,40) retransmission, L=8",
        "capacity",
    ]
    assert list(axes.lines[0].get_ydata()) == runs[0].throughput()


@pytest.mark.parametrize(
    ("codes", "message"),
    [
        ([nupga.design(64, 40), nupga.design(96, 40)], "simulate each by itself"),
        (CODES[::-1], "not of HARQ rounds"),
        (nupga.harq_codes([64, 96], 40, None), "give the codes a CRC"),
    ],
)
def test_other_lists_of_codes_are_refused(codes, message):
    with pytest.raises(ValueError, match=message):
        nupga.simulate(codes, 1)
