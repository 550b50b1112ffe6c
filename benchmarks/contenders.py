"""The ways to time one task: gr-nupga, gr-fec, and an external command."""

import shlex
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from gnuradio import blocks, fec, gr, nupga
from timing import FRAMES, Contender, Timing, best_time, decoding, noisy_frames, on_target

BUILD = Path(__file__).resolve().parents[1] / "build"


class Task(NamedTuple):
    kind: str
    list_size: int
    ebn0_db: float
    code: nupga.Code
    code_file: Path
    frames: int = FRAMES


def external(command: list[str], task: Task, *more: str) -> Contender:
    """The command prints a line "variant seconds_per_frame fer" for each variant it has."""
    arguments = [task.kind, task.list_size, task.ebn0_db, task.frames, task.code_file, *more]

    def run() -> Timing:
        output = subprocess.check_output([*command, *map(str, arguments)], text=True)
        return min(Timing(*map(float, line.split()[1:])) for line in output.splitlines())

    return run


def peer(command: str, task: Task) -> Contender:
    """A peer quantizes its own frames as it likes, so int8 is no task of its own."""
    return external(shlex.split(command), task._replace(kind=task.kind.replace("int8", "batch")))


def ours(task: Task, target: str) -> Contender:
    if task.kind.startswith("single"):
        subprocess.run(["ninja", "-C", BUILD, "one_frame"], check=True, stdout=subprocess.DEVNULL)
        return external([str(BUILD / "benchmarks/one_frame")], task, target)
    return on_target(target, through_python(task))


def through_python(task: Task) -> Contender:
    code = task.code
    if task.kind == "chain":
        return lambda: simulation(task)
    bits, llr = noisy_frames(code, task.ebn0_db)
    if task.kind == "encode":
        return lambda: Timing(best_time(lambda: nupga.encode(code, bits)) / FRAMES)
    if task.kind == "int8":
        llr = np.round(4 * llr).clip(-127, 127).astype(np.int8)
    return decoding(nupga.Decoder(code, task.list_size, task.kind == "adaptive"), (bits, llr))


def simulation(task: Task) -> Timing:
    frames = 2**28 // (task.code.length * task.list_size)
    start = time.process_time()
    point = nupga.simulate(
        task.code, task.ebn0_db, list_size=task.list_size, errors=frames, max_frames=frames, jobs=1
    ).points[0]
    return Timing((time.process_time() - start) / point.frames, point.fer)


def gr_fec(task: Task) -> Contender | None:
    """gr-fec has no CRC, so its decoders get the same frozen set and return the CRC as data."""
    if task.kind not in ("batch", "encode") or task.list_size > 8:
        return None
    size, message = task.code.length, task.code.info_positions.size
    frozen = np.setdiff1d(np.arange(size), task.code.info_positions).tolist()
    shared = size, message, frozen, [0] * len(frozen)
    code = nupga.from_gr_fec(size, frozen)
    bits, llr = noisy_frames(code, task.ebn0_db + 10 * np.log10(task.code.payload / message))

    def timed(block: Callable[[], gr.basic_block], source: gr.basic_block) -> Timing:
        flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
        flowgraph.connect(source, block(), sink)
        start = time.process_time()
        flowgraph.run()
        seconds = (time.process_time() - start) / FRAMES
        if task.kind == "encode":
            return Timing(seconds)
        return Timing(seconds, (np.reshape(sink.data(), bits.shape) != bits).any(axis=1).mean())

    if task.kind == "encode":
        coder = fec.polar_encoder.make(*shared, False)
        return lambda: timed(lambda: fec.encoder(coder, 1, 1), blocks.vector_source_b(bits.ravel()))
    if task.list_size == 1:
        coder = fec.polar_decoder_sc.make(*shared)
    else:
        coder = fec.polar_decoder_sc_list.make(task.list_size, *shared)
    return lambda: timed(lambda: fec.decoder(coder, 4, 1), blocks.vector_source_f(llr.ravel()))
