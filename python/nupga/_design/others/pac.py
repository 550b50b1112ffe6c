"""Arikan's polarization-adjusted convolutional codes (arXiv 1908.09594)."""

import numpy as np

from ..._code import Code
from .. import options
from ..constructions import CONSTRUCTIONS, ascending_order
from ..layouts import position_bits, power_above

# The convolution 133 in octal: u[i] is v[i] plus v at these distances back.
_TAPS = (2, 3, 5, 6)
# Longer codes have more sources of parity checks than a Code may hold.
_MAX_LENGTH = 2048


def pac(length: int, payload: int) -> Code:
    """Return the PAC code with the Reed-Muller profile and the convolution 133, as a baseline.

    Its codewords are Arikan's. The payload stands in the convolution's output, not in its input.
    """
    length = options.frame_length("length", length)
    if length != power_above(length) or length > _MAX_LENGTH:
        raise ValueError(
            f"length is {length}: use a power of two up to {_MAX_LENGTH}, or nupga.precoded()"
        )
    payload = options.number_within("payload", payload, 1, length)
    by_reliability = ascending_order(CONSTRUCTIONS["pw"](np.ones(length)))
    ones = position_bits(length).sum(axis=1)
    is_info = np.zeros(length, dtype=bool)
    is_info[by_reliability[np.argsort(ones[by_reliability], kind="stable")][-payload:]] = True

    # Row i says of which information bits of u the input v[i] is the sum.
    inputs = np.zeros((length, length), dtype=bool)
    checks = {}
    for position in range(length):
        back = [position - tap for tap in _TAPS if tap <= position]
        memory = np.logical_xor.reduce(inputs[back])
        if is_info[position]:
            inputs[position] = memory
            inputs[position, position] = True
        elif memory.any():
            checks[position] = np.flatnonzero(memory)
    return Code(
        mother_length=length,
        info_positions=np.flatnonzero(is_info),
        parity_checks=checks,
        notes={"rate_matching": "none", "construction": "PAC"},
    )
