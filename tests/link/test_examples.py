"""The examples of the two-way link do what they show."""

import contextlib
import os
import runpy
import socket
import subprocess
import sys

import numpy as np
import pytest

from flowgraphs import PATIENCE_SECONDS, finish
from grc.companion import ROOT, compile_flowgraph, platform, run_with_qt

LOOPBACK = "127.0.0.1"


def compiled(name, folder):
    return compile_flowgraph(platform().make_flow_graph(ROOT / f"examples/{name}.grc"), folder)


@pytest.mark.usefixtures("no_device_to_flush")
def test_a_file_arrives_through_a_swinging_link_and_lost_answers(tmp_path):
    data = np.random.default_rng(0).bytes(40_321)
    (tmp_path / "sent").write_bytes(data)
    make_link = runpy.run_path(str(compiled("file_transfer", tmp_path)))["file_transfer"]
    link = make_link(in_file=str(tmp_path / "sent"), out_file=str(tmp_path / "got"))
    finish(link)
    assert (tmp_path / "got").read_bytes() == data
    assert link.sender.status()["delivered"] == 21


def test_the_chat_carries_typed_text_and_shows_the_rate(tmp_path):
    run_with_qt("link.chat_check", compiled("chat", tmp_path))


def free_base():
    """Return a base whose ports nothing else uses, below those that the system hands out."""
    for base in range(20_000 + os.getpid() % 900, 29_000, 10):
        with contextlib.suppress(OSError), contextlib.ExitStack() as sockets:
            for offset in (1, 2, 1001, 1002, 2001, 2002):
                kind = socket.SOCK_STREAM if offset > 2000 else socket.SOCK_DGRAM
                sockets.enter_context(socket.socket(type=kind)).bind((LOOPBACK, base + offset))
            return base
    raise AssertionError("no ports are free")


def start_station(stack, program, base, address):
    options = [f"--address={address}", f"--peer={3 - address}", f"--port={base}"]
    # The air is throttled by the wall clock, so a loaded machine must be able to keep up.
    command = [sys.executable, "-u", program, *options, "--samp-rate=60k", "--symbol-rate=30k"]
    station = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE))
    stack.callback(station.kill)
    assert any(b"listens" in line for line in station.stdout)
    return station


def test_datagrams_cross_between_two_processes_also_after_a_restart(tmp_path):
    program, base = compiled("udp_station", tmp_path), free_base()
    with contextlib.ExitStack() as stack:
        ends, stations = {}, {}
        for address in (1, 2):
            ends[address] = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            ends[address].bind((LOOPBACK, base + 1000 + address))
            ends[address].settimeout(PATIENCE_SECONDS)
            stations[address] = start_station(stack, program, base, address)
        random = np.random.default_rng(0)
        sent = {address: [random.bytes(size) for size in (1, 1500, 40, 700)] for address in ends}
        for address, datagrams in sent.items():
            for datagram in datagrams:
                ends[address].sendto(datagram, (LOOPBACK, base + address))
        assert [ends[2].recv(2000) for _ in sent[1]] == sent[1]
        assert [ends[1].recv(2000) for _ in sent[2]] == sent[2]

        stations[2].kill()
        stations[2].wait()
        ends[1].sendto(b"while away", (LOOPBACK, base + 1))
        start_station(stack, program, base, 2)
        ends[2].sendto(b"back", (LOOPBACK, base + 2))
        assert ends[1].recv(2000) == b"back"
        # What it had not yet acknowledged comes again.
        while (datagram := ends[2].recv(2000)) != b"while away":
            assert datagram in sent[1]


def test_no_example_hides_a_python_block():
    examples = list(ROOT.glob("examples/*.grc"))
    assert examples
    assert [path.name for path in examples if "id: epy_" in path.read_text()] == []
