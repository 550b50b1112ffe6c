"""Carries a function to workers in other processes.

It is pickled once, and not for each task. It is unpickled inside the task, where a failure is an
ordinary error: Dask would log it on another machine, and a process pool would break.
"""

import functools
import pickle
import socket
from typing import Any

from .._version import __version__
from .own import Function


class Parcel:
    """Calls the function, in any process that has this version of the package."""

    def __init__(self, function: Function) -> None:
        try:
            # Only this pickler sends what a notebook has defined.
            from cloudpickle import dumps  # type: ignore[import-untyped]
        except ImportError:
            dumps = pickle.dumps
        try:
            self._pickled = dumps(function)
        except Exception as error:
            install = "install cloudpickle, " if dumps is pickle.dumps else ""
            raise TypeError(
                f"the channel or decoder cannot be sent to a worker ({error}): {install}let it"
                " hold only what can be pickled, or leave the executor out to run on threads"
            ) from None
        self._version = __version__

    def __call__(self, argument: object) -> Any:
        check_worker_version(socket.gethostname(), __version__, self._version)
        return _opened(self._pickled)(argument)


def check_worker_version(worker: str, theirs: str, ours: str) -> None:
    """Refuse a worker whose counts might differ from ours."""
    if theirs != ours:
        installed = f"gr-nupga {theirs}" if theirs else "no gr-nupga"
        raise RuntimeError(
            f"worker {worker} has {installed}, but the simulation runs {ours}: install that"
            " version there and restart the worker"
        )


@functools.lru_cache(maxsize=4)
def _opened(pickled: bytes) -> Any:
    try:
        return pickle.loads(pickled)
    except Exception as error:
        raise RuntimeError(
            f"the channel or decoder cannot be sent to worker {socket.gethostname()}, which cannot"
            f" load it ({type(error).__name__}: {error}): install its module there, or define it"
            " in the main script"
        ) from None
