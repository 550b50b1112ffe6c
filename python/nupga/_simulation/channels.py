"""Turns the bits sent into LLRs, on any link. Ours draw the same noise as the blocks do."""

import math
import threading
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._channel import constellation_of
from .._native_channel import BlockFading, BpskLink, SymbolLink
from .axes import on_axis
from .link import Link, bits_per_symbol, fades, frame_gains_db
from .own import Bits, Llrs, OwnChannel

Channel = Callable[[Bits], Llrs]

# The LLR of a bit that was not erased.
_CERTAIN = 60.5
_HIGHEST_SCALE = 1e10
_kept = threading.local()


def open_channel(link: Link, length: int, rate: float, ebn0_db: float, seed: int) -> Channel:
    """Return a function from bits of shape (frames, length) to their LLRs.

    Each call goes on in the seed's noise. The LLRs lie in a buffer of the calling thread, which its
    next call of any channel overwrites. rate is the payload bits for each bit sent.
    """
    if callable(link.channel):
        return OwnChannel(link.channel, float(on_axis("esn0", link, rate, ebn0_db)), seed)
    if link.channel == "bec":
        lost = float(on_axis("probability", link, rate, ebn0_db))
        return _erasing(BlockFading(link.block_symbols, math.inf, lost, seed))
    noisy = _noisy(link, length, rate, ebn0_db, seed)
    if link.channel != "bsc":
        return noisy
    wrong = max(float(on_axis("probability", link, rate, ebn0_db)), 1e-30)
    size = np.float32(math.log((1 - wrong) / wrong))
    return lambda sent: np.copysign(size, noisy(sent))


def _noisy(link: Link, length: int, rate: float, ebn0_db: float, seed: int) -> Channel:
    esn0 = rate * bits_per_symbol(link) * 10 ** (ebn0_db / 10)
    sigma = math.sqrt(0.5 / esn0)
    known = (10 ** (frame_gains_db(link, length) / 20)).tolist() if link.gains_db else []
    native: BpskLink | SymbolLink
    if bits_per_symbol(link) == 1 and not fades(link):
        native = BpskLink(seed, sigma, min(4 * esn0, _HIGHEST_SCALE), known)
    else:
        k_factor = math.inf if link.channel == "awgn" else link.k_factor
        fading = BlockFading(link.block_symbols, k_factor, link.dropouts, seed)
        points = constellation_of(link.modulation or "bpsk")
        native = SymbolLink(seed, sigma, 1 / esn0, known, points, fading if fades(link) else None)

    def carry(sent: Bits) -> Llrs:
        llr = _buffer(sent.size).reshape(sent.shape)
        native.carry(sent, llr)
        return llr

    return carry


def _erasing(erasures: BlockFading) -> Channel:
    def carry(sent: Bits) -> Llrs:
        llr = np.multiply(sent, np.float32(2 * _CERTAIN), _buffer(sent.size).reshape(sent.shape))
        llr -= _CERTAIN
        llr *= erasures.take(sent.size).real.reshape(sent.shape)
        return llr

    return carry


def _buffer(size: int) -> NDArray[np.float32]:
    """Return the thread's buffer. A new one for each batch would cost more than the noise."""
    if len(getattr(_kept, "buffer", ())) < size:
        # Vectors that straddle two cache lines are slow.
        room = np.empty(size + 16, np.float32)
        _kept.buffer = room[-room.ctypes.data % 64 // 4 :]
    buffer: NDArray[np.float32] = _kept.buffer
    return buffer[:size]
