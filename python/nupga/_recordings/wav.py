"""WAV files with I in the left channel and Q in the right.

The chunks are walked here, as libsndfile stops at the size that the first chunk of samples states.
Recorders leave that size stale, let it wrap, or write many such chunks.
"""

import re
import struct
import warnings
import wave
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np

from .recording import (
    INT24,
    PADDED_INT24,
    Rates,
    Recording,
    Samples,
    from_bytes,
    length_of,
    to_bytes,
)
from .sound_files import check_channels, read_sound_file
from .sources import Source

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
# By the coding, the bytes that a part fills, and those that it has room for.
_PART_TYPES: dict[tuple[int, int, int], Any] = {
    (_PCM, 1, 1): "u1",
    (_PCM, 2, 2): "<i2",
    (_PCM, 3, 3): INT24,
    (_PCM, 3, 4): PADDED_INT24,
    (_PCM, 4, 4): "<i4",
    (_FLOAT, 4, 4): "<f4",
    (_FLOAT, 8, 8): "<f8",
}
_SIZE_WRAPS_AT = 2**32
_LARGEST_OTHER_CHUNK = 2**24
_CHUNK_HEAD = struct.Struct("<4sI")
_CHUNK_NAME = re.compile(rb"[\w ]{4}")
# These count as chunks even beyond the size that the file states for itself.
_KNOWN_CHUNK_NAME = re.compile(rb"RIFF|fmt |data|kiwi|auxi|LIST|JUNK|cue |id3 |ID3 ")


def is_wav(start: bytes) -> bool:
    """Return whether these are the first bytes of a WAV file."""
    return start[:4] in (b"RIFF", b"RF64", b"BW64") and start[8:12] == b"WAVE"


def read_wav(source: Source) -> Recording:
    """Read up to the first sample."""
    if not is_wav(source.peek(12)):
        raise ValueError(f"{source.name} does not start as a WAV file does: give its true --format")
    chunks = _Chunks(source)
    if (size := chunks.next_data_size()) is None:
        raise ValueError(f"{source.name} is cut: it ends before its first sample")
    if len(chunks.format) < 16:
        raise ValueError(f"{source.name} is damaged: no format is given ahead of its samples")
    coding, channels, sample_rate, _, width, bits = struct.unpack_from("<HHIIHH", chunks.format)
    if coding == _EXTENSIBLE:
        coding = int.from_bytes(chunks.format[24:26], "little")
    check_channels(source.name, channels)
    filled = (bits + 7) // 8
    known = _PART_TYPES.get((coding, filled, width // 2), _PART_TYPES.get((coding, filled, filled)))
    if known is None:
        return read_sound_file(source)
    part_type = np.dtype(known)
    return Recording(
        source.name,
        # A recorder that is killed may stop within a sample.
        lambda: from_bytes(source.name, chunks.data(size), part_type, ends_whole=False),
        length_of(source.size and source.size - source.position, part_type),
        Rates(sample_rate or None),
    )


class _Chunks:
    """Walks through the chunks of a WAV file, or of several in a row."""

    def __init__(self, source: Source) -> None:
        self.format = b""
        self._source = source
        self._stated_end = 0
        self._long_data_size = 0

    def next_data_size(self) -> int | None:
        """Go to the start of the next chunk of samples, and return the size that it states."""
        source = self._source
        while len(head := source.read(8)) == 8:
            kind, size = _CHUNK_HEAD.unpack(head)
            if kind == b"data":
                return self._long_data_size if size == _SIZE_WRAPS_AT - 1 else int(size)
            if is_wav(head + source.peek(4)):
                self._stated_end = source.position + size
                source.skip(4)
            elif size <= _LARGEST_OTHER_CHUNK:
                self._note(kind, source.read(size + size % 2))
            elif self._stated_end < source.position:
                # Such as a tag that a player has appended.
                return None
            else:
                raise ValueError(f"{source.name} is damaged: a chunk {kind!r} claims {size} bytes")
        return None

    def data(self, first_size: int) -> Iterator[bytes]:
        """Yield the bytes of all samples."""
        source = self._source
        size: int | None = first_size
        while size is not None:
            start = source.position
            yield from source.pieces(size)
            if source.position < start + size and not _is_placeholder(size):
                raise ValueError(
                    f"{source.name} is cut: it should have {size} bytes of samples, and has "
                    f"{source.position - start}"
                )
            while self._samples_follow():
                if source.position == start + size and not _is_placeholder(size):
                    warnings.warn(
                        f"{source.name} states {size} bytes of samples, and has more: reading all",
                        stacklevel=1,
                    )
                # If the size has wrapped, the next chunk is a multiple of this further on.
                yield from source.pieces(_SIZE_WRAPS_AT)
            size = self.next_data_size()

    def _samples_follow(self) -> bool:
        if len(head := self._source.peek(8)) < 8:
            return False
        kind, size = _CHUNK_HEAD.unpack(head)
        fits = size <= min(self._stated_end - self._source.position - 8, _LARGEST_OTHER_CHUNK)
        return not (_KNOWN_CHUNK_NAME.fullmatch(kind) or (_CHUNK_NAME.fullmatch(kind) and fits))

    def _note(self, kind: bytes, content: bytes) -> None:
        if kind == b"ds64":
            self._long_data_size = int.from_bytes(content[8:16], "little")
        elif kind == b"fmt ":
            if self.format[:16] not in (b"", content[:16]):
                raise ValueError(f"{self._source.name} changes its format midway: split it there")
            self.format = content


def _is_placeholder(size: int) -> bool:
    """Return whether a size is one that programs state when they cannot know it, as in a pipe."""
    return size == 0 or 0 <= 2**31 - size <= 2**16 or 0 <= 2**32 - size <= 2**16


def checked_wav_rate(sample_rate: float | None) -> int:
    """Return the rate as a WAV file holds it."""
    if sample_rate is None or sample_rate % 1 or not 1 <= sample_rate < 2**30:
        given = "none was given" if sample_rate is None else f"it is {sample_rate}"
        raise ValueError(f"a WAV file needs a whole --sample-rate below 2^30, and {given}")
    return int(sample_rate)


def write_wav(file: IO[bytes], pieces: Iterable[Samples], sample_rate: int) -> None:
    """Write the samples in sixteen bits."""
    with wave.open(file, "wb") as writer:
        writer.setparams((2, 2, sample_rate, 0, "NONE", ""))
        for piece in pieces:
            if 4 * (writer.tell() + len(piece)) >= _SIZE_WRAPS_AT - 44:
                raise ValueError("a WAV file ends at 4 GB: write SigMF or raw samples")
            writer.writeframesraw(to_bytes(piece, np.dtype(np.int16)))
