"""Checks the arguments that code designers share."""

import functools
import numbers
import re
import reprlib
from collections.abc import Collection
from typing import Any

import numpy as np

from .._code.arguments import position_array, whole_number
from .._native_codec import MAX_LENGTH, MIN_LENGTH
from .layouts import Indices

_ESN0_LIMIT_DB = 100


def number_within(name: str, value: Any, low: int, high: int) -> int:
    """Return value as an int from low to high."""
    number = whole_number(name, value)
    if not low <= number <= high:
        raise ValueError(f"{name} is {number}: use a value from {low} to {high}")
    return number


def frame_length(name: str, value: Any) -> int:
    """Return value as a number of bits that a frame can have."""
    return number_within(name, value, MIN_LENGTH, MAX_LENGTH)


def distinct_positions(name: str, values: Any, size: int) -> Indices:
    """Return values, in their order, as different positions below size."""
    positions = position_array(name, values).astype(np.int64)
    outside = positions[(positions < 0) | (positions >= size)]
    if outside.size:
        raise ValueError(f"{name} holds {outside[0]}: use positions from 0 to {size - 1}")
    twice = np.flatnonzero(np.bincount(positions) > 1)
    if twice.size:
        raise ValueError(f"{name} holds {twice[0]} twice: list each position once")
    return positions


def respelled(text: str, choices: Collection[str]) -> str:
    """Return the choice that text names, in any case and with any hyphens; or else the text."""
    plain = functools.partial(re.sub, r"[\s_-]", "")
    return next((known for known in choices if plain(known) == plain(text.lower())), text)


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    """Return the choice that value names."""
    if not isinstance(value, str) or respelled(value, choices) not in choices:
        raise ValueError(
            f"{name} is {reprlib.repr(value)}: use one of {', '.join(map(repr, choices))}"
        )
    return respelled(value, choices)


def decibels(name: str, value: Any) -> float:
    """Return value as a signal-to-noise ratio in dB."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} is {reprlib.repr(value)}: use a number of dB, or None")
    if not -_ESN0_LIMIT_DB <= float(value) <= _ESN0_LIMIT_DB:
        raise ValueError(
            f"{name} is {value}: use a value from -{_ESN0_LIMIT_DB} to {_ESN0_LIMIT_DB} dB"
        )
    return float(value)
