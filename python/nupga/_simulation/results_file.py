"""The results file, which is JSON."""

import json
import math
import reprlib
from collections.abc import Sequence
from typing import Any

from .._code import Code, files, storage
from .._code.code import to_json
from .._code.storage import FilePath
from .._native_codec import MAX_LIST_SIZE
from .._version import __version__
from .link import PLAIN, Link, channel_name, is_own, link_for
from .own import Absent
from .results import MAX_COUNT, MAX_EBN0_DB, Counts, Point, Results

_FORMAT = "nupga-results"
# Version 2 adds the link and max_risk, and version 3 known gains, the user's functions and HARQ. A
# file gets the lowest version that holds it, so that older releases read it.
_VERSION = 3
LINK_FIELDS = {
    "modulation": str,
    "channel": str,
    "block_symbols": int,
    "k_factor": float,
    "dropouts": float,
}
_MAX_BYTES = 64 << 20
_KIND_NAMES = {
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    str: "text",
    list: "a list",
    dict: "an object",
}


def load_results(path: FilePath) -> Results:
    """Return the results that a simulation saved to path.

    Raises OSError if the file cannot be read, and ValueError, naming the file and the field, if it
    holds no valid results.
    """
    return load_with_probe(path)[0]


def load_with_probe(path: FilePath) -> tuple[Results, list[float]]:
    """Return the results, and what they recorded of the user's functions' behaviour."""
    text = storage.read_text(path, _MAX_BYTES)
    try:
        if "\N{REPLACEMENT CHARACTER}" in text:
            raise ValueError("it is not text in UTF-8 or UTF-16: save it as UTF-8")
        try:
            document = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise ValueError(f"it is not complete JSON ({error})") from None
        return _parse(document), _numbers(document, "probe") if "probe" in document else []
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{path}: {error}") from None


def save_results(results: Results, path: FilePath, probe: Sequence[float] = ()) -> None:
    """Write the results to path. A failed write leaves the old file as it was."""
    version = version_for(results)
    decoder: dict[str, Any] = {"list_size": results.list_size, "adaptive": results.adaptive}
    if version > 1:
        decoder["max_risk"] = results.max_risk
    if results.decoder is not None:
        decoder["own"] = results.decoder
    head = {
        "format": _FORMAT,
        "version": version,
        "nupga_version": __version__,
        "label": results.label,
        "decoder": decoder,
        "seed": results.seed,
        "link": _link_fields(results.link) if version > 1 else None,
        "probe": list(probe) or None,
        "target_fer": results.target_fer,
    }
    points = ",".join(f"\n    {json.dumps(point_fields(point))}" for point in results.points)
    codes = [to_json(code).strip() for code in results.rounds or [results.code]]
    lines = [
        *(f'"{name}": {json.dumps(value)}' for name, value in head.items() if value is not None),
        f'"points": [{points}\n  ]',
        f'"code": {codes[0]}'.replace("\n", "\n  "),
    ]
    if results.rounds:
        lines += [f'"later_rounds": [{", ".join(codes[1:])}]'.replace("\n", "\n  ")]
    storage.write_atomically(path, "{\n  " + ",\n  ".join(lines) + "\n}\n")


def _link_fields(link: Link) -> dict[str, Any]:
    fields = {name: getattr(link, name) for name in LINK_FIELDS}
    if is_own(link):
        fields.update(channel="own", own=channel_name(link))
    if link.gains_db:
        fields["gains_db"] = [None if gain == -math.inf else gain for gain in link.gains_db]
    return fields


def version_for(results: Results) -> int:
    """Return the lowest version of the file that holds the results."""
    link = results.link
    if link.gains_db or is_own(link) or results.decoder is not None or results.rounds:
        return 3
    return 1 if link == PLAIN and results.max_risk is None else 2


def point_fields(point: Point) -> dict[str, float]:
    """Return the counts and rates that a file lists for the point."""
    low, high = point.fer_interval
    rates = {"ber": point.ber, "fer": point.fer, "fer_low": low, "fer_high": high}
    return {
        "ebn0_db": point.ebn0_db,
        **{name: getattr(point, name) for name in Counts._fields if name != "sent_bits"},
        **({"sent_bits": point.sent_bits} if point.sent_bits else {}),
        **{name: float(f"{rate:.6g}") for name, rate in rates.items()},
        "seconds": round(point.seconds, 6),
    }


