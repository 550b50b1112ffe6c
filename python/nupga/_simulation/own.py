"""The user's own functions: their names, and calls that say what went wrong in them."""

import dataclasses
import functools
import reprlib
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._code import Code

Bits = NDArray[np.uint8]
Llrs = NDArray[Any]
Verdicts = NDArray[np.bool_]
Function = Callable[..., Any]


def name_of(function: Function) -> str:
    """Return a function's name, with the plain arguments that functools.partial has bound."""
    if isinstance(function, Absent):
        return function.name
    if isinstance(function, functools.partial):
        plain = (int, float, str)
        bound = [str(value) for value in function.args if isinstance(value, plain)]
        bound += [f"{k}={v}" for k, v in function.keywords.items() if isinstance(v, plain)]
        return name_of(function.func) + (f"({', '.join(bound)})" if bound else "")
    return str(getattr(function, "__name__", type(function).__name__))


@dataclasses.dataclass(frozen=True)
class Absent:
    """Stands for a function that a results file names. It equals any function of that name."""

    name: str

    def __call__(self, *_: object) -> NoReturn:
        raise ValueError("a results file holds only its name: pass the function itself")

    def __eq__(self, other: object) -> bool:
        return callable(other) and name_of(other) == self.name


class OwnChannel:
    """Calls function(sent, esn0_db, rng) with one generator throughout."""

    def __init__(self, function: Function, esn0_db: float, seed: int) -> None:
        self._function = function
        self._name = f"the channel function {name_of(function)}"
        # Points are stored by Eb/N0, to five decimals. This gives back the Es/N0 as it was typed.
        self._esn0_db = round(esn0_db, 4) + 0.0
        # Not the seed's own stream, from which a caller may well have drawn the bits.
        self._rng = np.random.default_rng([seed, 1])

    def __call__(self, sent: Bits) -> Llrs:
        # Signed, or 2 * sent - 1 would wrap around to 255.
        given = _call(self._name, self._function, sent.astype(np.int8), self._esn0_db, self._rng)
        cure = "return an LLR for each bit sent, as a real number that is positive for a 1"
        return _checked(self._name, "LLRs", given, sent.shape, "fi", cure)


class OwnDecoder:
    """Makes a decoder with make(code), and checks what it returns."""

    def __init__(self, make: Function, code: Code) -> None:
        self._name = f"the decoder {name_of(make)}"
        self._payload = code.payload
        self._decoder = _call(self._name, make, code)
        if not callable(getattr(self._decoder, "decode", None)):
            raise TypeError(
                f"{self._name} returned {reprlib.repr(self._decoder)} for the code: return an"
                " object with a method decode(llr) -> bits, ok"
            )

    def decode(self, llr: Llrs) -> tuple[Bits, Verdicts]:
        """Return the payloads and the verdicts."""
        # A copy, which the decoder may change or keep.
        given = _call(self._name, self._decoder.decode, llr.copy())
        cure = "let decode(llr) return bits, ok: the payloads as 0 and 1, and each frame's verdict"
        if not isinstance(given, (tuple, list)) or len(given) != 2:
            raise TypeError(f"{self._name} returned one {type(given).__name__}: {cure}")
        bits = _checked(self._name, "bits", given[0], (len(llr), self._payload), "biuf", cure)
        ok = _checked(self._name, "verdicts", given[1], (len(llr),), "biuf", cure)
        if (odd := bits[(bits != 0) & (bits != 1)]).size:
            raise ValueError(f"{self._name} returned bits such as {odd[0]}: {cure}")
        return bits.astype(np.uint8, order="C"), ok.astype(np.bool_)


def _call(name: str, function: Function, *arguments: object) -> Any:
    try:
        return function(*arguments)
    except (Exception, SystemExit) as error:
        raise RuntimeError(f"{name} raised {type(error).__name__}: {error}") from error


def _checked(
    name: str, what: str, given: object, shape: tuple[int, ...], kinds: str, cure: str
) -> NDArray[Any]:
    if not hasattr(given, "__len__"):
        raise TypeError(f"{name} returned {reprlib.repr(given)} for the {what}: {cure}")
    try:
        array = np.asarray(given)
    except (ValueError, TypeError, RuntimeError) as error:
        raise TypeError(f"{name} returned {what} that make no array ({error}): {cure}") from None
    if array.shape != shape:
        raise ValueError(f"{name} returned {what} of shape {array.shape}, not {shape}: {cure}")
    if array.dtype.kind not in kinds:
        raise TypeError(f"{name} returned {what} of dtype {array.dtype}: {cure}")
    return array
