"""The examples compile with grcc, and the links among them work."""

import ctypes
import os
import pty
import shlex
import subprocess
import sys

import pytest
import yaml

from flowgraphs import PATIENCE_SECONDS, finish, wait_until
from grc.companion import ROOT, compile_flowgraph, instantiate, platform

EXAMPLES = sorted(ROOT.glob("examples/*.grc"))
LINKS = [
    "shortened_link",
    "extended_link",
    "separate_rate_matching",
    "qpsk_link",
    "qam_fading_link",
    "nr_link",
    "gr_fec_migration",
    "gr_fec_deployment",
]


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    subprocess.run(["grcc", "--output", folder, *EXAMPLES], check=True, capture_output=True)
    return folder


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_compiles(programs, example):
    program = programs / f"{example.stem}.py"
    assert example.stem in compile(program.read_text(), program, "exec").co_names


@pytest.mark.parametrize("name", LINKS)
def test_a_link_corrects_most_frames_and_ends(programs, name, capfd):
    link = instantiate(programs / f"{name}.py")
    finish(link)
    sink = link.ber_sink
    # Uncoded, hardly a frame would be right at these noise levels.
    assert 1e-3 < sink.fer() < 5e-2
    # The Message Debug block prints through C's buffer.
    ctypes.CDLL(None).fflush(None)
    assert f"(frames . {sink.frames()})" in capfd.readouterr().out


def test_changing_the_code_is_the_only_edit(tmp_path):
    graph = platform().make_flow_graph(ROOT / "examples/shortened_link.grc")
    graph.get_block("code").params["length"].set_value("151")
    graph.get_block("code").params["payload"].set_value("61")
    link = instantiate(compile_flowgraph(graph, tmp_path))
    finish(link)
    assert (link.code.length, link.channel.rate()) == (151, 61 / 151)
    assert 1e-3 < link.ber_sink.fer() < 0.1


@pytest.mark.parametrize(("modulation", "least", "most"), [("16qam", 290, 300), ("qpsk", 0, 10)])
def test_the_ofdm_link_needs_its_code(programs, modulation, least, most):
    command = [
        sys.executable,
        programs / "ofdm_link.py",
        "--frames=300",
        "--modulation",
        modulation,
    ]
    output = subprocess.check_output(command, text=True, timeout=PATIENCE_SECONDS)
    assert least <= int(output.splitlines()[-1].split()[0]) <= most


def test_the_harq_link_sends_more_until_frames_decode(programs):
    link = instantiate(programs / "harq_link.py")
    link.clock.set_period(1)
    link.start()
    wait_until(lambda: link.encoder.packets() >= 20)
    link.stop()
    link.wait()
    assert link.modulator.nitems_written(0) > 20 * 384
    assert link.decoder.failed() == 0


def test_f6_keeps_the_terminal_open_on_the_result(tmp_path):
    all_options = [yaml.safe_load(path.read_text())["options"]["parameters"] for path in EXAMPLES]
    # The others have a window, wait for Enter by themselves, or never end.
    commands = {
        options.get("run_command", "{python} -u {filename}")
        for options in all_options
        if (options["generate_options"], options.get("run_options")) == ("no_gui", "run")
        and options["id"] != "udp_station"
    }
    assert commands
    program = tmp_path / "my link.sh"
    program.write_text("echo result; exit 3")
    for command in commands:
        words = shlex.split(command.format(python="sh", filename=shlex.quote(str(program))))
        ours, theirs = pty.openpty()
        process = subprocess.Popen(words, stdin=theirs, stdout=theirs, stderr=theirs)
        os.close(theirs)
        # Reading raises once the terminal's programs have ended.
        with os.fdopen(ours, "r+b", buffering=0) as user:
            shown = b""
            while b"Press Enter" not in shown:
                shown += user.read(100)
            assert shown.startswith(b"result") and process.poll() is None
            user.write(b"\n")
            assert process.wait(PATIENCE_SECONDS) == 3
