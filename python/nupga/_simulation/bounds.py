"""Curves from theory that simulations are compared with."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special, stats

from .._channel.information import axis_of, lost_bits
from .axes import Floats, on_axis
from .link import PLAIN, Link, bits_per_symbol, has_gains, is_binary


def uncoded_ber(ebn0_db: ArrayLike, link: Link = PLAIN) -> Floats:
    """Return the bit error rate of the link without a code. Half of what is erased is wrong."""
    if is_binary(link):
        return on_axis("probability", link, 1, ebn0_db) / (2 if link.channel == "bec" else 1)
    esn0 = 10 ** (on_axis("esn0", link, 1, ebn0_db) / 10)
    powers, weights = fade_powers(link, 800)
    ber = _gray_ber(link.modulation or "bpsk", esn0[..., np.newaxis] * powers) @ weights
    return np.asarray((1 - link.dropouts) * ber + link.dropouts / 2)


def fade_powers(link: Link, steps: int) -> tuple[Floats, Floats]:
    """Return the squared magnitudes of the gain, and the chance of each."""
    if link.channel == "awgn":
        return np.ones(1), np.ones(1)
    edges = np.geomspace(1e-14, 40, steps + 1)
    below = stats.ncx2.cdf(2 * (link.k_factor + 1) * edges, 2, 2 * link.k_factor + 1e-9)
    return np.sqrt(edges[1:] * edges[:-1]), np.diff(below)


def _gray_ber(modulation: str, esn0: Floats) -> Floats:
    amplitudes, labels = axis_of(modulation)
    wrong_bits = (labels[:, :, None] != labels[:, None, :]).mean(axis=0)
    # Crossing a border between two amplitudes, away from the one sent, changes the errors by this.
    distances = (amplitudes[1:] + amplitudes[:-1]) / 2 - amplitudes[:, None]
    changes = np.diff(wrong_bits) * np.sign(distances)
    steps, which = np.unique(abs(distances).round(6), return_inverse=True)
    totals = np.bincount(which.ravel(), changes.ravel()) / amplitudes.size
    return np.asarray(special.ndtr(-np.sqrt(2 * esn0)[..., np.newaxis] * steps) @ totals)


def has_normal_approximation(link: Link) -> bool:
    """With fades or bursts, a frame has too few independent parts for it."""
    return not has_gains(link) and link.block_symbols == 1


def normal_approximation_fer(
    length: int, payload: int, ebn0_db: ArrayLike, link: Link = PLAIN
) -> Floats:
    """Return an estimate of the lowest FER that any code of this size can have.

    It solves payload = n C - sqrt(n V) Q^-1(FER) + log2(n) / 2, with n the length and C and V the
    mean and the variance of the information density (Polyanskiy, Poor and Verdú, 2010). The erasure
    channel lacks the last term. For QAM the density is that of a receiver of bit LLRs.
    """
    axis = "probability" if is_binary(link) else "esn0"
    places = on_axis(axis, link, payload / length, ebn0_db)
    mean_loss, variance = np.vectorize(lambda place: _loss_of_a_bit(link, place))(places)
    bonus = 0 if link.channel == "bec" else math.log2(length) / 2
    surplus = length * (1 - mean_loss) - payload + bonus
    return np.asarray(special.ndtr(-surplus / np.sqrt(length * variance + 1e-300)))


def _loss_of_a_bit(link: Link, place: float) -> tuple[float, float]:
    """Return the mean and the variance, for each bit sent, of the information lost."""
    if is_binary(link):
        weights, bits = np.array([place, 1 - place]), 1
        losses = np.array([1, 0]) if link.channel == "bec" else -np.log2(weights.clip(1e-300))
    else:
        by_bit, weights = lost_bits(link.modulation or "bpsk", 10 ** (place / 10))
        losses, bits = by_bit.sum(axis=0), max(bits_per_symbol(link) // 2, 1)
    mean = losses @ weights
    return mean / bits, (losses - mean) ** 2 @ weights / bits


def normal_approximation_ebn0_db(length: int, payload: int, fer: float) -> float:
    """Return the Eb/N0 at which the normal approximation gives this FER, for BPSK."""
    return float(
        optimize.brentq(lambda db: normal_approximation_fer(length, payload, db) - fer, -10, 30)
    )
