"""The default code's rate matching, made for CRC-aided list decoding.

The Gaussian approximation predicts SC decoding, and list decoding only roughly. So the constants
here and in positions.py come from simulation with CRC-11 and a list of 8, and
benchmarks/default_code.py checks the result.
"""

import dataclasses
import math
from collections.abc import Callable

from .. import layouts
from ..drafts import Draft
from ..layouts import Layout
from .positions import filled

# For 12, 13, 14, ... bits of payload and CRC, the length from which puncturing beats shortening in
# simulation.
# fmt: off
_PUNCTURE_FROM = dict(enumerate((
    22, 30, 34, 34, 32, 35, 49, 53, 51, 49, 46, 45, 48, 47, 48, 51, 52, 53, 83,
    83, 83, 84, 85, 83, 85, 85, 85, 86, 86, 86, 86, 87, 89, 92, 104, 103, 103, 112,
    104, 119, 119, 125, 125, 127, 132, 125, 125, 133, 141, 144, 146, 146, 146, 142, 145, 145, 145,
    145, 146, 145, 145, 147, 149, 151, 153, 155, 157, 159, 166, 192, 194, 196, 196, 201,
), start=12))
# fmt: on


def list_draft(
    length: int, info_count: int, arranged: Callable[[Layout], Layout]
) -> tuple[Draft, float]:
    """Return the default code for info_count bits of payload and CRC, and its design Es/N0.

    arranged puts the code bits in the order in which they are sent.
    """
    code, esn0_db = filled(arranged(_layout(length, info_count)), info_count)
    return _folded(code), esn0_db


def _layout(length: int, info_count: int) -> Layout:
    """Choose the rate matching. Its borders lie where both sides decode equally well."""
    below, above = layouts.power_below(length), layouts.power_above(length)
    if below == above:
        return layouts.unmatched(length)
    # Extension pays while a few weak bits stand out, which takes frozen bits in the mother code.
    reach = min(3 * below + 6 * info_count, 10 * (below - info_count)) * math.isqrt(below)
    if length - below <= min(reach // (4 * below), info_count // 3):
        return layouts.extended(length)
    if length >= _PUNCTURE_FROM.get(info_count, 2 * info_count + min(info_count // 7, 12)):
        return layouts.punctured(length)
    return layouts.shortened_last(length)


def _folded(code: Draft) -> Draft:
    """Halve the mother code while its first half is frozen: the same frames, decoded faster."""
    while code.layout.rate_matching in ("none", "puncture", "repeat"):
        half = code.layout.mother_length // 2
        if half < 2 or code.info_positions[0] < half:
            break
        layout = Layout("repeat", half, code.layout.sent % half)
        code = dataclasses.replace(code, layout=layout, info_positions=code.info_positions - half)
    return code
