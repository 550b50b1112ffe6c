"""Runs one point: chunks finish in any order, but count in their own."""

import collections
import dataclasses
import functools
import itertools
import threading
import time
from collections.abc import Iterator
from concurrent import futures

from .chunks import Chunk, remaining_chunks, run_chunks
from .own import Function
from .results import Counts, Point, add_counts, total
from .trial import Trial
from .workers import Workers, outcome_of

_TICK_SECONDS = 0.5
# Finished tasks may queue up behind a slow one, this many for each slot.
_BACKLOG = 8
# Work is handed out until it is expected to give this multiple of the errors asked for.
_SURPLUS = 1.2


@dataclasses.dataclass(frozen=True)
class Limits:
    """A point ends at the first of these."""

    errors: int
    frames: int
    seconds: float


class Runner:
    """Runs the points of one trial and seed on workers."""

    def __init__(self, trial: Trial, seed: int, workers: Workers) -> None:
        self._trial, self._seed, self._workers = trial, seed, workers
        self._task = workers.sendable(functools.partial(run_chunks, trial))

    def grow(self, point: Point, limits: Limits) -> Iterator[Point]:
        """Yield the point as it grows, at least twice a second, until it reaches a limit.

        The error limit applies where a chunk ends. So the final counts depend neither on the
        workers nor on where earlier runs stopped. Chunks still under way then run out unheeded.
        """
        chunks = remaining_chunks(self._trial, self._seed, point, limits.frames)
        first = next(chunks, None)
        if first is None:
            return
        pipeline = _Pipeline(itertools.chain([first], chunks), self._task, self._workers)
        inside_chunk = first.start > 0
        started = time.monotonic() - point.seconds
        while point.frames < limits.frames and point.seconds < limits.seconds:
            if point.frame_errors >= limits.errors and not inside_chunk:
                return
            frames_needed = _SURPLUS * limits.errors * point.frames / (point.frame_errors + 1)
            frames_wanted = max(min(frames_needed, limits.frames) - point.frames, 1)
            if arrived := pipeline.next_counts(frames_wanted):
                counts = total(_until(arrived, limits.errors - point.frame_errors))
                point, inside_chunk = add_counts(point, counts), False
            point = dataclasses.replace(point, seconds=time.monotonic() - started)
            yield point


def _until(chunks: list[Counts], errors: int) -> Iterator[Counts]:
    for counts in chunks:
        yield counts
        errors -= counts.frame_errors
        if errors <= 0:
            return


class _Pipeline:
    """Hands out chunks in tasks, and gives their counts back in the same order."""

    def __init__(self, chunks: Iterator[Chunk], task: Function, workers: Workers) -> None:
        self._chunks, self._task, self._workers = chunks, task, workers
        self._tasks: collections.deque[futures.Future[list[Counts]]] = collections.deque()
        self._frames_ahead = self._frames_done = self._running = 0
        self._started = time.monotonic()
        # Released as each task ends: looking through a large cluster's tasks would be too slow.
        self._ended = threading.Semaphore(0)

    def next_counts(self, frames_wanted: float) -> list[Counts]:
        """Return the next task's counts, or none if they are not there after a short wait."""
        self._hand_out(frames_wanted)
        if not self._next_is_done() and self._ended.acquire(timeout=_TICK_SECONDS):
            self._running -= 1
        if not self._next_is_done():
            return []
        arrived = outcome_of(self._tasks.popleft(), "a chunk")
        frames = sum(counts.frames for counts in arrived)
        self._frames_ahead -= frames
        self._frames_done += frames
        return arrived

    def _next_is_done(self) -> bool:
        return bool(self._tasks) and self._tasks[0].done()

    def _hand_out(self, frames_wanted: float) -> None:
        while self._ended.acquire(blocking=False):
            self._running -= 1
        slots, task_seconds = self._workers.capacity()
        # A chunk takes from under a millisecond to seconds, so a task is sized by the speed so far.
        speed = self._frames_done / (time.monotonic() - self._started + 1e-6)
        task_frames = max(min(speed * task_seconds, frames_wanted) / slots, 1)
        while self._running < slots and len(self._tasks) < _BACKLOG * slots:
            batch = []
            enough = min(self._frames_ahead + task_frames, frames_wanted)
            while self._frames_ahead < enough and (chunk := next(self._chunks, None)):
                batch.append(chunk)
                self._frames_ahead += chunk.stop - chunk.start
            if not batch:
                break
            task = self._workers.executor.submit(self._task, batch)
            task.add_done_callback(lambda _: self._ended.release())
            self._tasks.append(task)
            self._running += 1
