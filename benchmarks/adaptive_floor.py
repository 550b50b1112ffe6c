"""Counts the errors of an adaptive list of 32 and of the full list, on the same noise.

Usage: scripts/run python3 benchmarks/adaptive_floor.py [SHARE_OF_THE_FRAMES]

Only the frames that SC gets wrong go on to the two decoders, which makes millions affordable. That
leaves out the rare frames that SC gets right and a list gets wrong.
"""

import sys

import numpy as np
from gnuradio import nupga
from gnuradio.nupga import _native_codec as native

BATCH = 1024
LIST_SIZE = 32
# Length, payload, CRC, Eb/N0, whether the channel fades, and millions of frames.
CASES = [
    (320, 160, "crc11", 3.5, False, 40),
    (128, 64, "crc11", 4.5, False, 40),
    (1024, 512, "crc11", 2.75, False, 10),
    (1024, 64, "crc11", 2.75, False, 6),
    (320, 160, "crc11", 6.0, True, 6),
    (128, 64, "crc16", 4.75, False, 30),
    (320, 160, "crc8", 3.5, False, 10),
    (320, 160, "crc6", 3.5, False, 10),
]


def count_errors(code: nupga.Code, ebn0_db: float, fades: bool, frames: float) -> list[int]:
    """Return the errors of the full list and of the adaptive one."""
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (BATCH, code.payload), dtype=np.uint8)
    sigma = (2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5
    shape = BATCH, code.length
    gains = np.float32(rng.rayleigh(0.5**0.5, shape) if fades else 1)
    clean = gains * (2 * nupga.encode(code, bits).astype(np.float32) - 1)
    noise, sc = native.GaussianNoise(1), nupga.Decoder(code, 1)
    decoders = [nupga.Decoder(code, LIST_SIZE, adaptive) for adaptive in (False, True)]
    errors = [0, 0]
    for _ in range(round(frames / BATCH)):
        llr = noise.add(clean.ravel(), sigma).reshape(shape)
        if fades:
            llr *= gains
        hard = (sc.decode(llr)[0] != bits).any(axis=1)
        for index, decoder in enumerate(decoders):
            errors[index] += int((decoder.decode(llr[hard])[0] != bits[hard]).any(axis=1).sum())
    return errors


if __name__ == "__main__":
    share = float(sys.argv[1]) if sys.argv[1:] else 1.0
    print("| Code | CRC | Eb/N0 | Million frames | Errors: full list | adaptive |")
    print("|---" * 6 + "|")
    for length, payload, crc, ebn0_db, fades, millions in CASES:
        code = nupga.design(length, payload, crc)
        full, adaptive = count_errors(code, ebn0_db, fades, share * millions * 1e6)
        title = f"({length},{payload})" + ", Rayleigh" * fades
        print(f"| {title} | {crc} | {ebn0_db} | {share * millions:g} | {full} | {adaptive} |")
