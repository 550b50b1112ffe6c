"""SigMF recordings: a file of samples beside one of JSON."""

import json
import re
import reprlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._code.storage import decoded
from .recording import Rates, Recording, from_bytes, length_of
from .sources import Source

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"

_MAX_META_BYTES = 2**26
# Some recorders leave out the byte order, and mean little-endian.
_DATATYPE = re.compile(r"([cr])(f32|f64|[iu](?:8|16|32))(_[lb]e)?")
_RATE_KEYS = ("core:sample_rate", "nupga:samples_per_symbol", "nupga:roll_off")


class Description(NamedTuple):
    """What the metadata says."""

    part_type: np.dtype[Any]
    rates: Rates
    # The name of a file of samples that is not named as the metadata is.
    dataset: str | None
    # The first sample of each capture, and the bytes ahead of it that are no samples.
    headers: list[tuple[int, int]]
    trailing_bytes: int
    # The last sample that an annotation refers to, plus 1.
    least_length: int

    def recording(self, source: Source) -> Recording:
        """Return the recording whose samples the source has."""
        return Recording(
            source.name,
            lambda: from_bytes(source.name, self._data(source), self.part_type),
            length_of(source.size, self.part_type),
            self.rates,
        )

    def _data(self, source: Source) -> Iterator[bytes]:
        width, skipped = 2 * self.part_type.itemsize, 0
        end = 2**63 if source.size is None else source.size - self.trailing_bytes
        # A capture beyond the end counts for nothing, as the standard says.
        for first, header_bytes in self.headers:
            yield from source.pieces(min(first * width + skipped, end) - source.position)
            start = source.position
            source.skip(min(header_bytes, end - start))
            skipped += source.position - start
        yield from source.pieces(end - source.position)
        if (size := source.position - skipped) < width * self.least_length:
            raise ValueError(
                f"{source.name} is cut: it should have {width * self.least_length} bytes of "
                f"samples, and has {size}"
            )


def read_description(source: Source) -> Description:
    """Parse the metadata."""
    data = source.read(_MAX_META_BYTES)
    if source.peek(1):
        raise ValueError(f"{source.name} is too large for SigMF metadata: check its name")
    try:
        # A description in a legacy code page does no harm to the fields that matter.
        document = json.loads(decoded(data))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{source.name} is cut, or no JSON: {error}") from None
    try:
        return _describe(document)
    except ValueError as error:
        raise ValueError(f"{source.name}: {error}") from None


def description_text(rates: Rates, length: int) -> str:
    """Return the metadata of `length` samples of cf32."""
    fields = {
        "core:version": "1.0.0",
        "core:datatype": "cf32_le",
        "core:recorder": "gr-nupga",
        "core:extensions": [{"name": "nupga", "version": "1.0.0", "optional": True}],
        **{key: value for key, value in zip(_RATE_KEYS, rates, strict=True) if value},
    }
    whole = {"core:sample_start": 0, "core:sample_count": length, "core:label": "polar packets"}
    document = {"global": fields, "captures": [{"core:sample_start": 0}], "annotations": [whole]}
    return json.dumps(document, indent=2) + "\n"


def _describe(document: Any) -> Description:
    fields = document.get("global") if isinstance(document, dict) else None
    if not isinstance(fields, dict):
        raise ValueError('it has no object "global", so it is no SigMF metadata')
    datatype = fields.get("core:datatype")
    match = _DATATYPE.fullmatch(datatype) if isinstance(datatype, str) else None
    channels = _count(fields, "core:num_channels") or 1
    if not match or (match[1] == "r" and channels != 2):
        raise ValueError(
            f"core:datatype is {reprlib.repr(datatype)}, in {channels} channel(s): use complex "
            "samples, such as cf32_le, or I and Q as two real channels"
        )
    _, part, order = match.groups()
    part_type = np.dtype(f"{'>' if order == '_be' else '<'}{part[0]}{int(part[1:]) // 8}")
    if match[1] == "c" and channels > 1:
        raise ValueError(f"core:num_channels is {channels}: save one channel alone")
    dataset = fields.get("core:dataset")
    if dataset is not None and not (isinstance(dataset, str) and Path(dataset).name == dataset):
        raise ValueError(f"core:dataset is {reprlib.repr(dataset)}: name a file in the same folder")

    captures, annotations = (_segments(document, key) for key in ("captures", "annotations"))
    offset = _count(fields, "core:offset")
    headers = [
        (_count(capture, "core:sample_start") - offset, _count(capture, "core:header_bytes"))
        for capture in captures
    ]
    ends = [_count(s, "core:sample_start") + _count(s, "core:sample_count") for s in annotations]
    return Description(
        part_type,
        Rates(*(_positive(fields, key) for key in _RATE_KEYS)),
        dataset,
        # The first header opens the file, wherever its capture is said to start.
        [(first * bool(index), size) for index, (first, size) in enumerate(headers)],
        _count(fields, "core:trailing_bytes"),
        max(ends, default=0) - offset,
    )


def _segments(document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    segments = document.get(key) or []
    if not isinstance(segments, list) or not all(isinstance(each, dict) for each in segments):
        raise ValueError(f"{key} is {reprlib.repr(segments)}: use a list of objects")
    return segments


def _count(fields: dict[str, Any], key: str) -> int:
    value = fields.get(key) or 0
    if type(value) not in (int, float) or not 0 <= value < 2**63 or value % 1:
        raise ValueError(f"{key} is {reprlib.repr(value)}: use a whole number from 0 up")
    return int(value)


def _positive(fields: dict[str, Any], key: str) -> float | None:
    value = fields.get(key)
    if value is not None and (type(value) not in (int, float) or not 0 < value < 1e15):
        raise ValueError(f"{key} is {reprlib.repr(value)}: use a number above 0")
    return value
