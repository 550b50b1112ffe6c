"""A stream of samples in a file, whatever describes it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]

# NumPy has no integer of 24 bits.
INT24 = np.dtype([("low", "u1"), ("high", "<i2")])
PADDED_INT24 = np.dtype([*INT24.descr, ("padding", "u1")])


class Rates(NamedTuple):
    """What a recording says of its signal. It may say nothing."""

    sample_rate: float | None = None
    samples_per_symbol: float | None = None
    roll_off: float | None = None


@dataclass
class Recording:
    """An open recording, which can be read once."""

    name: str
    # Yields the samples at full scale 1. If the file is cut, it raises ValueError after them.
    pieces: Callable[[], Iterator[Samples]]
    # About how many samples there are. A pipe does not tell.
    length: int | None
    rates: Rates
    # Whether it comes through a pipe, and so may never end.
    is_live: bool = False
    # What only the conventions of other programs' file names tell.
    guessed_format: str | None = None
    guessed_sample_rate: float | None = None


def length_of(size: int | None, part_type: np.dtype[Any]) -> int | None:
    """Return how many samples there are in `size` bytes."""
    return None if size is None else size // (2 * part_type.itemsize)


def from_bytes(
    name: str, pieces: Iterable[bytes], part_type: np.dtype[Any], *, ends_whole: bool = True
) -> Iterator[Samples]:
    """Yield the samples in these bytes, whose real and imaginary parts have this type."""
    width, rest = 2 * part_type.itemsize, b""
    for piece in pieces:
        data = rest + piece
        whole = len(data) // width
        rest = data[whole * width :]
        yield _from_parts(np.frombuffer(data, part_type, 2 * whole))
    if rest and ends_whole:
        raise ValueError(
            f"{name} is cut, or of another format: it ends {len(rest)} bytes into a sample of "
            f"{width}"
        )


def to_bytes(samples: Samples, part_type: np.dtype[Any]) -> bytes:
    """Return samples of magnitudes up to 1 as a file holds them."""
    parts: NDArray[Any] = samples.view(np.float32)
    if part_type.kind != "f":
        middle, full_scale = _levels(part_type)
        parts = np.round(parts * (full_scale - 1) + middle)
    return parts.astype(part_type).tobytes()


def _from_parts(parts: NDArray[Any]) -> Samples:
    if parts.dtype in (INT24, PADDED_INT24):
        parts = parts["high"].astype(np.int32) << 16 | parts["low"].astype(np.int32) << 8
    with np.errstate(all="ignore"):
        values = parts.astype(np.float32)
    if parts.dtype.kind != "f":
        middle, full_scale = _levels(parts.dtype)
        values -= middle
        values /= full_scale
    return values.view(np.complex64)


def _levels(part_type: np.dtype[Any]) -> tuple[float, float]:
    full_scale = 2.0 ** (8 * part_type.itemsize - 1)
    return (full_scale - 0.5 if part_type.kind == "u" else 0), full_scale
