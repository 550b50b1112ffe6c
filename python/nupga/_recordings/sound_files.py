"""FLAC, Wave64, AIFF, CAF and the rarer codings of WAV, which soundfile reads."""

import os
import re
from collections.abc import Iterator

import numpy as np

from .recording import Rates, Recording, Samples
from .sources import Source

_START = re.compile(
    rb"fLaC[\0\x80]|riff\x2e\x91|caff\0\x01|FORM....AIF[FC]|RIFX....WAVE", re.DOTALL
)
_PIECE = 2**16


def is_sound_file(start: bytes) -> bool:
    """Return whether these are the first bytes of such a file, other than a usual WAV."""
    return bool(_START.match(start))


def check_channels(name: str, channels: int) -> None:
    if channels != 2:
        raise ValueError(f"{name} has {channels} channel(s): record I and Q in two, not audio")


def read_sound_file(source: Source) -> Recording:
    """Read the source from its start."""
    name = source.name
    if not source.is_plain:
        raise ValueError(f"{name} is no WAV of PCM or floats: save it as a plain file to read it")
    try:
        import soundfile
    except ImportError:
        raise ValueError(f"{name} is no WAV of PCM or floats: install python3-soundfile") from None
    descriptor = os.dup(source.file.fileno())
    os.lseek(descriptor, 0, os.SEEK_SET)
    try:
        sound = soundfile.SoundFile(descriptor)
    except RuntimeError as error:
        raise _damaged(name, error) from None
    check_channels(name, sound.channels)

    def pieces() -> Iterator[Samples]:
        try:
            with sound:
                while len(parts := sound.read(_PIECE, "float32")):
                    yield parts.view(np.complex64).ravel()
        except RuntimeError as error:
            raise _damaged(name, error) from None

    return Recording(name, pieces, sound.frames, Rates(sound.samplerate))


def _damaged(name: str, error: Exception) -> ValueError:
    return ValueError(f"{name} is cut or damaged: {getattr(error, 'error_string', error)}")
