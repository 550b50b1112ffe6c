"""harq_codes(). docs/reference/code-rules.md states the rule, which never changes.

Positions are counted back from the end of the mother code, as depths: they then stay the same when
a round doubles the mother code. A code bit depends only on source bits of no greater depth, so a
round that reaches deeper cannot change what was sent.
"""

import itertools
import reprlib
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .._code import Code
from .._code.arguments import choice
from .._native_codec import MAX_LENGTH
from . import layouts, options
from .constructions import ascending_order, rounded
from .default import Ranking, list_waterfall_db
from .designer import design
from .layouts import Indices, Layout
from .polarization import error_probabilities
from .scrambling import draws, inverted, shuffle, whitened

SCHEMES = ("incremental", "repeat")
MAX_ROUNDS = 16


class _Round(NamedTuple):
    """A layout, the depth of each message bit in it, and the errors that SC would make."""

    layout: Layout
    depths: Indices
    expected_errors: float


def harq_codes(
    lengths: Iterable[int],
    payload: int,
    crc: str | int | None = "crc11",
    scheme: str = "incremental",
) -> list[Code]:
    """Return a code for each total length, whose frames start with the frames of the one before.

    Encode once with the last code, send its frame piece by piece, and decode what has come so far
    with the code of that length. Equal arguments give the same codes in every release.

    scheme: "incremental" sends new code bits, and "repeat" the first frame's bits again. Only
        "repeat" can be relied on to recover from a first round that is lost entirely.
    """
    totals = _checked_lengths(lengths)
    info_count = options.info_count(totals[0], payload, crc, "auto")
    if choice("scheme", scheme, SCHEMES) == "repeat":
        return _repeating(totals, payload, crc)
    return list(_codes(_best_rounds(totals, info_count), crc))


def _checked_lengths(lengths: Any) -> list[int]:
    given = list(itertools.islice(lengths, MAX_ROUNDS + 1)) if np.iterable(lengths) else []
    totals = [options.frame_length("an entry of lengths", length) for length in given]
    if not 1 <= len(totals) <= MAX_ROUNDS or totals != sorted(set(totals)):
        raise ValueError(
            f"lengths is {reprlib.repr(lengths)}: use 1 to {MAX_ROUNDS} rising totals, such as"
            " [256, 384, 512]"
        )
    return totals


def _repeating(totals: list[int], payload: int, crc: str | int | None) -> list[Code]:
    first = design(totals[0], payload, crc, interleave=True)
    if first.extension_positions.size:
        # Extension bits must end a frame, so nothing could follow them.
        first = design(totals[0], payload, crc, "shorten", interleave=True)
    arguments = first._arguments()
    arguments["notes"]["construction"] = "HARQ by repetition"
    codes = []
    for total in totals:
        arguments["sent_positions"] = np.resize(first.sent_positions, total)
        codes.append(Code(**arguments))
    return codes


def _best_rounds(totals: list[int], info_count: int) -> list[_Round]:
    """Try each way of shortening, and take the one whose worst round, above all, is best.

    Each round is judged where a code of its own length makes a set number of errors with SC.
    """
    targets = [
        min(
            list_waterfall_db(make(total), info_count)
            for make in (layouts.shortened_last, layouts.punctured)
        )
        for total in totals
    ]
    families = [
        list(_rounds(depths, totals, targets, info_count)) for depths in _usable_depths(totals)
    ]
    # The logarithm of the errors is nearly linear in dB.
    logs = np.log([[one.expected_errors + 1e-300 for one in family] for family in families])
    return families[int(np.argmin(rounded(np.exp((logs.max(axis=1) + logs.mean(axis=1) / 4) / 2))))]


def _usable_depths(totals: list[int]) -> Iterator[Indices]:
    """Yield the depths that are not shortened, in the order in which they are sent."""
    period = layouts.power_above(totals[0])
    everything = np.arange(min(4 * layouts.power_above(totals[-1]), MAX_LENGTH))
    steps = 32 if totals[-1] <= 4096 else 4
    counts = {step * period // steps for step in range(steps)}
    for count in sorted(counts | {layouts.power_above(total) - total for total in totals}):
        ways = [everything[count:]]
        sizes = [size for size in (period, 2 * period) if 0 < count < size / 2]
        ways += [everything[everything % size >= count] for size in sizes]
        yield from (depths for depths in ways if depths.size >= totals[-1])


def _rounds(
    usable: Indices, totals: list[int], targets: list[float], info_count: int
) -> Iterator[_Round]:
    """Let the message's weakest bits move to any better positions that a round opens."""
    depths = np.arange(0)
    for start, total, esn0_db in zip([0, *totals], totals, targets, strict=False):
        new = usable[start:total]
        last = max(layouts.power_above(int(new[-1]) + 1), 2) - 1
        shortened = np.flatnonzero(np.bincount(usable, minlength=last + 1)[: last + 1] == 0)
        layout = Layout("incremental", last + 1, last - usable[:total], last - shortened[::-1])
        # A shortened position that no bit sent depends on has no score.
        with np.errstate(invalid="ignore"):
            scores = Ranking(layout, info_count, esn0_db).scores
        open_depths = np.sort(np.concatenate([depths, new]))[::-1]
        best = open_depths[ascending_order(scores[last - open_depths])[-info_count:]]
        if depths.size:
            depths = depths.copy()
            depths[~np.isin(depths, best)] = np.sort(best[best >= new[0]])[::-1]
        else:
            depths = np.sort(best)[::-1]
        errors = error_probabilities(layout.source_means(esn0_db)[last - depths])
        yield _Round(layout, depths, float(errors.sum()))


def _codes(rounds: list[_Round], crc: str | int | None) -> Iterator[Code]:
    ones, mask, order = np.arange(0), 0, np.arange(0)
    whitening = draws(rounds[-1].layout.mother_length) >> 31
    for number, (layout, depths, _) in enumerate(rounds):
        last = layout.mother_length - 1
        new = last - layout.sent[order.size :]
        order = np.concatenate([order, new[shuffle(new.size)]])
        # A position that a bit has left repeats it.
        copies = {
            last - int(old): [last - int(now)]
            for earlier in rounds[:number]
            for old, now in zip(earlier.depths, depths, strict=True)
            if old != now
        }
        code = Code(
            mother_length=layout.mother_length,
            info_positions=last - depths,
            interleaver=np.argsort(last - depths),
            crc=crc,
            sent_positions=last - order,
            shortened_positions=layout.shortened,
            parity_checks=copies,
            notes={"rate_matching": "incremental", "construction": "HARQ", "round": number + 1},
        )
        if number == 0:
            first = whitened(code)
            ones = np.intersect1d(last - first.frozen_ones, new)
            mask = first.crc_mask
        else:
            ones = np.concatenate([ones, np.setdiff1d(new[whitening[new] == 1], depths)])
        yield inverted(code, last - ones, mask)
