"""Decoding of arrays."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native_codec as native
from .._code import Code, checked_code
from .._code.arguments import flag, real_number, whole_number
from .frames import SignWatch, soft_frames_of


class Decoder:
    """The fast decoder: SC for list_size=1, else a list decoder, CRC-aided if the code has a CRC.

    An adaptive decoder tries SC first, and longer lists up to list_size while the CRC fails or
    may have passed by chance. threads splits a batch over cores. A frame's result depends on that
    frame alone. Threads may share a Decoder; their calls take turns.

    With a max_risk, all LLRs must have their true scale. A frame is then good only if its risk is
    no higher, and adaptive decoding needs no CRC.
    """

    def __init__(
        self,
        code: Code,
        list_size: int = 8,
        adaptive: bool = False,
        *,
        threads: int = 1,
        max_risk: float | None = None,
    ) -> None:
        self._code = checked_code(code)
        self._options = (
            whole_number("list_size", list_size),
            flag("adaptive", adaptive),
            whole_number("threads", threads),
            None if max_risk is None else real_number("max_risk", max_risk),
        )
        self._native = native.Decoder(code._checked, *self._options)
        self._signs = SignWatch()

    def decode(self, llr: ArrayLike) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
        """Decode LLRs of shape (..., length) to bits (..., payload) and verdicts (...).

        A positive LLR means 1, NaN is an erasure, and the scale does not matter. A verdict is False
        if the CRC failed or erasures (0 or NaN) left fewer values than payload bits. float32 and
        int8 arrays are read as they are, and others are converted first.
        """
        given = soft_frames_of(llr, self._code.length)
        self._signs.look(given, stacklevel=3)
        bits, ok = self._native.decode(_native_llrs(given.reshape(-1, self._code.length)))
        if self._options[3] is not None:
            self._warn_of_scale(stacklevel=3)
        batch = given.shape[:-1]
        return bits.reshape(*batch, self._code.payload), ok.reshape(batch)

    def decode_with_risk(self, llr: ArrayLike) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
        """Decode true LLRs to bits, and to each frame's risk (...): its chance of being wrong.

        LLRs that show a wrong scale, such as raw symbols, get a warning.
        """
        bits, risk, _ = self._rated(llr, with_soft=False)
        return bits, risk

    def decode_soft(self, llr: ArrayLike) -> NDArray[np.float32]:
        """Turn true LLRs into those of the same bits after decoding.

        For an iterative receiver, the extrinsic part is the result less llr.
        """
        return self._rated(llr, with_soft=True)[2].reshape(np.shape(llr))

    def _rated(
        self, llr: ArrayLike, with_soft: bool
    ) -> tuple[NDArray[np.uint8], NDArray[np.float32], NDArray[np.float32]]:
        given = soft_frames_of(llr, self._code.length)
        self._signs.look(given, stacklevel=4)
        with np.errstate(over="ignore"):
            frames = np.require(given.reshape(-1, self._code.length), np.float32, ["C", "A"])
        bits, risk, soft = self._native.decode_with_risk(frames, with_soft)
        self._warn_of_scale(stacklevel=4)
        batch = given.shape[:-1]
        return bits.reshape(*batch, self._code.payload), risk.reshape(batch), soft

    def _warn_of_scale(self, stacklevel: int) -> None:
        if warning := self._native.take_warning():
            warnings.warn(warning, stacklevel=stacklevel)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._code, *self._options)

    def __repr__(self) -> str:
        list_size, adaptive, threads, max_risk = self._options
        limit = "" if max_risk is None else f", {max_risk=}"
        return f"Decoder({self._code!r}, {list_size=}, {adaptive=}, {threads=}{limit})"


def _unpickle(
    code: Code, list_size: int, adaptive: bool, threads: int, max_risk: float | None = None
) -> Decoder:
    return Decoder(code, list_size, adaptive, threads=threads, max_risk=max_risk)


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
