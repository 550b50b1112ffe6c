"""The results file, which is JSON, and its export as CSV."""

import csv
import dataclasses
import errno
import io
import json
import os
import re
import reprlib
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .._code import Code, files, storage
from .._code.code import to_json
from .._code.storage import FilePath
from .._native_codec import MAX_LIST_SIZE
from .._version import __version__
from .link import PLAIN, Link, is_binary, link_for
from .results import MAX_COUNT, MAX_EBN0_DB, Counts, Point, Results

_FORMAT = "nupga-results"
# Version 2 adds the link and max_risk. Files that need neither stay readable by every release.
_VERSION = 2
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
    text = storage.read_text(path, _MAX_BYTES)
    try:
        if "\N{REPLACEMENT CHARACTER}" in text:
            raise ValueError("it is not text in UTF-8 or UTF-16: save it as UTF-8")
        try:
            document = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise ValueError(f"it is not complete JSON ({error})") from None
        return _parse(document)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def save_results(results: Results, path: FilePath) -> None:
    """Write the results to path. A failed write leaves the old file as it was."""
    decoder: dict[str, Any] = {"list_size": results.list_size, "adaptive": results.adaptive}
    head = {
        "format": _FORMAT,
        "version": 1 if _is_plain(results) else _VERSION,
        "nupga_version": __version__,
        "label": results.label,
        "decoder": decoder,
        "seed": results.seed,
    }
    if not _is_plain(results):
        decoder["max_risk"] = results.max_risk
        head["link"] = dataclasses.asdict(results.link)
    points = ",".join(f"\n    {json.dumps(_row(point))}" for point in results.points)
    lines = [
        *(f'"{name}": {json.dumps(value)}' for name, value in head.items()),
        f'"points": [{points}\n  ]',
        '"code": ' + to_json(results.code).strip().replace("\n", "\n  "),
    ]
    storage.write_atomically(path, "{\n  " + ",\n  ".join(lines) + "\n}\n")


def save_csv(runs: Sequence[Results], path: FilePath) -> None:
    """Write a row for each point of each run. The link has columns unless all are plain."""
    text = io.StringIO()
    writer = csv.writer(text)
    columns = ["label", "length", "payload", "crc", "list_size", "adaptive", "seed"]
    columns += _row(Point(0.0, 1))
    if not all(map(_is_plain, runs)):
        columns += [*vars(PLAIN), "esn0_db", "probability", "max_risk"]
    writer.writerow(columns)
    for run in runs:
        label = f"'{run.label}" if _NOT_TEXT.fullmatch(run.label) else run.label
        code = run.code
        settings = code.length, code.payload, code.crc or "none", run.list_size, int(run.adaptive)
        for point, esn0_db, usual in zip(run.points, run.sweep("esn0"), run.sweep(), strict=True):
            row = [label, *settings, run.seed, *_row(point).values(), *vars(run.link).values()]
            row += [round(esn0_db, 4), f"{usual:.4g}" if is_binary(run.link) else ""]
            row += [run.max_risk]
            writer.writerow(row[: len(columns)])
    # Excel reads UTF-8 only after a byte-order mark, which other readers are better without.
    storage.write_atomically(
        path, ("" if text.getvalue().isascii() else "\ufeff") + text.getvalue()
    )


def _is_plain(results: Results) -> bool:
    return results.link == PLAIN and results.max_risk is None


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
        **{name: getattr(point, name) for name in Counts._fields},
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
    code_text = json.dumps(_field(document, "code", dict))
    try:
        code = files.from_json(code_text)
    except ValueError as error:
        raise ValueError(f'in "code": {error}') from None
    points = {}
    for index, row in enumerate(_field(document, "points", list)):
        try:
            point = _parse_point(row, code.payload)
            if point.ebn0_db in points:
                raise ValueError(f'"ebn0_db" {point.ebn0_db:g} comes twice')
        except ValueError as error:
            raise ValueError(f'in "points"[{index}]: {error}') from None
        points[point.ebn0_db] = point
    decoder = _field(document, "decoder", dict)
    return Results(
        code,
        _number(decoder, "list_size", int, 1, MAX_LIST_SIZE),
        _field(decoder, "adaptive", bool),
        _number(document, "seed", int, 0, MAX_COUNT),
        _field(document, "label", str),
        tuple(points[ebn0_db] for ebn0_db in sorted(points)),
        PLAIN if version == 1 else _parse_link(_field(document, "link", dict), code),
        None if decoder.get("max_risk") is None else _number(decoder, "max_risk", float, 0, 1),
    )


def _parse_link(fields: dict[str, Any], code: Code) -> Link:
    try:
        values = {name: _field(fields, name, type(usual)) for name, usual in vars(PLAIN).items()}
        return link_for(code, Link(**values))
    except (ValueError, OverflowError) as error:
        raise ValueError(f'in "link": {error}') from None


def _parse_point(row: Any, payload: int) -> Point:
    frames = _number(row, "frames", int, 1, MAX_COUNT)
    wrong = _number(row, "frame_errors", int, 0, frames)
    return Point(
        _number(row, "ebn0_db", float, -MAX_EBN0_DB, MAX_EBN0_DB),
        payload,
        frames,
        wrong,
        _number(row, "bit_errors", int, wrong, wrong * payload),
        _number(row, "undetected_errors", int, 0, wrong),
        _number(row, "seconds", float, 0, MAX_COUNT),
    )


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
