"""Design a code, and print, save or plot it."""

import argparse
import math
import signal

import numpy as np

from .._code import Code
from .._code.storage import FilePath
from .._design.options import decibels
from .._design.polarization import Floats
from .._design.prediction import predicted_ebn0_db, predicted_fer, source_means
from .._simulation.figures import check_figure_path
from .._simulation.link import fades, frame_gains_db, link_for, warn_if_flat
from .._simulation.paths import check_suffix, check_writable
from .code_options import add_code_arguments, code_from_arguments
from .link_options import link_from_arguments
from .optimize_options import add_optimize_arguments, optimized_code, refuse_search_options
from .run_options import check_distinct

_PREDICTED_FERS = (1e-2, 1e-3, 1e-4)
_LOWEST_PLOTTED_MEAN = 1e-2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code_arguments(parser)
    add_optimize_arguments(parser)
    add = parser.add_argument_group("results").add_argument
    add("--ebn0", type=float, metavar="DB", help="predict and plot at this Eb/N0")
    add("--positions", action="store_true", help="also print the positions")
    add("--output", metavar="JSON", help="save the code")
    add("--plot", metavar="FIGURE", help="draw the bit channels to a .png, .svg or .pdf file")


def run(args: argparse.Namespace) -> int:
    _check_files(args)
    ebn0_db = None if args.ebn0 is None else decibels("--ebn0", args.ebn0)
    if args.optimize:
        code = optimized_code(args)
    else:
        refuse_search_options(args)
        code = code_from_arguments(args)
    link = link_for(code, link_from_arguments(args))
    warn_if_flat(code, link)
    gains_db = frame_gains_db(link, code.length)
    if ebn0_db is None:
        predictions = [(predicted_ebn0_db(code, fer, gains_db), fer) for fer in _PREDICTED_FERS]
    else:
        predictions = [(ebn0_db, predicted_fer(code, ebn0_db, gains_db))]

    rows = _summary(code)
    # The prediction knows only white noise and known gains.
    if link.channel == "awgn" and not fades(link):
        texts = [
            f"{fer:.1e} at " + (f"Eb/N0 {db:.2f} dB" if db < math.inf else "no Eb/N0")
            for db, fer in predictions
        ]
        rows += zip(["predicted SC FER", "", ""], texts, strict=False)
    if args.positions:
        for kind in ("info", "sent", "shortened", "extension"):
            positions = getattr(code, f"{kind}_positions")
            rows.append((f"{kind} positions", ",".join(map(str, positions)) or "none"))
    if args.output is not None:
        code.save(args.output)
    if args.plot is not None:
        shown_db = predictions[0][0]
        if shown_db == math.inf:
            shown_db = predicted_ebn0_db(code, _PREDICTED_FERS[0])
        _plot(code, shown_db, gains_db, args.plot)
    print("\n".join(f"{name:<20} {value}" for name, value in rows))
    # Only a search that was interrupted leaves its code unmeasured.
    return 128 + signal.SIGINT if args.optimize and "ebn0_db" not in code.notes else 0


def _check_files(args: argparse.Namespace) -> None:
    """Refuse now what could not be written after a long search."""
    check_distinct([args.output, args.plot], [args.code, args.gains_db])
    if args.output is not None:
        check_suffix("--output", args.output, "JSON", {"a figure": "--plot"})
        check_writable(args.output)
    if args.plot is not None:
        check_figure_path(args.plot)


def _summary(code: Code) -> list[tuple[str, object]]:
    distinct = np.unique(code.sent_positions).size
    counts = {
        "shortened": code.shortened_positions.size,
        "punctured": code.mother_length - distinct - code.shortened_positions.size,
        "repeated": code.sent_positions.size - distinct,
        "added by extension": code.extension_positions.size,
    }
    notes = dict(code.notes)
    matching = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    if "rate_matching" in notes:
        matching = str(notes.pop("rate_matching")) + (f" ({matching})" if matching else "")
    if "design_esn0_db" in notes:
        notes["design Es/N0"] = f"{notes.pop('design_esn0_db')} dB"
    if "ebn0_db" in notes:
        notes["measured Eb/N0"] = f"{notes.pop('ebn0_db')} dB"
    if {"gain_db", "gain_margin_db", "gain_over"} <= notes.keys():
        gain, margin, rule = (notes.pop(f"gain_{part}") for part in ("db", "margin_db", "over"))
        notes["measured gain"] = f"{gain} ± {margin} dB over {rule}"
    return [
        ("length", code.length),
        ("payload", code.payload),
        ("rate", f"{code.rate:.4g}"),
        ("CRC", f"{code.crc} ({code.crc_width} bits)" if code.crc else "none"),
        ("mother length", code.mother_length),
        ("rate matching", matching or "none"),
        *((name.replace("_", " "), value) for name, value in notes.items()),
        ("systematic", "yes" if code.systematic else "no"),
        ("fingerprint", code.fingerprint),
    ]


def _plot(code: Code, ebn0_db: float, gains_db: Floats, path: FilePath) -> None:
    from .._simulation.canvas import Canvas

    means = np.maximum(source_means(code, ebn0_db, gains_db), _LOWEST_PLOTTED_MEAN)
    finite = np.isfinite(means)
    means[~finite] = 2 * means[finite].max()
    groups = {
        ("frozen", "0.6", "."): np.setdiff1d(np.flatnonzero(finite), code.info_positions),
        ("information", "#0072B2", "."): np.setdiff1d(
            code.info_positions, code.extension_positions
        ),
        ("information, extended", "#D55E00", "."): np.unique(code.extension_positions),
        ("shortened (infinite mean)", "#009E73", "|"): code.shortened_positions,
    }
    figure = Canvas(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    size = np.clip(160 / code.mother_length**0.5, 1, 10)
    for (label, colour, marker), positions in groups.items():
        if positions.size:
            style = {"color": colour, "markersize": size, "rasterized": positions.size > 2000}
            axes.semilogy(positions, means[positions], marker, label=label, **style)
    axes.set(
        title=f"Bit channels of the ({code.length},{code.payload}) code in white noise"
        f"{' with known gains' if gains_db.any() else ''}, at Eb/N0 {ebn0_db:.2f} dB",
        xlabel="Source position",
        ylabel=f"Mean LLR (drawn at {_LOWEST_PLOTTED_MEAN} if less)",
    )
    axes.grid(color="0.9")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncol=4, markerscale=8 / size)
    figure.savefig(path)
