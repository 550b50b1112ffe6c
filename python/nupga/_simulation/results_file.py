"""The results file, which is JSON, and its export as CSV."""

import csv
import errno
import io
import json
import math
import os
import re
import reprlib
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._code import Code, files, storage
from .._code.code import to_json
from .._code.storage import FilePath
from .._native_codec import MAX_LIST_SIZE
from .._version import __version__
from .link import PLAIN, Link, channel_name, is_binary, is_own, link_for
from .own import Absent
from .results import MAX_COUNT, MAX_EBN0_DB, Counts, Point, Results, decoder_name

_FORMAT = "nupga-results"
# Version 2 adds the link and max_risk, and version 3 known gains, the user's functions and HARQ. A
# file gets the lowest version that holds it, so that older releases read it.
_VERSION = 3
_LINK_FIELDS = {
    "modulation": str,
    "channel": str,
    "block_symbols": int,
    "k_factor": float,
    "dropouts": float,
}
_KINDS_BY_SUFFIX = {
    ".json": "JSON",
    ".csv": "CSV",
    **dict.fromkeys((".png", ".svg", ".pdf", ".eps", ".jpg"), "a figure"),
    **dict.fromkeys((".tsv", ".xls", ".xlsx", ".mat", ".npy", ".npz", ".h5", ".pkl"), ""),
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
# What a spreadsheet would take for a formula, or else for a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"\s*[=+\-@].*|[\t\r].*|true|false"
    r"|(?:[\W\det]|[ap]m|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*(?![a-z]))+",
    re.IGNORECASE | re.DOTALL,
)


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
    version = _version_for(results)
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
    points = ",".join(f"\n    {json.dumps(_row(point))}" for point in results.points)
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
    fields = {name: getattr(link, name) for name in _LINK_FIELDS}
    if is_own(link):
        fields.update(channel="own", own=channel_name(link))
    if link.gains_db:
        fields["gains_db"] = [None if gain == -math.inf else gain for gain in link.gains_db]
    return fields


def save_csv(runs: Sequence[Results], path: FilePath) -> None:
    """Write a row for each point of each run, with the columns that its file's version has."""
    version = max(map(_version_for, runs))
    columns = ["label", "length", "payload", "crc", "list_size", "adaptive", "seed"]
    columns += _row(Point(0.0, 1))
    columns += [*_LINK_FIELDS, "esn0_db", "probability", "max_risk"] if version > 1 else []
    columns += ["gains_db", "decoder", "rounds", "throughput"] if version > 2 else []
    rows = (row for run in runs for row in _csv_rows(run))
    write_csv(path, columns, ([row[name] for name in columns] for row in rows))


def _csv_rows(run: Results) -> Iterator[dict[str, Any]]:
    code, link = run.code, run.link
    common = vars(run) | vars(link) | {"length": code.length, "payload": code.payload}
    common.update(
        label=as_text(run.label),
        crc=code.crc or "none",
        adaptive=int(run.adaptive),
        channel=as_text(channel_name(link)),
        decoder=as_text(decoder_name(run)),
        gains_db=f"[{' '.join(f'{gain:g}' for gain in link.gains_db)}]" if link.gains_db else "",
        rounds=f"[{' '.join(str(one.length) for one in run.rounds)}]" if run.rounds else "",
    )
    derived = zip(run.points, run.sweep("esn0"), run.sweep(), run.throughput(), strict=True)
    for point, esn0_db, usual, throughput in derived:
        yield {
            **common,
            **_row(point),
            "esn0_db": round(esn0_db, 4),
            "probability": f"{usual:.4g}" if is_binary(link) else "",
            "throughput": f"{throughput:.6g}",
        }


def as_text(cell: str) -> str:
    """Return the text in a form that no spreadsheet converts or runs."""
    return f"'{cell}" if _NOT_TEXT.fullmatch(cell) else cell


def write_csv(path: FilePath, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write a table. A failed write leaves the old file as it was."""
    text = io.StringIO()
    csv.writer(text).writerows([columns, *rows])
    # Excel reads UTF-8 only after a byte-order mark, which other readers are better without.
    storage.write_atomically(
        path, ("" if text.getvalue().isascii() else "\ufeff") + text.getvalue()
    )


def _version_for(results: Results) -> int:
    link = results.link
    if link.gains_db or is_own(link) or results.decoder is not None or results.rounds:
        return 3
    return 1 if link == PLAIN and results.max_risk is None else 2


def check_suffix(name: str, path: FilePath, kind: str, cures: Mapping[str, str]) -> None:
    """Refuse a path that promises another kind of file. cures says how to get those kinds."""
    promised = _KINDS_BY_SUFFIX.get(Path(path).suffix.lower(), kind)
    if promised != kind:
        other_way = f", and {cures[promised]} for {promised}" if promised in cures else ""
        raise ValueError(
            f"{name} is {path}, but it is written as {kind}: use"
            f" {Path(path).with_suffix(f'.{kind.lower()}')}{other_way}"
        )


def check_writable(path: FilePath) -> None:
    """Raise the OSError now that writing a regular file at path would raise after a long run."""
    target = Path(os.path.realpath(Path(path).expanduser()))
    try:
        if target.exists() and not target.is_file():
            raise OSError(errno.EINVAL, "it is not a regular file")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        with tempfile.TemporaryFile(buffering=0, dir=target.parent) as trial:
            trial.write(bytes(4096))
    except OSError as error:
        raise OSError(error.errno, f"cannot write there: {error.strerror}", str(path)) from None


def _row(point: Point) -> dict[str, float]:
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
        values = {name: _field(fields, name, kind) for name, kind in _LINK_FIELDS.items()}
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
