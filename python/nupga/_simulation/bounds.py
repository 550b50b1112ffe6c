"""Curves from theory that simulations are compared with. SciPy loads only when one is needed."""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._channel.information import axis_of, lost_bits
from .axes import Floats, on_axis
from .link import PLAIN, Link, bits_per_symbol, fades, frame_gains_db, is_binary, is_own
from .results import MAX_EBN0_DB

# Beyond these Es/N0s, a symbol is as good as lost, or as certain.
_GRID_DB = np.linspace(-50, 50, 1001)


def uncoded_ber(ebn0_db: ArrayLike, link: Link = PLAIN) -> Floats:
    """Return the bit error rate of the link without a code. Half of what is erased is wrong."""
    if is_binary(link):
        return on_axis("probability", link, 1, ebn0_db) / (2 if link.channel == "bec" else 1)
    powers, weights = _fade_powers(link, 800)

    def flat_ber(esn0_db: Floats) -> Floats:
        esn0 = 10 ** (esn0_db[..., np.newaxis] / 10) * powers
        return _gray_ber(link.modulation or "bpsk", esn0) @ weights

    ber = _over_gains(flat_ber, on_axis("esn0", link, 1, ebn0_db), link.gains_db)
    return np.asarray((1 - link.dropouts) * ber + link.dropouts / 2)


def _over_gains(
    curve: Callable[[Floats], Floats], esn0_db: Floats, gains_db: Sequence[float] | Floats | None
) -> Floats:
    """Return the mean of a positive curve over the gains, from a few of its values."""
    if gains_db is None:
        return curve(esn0_db)
    places = (esn0_db[..., np.newaxis] + gains_db).clip(-80)
    grid = np.linspace(places.min(), places.max() + 0.1, 600)
    return np.asarray(np.exp(np.interp(places, grid, np.log(curve(grid) + 1e-300))).mean(axis=-1))


def _fade_powers(link: Link, steps: int) -> tuple[Floats, Floats]:
    """Return the squared magnitudes of the random gain, and the chance of each."""
    if link.channel == "awgn":
        return np.ones(1), np.ones(1)
    from scipy import stats

    edges = np.geomspace(1e-14, 40, steps + 1)
    below = stats.ncx2.cdf(2 * (link.k_factor + 1) * edges, 2, 2 * link.k_factor + 1e-9)
    return np.sqrt(edges[1:] * edges[:-1]), np.diff(below)


def _gray_ber(modulation: str, esn0: Floats) -> Floats:
    from scipy.special import ndtr

    amplitudes, labels = axis_of(modulation)
    wrong_bits = (labels[:, :, None] != labels[:, None, :]).mean(axis=0)
    # Crossing a border between two amplitudes, away from the one sent, changes the errors by this.
    distances = (amplitudes[1:] + amplitudes[:-1]) / 2 - amplitudes[:, None]
    changes = np.diff(wrong_bits) * np.sign(distances)
    steps, which = np.unique(abs(distances).round(6), return_inverse=True)
    totals = np.bincount(which.ravel(), changes.ravel()) / amplitudes.size
    return np.asarray(ndtr(-np.sqrt(2 * esn0)[..., np.newaxis] * steps) @ totals)


def capacity(link: Link, rate: float, ebn0_db: ArrayLike) -> Floats:
    """Return the bits a symbol that a receiver of bit LLRs can get, on average over the gains."""
    if is_binary(link):
        return 1 - _binary_loss(link, on_axis("probability", link, rate, ebn0_db))[0]
    powers, weights = _fade_powers(link, 400)

    def flat_loss(esn0_db: Floats) -> Floats:
        return _loss(link, esn0_db[..., np.newaxis] + 10 * np.log10(powers))[0] @ weights

    loss = _over_gains(flat_loss, on_axis("esn0", link, rate, ebn0_db), link.gains_db)
    return bits_per_symbol(link) * (1 - link.dropouts) * (1 - loss)


def has_normal_approximation(link: Link) -> bool:
    """With fades or bursts, a frame has too few independent parts for it."""
    return not (fades(link) or is_own(link)) and link.block_symbols == 1


def normal_approximation_fer(
    length: int, payload: int, ebn0_db: ArrayLike, link: Link = PLAIN
) -> Floats:
    """Return an estimate of the lowest FER that any code of this size can have.

    It solves payload = n C - sqrt(n V) Q^-1(FER) + log2(n) / 2, with n the length and C and V the
    mean and the variance of the information density (Polyanskiy, Poor and Verdú, 2010). The erasure
    channel lacks the last term. For QAM the density is that of a receiver of bit LLRs. With known
    gains, C and V are the means over the frame's symbols.
    """
    from scipy.special import ndtr

    if is_binary(link):
        loss, variance = _binary_loss(link, on_axis("probability", link, payload / length, ebn0_db))
    else:
        gains_db = frame_gains_db(link, length) if link.gains_db else np.zeros(1)
        gains_db, uses = np.unique(gains_db, return_counts=True)
        esn0_db = on_axis("esn0", link, payload / length, ebn0_db)[..., np.newaxis] + gains_db
        loss, variance = (moment @ uses / uses.sum() for moment in _loss(link, esn0_db))
    bonus = 0 if link.channel == "bec" else math.log2(length) / 2
    surplus = length * (1 - loss) - payload + bonus
    return np.asarray(ndtr(-surplus / np.sqrt(length * variance + 1e-300)))


def normal_approximation_ebn0_db(
    length: int, payload: int, fer: float, link: Link = PLAIN
) -> float:
    """Return the Eb/N0 at which the normal approximation gives this FER, or NaN if none does."""
    from scipy.optimize import brentq

    def excess(ebn0_db: ArrayLike) -> Floats:
        return normal_approximation_fer(length, payload, ebn0_db, link) - fer

    places = np.arange(-MAX_EBN0_DB, MAX_EBN0_DB + 1.0)
    too_low = np.flatnonzero(excess(places) > 0)
    if not too_low.size or too_low[-1] == places.size - 1:
        return math.nan
    return float(brentq(excess, *places[too_low[-1] :][:2]))


def _binary_loss(link: Link, chance: Floats) -> tuple[Floats, Floats]:
    """Return the mean and the variance of the information that a bit loses."""
    if link.channel == "bec":
        return chance, chance * (1 - chance)
    if_wrong, if_right = -np.log2(chance.clip(1e-300)), -np.log2(1 - chance)
    mean = chance * if_wrong + (1 - chance) * if_right
    return mean, chance * (1 - chance) * (if_wrong - if_right) ** 2


def _loss(link: Link, esn0_db: Floats) -> tuple[Floats, Floats]:
    """Return the same for a bit of a symbol in noise."""
    tables = _log_loss_tables(link.modulation or "bpsk", max(bits_per_symbol(link) // 2, 1))
    mean, variance = (np.exp(np.interp(esn0_db, _GRID_DB, table)) for table in tables)
    return mean, variance


@functools.cache
def _log_loss_tables(modulation: str, axis_bits: int) -> Floats:
    moments = []
    for esn0_db in _GRID_DB:
        by_bit, weights = lost_bits(modulation, 10 ** (esn0_db / 10))
        mean = by_bit.sum(axis=0) @ weights
        moments.append((mean, (by_bit.sum(axis=0) - mean) ** 2 @ weights))
    return np.asarray(np.log(np.transpose(moments) / axis_bits + 1e-300))
