"""Check the installation, and print the cure for each fault.

The nupga command also runs this file by itself, when the package cannot be imported. So it uses
only the standard library, and tries everything else in a process of its own, which may crash.
"""

import argparse
import os
import platform
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

# Not resolved: in a build tree the package is made of links.
PACKAGE = Path(__file__).absolute().parents[1]
PACKAGES_DIR = PACKAGE.parents[1]
STANDALONE = not (PACKAGE / "_gnuradio").is_dir()

_WHERE_IS_NUPGA = "from gnuradio import nupga; print(nupga.__path__[0])"
_BLOCK_PATH = """
import os
from gnuradio import gr
from gnuradio.grc.core.Config import Config
print(os.pathsep.join(Config(gr.version(), prefs=gr.prefs()).block_paths))
"""
_ROUND_TRIP = """
from gnuradio import nupga
from gnuradio.nupga._native_codec import simd_targets
code = nupga.design(100, 40)
payload = [0, 1, 1, 0] * 10
bits, ok = nupga.Decoder(code).decode(2.0 * nupga.encode(code, payload) - 1)
assert ok and bits.tolist() == payload, "a noiseless frame was decoded wrongly"
print(simd_targets()[0])
"""


class Fault(Exception):
    """Its arguments are what is wrong, and the cure."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command takes no arguments."""


def run(args: argparse.Namespace) -> int:
    """Print a line for each check, and return 1 if there was a fault."""
    # Each of the basics is needed by all that follows it.
    basics: dict[str, Callable[[], str]]
    checks: dict[str, Callable[[], str]] = {"SIMD target": _simd_target}
    libraries = ["SciPy", "Matplotlib", "Numba", "tqdm"]
    if STANDALONE:
        basics = {"Python": _interpreter, "NumPy": partial(_library, "numpy"), "gr-nupga": _nupga}
    else:
        basics = {"Python": _python, "NumPy": _numpy, "GNU Radio": _gnuradio, "gr-nupga": _nupga}
        checks |= {"GRC import": _grc_import, "GRC blocks": _grc_blocks}
        libraries.append("soundfile")
    if not all(_report(name, check) for name, check in basics.items()):
        return 1
    checks |= {name: partial(_library, name.lower()) for name in libraries}
    healthy = [_report(name, check) for name, check in checks.items()]
    return 0 if all(healthy) else 1


def _report(name: str, check: Callable[[], str]) -> bool:
    try:
        print(f"ok     {name:12}{check()}", flush=True)
    except Fault as fault:
        problem, cure = fault.args
        print(f"FAULT  {name:12}{problem}\n       {'cure':12}{cure}", flush=True)
        return False
    return True


def _ask(program: str, cure: str, *python: str) -> str:
    """Return the last line that a program prints, by default with this interpreter and package."""
    if not python:
        python = (sys.executable,)
        program = f"import sys; sys.path = {sys.path!r}\n{program}"
    result = subprocess.run([*python, "-c", program], capture_output=True, text=True, cwd="/")
    if result.returncode != 0:
        lines = result.stderr.strip().splitlines() or [f"it ended with status {result.returncode}"]
        raise Fault(lines[-1], cure)
    return result.stdout.strip().rpartition("\n")[2]


def _grc_python() -> list[str]:
    """Return the command of the interpreter that GNU Radio's own programs start with."""
    if grcc := shutil.which("grcc"):
        with Path(grcc).open(errors="replace") as script:
            first_line = script.readline()
        if first_line.startswith("#!") and "python" in first_line:
            return first_line[2:].split()
    return [sys.executable]


def _export(variable: str, directory: Path) -> str:
    return f"export {variable}={shlex.quote(str(directory))}${{{variable}:+:${variable}}}"


def _interpreter() -> str:
    return f"{platform.python_version()}, {sys.executable}"


def _python() -> str:
    if shutil.which("grcc"):
        cure = f"use {_grc_python()[-1]}, or a venv made by it with --system-site-packages"
    else:
        cure = "sudo apt-get install gnuradio"
    try:
        _ask("from importlib.util import find_spec; find_spec('gnuradio.gr').origin", cure)
    except Fault:
        raise Fault(f"{sys.executable} has no GNU Radio", cure) from None
    return _interpreter()


def _gnuradio() -> str:
    cure = "sudo apt-get install --reinstall gnuradio"
    version = _ask("from gnuradio import gr; print(gr.version())", cure).lstrip("v")
    if not version.startswith("3.10."):
        raise Fault(f"version {version} is not supported", "install GNU Radio 3.10")
    return version


def _numpy() -> str:
    program = "import numpy; print(numpy.__version__, numpy.__path__[0])"
    cure = "sudo apt-get install --reinstall python3-numpy"
    version, _, place = _ask(program, cure).partition(" ")
    original = _ask(program, cure, *_grc_python(), "-I").partition(" ")[0]
    if version.split(".")[0] != original.split(".")[0]:
        raise Fault(
            f"{version} in {place} hides the {original} that GNU Radio was built for",
            f"{sys.executable} -m pip uninstall numpy",
        )
    return version


def _nupga() -> str:
    cure = "build and install gr-nupga again, as after every upgrade of GNU Radio or Python"
    version = _ask("from gnuradio import nupga; print(nupga.__version__)", cure)
    kind = " without GNU Radio, so with no blocks" if STANDALONE else ""
    return f"{version}{kind}, {PACKAGE}"


def _simd_target() -> str:
    return _ask(
        _ROUND_TRIP, "build gr-nupga again in an empty directory, with no flags of your own"
    )


def _grc_import() -> str:
    cure = _export("PYTHONPATH", PACKAGES_DIR)
    python = _grc_python()
    try:
        found = _ask(_WHERE_IS_NUPGA, cure, *python)
    except Fault as fault:
        raise Fault(f"{python[-1]} says: {fault.args[0]}", cure) from None
    if not PACKAGE.samefile(found):
        raise Fault(f"GRC takes another copy, {found}", f"uninstall that one, then: {cure}")
    return python[-1]


def _grc_blocks() -> str:
    def with_blocks(directories: list[Path]) -> list[Path]:
        return [directory for directory in directories if any(directory.glob("nupga_*.yml"))]

    path = _ask(_BLOCK_PATH, "sudo apt-get install --reinstall gnuradio")
    found = with_blocks([Path(directory) for directory in path.split(os.pathsep) if directory])
    layouts = ("share/gnuradio/grc/blocks", "grc")
    own = with_blocks([parent / layout for parent in PACKAGE.parents for layout in layouts])
    if not found:
        cure = _export("GRC_BLOCKS_PATH", own[0]) if own else "install gr-nupga again"
        raise Fault("they are not on GRC's block path", cure)
    # Of two blocks with one name, GRC keeps the later.
    if own and not found[-1].samefile(own[0]):
        raise Fault(f"GRC takes those of another copy, {found[-1]}", "uninstall one of the copies")
    return str(found[-1])


def _library(name: str) -> str:
    program = f"import {name}; print({name}.__version__)"
    if STANDALONE:
        return _ask(program, f"{sys.executable} -m pip install --upgrade {name}")
    return _ask(program, f"sudo apt-get install python3-{name}, and remove any copy made by pip")
