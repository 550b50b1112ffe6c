"""Names for curves."""

import collections
from collections.abc import Sequence

from .._code import Code
from .link import PLAIN, Link
from .results import Results

_STANDARDS = {"nr-uci": "NR uplink", "nr-dci": "NR downlink", "nr-bch": "NR broadcast"}


def default_label(code: Code, link: Link, decoder: str) -> str:
    """Return the sizes and the decoder, and whatever else departs from the defaults."""
    parts = [" ".join([str(code), *_traits(code)]), decoder]
    return ", ".join(parts if link == PLAIN else [*parts, str(link)])


def _traits(code: Code) -> list[str]:
    notes = {name: str(value) for name, value in code.notes.items()}
    if "standard" in notes:
        return [_STANDARDS.get(notes["standard"], notes["standard"])]
    if notes.get("construction") == "precoded":
        return [f"precoded for {notes.get('tuned_for')}".replace("a list of ", "L=")]
    names = [] if "tuned_for" in notes else ["rate_matching", "pattern"]
    traits = [notes.get(name) for name in ("construction", *names)]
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
