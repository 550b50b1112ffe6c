"""Turns the arguments of a simulation into trials and a plan, or says what is wrong with them."""

import functools
import itertools
import math
import reprlib
from typing import Any, NamedTuple

import numpy as np

from .._channel import whole_symbols
from .._code import Code, checked_code
from .._code.arguments import flag, real_number, whole_count
from .._codec import Decoder, encode
from .._reference import ReferenceDecoder
from .axes import AXES, checked_axis, ebn0_db_at, highest_probability
from .link import Link, bits_per_symbol, link_for, warn_if_flat
from .own import name_of
from .points import Limits
from .results import MAX_COUNT, MAX_EBN0_DB, check_fer
from .search import Goal
from .trial import Trial

DEFAULT_MAX_FRAMES = 10**6
_DEFAULT_LIST_SIZE = 8


class Plan(NamedTuple):
    """Which points to measure: the rising Eb/N0s of a sweep, or else those of a search."""

    limits: Limits
    sweep: list[float]
    stop_below: float | None
    goal: Goal | None


def is_several(list_size: Any) -> bool:
    """Say whether the argument is a list of sizes."""
    return np.iterable(list_size) and not isinstance(list_size, str)


def checked_trials(
    code: Any, link: Link | None, list_size: Any, adaptive: Any, max_risk: Any, decoder: Any
) -> list[Trial]:
    """Return a trial for each list size."""
    rounds = tuple(map(checked_code, code)) if isinstance(code, (list, tuple)) else ()
    code = rounds[0] if rounds else checked_code(code)
    if rounds:
        _check_rounds(rounds, max_risk)
    link = link_for(rounds[-1] if rounds else code, link)
    for one in rounds:
        whole_symbols(one.length, bits_per_symbol(link))
    warn_if_flat(code, link)
    sizes = list(dict.fromkeys(np.ravel(list_size).tolist())) if is_several(list_size) else []
    trials = []
    for size in sizes or [list_size]:
        settings = _checked_decoder(code, size, flag("adaptive", adaptive), max_risk, decoder)
        trials.append(Trial(code, link, *settings, rounds))
    return trials


def _checked_decoder(
    code: Code, list_size: Any, adaptive: bool, max_risk: Any, decoder: Any
) -> tuple[int, bool, float | None, Any]:
    if decoder is None or decoder is Decoder:
        Decoder(code, list_size, adaptive, max_risk=max_risk)
        return int(list_size), adaptive, None if max_risk is None else float(max_risk), None
    if not callable(decoder) or (hasattr(decoder, "decode") and not isinstance(decoder, type)):
        raise TypeError(
            f"decoder is {reprlib.repr(decoder)}: use a class or function that makes a decoder from"
            " a code, such as nupga.ReferenceDecoder or lambda code: MyDecoder(code, 32)"
        )
    is_reference = decoder is ReferenceDecoder
    unused = {
        "list_size": list_size != _DEFAULT_LIST_SIZE and not is_reference,
        "adaptive": adaptive,
        "max_risk": max_risk is not None,
    }
    for name in filter(unused.__getitem__, unused):
        raise ValueError(f"{name} does not apply to the decoder {name_of(decoder)}: leave it out")
    if not is_reference:
        return 0, False, None, decoder
    ReferenceDecoder(code, list_size)
    return int(list_size), False, None, functools.partial(decoder, list_size=int(list_size))


def _check_rounds(rounds: tuple[Code, ...], max_risk: Any) -> None:
    payloads = np.random.default_rng(0).integers(0, 2, (32, rounds[0].payload))
    fits = len({code.payload for code in rounds}) == 1
    if fits and len(set(rounds)) > 1:
        frames = [encode(code, payloads) for code in rounds]
        fits = all(
            old.size < new.size and np.array_equal(old, new[:, : old.shape[1]])
            for old, new in itertools.pairwise(frames)
        )
    if not fits:
        raise ValueError(
            "code is a list, but not of HARQ rounds: use what harq_codes() returns, or [code] * 4"
            " for retransmission. To compare codes, simulate each by itself"
        )
    if not rounds[0].crc and max_risk is None:
        raise ValueError("HARQ must know when to send more: give the codes a CRC, or set max_risk")


def checked_plan(
    trial: Trial,
    ways: tuple[Any, Any, Any],
    target_fer: float | None,
    *,
    errors: int,
    margin_db: float | None = None,
    max_frames: int | None = None,
    max_seconds: float | None = None,
    stop_below: float | None = None,
) -> Plan:
    """Return the plan. ways holds the arguments ebn0_db, esn0_db and probability."""
    given = [(axis, way) for axis, way in zip(AXES, ways, strict=True) if way is not None]
    if len(given) + (target_fer is not None) != 1:
        raise ValueError(
            "give the points in one way: as ebn0_db, esn0_db or probability, or let target_fer"
            " find them"
        )
    if max_frames is None:
        max_frames = DEFAULT_MAX_FRAMES if given and max_seconds is None else MAX_COUNT
    if max_seconds is not None and not real_number("max_seconds", max_seconds) > 0:
        raise ValueError(f"max_seconds is {max_seconds!r}: use a number above 0")
    seconds = math.inf if max_seconds is None else float(max_seconds)
    limits = Limits(count("errors", errors), count("max_frames", max_frames), seconds)
    if stop_below is not None:
        check_fer("stop_below", stop_below)
    if target_fer is None:
        if margin_db is not None:
            raise ValueError("a margin applies to the search for a target FER: leave the sweep out")
        return Plan(limits, _checked_sweep(trial, *given[0]), stop_below, None)
    check_fer("target_fer", target_fer)
    if stop_below is not None:
        raise ValueError("a search ends by itself: leave stop_below out, or give a sweep")
    if margin_db is not None and not 1e-3 <= real_number("margin_db", margin_db) < math.inf:
        raise ValueError(f"margin_db is {margin_db!r}: use 0.001 dB or more, such as 0.05")
    return Plan(limits, [], None, Goal(float(target_fer), limits.errors, margin_db))


def _checked_sweep(trial: Trial, axis: str, way: Any) -> list[float]:
    link = trial.link
    checked_axis(axis, link)
    values = np.ravel(list(way) if np.iterable(way) else way)
    if values.dtype.kind in "fiu" and values.size:
        with np.errstate(all="ignore"):
            ebn0_db = ebn0_db_at(axis, link, trial.code.rate, values)
        is_possible = axis != "probability" or values.max() < highest_probability(link)
        if is_possible and all(abs(ebn0_db) <= MAX_EBN0_DB):
            # However it was computed, a point has one seed: 0.1 + 0.2 is 0.3, and -0.0 is 0.0.
            return sorted({round(float(value), 5) + 0.0 for value in ebn0_db})
    name, span = f"{axis}_db", f"from -{MAX_EBN0_DB} to {MAX_EBN0_DB}"
    if axis == "probability":
        name, span = axis, f"above 0 and below {highest_probability(link):g}"
    raise ValueError(f"{name} is {reprlib.repr(way)}: use one or more numbers {span}")


def count(name: str, value: Any, least: int = 1) -> int:
    """Return a whole number from least up."""
    number = whole_count(name, value, MAX_COUNT + 1)
    if number < least:
        raise ValueError(f"{name} is {number}: use {least} or more")
    return number
