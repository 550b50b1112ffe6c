"""The polar codes of GNU Radio's gr-fec."""

import numpy as np
from numpy.typing import ArrayLike

from ..._code import Code
from ..._code.arguments import flag
from ..._code.code import Positions
from .. import options
from ..imported import frozen_positions_of
from ..layouts import Indices, bit_reversal, power_above, transformed


def from_gr_fec(
    block_size: int,
    frozen_positions: Positions,
    *,
    frozen_values: ArrayLike = (),
    systematic: bool = False,
) -> Code:
    """Return the code of gr-fec's polar_encoder, or of its polar_encoder_systematic.

    frozen_positions lists them, or is a mask with 1 for each frozen bit.
    frozen_values holds a bit for each of frozen_positions; missing ones are 0, as in gr-fec. The
    code has no CRC, and sends its codeword in bit-reversed order.
    """
    size = options.frame_length("block_size", block_size)
    if size != power_above(size):
        raise ValueError(f"block_size is {size}: use a power of two, or nupga.design()")
    frozen = frozen_positions_of("frozen_positions", frozen_positions, size)
    if frozen.size == size:
        raise ValueError(f"frozen_positions holds all {size} positions: leave one for the payload")
    info_positions = np.setdiff1d(np.arange(size), frozen)
    frozen_ones = _frozen_ones(frozen, frozen_values)
    if flag("systematic", systematic):
        if frozen_ones.size:
            raise ValueError("gr-fec's systematic code freezes to zero: leave frozen_values out")
        if not _two_transforms_are_systematic(size, info_positions):
            raise ValueError(
                "gr-fec's systematic encoder does not put the payload in the codeword for these"
                " frozen_positions, and its own decoder fails: use systematic=False, or positions"
                " from gr-fec's channel construction"
            )
    return Code(
        mother_length=size,
        info_positions=info_positions,
        sent_positions=bit_reversal(size),
        frozen_ones=frozen_ones,
        systematic=systematic,
        notes={"standard": "gr-fec", "rate_matching": "none"},
    )


def _frozen_ones(frozen: Indices, frozen_values: ArrayLike) -> Indices:
    values = np.asarray(frozen_values)
    if values.ndim != 1 or values.size > frozen.size:
        raise ValueError(
            f"frozen_values has shape {values.shape}: use a list with one bit for each of the"
            f" {frozen.size} frozen positions"
        )
    wrong = [value for value in values.tolist() if value not in (0, 1)]
    if wrong:
        raise ValueError(f"frozen_values holds {wrong[0]!r}: use 0 and 1")
    return frozen[np.flatnonzero(values)]


def _two_transforms_are_systematic(size: int, info_positions: Indices) -> bool:
    """Try gr-fec's method on 64 random payloads, one in each bit of a word."""
    payloads = np.random.PCG64(0).random_raw(info_positions.size)
    result = payloads
    for _ in range(2):
        word = np.zeros(size, dtype=np.uint64)
        word[info_positions] = result
        result = transformed(word)[info_positions]
    return np.array_equal(result, payloads)
