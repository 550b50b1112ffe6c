"""A real Dask scheduler and two worker processes, all on loopback."""

import os
import signal
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import nupga

distributed = pytest.importorskip("distributed")

CODE = nupga.design(100, 40)
SETTINGS = {"list_size": 32, "errors": 10**6, "max_frames": 10000}
SCHEDULER = {"host": "127.0.0.1", "port": 0, "dashboard": False, "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    spec = {"cls": distributed.Scheduler, "options": SCHEDULER}
    with distributed.SpecCluster(scheduler=spec) as cluster, distributed.Client(cluster) as client:
        command = [
            *(sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address),
            *("--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"),
            *("--dashboard-address", "127.0.0.1:0"),
            *("--local-directory", tmp_path_factory.mktemp("dask")),
        ]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            yield client
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def set_version(client, version):
    def patch():
        from gnuradio import nupga
        from gnuradio.nupga._simulation import parcels

        nupga.__version__ = parcels.__version__ = version

    client.run(patch)


def test_workers_of_another_version_are_refused_at_the_start_and_later(client):
    refusal = f"has gr-nupga 0.9, but the simulation runs {nupga.__version__}"
    try:
        with pytest.raises(RuntimeError, match=f"chunk failed.*{refusal}"):
            nupga.simulate(
                CODE, [-2, -1], executor=client, on_point=lambda _: set_version(client, "0.9")
            )
        with pytest.raises(RuntimeError, match=f"^worker tcp://127.0.0.1.*{refusal}"):
            nupga.simulate(CODE, 0, executor=client)
    finally:
        set_version(client, nupga.__version__)


def test_the_scheduler_forgets_finished_chunks(client):
    tasks = client.cluster.scheduler.tasks
    before, held = set(tasks), []

    def count_tasks(_):
        held.append(len(set(tasks) - before))

    nupga.simulate(CODE, range(30), max_frames=1, executor=client, on_point=count_tasks)
    assert held[-1] < 10


def test_a_large_cluster_gets_several_chunks_in_a_task_and_counts_the_same(client):
    settings = {"list_size": 32, "errors": 150}
    results = nupga.simulate(CODE, 2, executor=client, jobs=100, **settings)
    assert results == nupga.simulate(CODE, 2, **settings)


def test_the_users_functions_and_harq_count_the_same_on_a_cluster(client):
    def channel(sent, esn0_db, rng):
        return 10 ** (esn0_db / 20) * (2 * sent - 1) + rng.normal(size=sent.shape) / 2**0.5

    own = {"link": nupga.Link(channel=channel), "decoder": lambda code: nupga.Decoder(code, 2)}
    codes = nupga.harq_codes([64, 100], 40)
    results = nupga.simulate(codes, target_fer=0.05, executor=client, **own)
    assert results == nupga.simulate(codes, target_fer=0.05, **own)


def test_optimize_finds_the_same_code_on_a_cluster(client):
    def two_levels(sent, esn0_db, rng):
        snr = 10 ** (esn0_db / 10) * np.resize([1, 0.2], sent.shape[1])
        return snr * (2 * sent - 1) + rng.normal(size=sent.shape) * (snr / 2) ** 0.5

    settings = {"link": nupga.Link(channel=two_levels), "target_fer": 0.1, "effort": 1e-4}
    found = nupga.optimize(24, 8, executor=client, **settings)
    assert found == nupga.optimize(24, 8, **settings)


def test_killing_a_worker_changes_no_count(client):
    class KillInSecondChunk(distributed.WorkerPlugin):
        started = 0

        def setup(self, worker):
            self.active = worker.address == victim

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.active and self.started == 2:
                os.kill(os.getpid(), signal.SIGKILL)

    victim = min(client.nthreads())
    # Dask renamed this method in 2023.
    register = getattr(client, "register_plugin", None) or client.register_worker_plugin
    register(KillInSecondChunk())
    results = nupga.simulate(CODE, [1, 2], executor=client.scheduler.address, **SETTINGS)
    assert victim not in client.nthreads()
    assert results == nupga.simulate(CODE, [1, 2], **SETTINGS)
