"""Decoding of arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native_codec as native
from .._code import Code, checked_code
from .._code.arguments import flag, whole_number
from .frames import soft_frames_of


class Decoder:
    """The fast decoder: SC for list_size=1, else a list decoder, CRC-aided if the code has a CRC.

    An adaptive decoder tries SC first, and longer lists up to list_size while the CRC fails.
    threads splits a batch over cores. A frame's result depends on that frame alone. Threads may
    share a Decoder; their calls take turns.
    """

    def __init__(
        self, code: Code, list_size: int = 8, adaptive: bool = False, *, threads: int = 1
    ) -> None:
        self._code = checked_code(code)
        self._options = (
            whole_number("list_size", list_size),
            flag("adaptive", adaptive),
            whole_number("threads", threads),
        )
        self._native = native.Decoder(code._checked, *self._options)

    def decode(self, llr: ArrayLike) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
        """Decode LLRs of shape (..., length) to bits (..., payload) and verdicts (...).

        A positive LLR means 1, NaN is an erasure, and the scale does not matter. A verdict is False
        if the CRC failed or erasures (0 or NaN) left fewer values than payload bits. float32 and
        int8 arrays are read as they are, and others are converted first.
        """
        given = soft_frames_of(llr, self._code.length)
        bits, ok = self._native.decode(_native_llrs(given.reshape(-1, self._code.length)))
        batch = given.shape[:-1]
        return bits.reshape(*batch, self._code.payload), ok.reshape(batch)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._code, *self._options)

    def __repr__(self) -> str:
        list_size, adaptive, threads = self._options
        return f"Decoder({self._code!r}, {list_size=}, {adaptive=}, {threads=})"


def _unpickle(code: Code, list_size: int, adaptive: bool, threads: int) -> Decoder:
    return Decoder(code, list_size, adaptive, threads=threads)


def _native_llrs(frames: NDArray[Any]) -> NDArray[np.float32] | NDArray[np.int8]:
    """Return contiguous int8 or float32 frames, rescaling those outside the range of float32."""
    if frames.dtype == np.int8:
        return np.ascontiguousarray(frames, np.int8)
    try:
        with np.errstate(over="raise", under="raise"):
            return np.require(frames, np.float32, ["C", "A"])
    except FloatingPointError:
        return np.array([_rescaled(frame) for frame in frames], np.float32)


def _rescaled(frame: NDArray[Any]) -> NDArray[np.float32]:
    # A power of two changes no result, so frames that were in range decode as they would alone.
    exponents = np.frexp(frame[np.isfinite(frame) & (frame != 0)])[1]
    typical = int(np.percentile(exponents, 75, method="lower")) if exponents.size else 0
    with np.errstate(over="ignore", under="ignore"):
        scaled = np.ldexp(frame, -typical if abs(typical) > 64 else 0)
        return np.asarray(scaled, np.float32)
