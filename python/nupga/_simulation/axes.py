"""The ways to say where a point lies. A point itself always holds its Eb/N0.

The binary channels have none of their own, so they take that of BPSK in white noise: the one whose
hard decisions make the binary symmetric channel, or whose Bhattacharyya parameter is the erasure
probability.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._code.arguments import choice
from .link import Link, bits_per_symbol, channel_name, is_binary

Floats = NDArray[np.float64]

# Each axis, and its name in a table.
AXES = {"ebn0": "Eb/N0", "esn0": "Es/N0", "probability": "probability"}


def checked_axis(axis: str | None, link: Link) -> str:
    """Return an axis that the link has. None gives its usual one."""
    if axis is None:
        return "probability" if is_binary(link) else "ebn0"
    axis = choice("axis", axis, AXES)
    if axis == "probability" and not is_binary(link):
        raise ValueError(
            f"a probability does not describe the channel {channel_name(link)!r}: use Eb/N0 or"
            " Es/N0, or the channel 'bec' or 'bsc'"
        )
    return axis


def on_axis(axis: str, link: Link, rate: float, ebn0_db: ArrayLike) -> Floats:
    """Return where on the axis a code of this rate has the Eb/N0."""
    values = np.asarray(ebn0_db, np.float64)
    if axis == "ebn0":
        return values
    esn0_db = values + 10 * math.log10(rate * bits_per_symbol(link))
    if axis == "esn0":
        return esn0_db
    if link.channel == "bec":
        return np.asarray(np.exp(-(10 ** (esn0_db / 10))))
    from scipy.special import erfc

    return np.asarray(erfc(10 ** (esn0_db / 20)) / 2)


def ebn0_db_at(axis: str, link: Link, rate: float, places: ArrayLike) -> Floats:
    """Return the inverse of on_axis."""
    values = np.asarray(places, np.float64)
    if axis == "probability":
        from scipy.special import erfcinv

        esn0 = -np.log(values) if link.channel == "bec" else erfcinv(2 * values) ** 2
        values = 10 * np.log10(esn0)
    return values if axis == "ebn0" else values - 10 * math.log10(rate * bits_per_symbol(link))


def highest_probability(link: Link) -> float:
    """Return the probability at which the channel carries nothing."""
    return 1.0 if link.channel == "bec" else 0.5
