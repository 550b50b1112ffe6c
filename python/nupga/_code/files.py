"""Reads code files. The parser is in C++."""

from .. import _native_files as native
from .code import Code
from .storage import FilePath, read_bounded


def load(path: FilePath) -> Code:
    """Return the code that Code.save() or `nupga design` wrote to path.

    Raises OSError if the file cannot be read, and ValueError, naming the file and the field, if it
    holds no valid code.
    """
    data = read_bounded(path, native.MAX_FILE_BYTES)
    try:
        return from_json(data)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def from_json(text: str | bytes) -> Code:
    """Return the code in the text, or the bytes, of a code file."""
    return Code._from_checked(*native.code_from_json(text))
