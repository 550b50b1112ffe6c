"""Fills a layout with the information and extension positions that suit a list decoder."""

import math

import numpy as np

from .. import layouts
from ..constructions import ascending_order
from ..drafts import Draft, best_positions, draft, extend
from ..layouts import Indices, Layout
from ..polarization import Floats, channel_mean, gaussian_means
from ..waterfall import matched_esn0_db, rough_esn0_db
from .model import ListModel

# Where SC fails this often, a list of 8 is in its waterfall.
_SC_FER = 0.1
# The model was fitted up to here. It gains only 0.01 dB there, and takes ever longer.
_MAX_MODELLED_BITS = 4096


def list_waterfall_db(layout: Layout, info_count: int) -> float:
    """Return the Es/N0 at which a list decodes this layout's codes with a few errors."""

    def plain_at(esn0_db: float) -> Draft:
        frame_means = np.full(layout.length, channel_mean(esn0_db))
        return draft(layout, info_count, frame_means, gaussian_means)

    return matched_esn0_db(plain_at, rough_esn0_db(layout.length, info_count), _SC_FER)


class Ranking:
    """Scores each source bit on its own: its LLR mean at esn0_db, times a power of its row weight.

    A list fails in deeper noise than SC does, and mostly among light rows. Both corrections fade
    as the code grows and its waterfall steepens.
    """

    def __init__(self, layout: Layout, info_count: int, waterfall_db: float) -> None:
        drop_db = round(min(2.5, 40 / math.sqrt(min(layout.mother_length, 4 * info_count))), 2)
        self.esn0_db = round(waterfall_db - drop_db, 2)
        self.means = layout.source_means(self.esn0_db)
        # Midway between a row's weight in the mother code and what puncturing leaves of it.
        weights = np.sqrt(layouts.unmatched(layout.mother_length).row_weights * layout.row_weights)
        self.scores = self.means * weights ** min(0.6, drop_db / 3)


def shortlist(layout: Layout, scores: Floats, info_count: int, waterfall_db: float) -> Indices:
    """Return, ascending, the best positions, with enough to spare that the model has a choice."""
    usable = layout.usable
    # A list can bear one very weak bit at no loss, but it would cost SC decoding up to 3 dB.
    means = layout.source_means(waterfall_db + 1)[usable]
    # Sums of equal means often give a ratio of exactly 1/2, so the limit lies beside it.
    safe = usable[means > 0.501 * np.sort(means)[-info_count]]
    return best_positions(safe, scores, info_count + 2 + math.isqrt(info_count // 6))


def filled(layout: Layout, info_count: int) -> tuple[Draft, float]:
    """Return the code, and the Es/N0 to which its means belong."""
    waterfall_db = list_waterfall_db(layout, info_count)
    ranking = Ranking(layout, info_count, waterfall_db)
    extension_means = np.full(layout.extension_length, channel_mean(ranking.esn0_db))
    helped = np.arange(0)
    if info_count > _MAX_MODELLED_BITS:
        positions = best_positions(layout.usable, ranking.scores, info_count)
        helped, _ = extend(ranking.means[positions], extension_means)
    else:
        listed = shortlist(layout, ranking.scores, info_count, waterfall_db)
        model = ListModel(layout, listed, info_count, waterfall_db)
        kept = _prune(model, listed.size, info_count)
        positions = listed[kept]
        if layout.extension_length:
            helped = _neediest(layout, positions, model.costs(kept), waterfall_db)
    means = ranking.means[positions] + np.bincount(helped, extension_means, info_count)
    return Draft(layout, positions, positions[helped], means), ranking.esn0_db


def _prune(model: ListModel, size: int, info_count: int) -> Indices:
    """Freeze the costliest entry, again and again. Return the info_count entries that are left."""
    spare = size - info_count
    # The others stay far from costliest, and rating them again would take most of the time.
    suspects = np.sort(_costliest_first(model.costs(np.arange(size)))[: 10 * spare])
    is_kept = np.ones(size, dtype=bool)
    for _ in range(spare):
        left = suspects[is_kept[suspects]]
        worst = left[_costliest_first(model.costs(left))[0]]
        model.freeze(worst)
        is_kept[worst] = False
    return np.flatnonzero(is_kept)


def _costliest_first(costs: Floats) -> Indices:
    return ascending_order(np.exp(-costs))


def _neediest(layout: Layout, positions: Indices, costs: Floats, waterfall_db: float) -> Indices:
    """Return the entries of positions that get extension bits: those both weak and costly."""
    # Both factors, 8 and 3, are the best of those tried in simulation.
    strengths = layout.source_means(waterfall_db)[positions] + 8 * (costs.max() - costs)
    return extend(strengths, np.full(layout.extension_length, 3 * channel_mean(waterfall_db)))[0]
