"""Constructions: each scores the source bits, and the highest scores carry information."""

from collections.abc import Callable

import numpy as np

from .layouts import Indices, position_bits
from .others.nr_tables import RELIABILITY_ORDER
from .polarization import Floats, bhattacharyya_exponents, gaussian_means, product_means

# From the LLR mean of each code bit to a score, not negative, for each source bit.
Construction = Callable[[Floats], Floats]
_ROUNDING_ERROR = 1e-6


def ascending_order(scores: Floats) -> Indices:
    """Return the indices from the lowest score to the highest, the same on every machine.

    The last bits of a float depend on the CPU and on NumPy, so scores that agree to about seven
    digits count as tied, and the later position wins.
    """
    if np.any(scores < -_ROUNDING_ERROR):
        raise ValueError(f"a construction gave the score {np.min(scores):g}: make them 0 or more")
    return np.argsort(rounded(scores), kind="stable")


def rounded(scores: Floats | float) -> Floats:
    """Return values in the order of the scores, without the digits that vary between machines."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.rint(np.log(scores) * 1e7))


def _uniform_gaussian(channel_means: Floats) -> Floats:
    """The mother code's own order, as if nothing had been shortened, punctured or repeated."""
    received = channel_means[(channel_means > 0) & (channel_means < np.inf)]
    return gaussian_means(np.full(channel_means.size, received.min() if received.size else 1.0))


def _bhattacharyya(channel_means: Floats) -> Floats:
    # BPSK in Gaussian noise has Z = exp(-Es/N0).
    return bhattacharyya_exponents(channel_means / 4)


def _polarization_weight(channel_means: Floats) -> Floats:
    bits = position_bits(channel_means.size)
    weights: Floats = (bits * 2 ** (np.arange(bits.shape[1]) / 4)).sum(axis=1)
    return weights


def _nr_sequence(channel_means: Floats) -> Floats:
    size = channel_means.size
    if size > RELIABILITY_ORDER.size:
        raise ValueError(
            f"construction 'nr' orders mother codes of up to {RELIABILITY_ORDER.size} bits, and"
            f" this one has {size}: use 'nupga', or 'pw' for a fixed order"
        )
    return np.argsort(RELIABILITY_ORDER)[:size].astype(np.float64)


CONSTRUCTIONS: dict[str, Construction] = {
    "nupga": gaussian_means,
    "ga": _uniform_gaussian,
    "bhattacharyya": _bhattacharyya,
    "pw": _polarization_weight,
    "nr": _nr_sequence,
    "nupga-product": product_means,
}
