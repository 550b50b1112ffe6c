"""Opens or writes a recording's files, in the format that was given or that their name tells."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path, PurePath
from typing import IO

import numpy as np

from .._code.storage import write_atomically
from . import names, sigmf, wav
from .names import FORMATS, RAW_TYPES
from .recording import Rates, Recording, Samples, from_bytes, length_of, to_bytes
from .sound_files import is_sound_file, read_sound_file
from .sources import Source

_STANDARD_STREAM = "-"


def files_of(name: str, given_format: str | None) -> list[str]:
    """Return the names of the files that a recording has, or may have."""
    if name == _STANDARD_STREAM:
        return []
    if (given_format or names.plain_format(name)) == "sigmf":
        return sorted({name, *(str(_beside(name, end)) for end in (sigmf.META, sigmf.DATA))})
    return [name]


@contextmanager
def open_recording(name: str, given_format: str | None = None) -> Iterator[Recording]:
    """Open a recording, or for "-" the standard input."""
    with ExitStack() as stack:

        def opened(path: str | Path) -> Source:
            file = stack.enter_context(Path(path).expanduser().open("rb"))
            source = Source.of_file(str(path), file)
            return source.decompressed(stack) if names.is_compressed(str(path)) else source

        if name == _STANDARD_STREAM:
            source = Source.of_file(name, sys.stdin.buffer)
            yield replace(_read_single(source, name, given_format), is_live=source.size is None)
        elif names.is_archive(name):
            yield _read_archive(name, opened(name).members(stack), given_format)
        elif (given_format or names.plain_format(name)) == "sigmf":
            description = sigmf.read_description(opened(_beside(name, sigmf.META)))
            data = _beside(name, sigmf.DATA)
            yield description.recording(opened(data.with_name(description.dataset or data.name)))
        else:
            recording = _read_single(opened(name), names.without_compression(name), given_format)
            yield replace(recording, is_live=not Path(name).expanduser().is_file())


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
            file.writelines(to_bytes(piece, np.dtype(RAW_TYPES[chosen])) for piece in counted())
    return length


@contextmanager
def created(name: str) -> Iterator[IO[bytes]]:
    """Open a file for writing, or for "-" the standard output."""
    if name == _STANDARD_STREAM:
        yield sys.stdout.buffer
    else:
        with Path(name).expanduser().open("wb") as file:
            yield file


def _format_of(name: str, given: str | None) -> str:
    """Return the format that was given, or else the one that the name's ending stands for."""
    found = given or names.plain_format(name) or names.foreign_format(name)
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
    is_sigmf = names.plain_format(name) == "sigmf"
    return path.with_suffix(suffix) if is_sigmf else Path(f"{path}{suffix}")


def _read_archive(
    name: str, members: dict[PurePath, Callable[[], Source]], given_format: str | None
) -> Recording:
    metas = [path for path in members if path.suffix == sigmf.META]
    if len(metas) == 1:
        description = sigmf.read_description(members[metas[0]]())
        datas = [path for path in members if path.name == description.dataset]
        datas = datas or [path for path in members if path.suffix == sigmf.DATA]
        if len(datas) == 1:
            return description.recording(members[datas[0]]())
    elif len(members) == 1:
        [(path, opened)] = members.items()
        return _read_single(opened(), f"{name}/{path}", given_format)
    raise ValueError(
        f"{name} holds {len(members)} file(s) that are not one recording: unpack it, and name one"
    )


def _read_single(source: Source, name: str, given_format: str | None) -> Recording:
    """Read a recording that is one file, which has this name once it is unpacked."""
    start = source.peek(12) if given_format in (None, "wav") else b""
    if is_sound_file(start):
        return read_sound_file(source)
    chosen = "wav" if wav.is_wav(start) else _format_of(name, given_format)
    if chosen == "wav":
        return wav.read_wav(source)
    if chosen == "sigmf":
        raise ValueError(f"{source.name} is one half of a SigMF recording: unpack both")
    part_type = np.dtype(RAW_TYPES[chosen])
    return Recording(
        source.name,
        lambda: from_bytes(source.name, source.pieces(), part_type),
        length_of(source.size, part_type),
        Rates(),
        guessed_format=None if given_format else names.foreign_format(name),
        guessed_sample_rate=names.sample_rate_in(name),
    )
