"""The Code class."""

from __future__ import annotations

import functools
import reprlib
from collections.abc import Collection, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native_codec as native
from .._native_files import code_to_json
from .arguments import flag, position_array, whole_number
from .crc import crc_name, crc_polynomial
from .storage import FilePath, write_atomically

Positions = Collection[int] | NDArray[np.integer[Any]]
Note = str | int | float

_POSITION_FIELDS = (
    "info_positions",
    "sent_positions",
    "shortened_positions",
    "extension_positions",
    "interleaver",
    "frozen_ones",
)
_SCALAR_FIELDS = ("mother_length", "crc", "crc_mask", "systematic")


class Code:
    """An immutable, picklable polar code: everything about the bits on the air.

    Most codes come from design(), load() or a standard's function. To make one by hand:

    The message is the payload, then its CRC xor crc_mask. The source word u holds the message at
    info_positions (the k-th of them carries message[interleaver[k]]), ones at frozen_ones, the
    parity of u[sources] at each position of parity_checks, and zeros elsewhere. The codeword x is
    the polar transform of u in natural order; a systematic code has the message at
    x[info_positions] instead. A frame is x[sent_positions], then u[extension_positions].

    sent_positions defaults to all that are not shortened. Other unsent bits are punctured. notes
    says how the code was made, and counts neither for equality nor for the fingerprint.
    """

    length: int
    payload: int
    mother_length: int
    crc: str | None
    crc_width: int
    crc_polynomial: int
    crc_mask: int
    systematic: bool
    fingerprint: str
    info_positions: NDArray[np.int32]
    sent_positions: NDArray[np.int32]
    shortened_positions: NDArray[np.int32]
    extension_positions: NDArray[np.int32]
    interleaver: NDArray[np.int32]
    frozen_ones: NDArray[np.int32]
    parity_checks: Mapping[int, tuple[int, ...]]
    notes: Mapping[str, Note]
    _checked: native.CheckedCode
    _matched: Code | None = None

    def __init__(
        self,
        *,
        mother_length: int,
        info_positions: Positions,
        crc: str | int | None = None,
        sent_positions: Positions | None = None,
        shortened_positions: Positions = (),
        extension_positions: Positions = (),
        systematic: bool = False,
        crc_mask: int = 0,
        interleaver: Positions = (),
        frozen_ones: Positions = (),
        parity_checks: Mapping[int, Positions] | None = None,
        notes: Mapping[str, Note] | None = None,
    ) -> None:
        fields = native.Description()
        fields.mother_length = whole_number("mother_length", mother_length)
        fields.crc_polynomial = crc_polynomial(crc)
        if whole_number("crc_mask", crc_mask, limit=2**32) < 0:
            raise ValueError(f"crc_mask is {crc_mask}: use a value that is not negative")
        fields.crc_mask = int(crc_mask)
        fields.systematic = flag("systematic", systematic)
        fields.info_positions = position_array("info_positions", info_positions)
        fields.shortened_positions = position_array("shortened_positions", shortened_positions)
        fields.extension_positions = position_array("extension_positions", extension_positions)
        fields.interleaver = position_array("interleaver", interleaver)
        fields.frozen_ones = position_array("frozen_ones", frozen_ones)
        if sent_positions is None:
            everything = np.arange(np.clip(fields.mother_length, 0, native.MAX_LENGTH))
            sent_positions = everything[~np.isin(everything, fields.shortened_positions)]
        fields.sent_positions = position_array("sent_positions", sent_positions)
        fields.parity_checks = [
            native.ParityCheck(
                whole_number("a position of parity_checks", position),
                position_array("parity_checks", sources).tolist(),
            )
            for position, sources in _mapping("parity_checks", parity_checks).items()
        ]
        self._adopt(native.CheckedCode(fields), _plain_notes(notes))

    @classmethod
    def _from_checked(cls, checked: native.CheckedCode, notes: Mapping[str, Note]) -> Code:
        code = cls.__new__(cls)
        code._adopt(checked, notes)
        return code

    def _adopt(self, checked: native.CheckedCode, notes: Mapping[str, Note]) -> None:
        fields = checked.description()
        checks = {check.position: tuple(check.sources) for check in fields.parity_checks}
        vars(self).update(
            # Arrays over bytes cannot be made writable again.
            {n: np.frombuffer(getattr(fields, n).tobytes(), np.int32) for n in _POSITION_FIELDS},
            length=checked.length(),
            payload=checked.payload(),
            mother_length=fields.mother_length,
            crc=crc_name(fields.crc_polynomial),
            crc_width=checked.crc_width(),
            crc_polynomial=fields.crc_polynomial,
            crc_mask=fields.crc_mask,
            systematic=fields.systematic,
            fingerprint=checked.fingerprint(),
            parity_checks=MappingProxyType(checks),
            notes=MappingProxyType(dict(notes)),
            _checked=checked,
        )

    @property
    def rate(self) -> float:
        """Payload bits per bit sent."""
        return self.payload / self.length

    @property
    def frozen_positions(self) -> NDArray[np.int32]:
        """The source positions that carry no message: constant, shortened or parity checks."""
        return np.setdiff1d(np.arange(self.mother_length, dtype=np.int32), self.info_positions)

    def generator_matrix(self) -> NDArray[np.uint8]:
        """Return G, of shape (payload, length), with the CRC and the rate matching in it.

        A frame is (payload @ G + offset) % 2. The offset is the frame of a payload of zeros, which
        is all zeros unless the code has frozen ones or a CRC mask, as whitened codes do.
        """
        units = np.eye(self.payload + 1, self.payload, dtype=np.uint8)
        frames, _ = native.Encoder(self._checked).encode(units)
        return np.bitwise_xor(frames[:-1], frames[-1].copy(), out=frames[:-1])

    @functools.cached_property
    def mother(self) -> Code:
        """The same code before rate matching: all N code bits, then any extension bits."""
        arguments = self._arguments()
        arguments.update(sent_positions=None, shortened_positions=(), notes=None)
        mother = Code(**arguments)
        # An encoder that is given the mother tells the rate matcher behind it of this code.
        vars(mother)["_matched"] = self
        return mother

    def save(self, path: FilePath) -> None:
        """Write a code file, which load() reads. A failed write leaves the old file as it was."""
        write_atomically(path, to_json(self))

    def _arguments(self) -> dict[str, Any]:
        """Return the keyword arguments that make this code again, in built-in types."""
        return {
            **{name: getattr(self, name) for name in _SCALAR_FIELDS},
            **{name: getattr(self, name).tolist() for name in _POSITION_FIELDS},
            "parity_checks": dict(self.parity_checks),
            "notes": dict(self.notes),
        }

    def __getstate__(self) -> dict[str, Any]:
        return self._arguments()

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        Code.__init__(self, **arguments)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a Code is immutable: make a new one to change {name}")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return int(self.fingerprint, 16)

    def __str__(self) -> str:
        return f"({self.length},{self.payload}) {self.crc or 'no CRC'}"

    def __repr__(self) -> str:
        return (
            f"<Code length={self.length} payload={self.payload} crc={self.crc}"
            f" mother_length={self.mother_length} fingerprint={self.fingerprint}>"
        )


def checked_code(code: object) -> Code:
    """Return the argument if it is a Code, and else say how to get one."""
    if not isinstance(code, Code):
        raise TypeError(
            f"code is {reprlib.repr(code)}: use a Code, such as nupga.design(320, 160) or"
            " nupga.load(path)"
        )
    return code


def to_json(code: Code) -> str:
    """Return the text of the code's file."""
    return code_to_json(code._checked, dict(code.notes))


def _mapping(name: str, value: object) -> Mapping[Any, Any]:
    if value is None:
        return {}
    if not isinstance(value, Mapping):
        raise TypeError(f"{name} is {reprlib.repr(value)}: use a dict")
    return value


def _plain_notes(notes: object) -> dict[str, Note]:
    plain = {}
    for key, given in _mapping("notes", notes).items():
        value = given.item() if isinstance(given, np.generic) else given
        if not isinstance(key, str) or not isinstance(value, (str, int, float)):
            raise TypeError(f"notes holds {key!r}: {value!r}: map text to text or numbers")
        plain[key] = value
    return plain
