"""Writes packets in the order of their numbers, however they are heard."""

import heapq
import math
from typing import IO

from ..._gnuradio.messages.rounds import MAX_WINDOW
from .tally import Place


class OrderedOutput:
    """Passes packets on as they come in order, and keeps them all in `spool` to mend the order.

    A file is written again at the end if need be. A pipe cannot be, so it gets the packets of a
    finished recording at the end, and those of a live one when a sender's window is over.
    """

    def __init__(self, file: IO[bytes], spool: IO[bytes], *, is_pipe: bool, is_live: bool) -> None:
        self._file, self._spool, self._is_pipe = file, spool, is_pipe
        self._patience = math.inf if is_pipe and not is_live else MAX_WINDOW
        self.is_in_order = True
        # Places, with the start and the size in the spool.
        self._written: list[tuple[Place, int, int]] = []
        self._waiting: list[tuple[Place, int, int]] = []

    def add(self, place: Place, payload: bytes) -> None:
        heapq.heappush(self._waiting, (place, self._spool.seek(0, 2), len(payload)))
        self._spool.write(payload)
        while self._waiting and (len(self._waiting) > self._patience or self._is_next()):
            self._write(heapq.heappop(self._waiting))
        self._file.flush()

    def close(self) -> None:
        """Write what is left."""
        rest, self._waiting = sorted(self._waiting), []
        everything = sorted(self._written + rest)
        if everything != self._written + rest and not self._is_pipe:
            self._file.seek(0)
            self._written, rest = [], everything
        for entry in rest:
            self._write(entry)
        self._file.flush()
        self.is_in_order = self._written == everything

    def _is_next(self) -> bool:
        if self._patience == math.inf:
            return False
        if not self._written:
            return True
        last, first = self._written[-1][0], self._waiting[0][0]
        return first.series != last.series or first.number <= last.number + 1

    def _write(self, entry: tuple[Place, int, int]) -> None:
        self._spool.seek(entry[1])
        self._file.write(self._spool.read(entry[2]))
        self._written.append(entry)
