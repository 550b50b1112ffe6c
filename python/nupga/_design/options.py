"""Checks the arguments that code designers share."""

import numbers
import reprlib
from typing import Any

import numpy as np

from .._channel import MODULATIONS, whole_symbols
from .._code import crc_width
from .._code.arguments import position_array, respelled, whole_number
from .._native_codec import MAX_LENGTH, MIN_LENGTH
from .layouts import Indices, power_below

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


def decibels(name: str, value: Any) -> float:
    """Return value as a signal-to-noise ratio in dB."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} is {reprlib.repr(value)}: use a number of dB, or None")
    if not -_ESN0_LIMIT_DB <= float(value) <= _ESN0_LIMIT_DB:
        raise ValueError(
            f"{name} is {value}: use a value from -{_ESN0_LIMIT_DB} to {_ESN0_LIMIT_DB} dB"
        )
    return float(value)


def modulation_for(length: int, value: Any) -> str:
    """Return the name of a modulation of which the length is whole symbols."""
    if not isinstance(value, str) or respelled(value, MODULATIONS) not in MODULATIONS:
        raise (ValueError if isinstance(value, str) else TypeError)(
            f"modulation is {reprlib.repr(value)}: use one of {', '.join(map(repr, MODULATIONS))}."
            " For any other constellation, 'bpsk' gives an interleaved code"
        )
    name = respelled(value, MODULATIONS)
    whole_symbols(length, MODULATIONS[name])
    return name


def info_count(length: int, payload: int, crc: str | int | None, rate_matching: str) -> int:
    """Return the bits of payload and CRC, if they fit."""
    payload, width = whole_number("payload", payload), crc_width(crc)
    if payload < 1:
        raise ValueError(f"payload is {payload}: use at least 1 bit")
    room, carrier = length, f"length {length}"
    if rate_matching in ("extend", "repeat") and payload + width <= length:
        room = power_below(length)
        carrier = f"the mother code of {room} bits that {rate_matching!r} builds on"
    if payload + width > room:
        cures = [f"a payload of at most {room - width}"] if room > width else []
        cures += ["a shorter CRC or none"] if width and payload <= room else []
        cures += ["a greater length" if room == length else "rate matching 'shorten'"]
        raise ValueError(
            f"payload {payload} + CRC {width} = {payload + width} bits, more than {carrier} can"
            f" carry: use {', or '.join(cures)}"
        )
    return payload + width
