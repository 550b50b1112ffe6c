"""Places code bits on the bit levels of a modulation. A change here changes the bits on the air.

Each level is treated as a BPSK channel of the same capacity, and the whole as the BPSK channel of
their mean capacity. So all else in the design goes on thinking of BPSK.
"""

import dataclasses
import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from .._channel import MODULATIONS
from .._channel.information import lost_bits
from .constructions import rounded
from .default import list_waterfall_db
from .drafts import draft
from .layouts import Indices, Layout
from .polarization import Floats, channel_mean, gaussian_means
from .scrambling import shuffle

# Equal capacity understates how unequal the levels are. This exponent is from simulation.
_CONTRAST = 1.15


class _Table(NamedTuple):
    """By rising Es/N0 of the symbols: that of BPSK channels for the whole and for each level."""

    symbol_db: Floats
    mean_db: Floats
    level_db: Floats


@functools.cache
def _table(modulation: str) -> _Table:
    grid = np.arange(-60, 81) / 2

    def losses(name: str) -> Floats:
        return np.array([np.dot(*lost_bits(name, 10 ** (db / 10))) for db in grid])

    def strength(loss: Floats) -> Floats:
        """A rising function of the capacity that is nearly linear in dB."""
        return np.asarray(np.log(-np.log(loss.clip(1e-15, 1 - 1e-7))))

    bpsk, levels = losses("bpsk")[:, 0], losses(modulation)
    known, used = bpsk > 1e-12, abs(levels.mean(axis=1) - 0.5) < 0.499

    def as_bpsk(loss: Floats) -> Floats:
        return np.interp(strength(loss), strength(bpsk[known]), grid[known])

    levels = levels[used]
    return _Table(grid[used], as_bpsk(levels.mean(axis=1)), as_bpsk(levels.T))


def bpsk_esn0_db(modulation: str | None, symbol_db: float) -> float:
    """Return the Es/N0 at which BPSK has the modulation's capacity for each bit."""
    if modulation in (None, "bpsk"):
        return symbol_db
    table = _table(modulation)
    return symbol_db + float(np.interp(symbol_db, table.symbol_db, table.mean_db - table.symbol_db))


def symbol_esn0_db(modulation: str | None, bpsk_db: float) -> float:
    """Return the inverse of bpsk_esn0_db, to 0.01 dB."""
    if modulation in (None, "bpsk"):
        return bpsk_db
    table = _table(modulation)
    return round(
        bpsk_db + float(np.interp(bpsk_db, table.mean_db, table.symbol_db - table.mean_db)), 2
    )


def levels_of(modulation: str, count: int) -> Indices:
    """Return the level of each of a frame's first bits, 0 being the strongest."""
    return np.arange(count) % MODULATIONS[modulation] // 2


def level_gains(modulation: str, bpsk_db: float) -> Floats:
    """Return each level's LLR mean over that of the BPSK channel that stands for all."""
    table = _table(modulation)
    excess_db = [np.interp(bpsk_db, table.mean_db, db - table.mean_db) for db in table.level_db]
    return np.asarray(10 ** (np.array(excess_db) / 10))


@dataclasses.dataclass(frozen=True)
class _OnLevels(Layout):
    """A layout whose frames, all of one mean, meet the unequal levels of a QAM."""

    modulation: str = "16qam"

    def mother_means(self, frame_means: Floats) -> Floats:
        gains = level_gains(self.modulation, 10 * math.log10(frame_means[0] / 4)) ** _CONTRAST
        return super().mother_means(frame_means * gains[levels_of(self.modulation, self.length)])


def _interleaved(layout: Layout) -> Layout:
    """Return the layout with its code bits in a pseudo-random order."""
    return dataclasses.replace(layout, sent=layout.sent[shuffle(layout.sent.size)])


def _on_levels(layout: Layout, modulation: str, info_count: int) -> Layout:
    """Return the layout interleaved, with each level carrying one stretch of the codeword.

    Of all orders of the stretches, it takes the one with the fewest errors predicted.
    """
    order, slot_levels = shuffle(layout.sent.size), levels_of(modulation, layout.sent.size)
    sizes, slots = np.bincount(slot_levels), np.argsort(slot_levels, kind="stable")
    frame_means = np.full(layout.length, channel_mean(list_waterfall_db(layout, info_count)))

    def arranged(stretches: tuple[int, ...]) -> Layout:
        wanted_levels = np.repeat(stretches, sizes[list(stretches)])[order]
        sent = np.empty_like(layout.sent)
        sent[slots] = layout.sent[order[np.argsort(wanted_levels, kind="stable")]]
        return _OnLevels(**vars(dataclasses.replace(layout, sent=sent)), modulation=modulation)

    return min(
        map(arranged, itertools.permutations(range(sizes.size))),
        key=lambda one: float(
            rounded(draft(one, info_count, frame_means, gaussian_means).expected_errors)
        ),
    )


def arranged_for(modulation: str | None, info_count: int, layout: Layout) -> Layout:
    """Return the layout in the order that suits the modulation. None leaves it as it is."""
    if modulation is None:
        return layout
    if not has_levels(modulation):
        return _interleaved(layout)
    return _on_levels(layout, modulation, info_count)


def has_levels(modulation: str) -> bool:
    """Say whether some bits of a symbol are safer than others."""
    return MODULATIONS[modulation] > 2
