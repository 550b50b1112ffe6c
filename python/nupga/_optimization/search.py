"""The course of a search: fixed rules, first recipes, small changes, and a check on fresh noise."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._code import Code, crc_width
from .._design.polarization import Floats
from .._design.scrambling import whitened
from .._simulation.link import Link
from .._simulation.workers import Workers
from . import candidates
from .judge import Judge, Needed
from .recipes import Recipe

# At an effort of 1, the frames that all races take, times the work of decoding one.
_WORK = 5e10
# Shares of those frames; the changes get the rest. The last check comes on top.
_FIXED_SHARE, _FIRST_SHARE, _CHECK_SHARE = 0.03, 0.06, 0.025
# The share of the time that is gone when the last check starts.
_RACES_TIME = 0.9
_GENERATIONS, _NEIGHBOURS = 16, 15
# Races are held at this multiple of the FER. The same codes win there, and errors cost less.
_RACE_FERS = 2.5
_ROUGH_ERRORS, _MOST_ERRORS = 150, 5000
# Where to look at the link if the first code never reaches the FER on it.
_STRONG_EBN0_DB = 15.0


class Search:
    """best is at all times the code to give to the user."""

    def __init__(
        self,
        first: Code,
        link: Link,
        list_size: int,
        crcs: candidates.Crcs,
        fer: float,
        effort: float,
        seed: int,
    ) -> None:
        self.best = self._first = first
        self._link, self._list_size, self._fer, self._seed = link, list_size, fer, seed
        self._crcs = [crc for crc in crcs if first.payload + crc_width(crc) <= first.length]
        self._effort = effort
        # Long codes get more time, but not in proportion.
        bits = min(first.length, math.sqrt(512 * first.length))
        self._frames = effort * _WORK / ((bits + 8) * (list_size + 16))
        self._spent = 0.0
        self._rng = np.random.default_rng(seed)

    def run(self, workers: Workers, show: Callable[[float], object]) -> None:
        """show is called with the share of the work that is done."""
        self._show = show
        self._judge = Judge(self._first, self._link, self._list_size, self._seed, workers)
        means = self._look_at_link(self._first)
        rules = candidates.fixed_codes(self._first, self._crcs, self._list_size, means)
        fixed = self.best = list(rules)[self._race(rules, _FIXED_SHARE)]

        recipe = self._best_first_recipe(means)
        if np.ptp(means):
            # The first winner may need so much less signal that the places look different.
            recipe = self._best_first_recipe(self._look_at_link(recipe.code()))
        self._improve(recipe)
        self._check(fixed, rules[fixed])

    def _look_at_link(self, code: Code) -> Floats:
        """Let the races take place where the code has the FER, and return the places' means."""
        needed = self._judge.needed(
            code, min(_RACE_FERS * self._fer, 0.5), self._errors(_ROUGH_ERRORS)
        )
        return self._judge.go_to(needed.ebn0_db if needed else _STRONG_EBN0_DB)

    def _errors(self, most: float) -> int:
        """Return how many errors a measurement can afford."""
        return round(max(min(_CHECK_SHARE * self._frames * self._fer, most), 50))

    def _race(self, codes: Iterable[Code], share: float) -> int:
        winner = self._judge.race(list(codes), share * self._frames)
        self._spent += share
        self._show(min(self._spent, 1) * _RACES_TIME)
        return winner

    def _best_of(self, recipes: list[Recipe], share: float) -> Recipe:
        distinct: dict[Code, Recipe] = {}
        for recipe in recipes:
            distinct.setdefault(recipe.code(), recipe)
        code, recipe = list(distinct.items())[self._race(distinct, share)]
        notes = {"construction": "optimized"}
        if len(set(self._link.gains_db or ())) > 1:
            notes["channel_means"] = "unequal"
        self.best = self._noted(whitened(code), **notes)
        return recipe

    def _best_first_recipe(self, means: Floats) -> Recipe:
        recipes = candidates.first_recipes(means, self._first.payload, self._crcs, self._list_size)
        return self._best_of(list(recipes), _FIRST_SHARE)

    def _improve(self, recipe: Recipe) -> None:
        generations = math.ceil(_GENERATIONS * self._effort**0.5)
        share = (1 - self._spent) / generations
        # A rearrangement chooses all positions anew, and so comes before the swaps.
        rearranging = generations // 2 if np.ptp(recipe.layout.place_means) else 1
        for generation in range(generations):
            if generation < rearranging:
                changed = [candidates.rearranged(recipe, self._rng) for _ in range(_NEIGHBOURS)]
            else:
                changed = candidates.swapped(recipe, _NEIGHBOURS, self._rng)
            recipe = self._best_of([recipe, *changed], share)

    def _check(self, fixed: Code, rule: str) -> None:
        """Measure both codes as simulate() would, and keep the better."""
        errors = self._errors(_MOST_ERRORS * self._effort)
        found, old = (self._judge.needed(code, self._fer, errors) for code in (self.best, fixed))
        if old and not (found and found.ebn0_db < old.ebn0_db):
            self.best = self._noted(fixed, **_measured(old, old), gain_over=rule)
        elif found:
            self.best = self._noted(self.best, **_measured(found, old), gain_over=rule)
        else:
            raise ValueError(
                f"no code {self._first.length, self._first.payload} reaches a FER of {self._fer:g}"
                f" on the link {self._link} at any SNR: use a smaller payload or a higher"
                " target_fer, and check that the link's LLRs are positive for a 1"
            )

    def _noted(self, code: Code, **more: Any) -> Code:
        arguments = code._arguments()
        goal = f"{self._link}; a list of {self._list_size}; FER {self._fer:g}"
        arguments["notes"] |= {"modulation": self._link.modulation, "optimized_for": goal, **more}
        return Code(**arguments)


def _measured(needed: Needed, old: Needed | None) -> dict[str, float]:
    """A fixed rule that never reaches the FER leaves no gain to state."""
    notes = {"ebn0_db": round(needed.ebn0_db, 2)}
    if old:
        notes["gain_db"] = round(old.ebn0_db - needed.ebn0_db, 2)
        notes["gain_margin_db"] = math.ceil(100 * math.hypot(old.margin_db, needed.margin_db)) / 100
    return notes
