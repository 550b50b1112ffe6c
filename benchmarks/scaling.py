"""Measures what a cluster costs the client and the scheduler, and that memory stays bounded.

Usage: scripts/run python3 benchmarks/scaling.py [bookkeeping] [cluster]

"cluster" starts a scheduler and two workers on loopback, and feeds them tasks of one frame to find
what a task costs. Dask's bounded logs and its profiler are cut short there, so that they do not
pass for a leak.
"""

import collections
import contextlib
import os
import pickle
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent import futures
from unittest import mock

import psutil
from distributed import Client, Worker
from gnuradio import nupga
from gnuradio.nupga._simulation import chunks, workers
from gnuradio.nupga._simulation.results import Counts
from gnuradio.nupga._simulation.trial import Trial

CODE = nupga.design(512, 256, "crc24")
ENDLESS = 10**18
ROUNDS = 4
CHUNKS = 2000
LOG_LENGTHS = [
    f"DASK_DISTRIBUTED__SCHEDULER__{name}_LENGTH"
    for name in ("TRANSITION_LOG", "EVENTS_LOG", "DASHBOARD__TASKS__TASK_STREAM")
]
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class InstantExecutor(futures.Executor):
    """Does no work, so that the client's own cost shows."""

    def submit(self, _: object, batch: list[chunks.Chunk]) -> futures.Future:
        pickle.dumps(batch)
        task = futures.Future()
        task.set_result([Counts(chunk.size, 0, 0, 0) for chunk in batch])
        return task


def measure_bookkeeping() -> None:
    cluster = mock.Mock(run=lambda _: {}, nthreads=lambda: {"worker": 1000})
    cluster.get_executor.return_value = InstantExecutor()
    count = 100_000
    frames = count * chunks.full_chunk_frames(Trial(CODE, nupga.Link("bpsk")))
    start = time.process_time()
    nupga.simulate(CODE, 2.5, errors=ENDLESS, max_frames=frames, executor=cluster)
    print(f"client's own cost: {(time.process_time() - start) / count * 1e3:.3f} ms a chunk")


@contextlib.contextmanager
def dask_process(role: str, *arguments: str) -> Iterator[psutil.Process]:
    command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *LOOPBACK]
    with (
        tempfile.TemporaryDirectory() as folder,
        psutil.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process,
    ):
        try:
            yield process
        finally:
            process.kill()


def shorten_worker_logs(dask_worker: Worker) -> None:
    dask_worker.state.log = collections.deque(maxlen=100)
    dask_worker.state.stimulus_log = collections.deque(maxlen=100)


def measure_cluster() -> None:
    os.environ.update(dict.fromkeys(LOG_LENGTHS, "100"))
    os.environ["DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED"] = "False"
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    worker = ("worker", address, "--nthreads", "1", "--no-nanny")
    with (
        dask_process("scheduler", "--port", str(port)) as scheduler,
        dask_process(*worker) as first_worker,
        dask_process(*worker),
        Client(address, timeout=60) as client,
        mock.patch.object(chunks, "_FULL_CHUNK_WORK", 1),  # One frame to a chunk.
        mock.patch.object(workers, "_CLUSTER_TASK_SECONDS", (0, 0)),  # One chunk to a task.
    ):
        client.wait_for_workers(2)
        client.run(shorten_worker_logs)
        processes = {"client": psutil.Process(), "scheduler": scheduler, "worker": first_worker}
        print("chunks", *(f"{name + ' ms':>13} {name + ' MB':>13}" for name in processes))
        for round_ in range(1, ROUNDS + 1):
            before = [sum(process.cpu_times()[:2]) for process in processes.values()]
            nupga.simulate(CODE, 2.5, errors=ENDLESS, max_frames=CHUNKS, jobs=30, executor=client)
            cells = (
                f"{(sum(process.cpu_times()[:2]) - start) / CHUNKS * 1e3:>13.2f}"
                f" {process.memory_info().rss / 1e6:>13.0f}"
                for process, start in zip(processes.values(), before, strict=True)
            )
            print(f"{round_ * CHUNKS:>6}", *cells, flush=True)


if __name__ == "__main__":
    parts = {"bookkeeping": measure_bookkeeping, "cluster": measure_cluster}
    for part in sys.argv[1:] or parts:
        parts[part]()
