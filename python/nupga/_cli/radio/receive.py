"""Decode the bursts in a recording, and print a line for each."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from ..._code.arguments import whole_number
from ..._gnuradio.hearing import Tuner, Wording, advice, checked_shift
from ..._link.acks import SEQUENCE_NUMBERS
from ..._native_packets import ReceivedBurst
from ..._recordings import Recording, Samples, created, files_of, open_recording
from ..._simulation.figures import check_figure_path
from .. import run_options
from . import signal_options, table
from .ordered_output import OrderedOutput
from .picture import Picture
from .signal_options import counted
from .tally import Tally

_SHOWN_GAPS = 8
# The picture has a value of the noise floor for each piece.
_LONGEST_PIECE = 2**16
_WHAT_TO_CHECK = ": check --format, --symbol-rate and --frequency-offset, and look with --plot"
_WORDING = Wording(
    "--samples-per-symbol {}",
    "--max-carrier-offset {}",
    "--frequency-offset {}",
    "--sample-rate {}",
    "--symbol-rate {}",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("recording", metavar="RECORDING", help="SigMF, WAV or raw samples; - is the standard input")
    add("--output", metavar="FILE", help="gets the packets' bytes; - is the standard output")
    add("--plot", metavar="FIGURE", help="draw what was heard to a .png, .svg or .pdf file")
    add("--list-size", type=int, default=8, metavar="L", help="the longest list (default: 8)")
    add(
        "--frequency-offset",
        type=signal_options.signed,
        default=0.0,
        metavar="HZ",
        help="where the signal lies from the recording's centre, such as -100k (default: 0)",
    )
    add(
        "--max-carrier-offset",
        type=signal_options.signed,
        default=0.02,
        metavar="CYCLES",
        help="how far to search from there, as a share of the symbol rate (default: 0.02)",
    )
    signal_options.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    lines = sys.stderr if args.output == "-" else sys.stdout
    tally = Tally()
    with ExitStack() as stack:
        recording = stack.enter_context(open_recording(args.recording, args.format))
        sample_rate, tuner = _tuned(args, recording)
        outputs = [args.output if args.output != "-" else None, args.plot]
        run_options.check_distinct(
            outputs, [recording.name, *files_of(args.recording, args.format)]
        )
        picture = _opened_picture(args, tuner, sample_rate, stack) if args.plot else None
        output = _opened_output(args.output, recording, stack) if args.output else None
        bar = stack.enter_context(_progress_bar(recording))
        heard = strays = 0
        for samples, bursts in _bursts(recording, tuner):
            bar.update(len(samples))
            if picture:
                picture.add(samples, bursts)
            for burst in bursts:
                if not heard:
                    bar.write(table.header(sample_rate), lines)
                heard += 1
                bar.write(table.line(burst, sample_rate, tuner.samples_per_symbol), lines)
                lines.flush()
                if (place := tally.add(burst)) and output:
                    output.add(place, bytes(burst.payload))
            for stray in tuner.take_strays():
                strays += 1
                bar.write(
                    f"nupga receive: {advice(tuner, stray, sample_rate, _WORDING)}", sys.stderr
                )
    if not heard:
        raise ValueError(
            f"{recording.name} has no burst at {tuner.samples_per_symbol:g} samples a symbol "
            f"within {args.max_carrier_offset:g} of the symbol rate from "
            + (f"{args.frequency_offset:+g} Hz" if args.frequency_offset else "its centre")
            + ("" if strays else _WHAT_TO_CHECK)
        )
    good, failed, missing = tally.good(), tally.failed(), _listed(tally.gaps())
    print(f"{counted(good, 'packet')} received, {failed} failed{missing}", file=lines)
    if output and failed:
        lacking = counted(failed, "failed packet")
        raise ValueError(f"{args.output} lacks the bytes of {lacking}{missing}")
    if output and not output.is_in_order:
        raise ValueError("packets came too late for their place in a pipe: give --output a file")
    return 0 if good else 1


def _tuned(args: argparse.Namespace, recording: Recording) -> tuple[float | None, Tuner]:
    """Return the sample rate, if it is known, and the receiver."""
    guessed_rate = None if args.sample_rate else recording.guessed_sample_rate
    guesses = [
        *([f"--format {recording.guessed_format}"] if recording.guessed_format else []),
        *([f"--sample-rate {guessed_rate:.10g}"] if guessed_rate else []),
    ]
    if guesses:
        print(f"nupga receive: taken from the file's name: {' '.join(guesses)}", file=sys.stderr)
    rates = recording.rates._replace(sample_rate=recording.rates.sample_rate or guessed_rate)
    sample_rate, samples_per_symbol, roll_off = signal_options.settle(args, rates)
    list_size = whole_number("--list-size", args.list_size)
    tuner = Tuner(samples_per_symbol, roll_off, list_size, args.max_carrier_offset)
    if args.frequency_offset:
        if not sample_rate:
            raise ValueError("--frequency-offset needs the sample rate too: give --sample-rate")
        tuner.set_shift(checked_shift("--frequency-offset", args.frequency_offset, sample_rate))
    return sample_rate, tuner


def _opened_output(name: str, recording: Recording, stack: ExitStack) -> OrderedOutput:
    file = stack.enter_context(created(name))
    spool = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    is_pipe = name == "-" or not file.seekable()
    output = OrderedOutput(file, spool, is_pipe=is_pipe, is_live=recording.is_live)
    # Also after Ctrl-C, and after the error of a cut recording.
    stack.callback(output.close)
    return output


def _opened_picture(
    args: argparse.Namespace, tuner: Tuner, sample_rate: float | None, stack: ExitStack
) -> Picture:
    check_figure_path(args.plot)
    picture = Picture(tuner, sample_rate)
    # It is needed most when nothing arrives, and a live recording ends with Ctrl-C.
    stack.callback(picture.save, args.plot, args.recording)
    return picture


def _progress_bar(recording: Recording) -> Any:
    from tqdm import tqdm

    return tqdm(total=recording.length, unit=" samples", unit_scale=True, leave=False, disable=None)


def _bursts(recording: Recording, tuner: Tuner) -> Iterator[tuple[Samples, list[ReceivedBurst]]]:
    """Yield each piece of the recording with the bursts that it completes."""
    nothing = np.zeros(0, np.complex64)
    try:
        for piece in recording.pieces():
            for first in range(0, len(piece), _LONGEST_PIECE):
                samples = piece[first : first + _LONGEST_PIECE]
                yield samples, tuner.push(samples)
    except ValueError:
        # What a cut file does hold still counts.
        yield nothing, tuner.finish()
        raise
    yield nothing, tuner.finish()


def _listed(gaps: list[range]) -> str:
    ends = [(gap[0] % SEQUENCE_NUMBERS, gap[-1] % SEQUENCE_NUMBERS) for gap in gaps[:_SHOWN_GAPS]]
    names = [str(first) if first == last else f"{first} to {last}" for first, last in ends]
    more = " and more" if len(gaps) > _SHOWN_GAPS else ""
    return f" (missing: {', '.join(names)}{more})" if gaps else ""
