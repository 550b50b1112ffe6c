"""Bounded reading and atomic writing of files."""

import json
import os
import secrets
import shutil
from pathlib import Path

FilePath = str | os.PathLike[str]


def read_text(path: FilePath, max_bytes: int) -> str:
    """Return the text of a file in UTF-8, UTF-16 or UTF-32. Other bytes become U+FFFD."""
    return decoded(read_bounded(path, max_bytes))


def decoded(data: bytes) -> str:
    """Return the text in a file's bytes."""
    return data.decode(json.detect_encoding(data), errors="replace")


def write_atomically(path: FilePath, text: str) -> None:
    """Write text as UTF-8, so that path holds either all of it or what it held before."""
    given = Path(path).expanduser()
    data = text.encode()
    if given.exists() and not given.is_file():
        # A pipe or a device must not be replaced.
        given.write_bytes(data)
        return
    target = Path(os.path.realpath(given))
    scratch = target.with_name(f".nupga-{secrets.token_hex(8)}.tmp")
    try:
        with scratch.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if scratch.exists():
            scratch.unlink()


def read_bounded(path: FilePath, max_bytes: int) -> bytes:
    with Path(path).expanduser().open("rb") as file:
        data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise ValueError(f"{path}: it is larger than {max_bytes / 2**20:g} MiB: check its name")
    return data
