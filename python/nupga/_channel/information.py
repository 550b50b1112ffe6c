"""The information that the bits of a Gray QAM symbol carry in Gaussian noise."""

import functools

import numpy as np
from numpy.typing import NDArray

from .modulation import constellation_of

Floats = NDArray[np.float64]

_NOISE = np.linspace(-8, 8, 65)
_WEIGHTS = np.exp(-(_NOISE**2) / 2) / np.exp(-(_NOISE**2) / 2).sum()


def lost_bits(modulation: str, esn0: float) -> tuple[Floats, Floats]:
    """Return what each bit of an axis loses of its information, and the chance of each case.

    The first array is indexed by bit, the sign first, and then by case: an amplitude and a value of
    the noise. A bit loses log2(1 + e^-LLR), with the LLR in favour of what was sent.
    """
    amplitudes, labels = axis_of(modulation)
    scaled = amplitudes * np.sqrt(2 * esn0)
    # By amplitude sent, noise and amplitude tried; relative to the one sent, which cannot overflow.
    gaps = (scaled[:, None] - scaled)[:, None, :]
    odds = np.exp(-gaps * (gaps / 2 + _NOISE[:, None]))
    agrees = labels[:, :, None] == labels[:, None, :]
    right, wrong = (np.einsum("snt,bst->bsn", odds, side * 1.0) for side in (agrees, ~agrees))
    losses = np.log1p(wrong / right).reshape(len(labels), -1) / np.log(2)
    return losses, np.tile(_WEIGHTS, amplitudes.size) / amplitudes.size


@functools.cache
def axis_of(modulation: str) -> tuple[Floats, NDArray[np.int64]]:
    """Return the amplitudes of the real axis, and their bits, a row for each."""
    points = constellation_of(modulation)
    amplitudes, first = np.unique(np.real(points.points), return_index=True)
    # The real axis has the last bit of a label, and every second one before it.
    places = np.arange(0, points.bits_per_symbol, 2)[::-1]
    return amplitudes, first >> places[:, None] & 1
