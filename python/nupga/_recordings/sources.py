"""Bytes from a file, a pipe, a compressed file or an archive, all read alike."""

import bz2
import gzip
import lzma
import os
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import PurePath
from typing import Any

_PIECE_BYTES = 2**20
_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"BZh": bz2.open,
}
_FROM_MACOS = ("._", ".DS_Store")
_DAMAGE = (
    EOFError,
    OSError,
    OverflowError,
    # An encrypted member of a ZIP file, or an unknown method.
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


class Source:
    """A binary file that is read forwards, with a look ahead."""

    def __init__(self, name: str, file: Any, size: int | None, *, is_plain: bool = False) -> None:
        self.name = name
        self.file = file
        # Unknown for a pipe or a compressed file.
        self.size = size
        # Whether it is a file on a disk, as it lies there.
        self.is_plain = is_plain
        self.position = 0
        self._ahead = b""

    @classmethod
    def of_file(cls, name: str, file: Any) -> "Source":
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            return cls(name, file, status.st_size - file.tell(), is_plain=True)
        return cls(name, file, None)

    def peek(self, count: int) -> bytes:
        """Return the next bytes and stay ahead of them. There are fewer only at the end."""
        if len(self._ahead) < count:
            with _damage_named(self.name):
                self._ahead += self.file.read(count - len(self._ahead))
        return self._ahead[:count]

    def read(self, count: int) -> bytes:
        return b"".join(self.pieces(count))

    def skip(self, count: int) -> None:
        for _ in self.pieces(count):
            pass

    def pieces(self, count: int = 2**63) -> Iterator[bytes]:
        """Yield up to `count` bytes, as soon as they come."""
        end = self.position + count
        while (wanted := min(end - self.position, _PIECE_BYTES)) > 0:
            piece, self._ahead = self._ahead[:wanted], self._ahead[wanted:]
            with _damage_named(self.name):
                piece = piece or self.file.read1(wanted)
            if not piece:
                return
            self.position += len(piece)
            yield piece

    def decompressed(self, stack: ExitStack) -> "Source":
        """Return what a file holds that starts as gzip, xz or bzip2 does; any other as it is."""
        for mark, decompress in _COMPRESSIONS.items():
            if self.file.peek(len(mark)).startswith(mark):
                return Source(self.name, stack.enter_context(decompress(self.file)), None)
        return self

    def members(self, stack: ExitStack) -> dict[PurePath, Callable[[], "Source"]]:
        """Return a function that opens it for each file of a ZIP or tar archive."""

        def opened(open_member: Callable[[Any], Any], member: Any, size: int) -> Source:
            with _damage_named(self.name):
                return Source(self.name, stack.enter_context(open_member(member)), max(size, 0))

        with _damage_named(self.name):
            if self.file.peek(4).startswith(b"PK\3\4"):
                zipped = stack.enter_context(zipfile.ZipFile(self.file))
                found = {
                    PurePath(each.filename): partial(opened, zipped.open, each, each.file_size)
                    for each in zipped.infolist()
                    if not each.filename.endswith("/")
                }
            else:
                tar = stack.enter_context(tarfile.TarFile(fileobj=self.file))
                found = {
                    PurePath(each.name): partial(opened, tar.extractfile, each, each.size)
                    for each in tar
                    if each.isfile() and not each.issparse()
                }
        return {path: each for path, each in found.items() if not path.name.startswith(_FROM_MACOS)}


@contextmanager
def _damage_named(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise ValueError(f"{name} is cut or damaged: {error}") from None
