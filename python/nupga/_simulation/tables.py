"""Exports results as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .._code import storage
from .._code.storage import FilePath
from .link import channel_name, is_binary
from .results import Point, Results, decoder_name
from .results_file import LINK_FIELDS, point_fields, version_for

# What a spreadsheet would take for a formula, or else for a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"\s*[=+\-@].*|[\t\r].*|true|false"
    r"|(?:[\W\det]|[ap]m|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*(?![a-z]))+",
    re.IGNORECASE | re.DOTALL,
)


def save_csv(runs: Sequence[Results], path: FilePath) -> None:
    """Write a row for each point of each run, with the columns that its file's version has."""
    version = max(map(version_for, runs))
    columns = ["label", "length", "payload", "crc", "list_size", "adaptive", "seed"]
    columns += point_fields(Point(0.0, 1))
    columns += [*LINK_FIELDS, "esn0_db", "probability", "max_risk"] if version > 1 else []
    columns += ["gains_db", "decoder", "rounds", "throughput"] if version > 2 else []
    rows = (row for run in runs for row in _csv_rows(run))
    write_csv(path, columns, ([row[name] for name in columns] for row in rows))


def _csv_rows(run: Results) -> Iterator[dict[str, Any]]:
    code, link = run.code, run.link
    common = vars(run) | vars(link) | {"length": code.length, "payload": code.payload}
    common.update(
        label=_as_text(run.label),
        crc=code.crc or "none",
        adaptive=int(run.adaptive),
        channel=_as_text(channel_name(link)),
        decoder=_as_text(decoder_name(run)),
        gains_db=f"[{' '.join(f'{gain:g}' for gain in link.gains_db)}]" if link.gains_db else "",
        rounds=f"[{' '.join(str(one.length) for one in run.rounds)}]" if run.rounds else "",
    )
    derived = zip(run.points, run.sweep("esn0"), run.sweep(), run.throughput(), strict=True)
    for point, esn0_db, usual, throughput in derived:
        yield {
            **common,
            **point_fields(point),
            "esn0_db": round(esn0_db, 4),
            "probability": f"{usual:.4g}" if is_binary(link) else "",
            "throughput": f"{throughput:.6g}",
        }


def _as_text(cell: str) -> str:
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
