"""Measures what rate matching, threads, length and list size do to the decoder's speed and memory.

Usage: scripts/run python3 benchmarks/codec_costs.py [matching] [threads] [growth]
"""

import ctypes
import math
import sys
import time

from gnuradio import nupga
from timing import decoding, noisy_frames, race

ROUNDS = 7


def matching() -> None:
    """A rate-matched code against the whole mother code of the same payload, at equal Eb/N0."""
    print("| Code | Rate matching | Time over unmatched: SC | L=8 | L=32 |\n|---|---|---|---|---|")
    for length, payload, options in [
        (320, 160, {"rate_matching": "shorten"}),
        (400, 200, {"rate_matching": "shorten", "pattern": "bit-reversed"}),
        (400, 50, {"rate_matching": "puncture"}),
        (900, 450, {"rate_matching": "puncture"}),
        (280, 128, {"rate_matching": "extend"}),
        (600, 200, {"rate_matching": "extend"}),
        (400, 200, {"rate_matching": "extend"}),
    ]:
        matched = nupga.design(length, payload, **options)
        codes = {"whole": nupga.design(matched.mother_length, payload), "matched": matched}
        frames = {name: noisy_frames(code, 2.5) for name, code in codes.items()}
        races = [
            race({n: decoding(nupga.Decoder(c, size), frames[n]) for n, c in codes.items()}, ROUNDS)
            for size in (1, 8, 32)
        ]
        cells = " | ".join(f"{r['matched'].seconds / r['whole'].seconds:.2f}" for r in races)
        print(f"| ({length},{payload}) | {', '.join(options.values())} | {cells} |", flush=True)


def threads() -> None:
    """Real time, so it needs two idle cores."""
    print("| (1024,512) | Two threads over one |\n|---|---|")
    code = nupga.design(1024, 512, crc="crc24")
    frames = noisy_frames(code, 2.5)
    for size in 1, 8, 32:
        decoders = {str(count): nupga.Decoder(code, size, threads=count) for count in (1, 2)}
        times = race({n: decoding(d, frames, time.perf_counter) for n, d in decoders.items()}, 30)
        print(f"| L={size} | {times['1'].seconds / times['2'].seconds:.2f} |", flush=True)


class MallocInfo(ctypes.Structure):
    _fields_ = (("counters", ctypes.c_size_t * 10),)


def allocated_bytes() -> int:
    """Return glibc's count of bytes in use, in mappings and in the heap."""
    mallinfo2 = ctypes.CDLL(None).mallinfo2
    mallinfo2.restype = MallocInfo
    counters = mallinfo2().counters
    return int(counters[4] + counters[7])


def cost(length: int, list_size: int) -> str:
    code = nupga.design(length, length // 2, crc="crc24")
    frames = max(2**21 // (length * list_size), 64 // list_size, 2)
    bits, llr = noisy_frames(code, 2.0, frames)
    before = allocated_bytes()
    decoder = nupga.Decoder(code, list_size)
    decoder.decode(llr[:64])
    megabytes = (allocated_bytes() - before) / 1e6
    seconds = race({"only": decoding(decoder, (bits, llr))}, 3)["only"].seconds
    nanoseconds = seconds * 1e9 / (list_size * length * math.log2(length))
    return f"{nanoseconds:.2f} ns, {float(f'{megabytes:.2g}'):g} MB"


def growth() -> None:
    """Time per frame over L N log2 N, and memory, at rate 1/2."""
    list_sizes = (1, 8, 32, 64, 256, 1024)
    print("| Length |", " | ".join(f"L={size}" for size in list_sizes), "|")
    print("|---" * (len(list_sizes) + 1) + "|")
    for length in 1024, 4096, 16384, 65536:
        cells = " | ".join(cost(length, size) for size in list_sizes)
        print(f"| {length} | {cells} |", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (matching, threads, growth)}
    for name in sys.argv[1:] or parts:
        if name not in parts:
            sys.exit(f"{name} is unknown: use {', '.join(parts)}")
        parts[name]()
        print()
