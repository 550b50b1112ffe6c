"""The architecture: imports run one way, and the heavy libraries load only when used."""

import ast
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = ROOT / "python"

# A subpackage may import only from the rows above its own.
LAYERS = [
    {"_code"},
    {"_channel", "_codec", "_recordings"},
    {"_design"},
    {"_reference"},
    {"_link"},
    {"_simulation"},
    {"_optimization", "_gnuradio"},
    {"_cli"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imported_subpackages(path):
    package = ".".join(path.relative_to(SOURCES).parent.parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}".split(".")[1] for alias in node.names)


def test_imports_run_one_way():
    subpackages = {path.parent.name for path in SOURCES.glob("nupga/*/__init__.py")}
    assert subpackages == set(LEVEL)
    upward = [
        f"{path.relative_to(SOURCES)} imports {imported}"
        for name in subpackages
        for path in (SOURCES / "nupga" / name).rglob("*.py")
        for imported in imported_subpackages(path)
        if imported != name
        and not imported.startswith(("_native_", "_standalone", "_version"))
        and LEVEL.get(imported, len(LAYERS)) >= LEVEL[name]
    ]
    assert upward == []


def needs_gnu_radio(path):
    package = ".".join(path.relative_to(SOURCES).parent.parts)
    modules = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            modules |= {f"{module}.{alias.name}" for alias in node.names}
    theirs = r"gnuradio\.(?!nupga)|pmt|PyQt|nupga\.(_gnuradio|_cli\.radio|_native_(blocks|packets))"
    return any(re.match(theirs, module) for module in modules)


def test_only_two_folders_need_gnu_radio():
    package = SOURCES / "nupga"
    needy = {path.relative_to(package) for path in package.rglob("*.py") if needs_gnu_radio(path)}
    inside = {path for path in needy if str(path).startswith(("_gnuradio/", "_cli/radio/"))}
    assert Path("_gnuradio/lifetime.py") in inside
    assert needy - inside == {Path("__init__.py")}


def test_the_codec_knows_nothing_of_gnu_radio():
    foreign = re.compile(r'#include [<"](gnuradio/(?!nupga/)|pmt/|pybind11/|.*(blocks|packets)/)')
    sources = [path for path in (ROOT / "lib/codec").rglob("*") if path.suffix in (".cc", ".h")]
    assert sources
    assert [path.name for path in sources if foreign.search(path.read_text())] == []


def test_importing_loads_no_heavy_library():
    program = "import sys; from gnuradio import nupga; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "gnuradio.nupga" in loaded
    assert {"scipy", "matplotlib", "numba", "PyQt5", "distributed"}.isdisjoint(loaded)
