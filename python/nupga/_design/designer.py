"""design(), from a user's wishes to a Code."""

import functools
import os
from collections.abc import Callable, Collection

import numpy as np
from numpy.typing import ArrayLike

from .._code import Code, crc_width
from .._code.arguments import choice, flag, position_array
from .._code.code import Note, Positions
from .._native_codec import MAX_LENGTH
from . import imported, layouts, levels, options
from .constructions import CONSTRUCTIONS, Construction, ascending_order, rounded
from .default import list_draft
from .drafts import Draft, draft
from .layouts import Indices, Layout
from .polarization import Floats, channel_mean, checked_means, gaussian_means
from .scrambling import whitened
from .waterfall import matched_esn0_db, rough_esn0_db

RATE_MATCHINGS = ("auto", "shorten", "extend", "puncture", "repeat")
PATTERNS = ("last", "bit-reversed", "pd")
_MATCHED_FER = 0.01


def design(
    length: int,
    payload: int,
    crc: str | int | None = "crc11",
    rate_matching: str = "auto",
    pattern: str | Positions = "last",
    construction: str | Positions | os.PathLike[str] = "nupga",
    design_esn0_db: float | None = None,
    systematic: bool = False,
    *,
    channel_means: ArrayLike | None = None,
    interleave: bool = False,
    modulation: str | None = None,
) -> Code:
    """Return a polar code that sends payload bits in a frame of length bits.

    Equal arguments give the same code on every machine and in every release. With a CRC and
    the other choices left open, the code is tuned for list decoding.

    crc: a name such as "crc11", a polynomial with its leading term, or None.
    rate_matching: "shorten", "extend", "puncture", "repeat", or "auto" for the best of them.
    pattern: what to shorten: "last", "bit-reversed", "pd", or the positions. Any but "last"
        makes "auto" shorten.
    construction: "nupga", or a baseline: "ga", "bhattacharyya", "pw", "nr", "nupga-product".
        Or your own, as a list or a file: a reliability order, or a mask with 1 for frozen.
    design_esn0_db: the Es/N0 to design for. None matches the code's own waterfall.
    systematic: whether payload and CRC appear among the code bits.
    channel_means: for unequal channels, in place of design_esn0_db: the mean LLR magnitude
        (4 Es/N0) of each of the length bits.
    interleave: whether to shuffle and whiten the frame, as fading and any real radio need.
    modulation: "bpsk", "qpsk", "16qam", "64qam" or "256qam", to design for its bit levels as
        modulate() maps them. It implies interleave, and design_esn0_db is then a symbol's.
    """
    length = options.frame_length("length", length)
    rate_matching = choice("rate_matching", rate_matching, RATE_MATCHINGS)
    own = imported.own_construction(construction)
    construction = own.name if own else choice("construction", construction, CONSTRUCTIONS)
    systematic = flag("systematic", systematic)
    info_count = options.info_count(length, payload, crc, rate_matching)
    if design_esn0_db is not None:
        design_esn0_db = options.decibels("design_esn0_db", design_esn0_db)
    shortening = _pattern(length, pattern)
    if not (isinstance(shortening, str) and shortening == "last"):
        if rate_matching not in ("auto", "shorten"):
            raise ValueError(
                f"pattern says what to shorten, but rate_matching is {rate_matching!r}: leave"
                " pattern out, or use 'shorten'"
            )
        rate_matching = "shorten"
    notes: dict[str, Note] = {"construction": construction}
    interleave = flag("interleave", interleave)
    if modulation is not None:
        modulation = notes["modulation"] = options.modulation_for(length, modulation)
        if channel_means is not None and levels.has_levels(modulation):
            raise ValueError(
                "channel_means and modulation both describe the bits' levels: give one"
            )
    elif interleave:
        modulation = "bpsk"
    if modulation and systematic:
        raise ValueError(
            "systematic is set, but interleave and modulation whiten the frame, which a systematic"
            " code does not allow: leave systematic out"
        )
    arranged = functools.partial(levels.arranged_for, modulation, info_count)
    finish = functools.partial(_finish, crc=crc, systematic=systematic, modulation=modulation)

    channel_is_open = design_esn0_db is None and channel_means is None
    if channel_is_open and crc_width(crc) and (rate_matching, construction) == ("auto", "nupga"):
        best, esn0_db = list_draft(length, info_count, arranged)
        notes["design_esn0_db"] = levels.symbol_esn0_db(modulation, esn0_db)
        return finish(best, notes | {"tuned_for": "list decoding"})

    layouts_for = _layout_maker(length, info_count, rate_matching, shortening)
    if channel_means is not None:
        frame_means = _frame_means(length, channel_means, design_esn0_db)
        notes["channel_means"] = "unequal" if len(set(frame_means)) > 1 else "equal"
    else:
        if design_esn0_db is None:
            esn0_db = _matched(length, info_count, layouts_for)
            design_esn0_db = levels.symbol_esn0_db(modulation, esn0_db)
        else:
            esn0_db = levels.bpsk_esn0_db(modulation, design_esn0_db)
        frame_means = np.full(length, channel_mean(esn0_db))
        notes["design_esn0_db"] = design_esn0_db
    candidates = list(map(arranged, layouts_for(frame_means)))
    if own:
        best = _best(own.fitting(candidates, info_count), info_count, frame_means, own.scores)
    else:
        best = _best(candidates, info_count, frame_means, CONSTRUCTIONS[construction])
    return finish(best, notes)


