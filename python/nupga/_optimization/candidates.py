"""The candidates: the fixed rules, precoded()'s rule on the measured places, and small changes."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from .._channel import modulation_of
from .._code import Code, crc_width
from .._design import design, layouts, levels, precoded
from .._design.constructions import ascending_order, rounded
from .._design.drafts import best_positions
from .._design.layouts import Indices, Layout
from .._design.polarization import Floats, error_probabilities
from .._design.precoding import cost_of, layouts_of, watched_among
from .._design.scrambling import shuffle
from .recipes import Placed, Recipe

Crcs = Sequence[str | int | None]

# Swaps are among so many of the weakest information bits, and of the strongest frozen ones.
_SWAP_REACH = 16
# How far the rule may misjudge a swap, as a share of the failures.
_RULE_DOUBT = 0.03


def fixed_codes(like: Code, crcs: Crcs, list_size: int, means: Floats) -> dict[Code, str]:
    """Return what the fixed rules give for a size and modulation, each with its call."""
    length, payload, modulation = like.length, like.payload, modulation_of(like)
    named = f", modulation={modulation!r}" * (modulation != "bpsk")
    codes = {}
    for crc in crcs:
        for for_list in (32, list_size):
            code = precoded(length, payload, for_list, crc, modulation)
            codes[code] = f"precoded({for_list=}, {crc=}{named})"
        code = design(length, payload, crc, modulation=modulation)
        codes[code] = f"design({crc=}{named or ', interleave=True'})"
        if np.ptp(means) and not levels.has_levels(modulation):
            code = design(length, payload, crc, channel_means=means, interleave=True)
            codes[code] = f"design({crc=}, channel_means=..., interleave=True)"
    return codes


def first_recipes(means: Floats, payload: int, crcs: Crcs, list_size: int) -> Iterator[Recipe]:
    """Yield every rate matching in every order of its bits, and the first order with each CRC."""
    for layout in _rate_matchings(means.size):
        interleaved = dataclasses.replace(layout, sent=layout.sent[shuffle(layout.sent.size)])
        placed = Placed(**vars(interleaved), place_means=means)
        fitting = [crc for crc in crcs if payload + crc_width(crc) <= layout.usable.size]
        yield from (Recipe.by_rule(placed, payload, crc, list_size) for crc in fitting)
        if fitting and np.ptp(means):
            for keys in _orders(placed):
                yield Recipe.by_rule(placed.dealt(keys), payload, fitting[0], list_size)


def _rate_matchings(length: int) -> list[Layout]:
    below = layouts.power_below(length)
    if length == below:
        return layouts_of(length)
    longer = [layouts.extended(length)] * (4 * length <= 5 * below)
    return [*layouts_of(length), layouts.repeated(length), *longer]


def _orders(layout: Placed) -> Iterator[Indices]:
    """Yield keys for the bits sent: rising, bit-reversed, folded and so on, each both ways."""
    size, half = layout.mother_length, layout.mother_length // 2
    rising = np.arange(size)
    folded = np.minimum(rising, size - 1 - rising)
    half_reversed = np.where(rising < half, rising, size + half - 1 - rising)
    for keys in (rising, layouts.bit_reversal(size), folded, half_reversed, rising % half):
        yield keys[layout.sent]
        yield -keys[layout.sent]


def rearranged(recipe: Recipe, rng: np.random.Generator) -> Recipe:
    """Return the recipe with other places for a part of the codeword, and new positions."""
    layout = recipe.layout
    if np.ptp(layout.place_means):
        size = max(layout.mother_length >> int(rng.integers(1, 5)), 1)
        first, second = rng.choice(np.unique(layout.sent // size), 2)
        sent = layout.sent.copy()
        one, other = (_places_of_block(sent, block, size) for block in (first, second))
        count = min(one.size, other.size)
        # Two blocks change places, perhaps with one reversed. A single block is only reversed.
        other = other[::-1] if first == second or rng.integers(2) else other
        sent[one[:count]], sent[other[:count]] = sent[other[:count]], sent[one[:count]]
        layout = dataclasses.replace(layout, sent=sent)
    for_list = max(round(recipe.for_list * 2 ** rng.normal(0, 0.5)), 1)
    payload = recipe.info_positions.size - crc_width(recipe.crc)
    return Recipe.by_rule(layout, payload, recipe.crc, for_list, rng.normal(0, 0.4))


def _places_of_block(sent: Indices, block: int, size: int) -> Indices:
    places = np.flatnonzero(sent // size == block)
    return places[np.argsort(sent[places], kind="stable")]


def swapped(recipe: Recipe, count: int, rng: np.random.Generator) -> list[Recipe]:
    """Return recipes with other parity checks, or with a weak information bit moved.

    The rule knows roughly which swaps may help, so those that it finds least harmful are taken.
    """
    info, frozen = recipe.info_positions, recipe.frozen_positions
    means = recipe.layout.source_means(rng.normal(0, 0.4))
    errors = np.maximum(error_probabilities(means), 1e-200)

    def cost(swap: tuple[int, int]) -> float:
        kept = np.sort(np.append(watched[watched != swap[0]], swap[1]))
        after: Indices = frozen.size - np.searchsorted(frozen, kept)
        after = after + (kept < swap[0]) - (kept <= swap[1])
        guess = cost_of(errors[kept], after + crc_width(recipe.crc), recipe.for_list)
        return float(rounded(guess * rng.lognormal(0, _RULE_DOUBT)))

    watched = watched_among(info, means)
    weak = info[ascending_order(means[info])[:_SWAP_REACH]]
    # Whitening needs position 0 frozen.
    strong = best_positions(frozen[frozen > 0], means, _SWAP_REACH)
    swaps = sorted(itertools.product(weak.tolist(), strong.tolist()), key=cost)[: count * 3 // 4]
    moved = [np.sort(np.where(info == old, new, info)) for old, new in swaps]
    draws = rng.integers(2**30, size=count - len(moved)).tolist()
    return [dataclasses.replace(recipe, info_positions=one) for one in moved] + [
        dataclasses.replace(recipe, draw=draw) for draw in draws
    ]
