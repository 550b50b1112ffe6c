"""WAV files with I in the left channel and Q in the right.

Python's wave module writes them, but reads neither floats nor RF64, which SDR programs save.
"""

import struct
import wave
from collections.abc import Iterable
from io import BufferedIOBase
from typing import IO, Any

import numpy as np

from .recording import Rates, Recording, Samples, to_bytes

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_PART_TYPES = {
    (_PCM, 8): "u1",
    (_PCM, 16): "<i2",
    (_PCM, 32): "<i4",
    (_FLOAT, 32): "<f4",
    (_FLOAT, 64): "<f8",
}
_LARGEST_SIZE = 2**32 - 1
# A program that writes to a pipe, or is killed, leaves one of these as the size.
_UNKNOWN_SIZES = (0, 0x7FFFF000, 0x7FFFFFFF, _LARGEST_SIZE)
_LARGEST_OTHER_CHUNK = 2**24


def is_wav(start: bytes) -> bool:
    """Return whether these are the first bytes of a WAV file."""
    return start[:4] in (b"RIFF", b"RF64") and start[8:12] == b"WAVE"


def read_wav(name: str, file: BufferedIOBase) -> Recording:
    """Read up to the first sample."""

    def take(count: int) -> bytes:
        if len(data := file.read(count)) < count:
            raise ValueError(f"{name} is cut: it ends before its first sample")
        return data

    if not is_wav(take(12)):
        raise ValueError(f"{name} does not start as a WAV file does: give its true --format")
    chunks = {}
    while True:
        kind, size = struct.unpack("<4sI", take(8))
        if kind == b"data":
            break
        if size > _LARGEST_OTHER_CHUNK:
            raise ValueError(f"{name} is damaged: a chunk {kind!r} claims {size} bytes")
        content = take(size + size % 2)
        if kind in (b"fmt ", b"ds64"):
            chunks[kind] = content
    part_type, sample_rate = _read_format(name, chunks.get(b"fmt ", b""))
    if size in _UNKNOWN_SIZES:
        size = int.from_bytes(chunks.get(b"ds64", b"")[8:16], "little") or None
    return Recording(name, file, part_type, size, Rates(sample_rate or None))


def _read_format(name: str, chunk: bytes) -> tuple[np.dtype[Any], int]:
    if len(chunk) < 16:
        raise ValueError(f"{name} is damaged: no format is given ahead of its samples")
    coding, channels, sample_rate, _, _, bits = struct.unpack_from("<HHIIHH", chunk)
    if coding == _EXTENSIBLE:
        coding = int.from_bytes(chunk[24:26], "little")
    if channels != 2:
        raise ValueError(f"{name} has {channels} channel(s): record I and Q in two, not audio")
    if (coding, bits) not in _PART_TYPES:
        raise ValueError(
            f"{name} has samples of {bits} bits in coding {coding}: save it as PCM of 8, 16 or 32 "
            "bits, or as floats"
        )
    return np.dtype(_PART_TYPES[coding, bits]), sample_rate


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
            if 4 * (writer.tell() + len(piece)) > _LARGEST_SIZE - 44:
                raise ValueError("a WAV file ends at 4 GB: write SigMF or raw samples")
            writer.writeframesraw(to_bytes(piece, np.dtype(np.int16)))
