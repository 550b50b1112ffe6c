"""SigMF recordings: a file of samples beside one of JSON, or both in a tar archive."""

import json
import re
import reprlib
import tarfile
from io import BufferedIOBase
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .recording import Rates, Recording

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
MAX_META_BYTES = 2**26

_DATATYPE = re.compile(r"c([fiu])(?:(?<=[iu])8(?:_[lb]e)?|((?<=[iu])16|32|(?<=f)64)_([lb])e)")
_RATE_KEYS = ("core:sample_rate", "nupga:samples_per_symbol", "nupga:roll_off")


class Description(NamedTuple):
    """What the metadata says."""

    part_type: np.dtype[Any]
    rates: Rates
    # The name of a file of samples that is not named as the metadata is.
    dataset: str | None
    header_bytes: int
    trailing_bytes: int
    # The last sample that a capture or an annotation refers to, plus 1.
    least_length: int

    def recording(self, name: str, file: BufferedIOBase, size: int) -> Recording:
        """Return the recording in the next `size` bytes of the file."""
        file.seek(min(self.header_bytes, size), 1)
        size -= self.header_bytes + self.trailing_bytes
        size = max(size, 2 * self.part_type.itemsize * self.least_length)
        return Recording(name, file, self.part_type, size, self.rates)


def read_description(name: str, data: bytes) -> Description:
    """Parse the metadata."""
    try:
        # A description in a legacy code page does no harm to the fields that matter.
        document = json.loads(data.decode(json.detect_encoding(data), errors="replace"))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} is cut, or no JSON: {error}") from None
    try:
        return _describe(document)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def read_archive(name: str, file: BufferedIOBase) -> Recording:
    """Find the one recording in an archive."""
    try:
        with tarfile.open(fileobj=file, mode="r:") as archive:
            members = [member for member in archive if member.isfile() and not member.issparse()]
    except (tarfile.TarError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} is cut, or no uncompressed SigMF archive: {error}") from None
    # macOS adds a hidden file for each real one.
    members = [member for member in members if not Path(member.name).name.startswith("._")]
    metas, datas = ([m for m in members if m.name.endswith(end)] for end in (META, DATA))
    if len(metas) != 1 or len(datas) != 1:
        raise ValueError(
            f"{name} holds {len(metas)} {META} and {len(datas)} {DATA} files: unpack it with tar, "
            "and name one"
        )
    file.seek(metas[0].offset_data)
    description = read_description(name, file.read(min(max(metas[0].size, 0), MAX_META_BYTES)))
    file.seek(datas[0].offset_data)
    return description.recording(name, file, max(datas[0].size, 0))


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
    if not match:
        raise ValueError(
            f"core:datatype is {reprlib.repr(datatype)}: use complex samples, such as cf32_le"
        )
    kind, bits, order = match.groups()
    part_type = np.dtype(f"{'>' if order == 'b' else '<'}{kind}{int(bits or 8) // 8}")
    if (channels := _count(fields, "core:num_channels")) > 1:
        raise ValueError(f"core:num_channels is {channels}: save one channel alone")
    dataset = fields.get("core:dataset")
    if dataset is not None and not (isinstance(dataset, str) and Path(dataset).name == dataset):
        raise ValueError(f"core:dataset is {reprlib.repr(dataset)}: name a file in the same folder")

    captures, annotations = (_segments(document, key) for key in ("captures", "annotations"))
    headers = [_count(capture, "core:header_bytes") for capture in captures]
    if any(headers[1:]):
        raise ValueError("core:header_bytes puts headers among the samples: save it without them")
    ends = [_count(s, "core:sample_start") + _count(s, "core:sample_count") for s in annotations]
    ends += [_count(capture, "core:sample_start") for capture in captures]
    return Description(
        part_type,
        Rates(*(_positive(fields, key) for key in _RATE_KEYS)),
        dataset,
        sum(headers),
        _count(fields, "core:trailing_bytes"),
        max(0, max(ends, default=0) - _count(fields, "core:offset")),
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
