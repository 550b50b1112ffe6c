"""The picture of a code says what was done to it, and marks what carries the payload."""

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._gnuradio.streams.code_display import draw_code
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal


@pytest.mark.parametrize(
    ("length", "rate_matching", "ending"),
    [
        (100, "shorten", "128, 28 bits shortened"),
        (127, "puncture", "128, 1 bit punctured"),
        (140, "extend", "128, 12 bits extended"),
        (140, "repeat", "128, 12 bits repeated"),
        (128, "auto", "128, all bits sent"),
    ],
)
def test_the_picture_shows_the_code(length, rate_matching, ending):
    code = nupga.design(length, 40, rate_matching=rate_matching)
    assert nupga.code_display(code, 2).text() == f"({length}, 40) code: mother length {ending}"
    figure = Figure()
    draw_code(figure, code, 2)
    lines = [line for line in figure.axes[1].lines if line.get_label() not in ("Frozen", "Known")]
    places, heights = np.hstack([line.get_data() for line in lines])
    assert_array_equal(np.sort(places), code.info_positions)
    assert_allclose(heights, nupga.reliabilities(code, 2)[places.astype(int)])


def test_the_strip_marks_the_bits_that_are_not_sent():
    code, figure = nupga.design(100, 40, "crc11", "shorten", "bit-reversed"), Figure()
    draw_code(figure, code, 2)
    areas = {area.get_label(): area.get_paths()[0] for area in figure.axes[0].collections}
    middles = [(position, 0.5) for position in range(128)]
    marked = {name: np.flatnonzero(area.contains_points(middles)) for name, area in areas.items()}
    assert_array_equal(marked["Shortened"], np.sort(code.shortened_positions))
    assert_array_equal(marked["Sent"], np.sort(code.sent_positions))
