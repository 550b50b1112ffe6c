"""What the codec's benchmarks share: noisy frames, and timing of rivals in turn."""

import math
import time
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from gnuradio import nupga
from gnuradio.nupga import _native_codec as native
from numpy.typing import NDArray

FRAMES = 1024
# Length, payload, the CRC for lists, and Eb/N0.
SIZES = [(512, 256, "crc24", 2.5), (1024, 512, "crc24", 2.5), (2048, 1723, "crc32", 4.0)]
# The instruction sets to measure, by their usual names: the best one, and AVX2 if that is better.
TARGETS = {
    target.replace("AVX3", "AVX-512"): target
    for target in native.simd_targets()
    if target in (native.simd_targets()[0], "AVX2")
}


class Timing(NamedTuple):
    """Mean seconds per frame, the frame error rate, and where known two percentiles of the time."""

    seconds: float
    fer: float = 0.0
    median: float = math.nan
    slowest_percent: float = math.nan


Contender = Callable[[], Timing]


Frames = tuple[NDArray[np.uint8], NDArray[np.float32] | NDArray[np.int8]]


def plain_code(length: int, payload: int, crc: str | None, ebn0_db: float) -> nupga.Code:
    """Return a code from plain GA, which any decoder can run."""
    esn0_db = ebn0_db + 10 * math.log10(payload / length)
    return nupga.design(length, payload, crc=crc, construction="ga", design_esn0_db=esn0_db)


def noisy_frames(
    code: nupga.Code, ebn0_db: float, frames: int = FRAMES, fades: bool = False
) -> Frames:
    """Return random payloads and their LLRs after BPSK, Rayleigh fading if asked for, and AWGN."""
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (frames, code.payload), dtype=np.uint8)
    shape = frames, code.length
    mean = 4 * code.rate * 10 ** (ebn0_db / 10) * (rng.exponential(size=shape) if fades else 1)
    noise = (2 * mean) ** 0.5 * rng.standard_normal(shape)
    return bits, (mean * (2.0 * nupga.encode(code, bits) - 1) + noise).astype(np.float32)


def best_time(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    """Return the shortest of the runs that fit a tenth of a second."""
    times: list[float] = []
    while sum(times) < 0.1:
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def decoding(
    decoder: nupga.Decoder, frames: Frames, clock: Callable[[], float] = time.process_time
) -> Contender:
    """Return a contender that times Decoder.decode, from LLRs to payload bits."""
    bits, llr = frames

    def run() -> Timing:
        fer = float((decoder.decode(llr)[0] != bits).any(axis=1).mean())
        return Timing(best_time(lambda: decoder.decode(llr), clock) / len(bits), fer)

    return run


def on_target(target: str, contender: Contender) -> Contender:
    """Restrict a contender to one instruction set. Its decoder must not have been used yet."""

    def run() -> Timing:
        native.use_simd_target(target)
        try:
            return contender()
        finally:
            native.use_simd_target("")

    return run


def race(contenders: Mapping[str, Contender], rounds: int) -> dict[str, Timing]:
    """Run the contenders in turn, and return each one's best round."""
    runs = [{name: contender() for name, contender in contenders.items()} for _ in range(rounds)]
    return {name: min(run[name] for run in runs) for name in contenders}
