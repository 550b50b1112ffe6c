"""Turns users' arguments into exact types, or says what is wrong with them."""

import functools
import numbers
import operator
import re
import reprlib
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

_INT32_LIMIT = 2**31


def whole_number(name: str, value: Any, limit: int = _INT32_LIMIT) -> int:
    """Return value as an int of magnitude below limit. Floats and booleans are refused."""
    if isinstance(value, (bool, np.bool_)) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} is {reprlib.repr(value)}: use a whole number")
    number = operator.index(value)
    if abs(number) >= limit:
        raise ValueError(f"{name} is {reprlib.repr(number)}, far out of range: use a smaller one")
    return number


def whole_count(name: str, value: Any, limit: int) -> int:
    """Like whole_number, but take whole floats too: people write large counts as 1e9."""
    is_whole_float = isinstance(value, float) and value.is_integer()
    return whole_number(name, int(value) if is_whole_float else value, limit)


def flag(name: str, value: Any) -> bool:
    """Return value as a bool. Text such as "False" is refused, as it would count as true."""
    if not isinstance(value, (int, np.integer, np.bool_)) or value not in (0, 1):
        raise TypeError(f"{name} is {reprlib.repr(value)}: use True or False")
    return bool(value)


def position_array(name: str, values: Any) -> NDArray[np.int32]:
    """Return a sequence or set of whole numbers as a flat array."""
    try:
        array = np.asarray(sorted(values) if isinstance(values, (set, frozenset)) else values)
    except ValueError:
        array = np.asarray(None)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError(f"{name} is {reprlib.repr(values)}: use a flat list of whole numbers")
    for extreme in (array.min(), array.max()) if array.size else ():
        whole_number(f"an entry of {name}", extreme)
    return array.astype(np.int32)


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


def real_number(name: str, value: Any, wanted: str = "a number") -> float:
    """Return value as a float. Text and booleans are refused."""
    number = value[()] if isinstance(value, np.ndarray) else value
    if isinstance(number, (bool, np.bool_)) or not isinstance(number, numbers.Real):
        raise TypeError(f"{name} is {reprlib.repr(value)}: use {wanted}")
    return float(number)


def tag_key(name: str, value: Any) -> str:
    """Return the text of a tag's key."""
    if not isinstance(value, (str, bytes)):
        raise TypeError(
            f"{name} is {reprlib.repr(value)}: use the tag's key as text, or '' for none"
        )
    return value if isinstance(value, str) else value.decode()
