"""Refuses, before a long run, a path that its results could not be written to."""

import errno
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from .._code.storage import FilePath

_KINDS_BY_SUFFIX = {
    ".json": "JSON",
    ".csv": "CSV",
    **dict.fromkeys((".png", ".svg", ".pdf", ".eps", ".jpg"), "a figure"),
    **dict.fromkeys((".tsv", ".xls", ".xlsx", ".mat", ".npy", ".npz", ".h5", ".pkl"), ""),
}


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