def _pattern(length: int, pattern: str | Positions) -> str | Indices:
    if isinstance(pattern, str) or not isinstance(pattern, Collection):
        return choice("pattern", pattern, PATTERNS)
    positions = position_array("pattern", pattern)
    size = length + positions.size
    if size != layouts.power_above(size) or size > MAX_LENGTH:
        raise ValueError(
            f"pattern has {positions.size} positions: shortening to length {length} takes"
            f" {layouts.power_above(length) - length}"
        )
    return options.distinct_positions("pattern", positions, size)


def _frame_means(length: int, channel_means: ArrayLike, design_esn0_db: float | None) -> Floats:
    if design_esn0_db is not None:
        raise ValueError("channel_means and design_esn0_db both describe the channel: give one")
    means = checked_means(channel_means)
    if means.size != length:
        raise ValueError(
            f"channel_means has {means.size} entries: give one for each of the {length} bits sent"
        )
    return means


def _layout_maker(
    length: int, info_count: int, rate_matching: str, pattern: str | Indices
) -> Callable[[Floats], list[Layout]]:
    """Return a function from the frame's LLR means, on which "pd" depends, to the candidates."""
    if not isinstance(pattern, str):
        fixed = [layouts.shortened(length, "custom", pattern)]
    elif length == layouts.power_above(length):
        fixed = [layouts.unmatched(length)]
    elif pattern == "pd":
        return functools.partial(_most_reliable_shortened, length)
    elif pattern == "bit-reversed":
        fixed = [layouts.shortened_bit_reversed(length)]
    elif rate_matching == "auto":
        # Repeating is left out: a punctured code with its first half frozen is a repeated one.
        fixed = [layouts.shortened_last(length), layouts.punctured(length)]
        fixed += [layouts.shortened_bit_reversed(length)]
        below = layouts.power_below(length)
        if info_count <= below and 4 * length <= 5 * below:
            fixed += [layouts.extended(length)]
    else:
        makers: dict[str, Callable[[int], Layout]] = {
            "shorten": layouts.shortened_last,
            "extend": layouts.extended,
            "puncture": layouts.punctured,
            "repeat": layouts.repeated,
        }
        fixed = [makers[rate_matching](length)]
    return lambda _: fixed


def _most_reliable_shortened(length: int, frame_means: Floats) -> list[Layout]:
    means = gaussian_means(np.full(layouts.power_above(length), frame_means.mean()))
    return [layouts.shortened(length, "pd", ascending_order(means)[length:])]


def _matched(length: int, info_count: int, layouts_for: Callable[[Floats], list[Layout]]) -> float:
    """Return the waterfall of the first candidate, which is near that of any that can win."""

    def draft_at(esn0_db: float) -> Draft:
        frame_means = np.full(length, channel_mean(esn0_db))
        return draft(layouts_for(frame_means)[0], info_count, frame_means, gaussian_means)

    return matched_esn0_db(draft_at, rough_esn0_db(length, info_count), _MATCHED_FER)


def _best(
    candidates: list[Layout], info_count: int, frame_means: Floats, construction: Construction
) -> Draft:
    drafts = [draft(layout, info_count, frame_means, construction) for layout in candidates]
    # The weakest mean decides where the error rates underflow.
    best = min(drafts, key=lambda d: (rounded(d.expected_errors), -rounded(d.info_means.min())))
    erased = np.count_nonzero(best.info_means == 0)
    if erased:
        raise ValueError(
            f"the zeros in channel_means erase {erased} of the {info_count} bits of payload and"
            " CRC: use a smaller payload"
        )
    return best


def _finish(
    best: Draft,
    notes: dict[str, Note],
    crc: str | int | None,
    systematic: bool,
    modulation: str | None,
) -> Code:
    layout = best.layout
    code = Code(
        mother_length=layout.mother_length,
        info_positions=best.info_positions,
        crc=crc,
        sent_positions=layout.sent,
        shortened_positions=layout.shortened,
        extension_positions=best.extension_positions,
        systematic=systematic,
        notes=layout.notes | notes,
    )
    return whitened(code) if modulation else code
