"""A candidate as its choices: what is sent where, which bits carry information, and precoding."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass, field

import numpy as np

from .._code import Code, crc_width
from .._design.drafts import best_positions, extend
from .._design.layouts import Indices, Layout
from .._design.polarization import Floats
from .._design.precoding import PARITY_CHECKS, profile_of, watched_among


@dataclass(frozen=True)
class Placed(Layout):
    """A layout whose frame has places of these LLR means, at an Es/N0 of 0 dB."""

    place_means: Floats = field(default_factory=lambda: np.zeros(0))

    def mother_means(self, frame_means: Floats) -> Floats:
        return super().mother_means(frame_means / 4 * self.place_means)

    def dealt(self, keys: Floats | Indices) -> Placed:
        """Return the layout in which the bit sent with the lowest key has the worst place."""
        sent = np.empty_like(self.sent)
        sent[self.places_by_rank] = self.sent[np.argsort(keys, kind="stable")]
        return dataclasses.replace(self, sent=sent)

    @property
    def places_by_rank(self) -> Indices:
        """The places of the code bits, the worst first."""
        return np.argsort(self.place_means[: self.sent.size], kind="stable")


@dataclass(frozen=True, eq=False)
class Recipe:
    """draw numbers the pseudo-random choices of the parity checks' sources."""

    layout: Placed
    crc: str | int | None
    info_positions: Indices
    for_list: int
    draw: int = 0

    @classmethod
    def by_rule(
        cls, layout: Placed, payload: int, crc: str | int | None, for_list: int, shift_db: float = 0
    ) -> Recipe:
        """Let precoded()'s rule choose the positions, for a link that is better by shift_db."""
        width = crc_width(crc)
        profile = profile_of(layout, shift_db, payload + width, width, for_list)
        return cls(layout, crc, profile.info_positions, for_list)

    @property
    def frozen_positions(self) -> Indices:
        """The frozen positions that might carry information."""
        return np.setdiff1d(self.layout.usable, self.info_positions)

    def code(self) -> Code:
        """Return the code, not yet whitened."""
        layout, info = self.layout, self.info_positions
        means = layout.source_means(0)
        helped, _ = extend(means[info], layout.place_means[layout.sent.size :])
        watched, frozen = watched_among(info, means), self.frozen_positions
        checks = best_positions(frozen[frozen > watched[0]], means, PARITY_CHECKS)
        taken = _coins(checks, watched, self.draw) & (watched < checks[:, None])
        return Code(
            mother_length=layout.mother_length,
            info_positions=info,
            crc=self.crc,
            sent_positions=layout.sent,
            shortened_positions=layout.shortened,
            extension_positions=info[helped],
            parity_checks={
                check: watched[row] for check, row in zip(checks.tolist(), taken, strict=True)
            },
            notes=layout.notes,
        )


def _coins(checks: Indices, sources: Indices, draw: int) -> np.typing.NDArray[np.bool_]:
    """Toss a coin for each pair. It depends on that pair alone, so a swap changes little else."""
    mixed = (checks[:, None] << 16 | sources | draw << 32).astype(np.uint64)
    for factor in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 0x9E3779B97F4A7C15):
        mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(factor)
    return np.asarray(mixed >> np.uint64(63) == 1)
