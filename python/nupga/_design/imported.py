"""Reliability orders and frozen sets from other tools. Their conventions are read from the data."""

import os
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._code.arguments import position_array, respelled
from .._code.position_files import read_positions
from .._code.warning import warn
from . import options
from .constructions import CONSTRUCTIONS
from .layouts import Indices, Layout, position_bits, power_above
from .polarization import Floats

# The share of comparable pairs that an order may get wrong. Simulated orders have a few.
_MOST_CONTRADICTIONS = 0.25


def numbers_of(name: str, value: Any) -> Indices:
    """Return the whole numbers in a file or a sequence. MATLAB's whole floats count too."""
    if isinstance(value, (str, os.PathLike)):
        value = read_positions(value)
    elif isinstance(value, (np.ndarray, list, tuple)) and all(map(_is_whole, value)):
        value = [int(entry) for entry in value]
    return position_array(name, value).astype(np.int64)


def _is_whole(entry: Any) -> bool:
    kinds = (int, float, np.integer, np.floating, np.bool_)
    return isinstance(entry, kinds) and abs(float(entry)) < 2**31 and float(entry).is_integer()


def is_mask(numbers: Indices) -> bool:
    """Say whether these are flags, since as positions some would come twice."""
    return numbers.size > 2 and bool(np.isin(numbers, (0, 1)).all())


def frozen_of_mask(name: str, mask: Indices) -> Indices:
    """Return the positions that a mask freezes."""
    if mask.size != power_above(mask.size):
        raise ValueError(
            f"{name} is a mask of {mask.size} entries: give one for each bit of the mother code, a"
            " power of two"
        )
    # The first position is the worst of all, whatever the channel.
    if mask[0] == 0 and mask.any():
        raise ValueError(
            f"{name} is a mask that starts with 0, so it seems to mark the information bits: invert"
            " it, so that 1 means frozen"
        )
    return np.flatnonzero(mask)


def frozen_positions_of(name: str, value: Any, size: int) -> Indices:
    """Return the frozen positions in a list of them or in a mask."""
    numbers = numbers_of(name, value)
    if is_mask(numbers):
        if numbers.size != size:
            raise ValueError(f"{name} is a mask of {numbers.size} entries: give {size}")
        return frozen_of_mask(name, numbers)
    positions = options.distinct_positions(name, numbers, size)
    if positions.size and positions.min() > 0:
        warn(
            f"{name} lacks 0, the worst position of all, so most frames will fail. If the list"
            " counts from 1, as MATLAB's do, subtract 1"
        )
    return positions


@dataclass(frozen=True)
class Order:
    """A construction by a reliability order, which serves shorter mother codes too."""

    ranks: Indices
    name = "own order"

    def scores(self, channel_means: Floats) -> Floats:
        return self.ranks[: channel_means.size].astype(np.float64)

    def fitting(self, candidates: list[Layout], info_count: int) -> list[Layout]:
        """Return the layouts that the order covers."""
        if covered := [layout for layout in candidates if layout.mother_length <= self.ranks.size]:
            return covered
        raise ValueError(
            f"construction orders {self.ranks.size} positions, and the mother code has"
            f" {candidates[0].mother_length}: use a longer order, or a shorter length"
        )


@dataclass(frozen=True)
class Mask:
    """A construction whose information positions are given."""

    size: int
    info_positions: Indices
    name = "own mask"

    def scores(self, channel_means: Floats) -> Floats:
        return np.bincount(self.info_positions, minlength=self.size).astype(np.float64)

    def fitting(self, candidates: list[Layout], info_count: int) -> list[Layout]:
        """Return the layouts that can carry information at just these positions."""
        if self.info_positions.size != info_count:
            raise ValueError(
                f"construction is a mask with {self.info_positions.size} information bits, but"
                f" payload and CRC are {info_count}: change the payload, or the CRC"
            )
        same_size = [layout for layout in candidates if layout.mother_length == self.size]
        if fit := [one for one in same_size if np.isin(self.info_positions, one.usable).all()]:
            return fit
        raise ValueError(
            f"construction is a mask of {self.size} bits that does not suit length"
            f" {candidates[0].length}, where bits that are not sent must be frozen: use length"
            f" {self.size}, or the mask's own rate matching and pattern"
        )


def own_construction(value: Any) -> Order | Mask | None:
    """Return the order or mask that value holds or names. None means that it is a plain name."""
    if isinstance(value, str):
        is_path = Path(value).suffix or os.sep in value or Path(value).is_file()
        if respelled(value, CONSTRUCTIONS) in CONSTRUCTIONS or not is_path:
            return None
    elif not isinstance(value, (Collection, os.PathLike)):
        return None
    numbers = numbers_of("construction", value)
    if not is_mask(numbers):
        return Order(_ranks(numbers))
    frozen = frozen_of_mask("construction", numbers)
    return Mask(numbers.size, np.setdiff1d(np.arange(numbers.size), frozen))


def _ranks(numbers: Indices) -> Indices:
    """Return each position's rank, 0 for the worst, from an order in either direction."""
    size = numbers.size
    if size < 2 or size != power_above(size):
        raise ValueError(
            f"construction lists {size} positions: give all of a mother code, a power of two, by"
            " their reliability; or a mask with 1 for each frozen bit"
        )
    order = options.distinct_positions("construction", numbers - int(numbers.min() == 1), size)
    ranks = np.argsort(order)
    wrong, wrong_as_ranks = _contradictions(ranks), _contradictions(order)
    if min(wrong_as_ranks, 1 - wrong_as_ranks) < min(wrong, 1 - wrong) / 2:
        raise ValueError(
            "construction seems to give each position's rank: list the positions by their rank, as"
            " numpy.argsort does"
        )
    if min(wrong, 1 - wrong) > _MOST_CONTRADICTIONS:
        raise ValueError(
            "construction has no clear direction, neither best first nor worst first: list the"
            " positions by their reliability"
        )
    ranks = ranks if wrong < 0.5 else size - 1 - ranks
    powers = ranks[1 << np.arange(size.bit_length() - 1)]
    if powers.size > 2 and (np.diff(powers) < 0).all():
        warn(
            "construction ranks position 1 above 2, 4, 8, ..., so it seems to be in bit-reversed"
            " order, and decodes badly: reverse the bits of each position"
        )
    return ranks


def _contradictions(ranks: Indices) -> float:
    """Setting a binary digit of a position always improves it. Return how often the rank falls."""
    positions, digits = np.nonzero(position_bits(ranks.size))
    return float(np.mean(ranks[positions] < ranks[positions ^ (1 << digits)]))
