"""Checks users' arrays of frames."""

import warnings
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Decoder = TypeVar("_Decoder")
_FEWEST_TELLING_VALUES = 64


def frames_of(name: str, values: ArrayLike, size_name: str, size: int) -> NDArray[Any]:
    """Return values as an array of real numbers whose last axis is one frame."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        cure = "take the real part" if array.dtype.kind == "c" else "use real numbers"
        raise TypeError(f"{name} has dtype {array.dtype}: {cure}")
    if array.ndim == 0 or array.shape[-1] != size:
        raise ValueError(
            f"{name} has shape {array.shape}, but the code's {size_name} is {size}: use shape"
            f" (..., {size}){_way_to_frames(name, array.shape, size)}"
        )
    return array


def _way_to_frames(name: str, shape: tuple[int, ...], size: int) -> str:
    """Advise reshape() only where it keeps the frames whole."""
    if size in shape:
        moved = (
            f"{name}.T" if len(shape) == 2 else f"numpy.moveaxis({name}, {shape.index(size)}, -1)"
        )
        return f", for instance with {moved}"
    return f", for instance with reshape(-1, {size})" if len(shape) == 1 else ""


def soft_frames_of(llr: ArrayLike, length: int) -> NDArray[Any]:
    """Return LLRs as an array of signed numbers whose last axis is one frame."""
    array = frames_of("llr", llr, "length", length)
    if array.dtype.kind in "bu":
        raise TypeError(
            f"llr has dtype {array.dtype}, which cannot be negative: give soft values around zero,"
            " such as 2.0 * bits - 1"
        )
    return array


class SignWatch:
    """Warns once if a decoder's first soft values are not centred on zero.

    Bits or probabilities look like any other floats, and nearly every frame fails.
    """

    def __init__(self) -> None:
        self.watching = True
        self._values = 0

    def look(self, llr: NDArray[Any], stacklevel: int) -> None:
        """Take the values of one call."""
        if not self.watching or llr.size == 0:
            return
        least = np.fmin.reduce(llr, None)
        self.watching = not least < 0
        # A constant line, such as silence, says nothing.
        if self.watching and least < np.fmax.reduce(llr, None):
            self._values += llr.size
            if self._values >= _FEWEST_TELLING_VALUES:
                self.watching = False
                warnings.warn(
                    "no soft value is negative, but a 0 bit must be: turn hard bits into 2 * bit -"
                    " 1, the probability p of a 1 into log(p / (1 - p)), and subtract 128 from soft"
                    " bytes around 128",
                    stacklevel=stacklevel,
                )


def unwatched(decoder: _Decoder) -> _Decoder:
    """Return the decoder with its SignWatch off, for a block that writes to its own log."""
    vars(decoder).get("_signs", SignWatch()).watching = False
    return decoder
