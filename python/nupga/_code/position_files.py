"""Reads a list of positions from a file: text, NumPy's .npy or AFF3CT's .pc."""

import io
import re

import numpy as np

from .._native_codec import MAX_LENGTH
from .._native_files import MAX_FILE_BYTES
from .position_text import parse_positions
from .storage import FilePath, decoded, read_bounded

# The mother length, the kind of channel and its noise level.
_AFF3CT_HEAD = re.compile(r"\s*(\d{1,9})\s+(?:awgn|bec|bsc)\s+[\d.e+-]+\s", re.IGNORECASE)
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f\x7f]")
_BINARY = "it is not text: save the numbers as plain text, or with numpy.save"


def read_positions(path: FilePath) -> list[int]:
    """Return the numbers that a file lists, in their order."""
    data = read_bounded(path, MAX_FILE_BYTES)
    try:
        return _from_npy(data) if data.startswith(b"\x93NUMPY") else _from_text(decoded(data))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _from_text(text: str) -> list[int]:
    if _NOT_TEXT.search(text):
        raise ValueError(_BINARY)
    head = _AFF3CT_HEAD.match(text)
    try:
        # The blank lines keep the line numbers of errors right.
        numbers = parse_positions("\n" * head[0].count("\n") + text[head.end() :] if head else text)
    except ValueError:
        if 4 * len(text.encode("ascii", "ignore")) < 3 * len(text):
            raise ValueError(_BINARY) from None
        raise
    if head and len(numbers) != int(head[1]):
        raise ValueError(
            f"it announces {head[1]} positions and lists {len(numbers)}: copy it again"
        )
    return numbers


def _from_npy(data: bytes) -> list[int]:
    try:
        array = np.atleast_1d(np.load(io.BytesIO(data)).squeeze())
    # NumPy reads the header as Python source, so a damaged one can raise nearly anything.
    except Exception:
        raise ValueError("it is a damaged .npy file, or one of objects: save numbers") from None
    if array.ndim != 1 or array.dtype.kind not in "biuf" or not 0 < array.size <= MAX_LENGTH:
        raise ValueError(
            f"it holds shape {array.shape} of type {array.dtype.name}: save one row of up to"
            f" {MAX_LENGTH} numbers"
        )
    values = array.astype(np.float64)
    wrong = values[~((values >= 0) & (values <= MAX_LENGTH) & (values == np.rint(values)))]
    if wrong.size:
        raise ValueError(
            f"it holds {wrong[0]:g}: save whole numbers from 0 to {MAX_LENGTH - 1}. numpy.argsort"
            " turns reliabilities into an order"
        )
    return [int(value) for value in values]
