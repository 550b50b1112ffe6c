"""Finds for each count of information bits the length from which puncturing beats shortening.

Usage: scripts/run python3 benchmarks/puncture_borders.py COUNT...

_design/default.py holds the results for short codes, where they follow no formula.
"""

import argparse

import numpy as np
from gnuradio.nupga._design import layouts
from gnuradio.nupga._design.list_positions import filled
from list_model_data import code_of
from waterfall import Link

FER = 6e-3
ERRORS = 1000


def needed_esn0_db(layout: layouts.Layout, info_count: int) -> float:
    draft, _ = filled(layout, info_count)
    return Link(code_of(layout, draft.info_positions)).needed_esn0_db(FER, ERRORS)


def border(info_count: int) -> int:
    high_rate, low_rate = (0.58, 0.35) if info_count < 40 else (0.5, 0.42)
    lengths = range(round(info_count / high_rate), round(info_count / low_rate))
    shortened, punctured = (
        np.array([needed_esn0_db(layout(length), info_count) for length in lengths])
        for layout in (layouts.shortened_last, layouts.punctured)
    )
    # The total over all lengths counts, and far more so a step up at the border.
    totals = np.cumsum(shortened - punctured)[:-1]
    steps_up = np.maximum(punctured[1:] - shortened[:-1], 0)
    return lengths[1 + np.argmin(totals + 5 * steps_up)]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("counts", type=int, nargs="+", help="of payload and CRC-11")
    for info_count in parser.parse_args().counts:
        print(info_count, border(info_count), flush=True)


if __name__ == "__main__":
    main()
