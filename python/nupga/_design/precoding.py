"""precoded(). docs/reference/code-rules.md states the rule, which never changes."""

import math
from typing import NamedTuple

import numpy as np

from .._code import Code, crc_width
from .._code.arguments import whole_number
from . import layouts, levels, options
from .constructions import ascending_order, rounded
from .default import list_waterfall_db
from .drafts import best_positions
from .layouts import Indices, Layout
from .polarization import Floats, error_probabilities
from .scrambling import draws, whitened

_LONGEST_LIST = 1024
# The halvings, for each frozen bit passed, of a wrong path's chance to win, and to crowd the list.
_DECAY, _WEAR = 0.75, 0.1
_PARITY_CHECKS = 64
# These bound the time, and the sources of a check. The other bits of a long code hardly ever fail.
_WEAKEST_WATCHED, _LAST_WATCHED = 2048, 64


class _Profile(NamedTuple):
    """Information positions, those of them that may fail, and the failures to expect."""

    layout: Layout
    means: Floats
    info_positions: Indices
    watched: Indices
    cost: float


def precoded(
    length: int,
    payload: int,
    for_list: int = 32,
    crc: str | int | None = None,
    modulation: str = "bpsk",
) -> Code:
    """Return a polar code with parity checks among its frozen bits, in place of a CRC.

    It is interleaved and whitened, and equal arguments give the same code in every release.

    for_list: the list size to tune it for. Any other decodes it too.
    crc: as in design(). It costs some gain, and tells noise from frames.
    modulation: "bpsk", "qpsk", "16qam", "64qam" or "256qam".
    """
    length = options.frame_length("length", length)
    modulation = options.modulation_for(length, modulation)
    info_count = options.info_count(length, payload, crc, "auto")
    if not 1 <= whole_number("for_list", for_list) <= _LONGEST_LIST:
        raise ValueError(f"for_list is {for_list}: use a list size from 1 to {_LONGEST_LIST}")

    candidates = [levels.arranged_for(modulation, info_count, one) for one in _layouts(length)]
    esn0_db = min(list_waterfall_db(layout, info_count) for layout in candidates)
    profiles = [_profile(one, esn0_db, info_count, crc_width(crc), for_list) for one in candidates]
    best = min(profiles, key=lambda profile: float(rounded(profile.cost)))
    code = Code(
        mother_length=best.layout.mother_length,
        info_positions=best.info_positions,
        crc=crc,
        sent_positions=best.layout.sent,
        shortened_positions=best.layout.shortened,
        parity_checks=_parity_checks(best),
        notes=best.layout.notes
        | {"construction": "precoded", "tuned_for": f"a list of {for_list}"}
        | {"modulation": modulation, "design_esn0_db": levels.symbol_esn0_db(modulation, esn0_db)},
    )
    return whitened(code)


def _layouts(length: int) -> list[Layout]:
    if length == layouts.power_above(length):
        return [layouts.unmatched(length)]
    makers = layouts.shortened_last, layouts.shortened_bit_reversed, layouts.punctured
    return [make(length) for make in makers]


def _profile(
    layout: Layout, esn0_db: float, info_count: int, crc_bits: int, for_list: int
) -> _Profile:
    """Start with some positions too many, and freeze the one that helps most, again and again."""
    means, usable = layout.source_means(esn0_db), layout.usable
    # Whitening needs position 0 frozen.
    allowed = usable[usable > 0] if usable.size > info_count else usable
    start = best_positions(allowed, means, info_count + 24 + 2 * math.isqrt(info_count))
    watched = np.union1d(
        start[ascending_order(means[start])[:_WEAKEST_WATCHED]], start[-_LAST_WATCHED:]
    )
    errors = np.maximum(error_probabilities(means[watched]), 1e-200)
    frozen = np.setdiff1d(usable, start)
    frozen_after = frozen.size - np.searchsorted(frozen, watched) + crc_bits
    # Past about 64 paths the formula would trust the list with bits that are too weak.
    crowding_weight = max(10 / for_list**1.5, 0.02)

    is_kept = np.ones(watched.size, dtype=bool)
    for _ in range(start.size - info_count):
        kept = np.flatnonzero(is_kept)
        winning, crowding = _failures(errors[kept], frozen_after[kept])
        cured = (
            winning + crowding_weight * crowding + (1 - 2**-_DECAY) * (winning.cumsum() - winning)
        )
        worst = kept[np.argmax(rounded(cured))]
        is_kept[worst] = False
        frozen_after[:worst] += 1

    winning, crowding = _failures(errors[is_kept], frozen_after[is_kept])
    # Crowding counts each pair of bits twice.
    cost = float(winning.sum() + crowding_weight * crowding.sum() / 2)
    return _Profile(layout, means, np.setdiff1d(start, watched[~is_kept]), watched[is_kept], cost)


def _failures(errors: Floats, frozen_after: Indices) -> tuple[Floats, Floats]:
    """Return for each bit the chance that its error wins, and that it meets others in the list."""
    logs, wear = np.log(errors), _WEAR * math.log(2) * frozen_after
    earlier = np.logaddexp.accumulate(np.append(-np.inf, logs - wear))[:-1] + wear
    later = np.logaddexp.accumulate(np.append(-np.inf, (logs + wear)[::-1]))[-2::-1] - wear
    return errors * np.exp2(-_DECAY * frozen_after), errors * (np.exp(earlier) + np.exp(later))


def _parity_checks(profile: _Profile) -> dict[int, Indices]:
    frozen = np.setdiff1d(profile.layout.usable, profile.info_positions)
    positions = best_positions(frozen[frozen > profile.watched[0]], profile.means, _PARITY_CHECKS)
    taken = draws(positions.size * profile.watched.size) >> 31 == 1
    rows = taken.reshape(positions.size, profile.watched.size)
    return {
        position: profile.watched[row & (profile.watched < position)]
        for position, row in zip(positions.tolist(), rows, strict=True)
    }
