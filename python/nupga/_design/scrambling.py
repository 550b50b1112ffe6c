"""Interleaving and whitening. docs/reference/code-rules.md has the rules, which never change."""

import functools

import numpy as np

from .._code import Code
from .._codec import encode
from .layouts import Indices, transformed

_WHITENING_DRAWS = 16


def draws(count: int) -> Indices:
    """Return the first numbers of s -> 1664525 s + 1013904223 mod 2^32 after 0, as packets use."""
    factors = np.full(count, 1664525, np.uint32)
    factors[:1] = 1013904223
    return np.cumsum(np.cumprod(factors, dtype=np.uint32), dtype=np.uint32).astype(np.int64)


@functools.lru_cache(maxsize=4)
def shuffle(count: int) -> Indices:
    """Return 0 to count - 1 after swapping each in turn with an earlier one, or with itself."""
    order = list(range(count))
    for index, other in enumerate((draws(count) * np.arange(1, count + 1) >> 32).tolist()):
        order[index], order[other] = order[other], order[index]
    result = np.array(order, dtype=np.int64)
    result.flags.writeable = False
    return result


def whitened(code: Code) -> Code:
    """Return the code with pseudo-random frozen values and CRC mask, against constant frames."""
    taken = np.concatenate([code.info_positions, code.shortened_positions])
    frozen = np.setdiff1d(np.arange(code.mother_length), taken)
    bits = draws(_WHITENING_DRAWS * (frozen.size + code.crc_width)) >> 31
    payloads = _payloads_of_constant_frames(code)

    def drawn(values: Indices) -> Code:
        mask = sum(int(bit) << place for place, bit in enumerate(values[frozen.size :]))
        return inverted(code, frozen[values[: frozen.size] == 1], mask)

    def imbalance(candidate: Code) -> int:
        ones = encode(candidate, payloads).sum(axis=1, dtype=np.int64)
        return int(abs(2 * ones - code.length).max())

    return min(map(drawn, bits.reshape(_WHITENING_DRAWS, -1)), key=imbalance)


def inverted(code: Code, positions: Indices, crc_mask: int) -> Code:
    """Return the code with these frozen bits inverted, and with this mask on its CRC."""
    checks = dict(code.parity_checks)
    is_check = np.isin(positions, list(checks))
    ones = positions[~is_check].tolist()
    # A check is inverted by taking in a frozen 1. That is the first position, ahead of all checks.
    if is_check.any():
        ones = sorted({0, *ones})
        checks.update(
            {position: (0, *checks[position]) for position in positions[is_check].tolist()}
        )
    arguments = code._arguments()
    arguments.update(frozen_ones=ones, parity_checks=checks, crc_mask=crc_mask)
    arguments["notes"]["interleaved"] = "yes"
    return Code(**arguments)


def _payloads_of_constant_frames(code: Code) -> Indices:
    """Return the only payloads whose frames could be all zeros and all ones."""
    word = np.ones(code.mother_length, np.int64)
    word[code.shortened_positions] = 0
    return np.outer([0, 1], transformed(word)[code.info_positions[: code.payload]])
