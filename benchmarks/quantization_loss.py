"""Measures what the fast decoders lose against the floating-point reference, on the same noise.

Usage: scripts/run python3 benchmarks/quantization_loss.py
"""

import functools

import numpy as np
from gnuradio import nupga
from numpy.typing import NDArray

# Length, payload, rate matching, list size, Eb/N0, frames, and whether the channel fades.
CASES = [
    (512, 32, "puncture", 1, 3.0, 10000, False),
    (1024, 128, "puncture", 1, 2.0, 6000, False),
    (320, 160, "shorten", 1, 3.0, 20000, False),
    (320, 160, "shorten", 1, 6.0, 10000, True),
    (512, 480, "shorten", 1, 6.5, 60000, False),
    (65536, 32768, "shorten", 1, 1.1, 300, False),
    (512, 32, "puncture", 8, 1.5, 4000, False),
    (280, 128, "extend", 8, 2.0, 6000, False),
    (320, 160, "shorten", 8, 4.0, 8000, True),
    (256, 240, "shorten", 8, 6.0, 30000, False),
    (200, 100, "shorten", 32, 1.5, 2000, False),
    (30000, 16, "puncture", 4, 1.0, 800, False),
    (200, 100, "shorten", 32, 3.0, 2000, True),
    (100, 40, "puncture", 256, 1.0, 1200, False),
    (100, 40, "puncture", 1024, 0.0, 500, False),
]


def frame_errors(
    code: nupga.Code,
    frames: int,
    fades: bool,
    decoder: nupga.Decoder | nupga.ReferenceDecoder,
    ebn0_db: float,
) -> NDArray[np.bool_]:
    """Every call sees the same payloads, fading and noise."""
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (frames, code.payload), dtype=np.uint8)
    shape = frames, code.length
    gain = rng.rayleigh(0.5**0.5, shape) if fades else 1
    noise = rng.normal(0, (2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5, shape)
    llr = gain * (gain * (2.0 * nupga.encode(code, bits) - 1) + noise)
    return np.asarray((decoder.decode(llr)[0] != bits).any(axis=1))


def main() -> None:
    print("| Code | L | Eb/N0 | Errors: reference | fast | Loss (dB) |\n|---|---|---|---|---|---|")
    for length, payload, rate_matching, list_size, ebn0_db, frames, fades in CASES:
        code = nupga.design(length, payload, rate_matching=rate_matching)
        errors = functools.partial(frame_errors, code, frames, fades)
        reference = errors(nupga.ReferenceDecoder(code, list_size), ebn0_db)
        decoder = nupga.Decoder(code, list_size)
        below, fast, above = (errors(decoder, ebn0_db + step) for step in (-0.2, 0, 0.2))
        db_per_error = 0.4 / np.log(below.sum() / above.sum()) / reference.sum()
        loss = (fast.sum() - reference.sum()) * db_per_error
        margin = 2 * (fast != reference).sum() ** 0.5 * db_per_error
        name = f"({length},{payload}), {code.notes['rate_matching']}{', Rayleigh' * fades}"
        cells = [name.replace(", none", ""), list_size, ebn0_db, reference.sum(), fast.sum()]
        cells.append(f"{loss:.3f} ± {margin:.3f}")
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
