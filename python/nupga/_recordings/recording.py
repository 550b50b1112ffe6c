"""A stream of samples in a file, whatever describes it."""

from collections.abc import Iterator
from dataclasses import dataclass
from io import BufferedIOBase
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]

_PIECE_BYTES = 2**20


class Rates(NamedTuple):
    """What a recording says of its signal. It may say nothing."""

    sample_rate: float | None = None
    samples_per_symbol: float | None = None
    roll_off: float | None = None


@dataclass
class Recording:
    """An open file, at its first sample."""

    name: str
    file: BufferedIOBase
    # The type of a sample's real or imaginary part.
    part_type: np.dtype[Any]
    # How many bytes of samples there should be, if that is known.
    size: int | None
    rates: Rates

    @property
    def length(self) -> int | None:
        """Return how many samples there should be, if that is known."""
        return None if self.size is None else self.size // (2 * self.part_type.itemsize)

    def pieces(self) -> Iterator[Samples]:
        """Yield the samples at full scale 1. If the file is cut, raise ValueError after them."""
        width = 2 * self.part_type.itemsize
        done, rest = 0, b""
        while data := self.file.read1(self._next_size(done)):
            done += len(data)
            data = rest + data
            whole = len(data) // width
            rest = data[whole * width :]
            yield _from_parts(np.frombuffer(data, self.part_type, 2 * whole))
        if self.size is not None and done < self.size:
            raise ValueError(
                f"{self.name} is cut: it should have {self.size} bytes of samples, and has {done}"
            )
        if rest:
            raise ValueError(
                f"{self.name} is cut, or of another format: it ends {len(rest)} bytes into a "
                f"sample of {width}"
            )

    def _next_size(self, done: int) -> int:
        return _PIECE_BYTES if self.size is None else min(_PIECE_BYTES, self.size - done)


def to_bytes(samples: Samples, part_type: np.dtype[Any]) -> bytes:
    """Return samples of magnitudes up to 1 as a file holds them."""
    parts: NDArray[Any] = samples.view(np.float32)
    if part_type.kind != "f":
        middle, full_scale = _levels(part_type)
        parts = np.round(parts * (full_scale - 1) + middle)
    return parts.astype(part_type).tobytes()


def _from_parts(parts: NDArray[Any]) -> Samples:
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
