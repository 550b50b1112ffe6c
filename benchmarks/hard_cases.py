"""Measures what unequal LLRs, parity checks, interleaving and long lists cost over the plain case.

Usage: scripts/run python3 benchmarks/hard_cases.py [channels] [codes] [lists] [setup]

Each cell has a ratio of times for each of the three sizes of speed.py.
"""

import functools
import sys
from collections.abc import Callable

import numpy as np
from gnuradio import nupga
from timing import (
    FRAMES,
    SIZES,
    TARGETS,
    Contender,
    Frames,
    Timing,
    best_time,
    decoding,
    noisy_frames,
    on_target,
    plain_code,
    race,
)

ROUNDS = 4
# The Eb/N0 at which each length has about the error rate that it has in white noise.
FADED_EBN0_DB = {512: 5.0, 1024: 5.0, 2048: 10.2}
QAM_EBN0_DB = {512: 11.5, 1024: 11.5, 2048: 15.6}


def frozen_positions(code: nupga.Code) -> np.ndarray:
    return np.setdiff1d(np.arange(code.mother_length), code.info_positions)


def variant(code: nupga.Code, **fields: object) -> nupga.Code:
    crc = code.crc_polynomial or None
    return nupga.Code(
        mother_length=code.mother_length, info_positions=code.info_positions, crc=crc, **fields
    )


def with_parity_checks(code: nupga.Code) -> nupga.Code:
    """Make every frozen bit the parity of a random half of the earlier information bits."""
    rng, info = np.random.default_rng(1), code.info_positions
    checks = {p: info[(info < p) & (rng.random(info.size) < 0.5)] for p in frozen_positions(code)}
    return variant(code, parity_checks=checks)


def interleaved(code: nupga.Code) -> nupga.Code:
    """Send the bits in a random order, and make half of the frozen bits ones."""
    rng, frozen = np.random.default_rng(1), frozen_positions(code)
    ones = frozen[rng.random(frozen.size) < 0.5]
    return variant(code, sent_positions=rng.permutation(code.length), frozen_ones=ones)


def qam_frames(code: nupga.Code, ebn0_db: float) -> Frames:
    """Return max-log LLRs of Gray-coded 256-QAM, with the code's bits dealt out at random."""
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (FRAMES, code.payload), dtype=np.uint8)
    order = rng.permutation(code.length)
    gray = np.arange(16) ^ np.arange(16) >> 1
    levels = (2 * np.arange(16) - 15) / 170**0.5
    labels = nupga.encode(code, bits)[:, order].reshape(-1, 4) @ 2 ** np.arange(4)
    sigma = (16 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5
    distances = (rng.normal(levels[np.argsort(gray)[labels]], sigma)[:, None] - levels) ** 2
    ones = [gray >> place & 1 == 1 for place in range(4)]
    llrs = np.transpose([distances[:, ~one].min(1) - distances[:, one].min(1) for one in ones])
    return bits, np.ascontiguousarray(llrs.reshape(FRAMES, -1)[:, np.argsort(order)], np.float32)


@functools.cache
def case(name: str, size: int, has_crc: bool) -> tuple[nupga.Code, Frames]:
    length, payload, crc, ebn0_db = SIZES[size]
    code = plain_code(length, payload, crc if has_crc else None, ebn0_db)
    if name == "Rayleigh fading":
        return code, noisy_frames(code, FADED_EBN0_DB[length], fades=True)
    if name == "256-QAM":
        return code, qam_frames(code, QAM_EBN0_DB[length])
    if name != "plain":
        code = with_parity_checks(code) if name == "Parity checks" else interleaved(code)
    return code, noisy_frames(code, ebn0_db)


def decoder_of(name: str, list_size: int, size: int) -> Contender:
    code, (bits, llr) = case(name, size, list_size > 1)
    frames = min(FRAMES, 8192 // list_size)
    return decoding(nupga.Decoder(code, list_size), (bits[:frames], llr[:frames]))


def encoder_of(name: str, size: int) -> Contender:
    code, (bits, _) = case(name, size, False)
    return lambda: Timing(best_time(lambda: nupga.encode(code, bits)))


def print_ratios(rows: dict[str, tuple[Callable[[int], Contender], float]]) -> None:
    """Race the rows, and print each one's time over the first one's times the row's factor."""
    cells: dict[str, list[str]] = {title: [] for title in list(rows)[1:]}
    for target in TARGETS.values():
        races = [
            race(
                {title: on_target(target, make(size)) for title, (make, _) in rows.items()}, ROUNDS
            )
            for size in range(len(SIZES))
        ]
        for title, row in cells.items():
            ratios = (r[title].seconds / r["base"].seconds / rows[title][1] for r in races)
            row.append(", ".join(f"{ratio:.2f}" for ratio in ratios))
    for title, row in cells.items():
        print(f"| {title} |", " | ".join(row), "|", flush=True)


def against_plain(names: list[str]) -> None:
    for size in 1, 8, 32:
        task = "SC" if size == 1 else f"L={size}"
        titles = {"base": "plain", **{f"{name}, {task}": name for name in names}}
        print_ratios({t: (functools.partial(decoder_of, n, size), 1) for t, n in titles.items()})


def channels() -> None:
    against_plain(["Rayleigh fading", "256-QAM"])


def codes() -> None:
    names = ["Parity checks", "Interleaved"]
    against_plain(names)
    titles = {"base": "plain", **{f"{name}, encoder": name for name in names}}
    print_ratios({t: (functools.partial(encoder_of, n), 1) for t, n in titles.items()})


def lists() -> None:
    titles = {"base": 32, **{f"Each path at L={size}": size for size in (64, 128, 256, 512, 1024)}}
    print_ratios(
        {t: (functools.partial(decoder_of, "plain", n), n / 32) for t, n in titles.items()}
    )


def setup() -> None:
    """Not a ratio: the time to make a decoder for a code with parity checks."""
    cells = []
    for size in range(len(SIZES)):
        make = functools.partial(nupga.Decoder, case("Parity checks", size, True)[0])
        cells.append(f"{1e3 * best_time(make):.2f}")
    print("\nMilliseconds to make a decoder with parity checks:", ", ".join(cells))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (channels, codes, lists, setup)}
    print("| Case |", " | ".join(TARGETS), "|\n|---|" + "---|" * len(TARGETS))
    for part_name in sys.argv[1:] or parts:
        if part_name not in parts:
            sys.exit(f"{part_name} is unknown: use {', '.join(parts)}")
        parts[part_name]()
