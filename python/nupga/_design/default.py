"""The default code, made for CRC-aided list decoding. A change here changes the bits on the air.

The Gaussian approximation predicts SC decoding, and list decoding only roughly. So the constants
here and in list_positions.py come from simulation with CRC-11 and a list of 8, and
benchmarks/default_code.py checks the result.
"""

import dataclasses
import math

from . import layouts
from .constructions import rounded
from .drafts import Draft
from .layouts import Layout
from .list_positions import filled, list_waterfall_db

# Up to this mother length, the better rate matching changes from one size to the next.
_SHORT = 256


def list_draft(length: int, info_count: int) -> tuple[Draft, float]:
    """Return the default code for info_count bits of payload and CRC, and its design Es/N0."""
    candidates = _candidates(length, info_count)
    waterfall_db = list_waterfall_db(candidates[0], info_count)
    codes = [filled(layout, info_count, waterfall_db) for layout in candidates]
    best, esn0_db = min(codes, key=lambda code: _list_errors(code[0]))
    return _folded(best), esn0_db


def _candidates(length: int, info_count: int) -> list[Layout]:
    """Return the rate matchings that can win. The borders lie where two decode equally well."""
    below, above = layouts.power_below(length), layouts.power_above(length)
    if below == above:
        return [layouts.unmatched(length)]
    # Extension pays while a few weak bits stand out, which takes frozen bits in the mother code.
    reach = math.isqrt(below)
    if length - below <= min(reach, 2 * reach * (below - info_count) // below, info_count // 3):
        return [layouts.extended(length)]
    if above <= _SHORT and 1 / 3 < info_count / length < 5 / 8:
        return [layouts.shortened_last(length), layouts.punctured(length)]
    return [(layouts.punctured if 2 * info_count <= length else layouts.shortened_last)(length)]


def _list_errors(code: Draft) -> float:
    """Return what orders the candidates. Lists favour puncturing more than SC does at low rates."""
    rate = code.info_positions.size / code.layout.length
    handicap = 0.7 * (rate - 7 / 16) if code.layout.rate_matching == "puncture" else 0
    return float(rounded(code.expected_errors * math.exp(handicap)))


def _folded(code: Draft) -> Draft:
    """Halve the mother code while its first half is frozen: the same frames, decoded faster."""
    while code.layout.rate_matching in ("none", "puncture", "repeat"):
        half = code.layout.mother_length // 2
        if half < 2 or code.info_positions[0] < half:
            break
        layout = Layout("repeat", half, code.layout.sent % half)
        code = dataclasses.replace(code, layout=layout, info_positions=code.info_positions - half)
    return code
