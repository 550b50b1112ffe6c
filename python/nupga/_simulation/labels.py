"""Names for curves."""

import collections
from collections.abc import Sequence

from .._code import Code
from .link import PLAIN
from .results import Results, decoder_name

_STANDARDS = {"nr-uci": "NR uplink", "nr-dci": "NR downlink", "nr-bch": "NR broadcast"}


def default_label(run: Results) -> str:
    """Return the sizes and the decoder, and whatever else departs from the defaults."""
    parts = [" ".join([str(run.code), *_traits(run.code)]), decoder_name(run)]
    if run.rounds:
        lengths = "/".join(str(code.length) for code in run.rounds)
        parts[0] = f"({lengths},{run.code.payload}) {harq_scheme(run.rounds)}"
    return ", ".join(parts if run.link == PLAIN else [*parts, str(run.link)])


def harq_scheme(rounds: Sequence[Code]) -> str:
    """Return what the rounds after the first send: new bits, old ones, or the frame again."""
    first, last = rounds[0], rounds[-1]
    if first == last:
        return "retransmission"
    return "repetition" if len({*last.sent_positions}) <= first.length else "incremental"


def _traits(code: Code) -> list[str]:
    notes = {name: str(value) for name, value in code.notes.items()}
    if "standard" in notes:
        return [_STANDARDS.get(notes["standard"], notes["standard"])]
    if notes.get("construction") == "optimized":
        return ["optimized"]
    if notes.get("construction") == "precoded":
        return [f"precoded for {notes.get('tuned_for')}".replace("a list of ", "L=")]
    names = [] if "tuned_for" in notes else ["rate_matching", "pattern"]
    traits = [notes.get(name) for name in ("construction", *names)]
    traits += ["for unequal means" if notes.get("channel_means") == "unequal" else None]
    traits += ["interleaved" if "interleaved" in notes else None]
    traits += ["systematic" if code.systematic else None]
    return [trait for trait in traits if trait and trait not in ("nupga", "none", "last")]


def distinct_labels(runs: Sequence[Results]) -> list[str]:
    """Return the labels, with the start of the fingerprint where different codes share one."""
    codes = collections.defaultdict(set)
    for run in runs:
        codes[run.label].add(run.code)
    return [
        f"{run.label} [{run.code.fingerprint[:6]}]" if len(codes[run.label]) > 1 else run.label
        for run in runs
    ]
