"""Decode the bursts in a recording, and print a line for each."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from ..._code.arguments import whole_number
from ..._gnuradio.messages.rounds import SEQUENCE_NUMBERS
from ..._native_packets import BurstReceiver, ReceivedBurst, RoundHeader, Status
from ..._recordings import Recording, created, files_of, open_recording
from .. import run_options
from . import signal_options
from .signal_options import counted

_SHOWN_BYTES = 24


class _Tally:
    """Counts packets, not bursts: a round that fails is no loss if another one delivers."""

    def __init__(self) -> None:
        self.good = 0
        self._lost = 0
        self._open_sequences: set[int] = set()
        # Bursts without a readable header since the last with one, and that one's round.
        self._nameless = 0
        self._last: RoundHeader | None = None

    def failed(self) -> int:
        return self._lost + self._nameless + len(self._open_sequences)

    def add(self, burst: ReceivedBurst) -> None:
        self.good += burst.status == Status.good
        if (header := burst.round) is None:
            self._nameless += burst.status == Status.bad_header
            self._lost += burst.status not in (Status.good, Status.bad_header)
            return
        # Between the same or neighbouring numbers, a burst was a round of one of the two.
        if self._last:
            explained = (header.sequence - self._last.sequence) % SEQUENCE_NUMBERS <= 1
        else:
            explained = self._nameless <= header.round
        self._lost += 0 if explained else self._nameless
        self._nameless, self._last = 0, header
        if burst.status in (Status.good, Status.duplicate):
            self._open_sequences.discard(header.sequence)
        else:
            self._open_sequences.add(header.sequence)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("recording", metavar="RECORDING", help="SigMF, WAV or raw samples; - is the standard input")
    add("--output", metavar="FILE", help="gets the packets' bytes; - is the standard output")
    add("--list-size", type=int, default=8, metavar="L", help="the longest list (default: 8)")
    add(
        "--max-carrier-offset",
        type=float,
        default=0.02,
        metavar="CYCLES",
        help="how far to search, as a share of the symbol rate (default: 0.02)",
    )
    signal_options.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from tqdm import tqdm

    lines = sys.stderr if args.output == "-" else sys.stdout
    tally = _Tally()
    with ExitStack() as stack:
        recording = stack.enter_context(open_recording(args.recording, args.format))
        sample_rate, samples_per_symbol, roll_off = signal_options.settle(args, recording.rates)
        list_size = whole_number("--list-size", args.list_size)
        receiver = BurstReceiver(samples_per_symbol, roll_off, list_size, args.max_carrier_offset)
        if args.output != "-":
            inputs = [recording.name, *files_of(args.recording, args.format)]
            run_options.check_distinct([args.output], inputs)
        output = stack.enter_context(created(args.output)) if args.output else None
        bar = stack.enter_context(
            tqdm(
                total=recording.length, unit=" samples", unit_scale=True, leave=False, disable=None
            )
        )
        for burst in _bursts(recording, receiver, bar):
            if tally.good + tally.failed() == 0:
                bar.write(_header(sample_rate), lines)
            bar.write(_line(burst, sample_rate, samples_per_symbol), lines)
            lines.flush()
            tally.add(burst)
            if output:
                output.write(bytes(burst.payload))
                output.flush()
    good, failed = tally.good, tally.failed()
    if good + failed == 0:
        raise ValueError(
            f"{recording.name} has no burst at {samples_per_symbol:g} samples a symbol within "
            f"{args.max_carrier_offset:g} of the symbol rate from its centre: check --format, "
            "--symbol-rate and --max-carrier-offset"
        )
    print(f"{counted(good, 'packet')} received, {failed} failed", file=lines)
    if failed and output:
        raise ValueError(f"{args.output} lacks the bytes of {counted(failed, 'failed packet')}")
    return 0 if good else 1


def _bursts(recording: Recording, receiver: BurstReceiver, bar: Any) -> Iterator[ReceivedBurst]:
    try:
        for piece in recording.pieces():
            yield from receiver.push(piece)
            bar.update(len(piece))
    except ValueError:
        # What a cut file does hold still counts.
        yield from receiver.finish()
        raise
    yield from receiver.finish()


def _header(sample_rate: float | None) -> str:
    place, carrier = ("seconds", "offset Hz") if sample_rate else ("sample", "offset")
    return f"{place:>11} {'bytes':>5} {'rate':>5} {'Es/N0':>6} {'power':>6} {carrier:>9}  data"


def _line(burst: ReceivedBurst, sample_rate: float | None, samples_per_symbol: float) -> str:
    if sample_rate:
        hertz = burst.carrier_offset * sample_rate / samples_per_symbol
        place, carrier = f"{burst.offset / sample_rate:.4f}", f"{round(hertz, 1) + 0:+.1f}"
    else:
        place, carrier = str(burst.offset), f"{round(burst.carrier_offset, 4) + 0:+.4f}"
    size, rate = (str(burst.size), f"{burst.rate:.3f}") if burst.size else ("-", "-")
    if burst.status == Status.good:
        data = "".join(chr(b) if 32 <= b < 127 else "." for b in burst.payload[:_SHOWN_BYTES])
        data = f"|{data}|"
    elif burst.status == Status.duplicate:
        data = "already received"
    else:
        data = f"failed: {burst.status.name}"
    if burst.round:
        data += f" ({burst.round.modulation}, round {burst.round.round})"
    levels = f"{burst.esn0_db:>6.1f} {burst.power_db:>6.1f}"
    return f"{place:>11} {size:>5} {rate:>5} {levels} {carrier:>9}  {data}"
