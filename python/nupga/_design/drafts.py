"""Fills a layout with information positions, and predicts how well the result decodes."""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from .constructions import Construction, ascending_order
from .layouts import Indices, Layout
from .polarization import Floats, error_probabilities, gaussian_means


@dataclass(frozen=True)
class Draft:
    """A candidate code. info_means holds the LLR mean at each information position."""

    layout: Layout
    info_positions: Indices
    extension_positions: Indices
    info_means: Floats

    @property
    def expected_errors(self) -> float:
        """The union bound on the frame error rate of SC decoding."""
        return float(error_probabilities(self.info_means).sum())


def draft(
    layout: Layout, info_count: int, frame_means: Floats, construction: Construction
) -> Draft:
    """Choose info_count positions for a frame whose bits arrive with these LLR means."""
    channel_means = layout.mother_means(frame_means)
    means = gaussian_means(channel_means)
    scores = means if construction is gaussian_means else construction(channel_means)
    info_positions = best_positions(layout.usable, scores, info_count)
    helped, info_means = extend(means[info_positions], frame_means[layout.sent.size :])
    return Draft(layout, info_positions, info_positions[helped], info_means)


def best_positions(usable: Indices, scores: Floats, count: int) -> Indices:
    """Return, ascending, the count usable positions that score highest."""
    return np.sort(usable[ascending_order(scores[usable])[-count:]])


def extend(means: Floats, extension_means: Floats) -> tuple[Indices, Floats]:
    """Give each extension bit to the then weakest entry. Return the entries and the new means."""
    if extension_means.size == 0:
        return np.arange(0), means
    helped = []
    totals = means.tolist()
    queue = [(_heap_key(mean), index) for index, mean in enumerate(totals)]
    heapq.heapify(queue)
    for extension_mean in extension_means.tolist():
        weakest = queue[0][1]
        helped.append(weakest)
        totals[weakest] += extension_mean
        heapq.heapreplace(queue, (_heap_key(totals[weakest]), weakest))
    return np.array(helped), np.array(totals)


def _heap_key(mean: float) -> float:
    """Round as constructions.rounded does, without NumPy's cost for each call."""
    return round(math.log(mean) * 1e7) if 0 < mean < math.inf else math.copysign(math.inf, mean - 1)
