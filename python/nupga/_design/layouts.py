"""Rate matching: which bits of which mother code make up a frame."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._code.code import Note
from .polarization import Floats, channel_mean, gaussian_means

Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Layout:
    """A frame's shape, before the information positions are chosen.

    Unsent code bits must be frozen at the same positions of the source word: shortened ones so
    that they are zero, punctured ones because puncturing the first bits erases just those.
    """

    rate_matching: str
    mother_length: int
    sent: Indices
    shortened: Indices = field(default_factory=lambda: np.arange(0))
    pattern: str | None = None
    extension_length: int = 0

    @property
    def length(self) -> int:
        """Bits in a frame."""
        return self.sent.size + self.extension_length

    @property
    def notes(self) -> dict[str, Note]:
        """What a code notes of its layout."""
        pattern: dict[str, Note] = {"pattern": self.pattern} if self.pattern else {}
        return {"rate_matching": self.rate_matching, **pattern}

    @property
    def usable(self) -> Indices:
        """The source positions that may carry information, ascending."""
        return np.flatnonzero(np.bincount(self.sent))

    @property
    def row_weights(self) -> Floats:
        """How many of the code bits sent depend on each source bit."""
        weights = np.bincount(self.sent, minlength=self.mother_length).astype(np.float64)
        for stage in range(self.mother_length.bit_length() - 1):
            pairs = weights.reshape(-1, 2, 1 << stage)
            pairs[:, 1] += pairs[:, 0]
        return weights

    def mother_means(self, frame_means: Floats) -> Floats:
        """Return the LLR mean of each code bit, given that of each bit of the frame."""
        means = np.bincount(self.sent, frame_means[: self.sent.size], self.mother_length)
        means[self.shortened] = np.inf
        return means.astype(np.float64)

    def source_means(self, esn0_db: float) -> Floats:
        """Return the LLR mean of each source bit in white noise, without extension bits."""
        return gaussian_means(self.mother_means(np.full(self.length, channel_mean(esn0_db))))


def power_above(length: int) -> int:
    """Return the smallest power of two that is at least length."""
    return 1 << (length - 1).bit_length()


def power_below(length: int) -> int:
    """Return the largest power of two that is at most length."""
    return 1 << (length.bit_length() - 1)


def bit_reversal(size: int) -> Indices:
    """Return 0 to size - 1, a power of two, each with its bits reversed."""
    order = np.zeros(1, dtype=np.int64)
    while order.size < size:
        order = np.concatenate([2 * order, 2 * order + 1])
    return order


def position_bits(size: int) -> Indices:
    """Return the binary digits of 0 to size - 1, a row each, least significant first."""
    return np.arange(size)[:, None] >> np.arange(size.bit_length() - 1) & 1


def transformed(word: NDArray[Any]) -> NDArray[Any]:
    """Return the polar transform, which is its own inverse. Each bit of the entries is a word."""
    result = word.copy()
    for stage in range(word.size.bit_length() - 1):
        pairs = result.reshape(-1, 2, 1 << stage)
        pairs[:, 0] ^= pairs[:, 1]
    return result


def unmatched(length: int) -> Layout:
    """Send a whole mother code."""
    return Layout("none", length, np.arange(length))


def punctured(length: int) -> Layout:
    """Drop the first bits of the next larger mother code."""
    size = power_above(length)
    return Layout("puncture", size, np.arange(size - length, size))


def shortened(length: int, pattern: str, positions: Indices) -> Layout:
    """Fix the given code bits to zero and drop them."""
    is_sent = np.ones(length + positions.size, dtype=bool)
    is_sent[positions] = False
    return Layout("shorten", is_sent.size, np.flatnonzero(is_sent), np.sort(positions), pattern)


def shortened_last(length: int) -> Layout:
    """Shorten the last bits of the next larger mother code."""
    return shortened(length, "last", np.arange(length, power_above(length)))


def shortened_bit_reversed(length: int) -> Layout:
    """Shorten the bits whose reversed positions come last."""
    return shortened(length, "bit-reversed", bit_reversal(power_above(length))[length:])


def repeated(length: int) -> Layout:
    """Send the next smaller mother code, then its first bits again."""
    size = power_below(length)
    return Layout("repeat", size, np.arange(length) % size)


def extended(length: int) -> Layout:
    """Send the next smaller mother code, then source bits in the clear."""
    size = power_below(length)
    return Layout("extend", size, np.arange(size), extension_length=length - size)
