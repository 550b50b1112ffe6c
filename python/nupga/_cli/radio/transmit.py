"""Write a file's packets as a recording of bursts."""

import argparse
import itertools
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

import numpy as np

from ..._gnuradio.messages.packet import MODULATIONS
from ..._link.acks import MAX_ROUNDS, ROUND_NUMBERS, sequence_numbers
from ..._native_packets import MAX_PACKET_SIZE, Burst, Header, PulseShaper, RoundHeader
from ..._recordings import Rates, Samples, files_of, write_recording
from .. import run_options
from . import signal_options
from .signal_options import counted

_PIECE = 2**18
_LONGEST_GAP = 10**8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="what to send; - is the standard input")
    add(
        "recording",
        metavar="RECORDING",
        help="a name that ends in .sigmf-meta, .wav, .cf32, .cs16, .cs8 or .cu8; - is the "
        "standard output",
    )
    add(
        "--rate",
        type=signal_options.positive,
        default=0.5,
        help="the code rate, 1/4 to 1 (default: 1/2)",
    )
    add(
        "--packet-size",
        type=run_options.count,
        default=1000,
        metavar="BYTES",
        help=f"1 to {MAX_PACKET_SIZE} (default: 1000)",
    )
    add(
        "--gap",
        type=int,
        default=0,
        metavar="SYMBOLS",
        help="silence after each burst (default: 0)",
    )
    add(
        "--packet-format",
        type=int,
        choices=(1, 2),
        default=1,
        help="2 has the next two options (default: 1)",
    )
    add("--modulation", choices=MODULATIONS, default="bpsk", help="of the bodies (default: bpsk)")
    add(
        "--rounds",
        type=run_options.count,
        default=1,
        metavar="N",
        help=f"1 to {MAX_ROUNDS} bursts a packet, which the receiver combines (default: 1)",
    )
    signal_options.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    sample_rate, samples_per_symbol, roll_off = signal_options.settle(args, Rates())
    shaper = PulseShaper(samples_per_symbol, roll_off)
    rate = Header(args.packet_size, args.rate).rate
    if not 0 <= args.gap <= _LONGEST_GAP:
        raise ValueError(f"--gap is {args.gap}: use 0 to {_LONGEST_GAP} symbols")
    if args.rounds > MAX_ROUNDS:
        raise ValueError(f"--rounds is {args.rounds}: use 1 to {MAX_ROUNDS}")
    for name, value, plain in (
        ("--modulation", args.modulation, "bpsk"),
        ("--rounds", args.rounds, 1),
    ):
        if args.packet_format == 1 and value != plain:
            raise ValueError(f"{name} is {value}: that needs --packet-format 2")
    gap = round(args.gap * samples_per_symbol)
    run_options.check_distinct(files_of(args.recording, args.format), [args.file])
    packets = 0

    def bursts(payloads: Iterator[bytes]) -> Iterator[Burst]:
        nonlocal packets
        for payload, sequence in zip(payloads, sequence_numbers(), strict=False):
            for number in range(args.rounds):
                header = RoundHeader(args.modulation, sequence, number % ROUND_NUMBERS)
                yield shaper.modulate(payload, rate, header if args.packet_format == 2 else None)
            packets += 1

    def pieces(payloads: Iterator[bytes]) -> Iterator[Samples]:
        for burst in bursts(payloads):
            for first in range(0, len(burst), _PIECE):
                yield burst[first : first + _PIECE]
            for first in range(0, gap, _PIECE):
                yield np.zeros(min(_PIECE, gap - first), np.complex64)

    path = Path(args.file).expanduser()
    with nullcontext(sys.stdin.buffer) if args.file == "-" else path.open("rb") as file:
        payloads = iter(lambda: file.read(args.packet_size), b"")
        if (first := next(payloads, None)) is None:
            raise ValueError(f"{args.file} is empty: there is nothing to send")
        length = write_recording(
            args.recording,
            args.format,
            pieces(itertools.chain([first], payloads)),
            Rates(sample_rate, samples_per_symbol, roll_off),
        )
    duration = f", {length / sample_rate:.3f} s" if sample_rate else ""
    print(
        f"Wrote {counted(packets, 'packet')} to {args.recording}: {length} samples{duration}",
        file=sys.stderr if args.recording == "-" else sys.stdout,
    )
    return 0
