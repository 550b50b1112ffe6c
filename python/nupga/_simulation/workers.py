"""Where work runs: local threads, any executor, or a Dask cluster."""

import contextlib
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from typing import Any, NamedTuple, TypeVar

from .._code.arguments import whole_count
from .._version import __version__
from .own import Function
from .parcels import Parcel, check_worker_version

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_CONNECT_SECONDS = 10
_MAX_JOBS = 100_000
_MAX_JOBS_PER_CORE = 4  # More would only take memory.
# A task should take far longer than handing it out. Dask takes milliseconds for that, and its one
# scheduler serves all slots in turn.
_TASK_SECONDS = 0.05
_CLUSTER_SECONDS_A_SLOT = 0.004
_CLUSTER_TASK_SECONDS = 0.2, 8.0


class Workers(NamedTuple):
    """An executor. capacity() says how many tasks keep it busy, and how long each should take."""

    executor: futures.Executor
    capacity: Callable[[], tuple[int, float]]

    def sendable(self, function: Function) -> Function:
        """Return a function of one argument in a form that the executor can run."""
        is_here = isinstance(self.executor, futures.ThreadPoolExecutor)
        return function if is_here else Parcel(function)

    def map(self, function: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        """Yield function(item) for each item, in order. Closing the iterator drops the rest."""
        task = self.sendable(function)
        tasks = [self.executor.submit(task, item) for item in items]
        try:
            for one in tasks:
                yield outcome_of(one, "a task")
        finally:
            for one in tasks:
                one.cancel()


def outcome_of(task: futures.Future[Outcome], name: str) -> Outcome:
    """Wait for the task, and return its result."""
    try:
        return task.result()
    except futures.CancelledError:
        raise RuntimeError(f"{name} was cancelled: check that the scheduler still runs") from None
    except Exception as error:
        raise RuntimeError(f"{name} failed: {error}") from error


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextlib.contextmanager
def open_workers(executor: Any, jobs: int | None) -> Iterator[Workers]:
    """Yield the workers for an Executor, a Dask client, a scheduler's address or None (threads)."""
    if jobs is not None and (jobs := whole_count("jobs", jobs, _MAX_JOBS)) < 1:
        raise ValueError(f"jobs is {jobs}: use 1 or more, or None for all cores")
    # The standard executors tell their size only by this attribute.
    slots = jobs or getattr(executor, "_max_workers", None) or usable_cores()
    with contextlib.ExitStack() as stack:
        if executor is None:
            # Threads will do, since encoder, channel and decoder run without the GIL.
            slots = min(slots, _MAX_JOBS_PER_CORE * usable_cores())
            executor = futures.ThreadPoolExecutor(slots)
            stack.callback(executor.shutdown, cancel_futures=True)
        elif isinstance(executor, str):
            executor = stack.enter_context(_connect(executor))
        if isinstance(executor, futures.Executor):
            yield Workers(executor, lambda: (slots, _TASK_SECONDS))
        elif hasattr(executor, "get_executor"):
            _check_cluster(executor)
            yield Workers(executor.get_executor(pure=False), _ClusterCapacity(executor, jobs))
        else:
            raise TypeError(
                f"executor is {executor!r}: use a concurrent.futures executor, a Dask client or"
                " the address of a Dask scheduler. jobs sets the number of threads"
            )


def _connect(address: str) -> Any:
    if not address.strip():
        raise ValueError("the scheduler's address is empty: give it as tcp://HOST:PORT")
    try:
        from distributed import Client
    except ImportError:
        raise ImportError(
            "a scheduler needs Dask: install python3-distributed, or distributed with pip"
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(
            f"no Dask scheduler answers at {address!r} ({error}): start one, and give its address"
            " as tcp://HOST:PORT"
        ) from None


def _check_cluster(client: Any) -> None:
    # Nested, so that it travels by value and runs where the module is missing or laid out anew.
    def installed_version() -> str:
        try:
            from gnuradio import nupga
        except ImportError:
            return ""
        return str(nupga.__version__)

    for worker, version in client.run(installed_version).items():
        check_worker_version(worker, version, __version__)


class _ClusterCapacity:
    """Follows the size of a cluster as workers come and go."""

    def __init__(self, client: Any, jobs: int | None) -> None:
        self._client = client
        self._jobs = jobs
        self._threads: int | None = None
        self._next_look = 0.0

    def __call__(self) -> tuple[int, float]:
        if time.monotonic() >= self._next_look:
            threads = sum(self._client.nthreads().values())
            if threads == 0 and self._threads != 0:
                print("The cluster has no workers: waiting for one.", file=sys.stderr)
            self._threads, self._next_look = threads, time.monotonic() + 2
        # A second task for each thread hides the trip over the network.
        slots = self._jobs or 2 * (self._threads or 1)
        least, most = _CLUSTER_TASK_SECONDS
        return slots, min(max(slots * _CLUSTER_SECONDS_A_SLOT, least), most)
