"""What `nupga simulate --harq` does."""

import argparse

from .._channel import whole_symbols
from .._code.storage import write_atomically
from .._design import harq_codes
from .._simulation import Link
from .._simulation.link import bits_per_symbol, link_for
from .._simulation.results import MAX_EBN0_DB
from .._simulation.throughput import Scheme, capacity, plot_throughput
from .code_options import flags

DEFAULT_FRAMES = 2000
_TAKEN = {"harq", "payload", "crc", "modulation", "channel", "k_factor", "esn0", "list_size"}
_TAKEN |= {"adaptive", "max_frames", "seed", "plot", "csv"}


def run(args: argparse.Namespace, defaults: argparse.ArgumentParser, sizes: list[int]) -> int:
    """Print and draw the throughput of a family. defaults knows which options were left alone."""
    _check(args, defaults, sizes)
    crc = "crc11" if args.crc is None else args.crc
    incremental = harq_codes(args.harq, args.payload, crc)
    if not incremental[0].crc:
        raise ValueError("--harq needs a CRC to tell when to send more: leave --crc none out")
    link = link_for(incremental[0], Link(args.modulation, args.channel, k_factor=args.k_factor))
    if link.channel not in ("awgn", "rayleigh", "rice"):
        raise ValueError(f"--harq cannot run on {link.channel}: use awgn, rayleigh or rice")
    for length in args.harq:
        whole_symbols(length, bits_per_symbol(link))
    repeating = harq_codes(args.harq, args.payload, crc, "repeat")
    schemes = {
        "incremental": Scheme(incremental, sizes[0], args.adaptive),
        "repetition": Scheme(repeating, sizes[0], args.adaptive),
        "retransmission": Scheme(repeating, sizes[0], args.adaptive, combines=False),
    }
    title = f"Payload {args.payload} in {', '.join(map(str, args.harq))} bits; {link}"
    print(f"{title}. Payload bits delivered a symbol, and the incremental scheme's failures:")
    columns = ["Es/N0", *schemes, "capacity", "lost", "undetected"]
    print(*(f"{name:>{max(len(name), 8)}}" for name in columns))

    rows = []
    for esn0_db in sorted({value for values in args.esn0 for value in values}):
        frames = args.max_frames or DEFAULT_FRAMES
        outcomes = [one.measure(link, esn0_db, frames, args.seed) for one in schemes.values()]
        throughputs = [outcome.throughput for outcome in outcomes]
        rows.append([esn0_db, *throughputs, capacity(link, esn0_db), *outcomes[0][1:]])
        cells = zip(rows[-1], columns, strict=True)
        print(*(f"{value:>{max(len(name), 8)}.3g}" for value, name in cells), flush=True)
    if args.csv:
        lines = [["esn0_db", *columns[1:]], *([f"{value:.6g}" for value in row] for row in rows)]
        write_atomically(args.csv, "".join(",".join(line) + "\n" for line in lines))
    if args.plot:
        curves = {name: [row[1 + index] for row in rows] for index, name in enumerate(schemes)}
        plot_throughput([row[0] for row in rows], curves, link, title, args.plot)
    return 0


def _check(args: argparse.Namespace, defaults: argparse.ArgumentParser, sizes: list[int]) -> None:
    given = {name for name, value in vars(args).items() if value != defaults.get_default(name)}
    if unused := sorted(given - _TAKEN - {"command", "run"}):
        cure = "use --esn0" if unused[0] in ("ebn0", "probability") else "leave that out"
        raise ValueError(f"{flags(unused)} cannot apply to --harq: {cure}")
    if args.payload is None:
        raise ValueError("--harq needs --payload: add that")
    if len(sizes) > 1:
        raise ValueError(f"--list-size has {len(sizes)} values: give --harq one")
    if args.seed < 0:
        raise ValueError(f"--seed is {args.seed}: use 0 or more")
    farthest = max((value for values in args.esn0 for value in values), key=abs)
    if abs(farthest) > MAX_EBN0_DB:
        raise ValueError(f"--esn0 has {farthest:g}: use -{MAX_EBN0_DB} to {MAX_EBN0_DB} dB")
