"""Keeps a Python block alive for as long as a flowgraph uses it.

GNU Radio's C++ half of a Python block points to the Python half without owning it, and crashes if
that is collected first.
"""

import threading
import weakref

from gnuradio import gr

from .._native_blocks import is_in_a_flowgraph

_lock = threading.RLock()
_blocks: list[gr.basic_block] = []


def keep_alive(block: gr.basic_block) -> None:
    """Hold on to the block, and let go of earlier ones that nothing else refers to any more."""
    with _lock:
        loose = [weakref.ref(b) for b in _blocks if not is_in_a_flowgraph(b.to_basic_block())]
        _blocks[:] = [b for b in _blocks if not any(b is reference() for reference in loose)]
        # A loose block that is still there has a variable, and may yet be connected.
        _blocks.extend(b for reference in loose if (b := reference()) is not None)
        _blocks.append(block)
