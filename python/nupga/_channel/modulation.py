"""From bits to symbols, and from received symbols to LLRs."""

import reprlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._code import Code
from .._code.arguments import choice, real_number
from .._code.warning import warn
from .._native_channel import Constellation

Samples = NDArray[np.complex64]

# Each name, and its bits a symbol.
MODULATIONS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}
# More would not improve an estimate of the noise by anything that matters.
_MOST_ESTIMATED_SYMBOLS = 2**16


def modulate(bits: ArrayLike, modulation: Any) -> Samples:
    """Map bits of shape (..., length) to symbols (..., length / bits a symbol).

    modulation is "bpsk", "qpsk", "16qam", "64qam" or "256qam", which are Gray coded and have unit
    energy; or a constellation object of GNU Radio; or its points.
    """
    points, given = constellation_of(modulation), np.asarray(bits)
    if given.ndim == 0 or given.dtype.kind not in "biuf" or ((given != 0) & (given != 1)).any():
        raise ValueError(f"bits is {reprlib.repr(bits)}: use an array of only 0 and 1")
    count = whole_symbols(given.shape[-1], points.bits_per_symbol)
    return points.map(np.ascontiguousarray(given, np.uint8)).reshape(*given.shape[:-1], count)


def demodulate(
    received: ArrayLike,
    modulation: Any,
    noise_variance: float | None = None,
    gains: ArrayLike | None = None,
) -> NDArray[np.float32]:
    """Return the LLRs, positive for a 1, of symbols received = gains * sent + noise.

    noise_variance is the mean of |noise|^2, which is N0 / Es for symbols of unit energy. None
    estimates one value for the whole array. gains may have any shape that broadcasts to received.
    """
    points, symbols = constellation_of(modulation), samples_of("received", received)
    channel = None if gains is None else _broadcast(samples_of("gains", gains), symbols.shape)
    if noise_variance is None:
        step = symbols.size // _MOST_ESTIMATED_SYMBOLS + 1
        some_gains = None if channel is None else channel.ravel()[::step]
        noise_variance = points.estimate_noise(symbols.ravel()[::step], some_gains)
    if not 0 <= real_number("noise_variance", noise_variance) < 1e30:
        raise ValueError(
            f"noise_variance is {noise_variance}: use the noise's power as a ratio, not in dB, or"
            " None to estimate it"
        )
    llr = points.demap(symbols, channel, noise_variance)
    return llr.reshape(*symbols.shape[:-1], symbols.shape[-1] * points.bits_per_symbol)


def constellation_of(modulation: Any) -> Constellation:
    """Return the constellation of a name, of one of GNU Radio's objects, or of a list of points."""
    if isinstance(modulation, str):
        return Constellation.named(choice("modulation", modulation, MODULATIONS))
    if hasattr(modulation, "dimensionality"):
        if modulation.dimensionality() != 1:
            raise ValueError(
                f"modulation has the dimensionality {modulation.dimensionality()}: use a"
                " constellation with one point for each symbol"
            )
        order = list(modulation.pre_diff_code()) if modulation.apply_pre_diff_code() else []
        if order != sorted(order):
            warn(
                "the constellation c has a pre_diff_code, which is ignored here, as in the"
                " Constellation Encoder. To match the Constellation Soft Decoder, give"
                " numpy.array(c.points())[numpy.argsort(c.pre_diff_code())]; to match the"
                " Constellation Modulator, numpy.array(c.points())[c.pre_diff_code()]; or give"
                " c.points() to keep this order"
            )
        modulation = modulation.points()
    points = np.asarray(modulation)
    if points.ndim != 1 or points.dtype.kind not in "iufc":
        raise TypeError(
            f"modulation is {reprlib.repr(modulation)}: use a name such as '16qam', a constellation"
            " object or a list of points"
        )
    return Constellation(points.astype(complex).tolist())


def modulation_of(code: Code) -> str:
    """Return the modulation that the code was designed for, or else BPSK."""
    name = str(code.notes.get("modulation"))
    return name if name in MODULATIONS else "bpsk"


def whole_symbols(length: int, bits_per_symbol: int) -> int:
    """Return the symbols in a frame, or say which lengths would be whole symbols."""
    count, spare = divmod(length, bits_per_symbol)
    if spare:
        nearest = [n * bits_per_symbol for n in (count, count + 1) if n * bits_per_symbol > 0]
        raise ValueError(
            f"length is {length}, which is not whole symbols of {bits_per_symbol} bits: use"
            f" {' or '.join(map(str, nearest))}"
        )
    return count


def samples_of(name: str, values: ArrayLike) -> Samples:
    """Return numbers as a contiguous array of complex samples."""
    array = np.asarray(values)
    if array.dtype.kind not in "iufc":
        raise TypeError(f"{name} has dtype {array.dtype}: use complex numbers")
    return np.ascontiguousarray(array, np.complex64)


def _broadcast(gains: Samples, shape: tuple[int, ...]) -> Samples:
    try:
        return np.ascontiguousarray(np.broadcast_to(gains, shape))
    except ValueError:
        raise ValueError(
            f"gains has shape {gains.shape}, and received {shape}: give a gain for each symbol"
        ) from None
