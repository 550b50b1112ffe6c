"""Draws the Eb/N0 needed for FER 1e-2 against length, at rate 1/2, and prints a table.

Usage: scripts/run python3 benchmarks/length_chart.py docs/images/needed-ebn0.png
"""

import argparse

from gnuradio import nupga
from gnuradio.nupga._simulation.bounds import normal_approximation_ebn0_db
from matplotlib.figure import Figure
from waterfall import Link, nr_in_order

FER = 1e-2
LENGTHS = [2 * round(2**n * step) for n in range(5, 9) for step in (1, 1.1, 1.25, 1.5, 1.75)] + [
    1024
]
STYLES = {
    "5G NR uplink, L = 8": ("#D55E00", "s-"),
    "design(), L = 8": ("#0072B2", "o-"),
    "precoded(), L = 8": ("#56B4E9", "^-"),
    "precoded(), L = 1024": ("#009E73", "D-"),
    "normal approximation": ("0.45", "--"),
}


def measure(length: int, errors: int) -> list[float]:
    """Return the Eb/N0 of each curve."""
    payload = length // 2
    code = nupga.design(length, payload)
    return [
        Link(nr_in_order(length, payload)).needed_ebn0_db(FER, errors),
        Link(code).needed_ebn0_db(FER, errors),
        Link(nupga.precoded(length, payload, 8), adaptive=False).needed_ebn0_db(FER, errors),
        Link(nupga.precoded(length, payload, 1024), 1024).needed_ebn0_db(FER, errors // 3),
        normal_approximation_ebn0_db(length, payload, FER),
    ]


def draw(rows: list[list[float]], path: str) -> None:
    figure = Figure(figsize=(7.6, 4.4), layout="constrained")
    axes = figure.subplots()
    for (label, (colour, style)), curve in zip(
        STYLES.items(), zip(*rows, strict=True), strict=True
    ):
        axes.plot(LENGTHS, curve, style, color=colour, label=label, markersize=3, linewidth=1.2)
    axes.set_xscale("log")
    ticks = [64, 96, 128, 192, 256, 384, 512, 768, 1024]
    axes.set_xticks(ticks, map(str, ticks))
    axes.minorticks_off()
    axes.set(
        title="Rate 1/2, BPSK over AWGN (lower is better)",
        xlabel="Length (bits sent)",
        ylabel="Eb/N0 needed for FER 0.01 (dB)",
    )
    axes.grid(color="0.9")
    axes.legend()
    figure.savefig(path, dpi=105)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure")
    parser.add_argument("--errors", type=int, default=900, help="a third of it for L = 1024")
    args = parser.parse_args()
    print("length", *STYLES, sep=" | ")
    rows = []
    for length in LENGTHS:
        rows.append(measure(length, args.errors))
        print(length, *(f"{value:.2f}" for value in rows[-1]), sep=" | ", flush=True)
    draw(rows, args.figure)


if __name__ == "__main__":
    main()
