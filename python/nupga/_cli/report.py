"""The lines that the commands around simulation print."""

from .._simulation import Point, Results
from .._simulation.axes import AXES, on_axis


def header(axis: str) -> str:
    """Return the head of a table of points."""
    return (
        f"{AXES[axis]:>6} {'frames':>12} {'errors':>7} {'undetected':>10} {'BER':>9} {'FER':>10}"
        f"  {'95% interval':<20} {'Mb/s':>7}"
    )


def point_line(point: Point, axis: str, place: float) -> str:
    """Return the row of a point that lies at this place on the axis."""
    low, high = point.fer_interval
    ber, fer = (f"{point.ber:.2e}", f"{point.fer:.2e}") if low else ("-", f"< {high:.2e}")
    speed = point.frames * point.payload / point.seconds / 1e6 if point.seconds else 0
    # A point is stored by its Eb/N0, to five decimals.
    shown = float(f"{place:.4g}") if axis == "probability" else round(place, 4) + 0.0
    return (
        f"{shown:>{max(len(AXES[axis]), 6)}g} {point.frames:>12} {point.frame_errors:>7}"
        f" {point.undetected_errors:>10} {ber:>9} {fer:>10}  {low:.2e} to {high:.2e} {speed:>7.3g}"
    )


def target_line(results: Results, fer: float, axis: str) -> str:
    """Return a sentence on what is needed for this FER."""
    needed = results.required_ebn0(fer)
    if needed is None and results.target_fer == fer:
        return f"FER {fer:g} was not reached: a limit ended the search, or the link has a floor"
    if needed is None:
        return f"FER {fer:g} is not between two points with errors: add points or frames"
    place, edge = on_axis(axis, results.link, results.code.rate, [needed[0], sum(needed)])
    if axis == "probability":
        return f"FER {fer:g} needs a probability of {place:.3g} +/- {place - edge:.1g}"
    digits = 2 if edge - place >= 0.015 else 3
    return f"FER {fer:g} needs {AXES[axis]} = {place:.{digits}f} +/- {edge - place:.{digits}f} dB"
