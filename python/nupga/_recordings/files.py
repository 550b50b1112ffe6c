"""Tells a recording's format from its name, and opens or writes its files."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from pathlib import Path
from typing import IO, cast

import numpy as np

from .._code.storage import read_bounded, write_atomically
from . import sigmf, wav
from .recording import Rates, Recording, Samples, to_bytes

_RAW_TYPES = {"cf32": "<f4", "cs16": "<i2", "cs8": "i1", "cu8": "u1"}
FORMATS = ("sigmf", "wav", *_RAW_TYPES)

_SUFFIXES = {
    **{f".{name}": name for name in FORMATS},
    **dict.fromkeys((sigmf.META, sigmf.DATA), "sigmf"),
    **dict.fromkeys((".cfile", ".fc32"), "cf32"),
    **dict.fromkeys((".sc16", ".ci16"), "cs16"),
    **dict.fromkeys((".sc8", ".ci8"), "cs8"),
}
_STANDARD_STREAM = "-"


def files_of(name: str, given_format: str | None) -> list[str]:
    """Return the names of the files that a recording has, or may have."""
    if name == _STANDARD_STREAM:
        return []
    if _named_format(name, given_format) == "sigmf":
        return sorted({name, *(str(_beside(name, end)) for end in (sigmf.META, sigmf.DATA))})
    return [name]


@contextmanager
def open_recording(name: str, given_format: str | None = None) -> Iterator[Recording]:
    """Open a recording, or for "-" the standard input."""
    with ExitStack() as stack:

        def opened(path: Path) -> BufferedReader:
            return stack.enter_context(path.open("rb"))

        path = Path(name).expanduser()
        if path.suffix.lower() == sigmf.ARCHIVE and given_format in (None, "sigmf"):
            yield sigmf.read_archive(name, opened(path))
        elif name != _STANDARD_STREAM and _named_format(name, given_format) == "sigmf":
            meta = _beside(name, sigmf.META)
            text = read_bounded(meta, sigmf.MAX_META_BYTES)
            description = sigmf.read_description(str(meta), text)
            data = _beside(name, sigmf.DATA)
            data = data.with_name(description.dataset or data.name)
            yield description.recording(str(data), opened(data), data.stat().st_size)
        elif name == _STANDARD_STREAM:
            yield _read_single(name, cast(BufferedReader, sys.stdin.buffer), given_format)
        else:
            yield _read_single(name, opened(path), given_format)


def write_recording(
    name: str, given_format: str | None, pieces: Iterable[Samples], rates: Rates
) -> int:
    """Write a recording, or for "-" the standard output, and return how many samples it has."""
    length = 0

    def counted() -> Iterator[Samples]:
        nonlocal length
        for piece in pieces:
            length += len(piece)
            yield piece

    chosen = _format_of(name, given_format)
    if chosen == "wav":
        sample_rate = wav.checked_wav_rate(rates.sample_rate)
        with created(name) as file:
            if not file.seekable():
                raise ValueError("a WAV file cannot be written to a pipe: use raw samples")
            wav.write_wav(file, counted(), sample_rate)
    elif chosen == "sigmf":
        if Path(name).suffix.lower() == sigmf.ARCHIVE:
            raise ValueError(f"{name} would be an archive: end the name in {sigmf.META}")
        write_recording(str(_beside(name, sigmf.DATA)), "cf32", counted(), rates)
        write_atomically(_beside(name, sigmf.META), sigmf.description_text(rates, length))
    else:
        with created(name) as file:
            file.writelines(to_bytes(piece, np.dtype(_RAW_TYPES[chosen])) for piece in counted())
    return length


@contextmanager
def created(name: str) -> Iterator[IO[bytes]]:
    """Open a file for writing, or for "-" the standard output."""
    if name == _STANDARD_STREAM:
        yield sys.stdout.buffer
    else:
        with Path(name).expanduser().open("wb") as file:
            yield file


def _named_format(name: str, given: str | None) -> str | None:
    return given or _SUFFIXES.get(Path(name).suffix.lower())


def _format_of(name: str, given: str | None) -> str:
    """Return the format that was given, or else the one that the name's ending stands for."""
    found = _named_format(name, given)
    if found is None:
        raise ValueError(
            f"the format of {name} is unclear from its name: give --format, one of "
            f"{', '.join(FORMATS)} (GNU Radio writes cf32, rtl_sdr cu8, hackrf_transfer cs8)"
        )
    if found == "sigmf" and name == _STANDARD_STREAM:
        raise ValueError("SigMF needs files with names: pipe raw samples, such as cf32")
    return found


def _beside(name: str, suffix: str) -> Path:
    path = Path(name).expanduser()
    is_sigmf = _named_format(name, None) == "sigmf"
    return path.with_suffix(suffix) if is_sigmf else Path(f"{path}{suffix}")


def _read_single(name: str, file: BufferedReader, given_format: str | None) -> Recording:
    is_wav = given_format is None and wav.is_wav(file.peek(12))
    chosen = "wav" if is_wav else _format_of(name, given_format)
    if chosen == "wav":
        return wav.read_wav(name, file)
    status = os.fstat(file.fileno())
    size = status.st_size - file.tell() if stat.S_ISREG(status.st_mode) else None
    return Recording(name, file, np.dtype(_RAW_TYPES[chosen]), size, Rates())
