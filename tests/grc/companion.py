"""GNU Radio Companion without its window: builds, checks and compiles flowgraphs."""

import functools
import os
import runpy
import subprocess
import sys
from pathlib import Path

from gnuradio import gr
from gnuradio.grc.core.platform import Platform

from flowgraphs import PATIENCE_SECONDS

ROOT = Path(__file__).parents[2]
BLOCK_IDS = sorted(path.name.removesuffix(".block.yml") for path in ROOT.glob("grc/*.block.yml"))


@functools.cache
def platform():
    made = Platform(name="tests", prefs=gr.prefs(), version=gr.version())
    made.build_library()
    return made


def new_flowgraph():
    graph = platform().make_flow_graph()
    graph.options_block.params["id"].set_value("under_test")
    graph.options_block.params["generate_options"].set_value("no_gui")
    return graph


def add_block(graph, block_id, **values):
    """Add a block under the name that GRC would give it."""
    count = sum(block.key == block_id for block in graph.blocks)
    block = graph.new_block(block_id)
    for name, value in {"id": f"{block_id}_{count}", **values}.items():
        block.params[name].set_value(value)
    return block


def terminate_ports(graph, block):
    """Connect a null source or sink to each of the block's stream ports."""
    graph.rewrite()
    for port in block.active_ports():
        items = {"type": port.dtype, "vlen": port.vlen}
        if port.domain == "stream" and port.is_sink:
            graph.connect(add_block(graph, "blocks_null_source", **items).sources[0], port)
        elif port.domain == "stream":
            graph.connect(port, add_block(graph, "blocks_null_sink", **items).sinks[0])
        elif not port.optional and port.is_sink:
            graph.connect(add_block(graph, "blocks_message_strobe").sources[0], port)
        elif not port.optional:
            graph.connect(port, add_block(graph, "blocks_message_debug").sinks[0])


def errors(element):
    """Return what GRC shows in red for a block or a whole flowgraph."""
    graph = element.parent_flowgraph or element
    graph.rewrite()
    graph.validate()
    return "\n".join(element.get_error_messages())


def compile_flowgraph(graph, folder):
    """Return the path of the Python program that GRC makes of a valid flowgraph."""
    assert not errors(graph)
    generator = platform().Generator(graph, str(folder))
    generator.write()
    return Path(generator.file_path)


def instantiate(program):
    """Return the top block of a compiled flowgraph."""
    return runpy.run_path(str(program))[program.stem]()


def run_with_qt(module, *arguments):
    """Run a module of the tests with no screen. Qt needs a process of its own."""
    search_path = os.pathsep.join([str(ROOT / "tests"), *sys.path])
    subprocess.run(
        [sys.executable, "-m", module, *arguments],
        env=os.environ | {"PYTHONPATH": search_path, "QT_QPA_PLATFORM": "offscreen"},
        check=True,
        timeout=3 * PATIENCE_SECONDS,
    )
