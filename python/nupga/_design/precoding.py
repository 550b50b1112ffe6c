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
PARITY_CHECKS = 64
# These bound the time, and the sources of a check. The other bits of a long code hardly ever fail.
_WEAKEST_WATCHED, _LAST_WATCHED = 2048, 64


class Profile(NamedTuple):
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

    candidates = [levels.arranged_for(modulation, info_count, one) for one in layouts_of(length)]
    esn0_db = min(list_waterfall_db(layout, info_count) for layout in candidates)
    profiles = [
        profile_of(one, esn0_db, info_count, crc_width(crc), for_list) for one in candidates
    ]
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


def layouts_of(length: int) -> list[Layout]:
    """Return the rate matchings to choose from."""
    if length == layouts.power_above(length):
        return [layouts.unmatched(length)]
    makers = layouts.shortened_last, layouts.shortened_bit_reversed, layouts.punctured
    return [make(length) for make in makers]


def profile_of(
    layout: Layout, esn0_db: float, info_count: int, crc_bits: int, for_list: int
) -> Profile:
    """Start with some positions too many, and freeze the one that helps most, again and again."""
    means, usable = layout.source_means(esn0_db), layout.usable
    # Whitening needs position 0 frozen.
    allowed = usable[usable > 0] if usable.size > info_count else usable
    start = best_positions(allowed, means, info_count + 24 + 2 * math.isqrt(info_count))
    watched = watched_among(start, means)
    errors = np.maximum(error_probabilities(means[watched]), 1e-200)
    frozen = np.setdiff1d(usable, start)
    frozen_after = frozen.size - np.searchsorted(frozen, watched) + crc_bits
    crowding_weight = _crowding_weight(for_list)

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

    cost = cost_of(errors[is_kept], frozen_after[is_kept], for_list)
    return Profile(layout, means, np.setdiff1d(start, watched[~is_kept]), watched[is_kept], cost)


def cost_of(errors: Floats, frozen_after: Indices, for_list: int) -> float:
    """Return the failures to expect of bits that SC gets wrong so often, given the checks ahead."""
    winning, crowding = _failures(errors, frozen_after)
    # Crowding counts each pair of bits twice.
    return float(winning.sum() + _crowding_weight(for_list) * crowding.sum() / 2)


def _crowding_weight(for_list: int) -> float:
    # Past about 64 paths the formula would trust the list with bits that are too weak.
    return max(10 / float(for_list**1.5), 0.02)


def watched_among(positions: Indices, means: Floats) -> Indices:
    """Return those of the ascending positions that may fail."""
    weakest = positions[ascending_order(means[positions])[:_WEAKEST_WATCHED]]
    return np.union1d(weakest, positions[-_LAST_WATCHED:])


def _failures(errors: Floats, frozen_after: Indices) -> tuple[Floats, Floats]:
    """Return for each bit the chance that its error wins, and that it meets others in the list."""
    logs, wear = np.log(errors), _WEAR * math.log(2) * frozen_after
    earlier = np.logaddexp.accumulate(np.append(-np.inf, logs - wear))[:-1] + wear
    later = np.logaddexp.accumulate(np.append(-np.inf, (logs + wear)[::-1]))[-2::-1] - wear
    return errors * np.exp2(-_DECAY * frozen_after), errors * (np.exp(earlier) + np.exp(later))


def _parity_checks(profile: Profile) -> dict[int, Indices]:
    frozen = np.setdiff1d(profile.layout.usable, profile.info_positions)
    positions = best_positions(frozen[frozen > profile.watched[0]], profile.means, PARITY_CHECKS)
    taken = draws(positions.size * profile.watched.size) >> 31 == 1
    rows = taken.reshape(positions.size, profile.watched.size)
    return {
        position: profile.watched[row & (profile.watched < position)]
        for position, row in zip(positions.tolist(), rows, strict=True)
    }
