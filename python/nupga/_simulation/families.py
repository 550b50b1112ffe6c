"""The rules that make a code of any size, by the names that a length chart takes."""

import functools
import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from .. import _design
from .._code import Code, crc_polynomial
from .._code.arguments import choice, whole_number
from .link import PLAIN, Link

Make = Callable[[int, int], Code]

_DESIGNS: dict[str, dict[str, Any]] = {
    **{name: {"rate_matching": name} for name in _design.RATE_MATCHINGS},
    **{name: {"pattern": name} for name in _design.PATTERNS if name != "last"},
}
_STANDARDS: dict[str, Make] = {
    "nr-uci": _design.nr_uci,
    "nr-dci": functools.partial(_design.nr_dci, rnti=0),
    "pac": _design.pac,
}
FAMILIES = (*_DESIGNS, "precoded", *_STANDARDS)
DEFAULT_FAMILIES = ("auto", "shorten", "puncture", "nr-uci")


class Family(NamedTuple):
    """A curve of the chart."""

    make: Make
    list_size: int


def checked_families(codes: Any, list_size: int, crc: Any, link: Link) -> dict[str, Family]:
    """Return the families by the names of their curves."""
    crc_polynomial(crc)
    list_size = whole_number("list_size", list_size)
    if isinstance(codes, str):
        codes = codes.split(",")
    is_named = isinstance(codes, Mapping)
    names = list(codes) if isinstance(codes, Iterable) else []
    given = [codes[name] for name in names] if is_named else names
    if not given or not all(isinstance(one, str) or (is_named and callable(one)) for one in given):
        raise TypeError(
            f"codes is {reprlib.repr(codes)}: use names such as ['shorten', 'nr-uci'], or a dict"
            " from labels to such names or to functions make(length, payload)"
        )
    return {
        str(name): Family(one, list_size) if callable(one) else _named(one, list_size, crc, link)
        for name, one in zip(names, given, strict=True)
    }


def _named(text: str, list_size: int, crc: Any, link: Link) -> Family:
    name, colon, size = text.partition(":")
    name = choice("an entry of codes", name, FAMILIES)
    if colon and not size.isdecimal():
        raise ValueError(f"codes holds {text!r}: after a colon, give a list size, as in {name}:32")
    list_size = int(size) if colon else list_size
    # Naming the modulation also interleaves, which any link but the plain one may need.
    fitted: dict[str, Any] = {} if link == PLAIN else {"modulation": link.modulation}
    if name == "precoded":
        return Family(functools.partial(_design.precoded, for_list=list_size, **fitted), list_size)
    if name in _STANDARDS:
        return Family(_STANDARDS[name], list_size)
    return Family(functools.partial(_design.design, crc=crc, **_DESIGNS[name], **fitted), list_size)
