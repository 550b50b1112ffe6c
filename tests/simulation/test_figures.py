import dataclasses
from pathlib import Path

import numpy as np
import pytest
from gnuradio import nupga

RESULTS = nupga.load_results(Path(__file__).with_name("results-v1.json"))


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_the_figure_shows_rates_intervals_bounds_and_theory():
    figure = nupga.plot_results(RESULTS)
    fer_axes, ber_axes = figure.axes
    *measured, clean = RESULTS.points
    assert list(fer_axes.lines[0].get_ydata()) == [point.fer for point in measured]
    assert list(ber_axes.lines[0].get_ydata()) == [point.ber for point in measured]
    bars = np.array(fer_axes.collections[0].get_segments())[:, :, 1]
    np.testing.assert_allclose(bars, [point.fer_interval for point in measured])
    bound = next(line for line in fer_axes.lines if line.get_marker() == "v")
    assert bound.get_xydata().tolist() == [[clean.ebn0_db, clean.fer_interval[1]]]
    assert legend_of(figure) == [
        RESULTS.label,
        "no errors: upper bound",
        "normal approximation (24,8)",
        "uncoded BPSK",
    ]


@pytest.mark.filterwarnings("error")
def test_odd_labels_and_runs_without_errors_as_pdf(tmp_path):
    clean = dataclasses.replace(RESULTS, points=RESULTS.points[-1:], label=r"_a $\bad{$")
    empty = dataclasses.replace(RESULTS, points=())
    figure = nupga.plot_results([clean, empty], tmp_path / "a.PDF", title="$^$")
    assert (tmp_path / "a.PDF").read_bytes().startswith(b"%PDF")
    assert "_a" in legend_of(figure)[0]


def test_twelve_curves_of_the_fer_alone_stay_distinct_in_a_pdf_without_type_3_fonts(tmp_path):
    runs = [dataclasses.replace(RESULTS, label=f"curve {number}") for number in range(12)]
    figure = nupga.plot_results(runs, panels="fer")
    [axes] = figure.axes
    assert axes.get_ylabel() == "Frame error rate"
    curves = [line for line in axes.lines if line.get_label().startswith("curve")]
    assert len({line.get_marker() for line in curves}) == 12
    assert len({(line.get_color(), line.get_linestyle()) for line in curves}) == 12
    figure.savefig(tmp_path / "a.pdf")
    assert b"/Type3" not in (tmp_path / "a.pdf").read_bytes()
    assert b"/FontFile2" in (tmp_path / "a.pdf").read_bytes()


def test_several_codes_with_several_list_sizes_are_drawn_as_they_come():
    codes = nupga.design(32, 8), nupga.precoded(32, 8)
    runs = [nupga.simulate(code, 0, list_size=[1, 2], max_frames=99) for code in codes]
    labels = [run.label for pair in runs for run in pair]
    assert legend_of(nupga.plot_results(runs, panels="fer"))[:4] == labels
    with pytest.raises(TypeError, match=r"'run\.json': use .* load_results"):
        nupga.plot_results(["run.json"])


def test_the_points_of_a_search_are_not_joined():
    figure = nupga.plot_results(
        [RESULTS, dataclasses.replace(RESULTS, target_fer=0.1)], panels="ber"
    )
    assert [line.get_linestyle() for line in figure.axes[0].lines[:2]] == ["-", "None"]


def test_a_notebook_can_show_a_figure_without_pyplot():
    assert nupga.plot_results(RESULTS, panels=["ber"])._repr_png_().startswith(b"\x89PNG")