def _parse(document: Any) -> Results:
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise ValueError(f'its "format" is not "{_FORMAT}", so `nupga simulate` did not write it')
    version = _field(document, "version", int)
    if not 1 <= version <= _VERSION:
        raise ValueError(
            f'"version" is {version}, but this gr-nupga reads up to {_VERSION}: update it'
        )
    code = _parse_code(_field(document, "code", dict), "code")
    later = _field(document, "later_rounds", list) if "later_rounds" in document else None
    rounds = () if later is None else (code, *(_parse_code(c, "later_rounds") for c in later))
    points = {}
    for index, row in enumerate(_field(document, "points", list)):
        try:
            point = _parse_point(row, code.payload, bool(rounds))
            if point.ebn0_db in points:
                raise ValueError(f'"ebn0_db" {point.ebn0_db:g} comes twice')
        except ValueError as error:
            raise ValueError(f'in "points"[{index}]: {error}') from None
        points[point.ebn0_db] = point
    decoder = _field(document, "decoder", dict)
    own = _field(decoder, "own", str) if "own" in decoder else None
    return Results(
        code,
        _number(decoder, "list_size", int, 1 if own is None else 0, MAX_LIST_SIZE),
        _field(decoder, "adaptive", bool),
        _number(document, "seed", int, 0, MAX_COUNT),
        _field(document, "label", str),
        tuple(points[ebn0_db] for ebn0_db in sorted(points)),
        PLAIN if version == 1 else _parse_link(_field(document, "link", dict), (code, *rounds)[-1]),
        None if decoder.get("max_risk") is None else _number(decoder, "max_risk", float, 0, 1),
        own,
        rounds,
        _number(document, "target_fer", float, 0, 1) if "target_fer" in document else None,
    )


def _parse_code(fields: Any, name: str) -> Code:
    try:
        return files.from_json(json.dumps(fields))
    except ValueError as error:
        raise ValueError(f'in "{name}": {error}') from None


def _parse_link(fields: dict[str, Any], code: Code) -> Link:
    try:
        values = {name: _field(fields, name, kind) for name, kind in LINK_FIELDS.items()}
        if values["channel"] == "own":
            values["channel"] = Absent(_field(fields, "own", str))
        if "gains_db" in fields:
            values["gains_db"] = _numbers(fields, "gains_db")
        return link_for(code, Link(**values))
    except (ValueError, TypeError, OverflowError) as error:
        raise ValueError(f'in "link": {error}') from None


def _parse_point(row: Any, payload: int, is_harq: bool) -> Point:
    frames = _number(row, "frames", int, 1, MAX_COUNT)
    wrong = _number(row, "frame_errors", int, 0, frames)
    return Point(
        _number(row, "ebn0_db", float, -MAX_EBN0_DB, MAX_EBN0_DB),
        payload,
        frames,
        wrong,
        # HARQ gives up a frame whose CRC fails, even if its payload is right.
        _number(row, "bit_errors", int, 0 if is_harq else wrong, wrong * payload),
        _number(row, "undetected_errors", int, 0, wrong),
        _number(row, "seconds", float, 0, MAX_COUNT),
        _number(row, "sent_bits", int, frames, MAX_COUNT) if is_harq else 0,
    )


def _numbers(fields: Any, name: str) -> list[float]:
    """Return a list of numbers, in which null stands for minus infinity."""
    values = _field(fields, name, list)
    return [-math.inf if one is None else float(_field({name: one}, name, float)) for one in values]


def _number(fields: Any, name: str, kind: type, least: int, most: int) -> Any:
    value = _field(fields, name, kind)
    if not least <= value <= most:
        raise ValueError(f'"{name}" is {reprlib.repr(value)}, but must be from {least} to {most}')
    return kind(value)


def _field(fields: Any, name: str, kind: type) -> Any:
    if not isinstance(fields, dict) or name not in fields:
        raise ValueError(f'"{name}" is missing')
    value = fields[name]
    # JSON has one kind of number, and tools that rewrite it turn 2.0 into 2, or 1000000 into 1e6.
    if (kind, type(value)) == (float, int):
        return value
    if (kind, type(value)) == (int, float) and value.is_integer():
        return int(value)
    if type(value) is not kind:
        raise ValueError(f'"{name}" is {reprlib.repr(value)}, but must be {_KIND_NAMES[kind]}')
    return value
