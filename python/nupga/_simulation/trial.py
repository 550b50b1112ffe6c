"""The one simulator: sends seeded frames through encoder, link and decoder, and counts."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import threading
from collections.abc import Sequence

import numpy as np

from .._code import Code
from .._codec import Decoder, encode
from .._native_channel import count_errors
from .._native_codec import RandomBits
from .channels import Channel, open_channel
from .link import Link, bits_per_symbol, is_own
from .own import Bits, Function, OwnDecoder, name_of
from .results import Counts, Results, total

# So many LLRs stay in the cache from the channel to the decoder.
_BATCH_BITS = 2**18
# The decoders fill their vectors with up to this many frames.
_FRAME_GROUP = 64
# A thread may serve several searches in turn.
_TRIALS_KEPT = 4


class _Kept(threading.local):
    def __init__(self) -> None:
        self.decoders: dict[Trial, list[Decoder | OwnDecoder]] = {}


_kept = _Kept()


@dataclasses.dataclass(frozen=True, eq=False)
class Trial:
    """All that a simulation's counts depend on, but for the seed and the SNR.

    The link's modulation must be settled. For HARQ, rounds holds each round's code, and code is the
    first. decoder is a function that makes one from a code, in place of ours.
    """

    code: Code
    link: Link
    list_size: int = 8
    adaptive: bool = False
    max_risk: float | None = None
    decoder: Function | None = None
    rounds: tuple[Code, ...] = ()

    @property
    def whole_code(self) -> Code:
        """The code whose frame holds all that may be sent."""
        return self.rounds[-1] if self.rounds else self.code

    @property
    def has_own_parts(self) -> bool:
        """Whether the user's functions take part."""
        return is_own(self.link) or self.decoder is not None

    def empty_results(self, seed: int, label: str = "") -> Results:
        """Return this trial's results before any frame."""
        name = None if self.decoder is None else name_of(self.decoder)
        usual = self.code, self.list_size, self.adaptive, seed, label, (), self.link, self.max_risk
        return Results(*usual, decoder=name, rounds=self.rounds)

    def make_decoder(self, code: Code) -> Decoder | OwnDecoder:
        """Return a new decoder for one of the codes."""
        if self.decoder is not None:
            return OwnDecoder(self.decoder, code)
        return Decoder(code, self.list_size, self.adaptive, max_risk=self.max_risk)

    def count(self, ebn0_db: float, seed: int, frames: int, counted: range | None = None) -> Counts:
        """Send the seed's first frames, and count them all, or else those in the range.

        A thread keeps its decoders from call to call.
        """
        counted = range(frames) if counted is None else counted
        code, source = self.whole_code, RandomBits(seed)
        if self.rounds:
            outcome_of = functools.partial(self._in_rounds, self._round_channels(ebn0_db, seed))
        else:
            channel = open_channel(self.link, code.length, code.rate, ebn0_db, seed)
            outcome_of = functools.partial(self._at_once, channel)
        batch = (_BATCH_BITS // code.length // _FRAME_GROUP + 1) * _FRAME_GROUP
        # What the user's channel draws depends on the shape of its call, so that must not vary.
        sent_frames = frames if is_own(self.link) else counted.stop
        parts = []
        for first in range(0, counted.stop, batch):
            payloads = source.take(min(batch, sent_frames - first) * code.payload)
            payloads = payloads.reshape(-1, code.payload)
            wanted = slice(max(counted.start - first, 0), counted.stop - first)
            parts.append(outcome_of(payloads, encode(code, payloads), wanted))
        return total(parts)

    def _decoders(self) -> list[Decoder | OwnDecoder]:
        if self not in _kept.decoders:
            if len(_kept.decoders) == _TRIALS_KEPT:
                del _kept.decoders[next(iter(_kept.decoders))]
            made = {code: self.make_decoder(code) for code in {self.code, *self.rounds}}
            _kept.decoders[self] = [made[code] for code in self.rounds or [self.code]]
        return _kept.decoders[self]

    def _at_once(self, channel: Channel, payloads: Bits, sent: Bits, wanted: slice) -> Counts:
        llr = channel(sent)[wanted]
        if not len(llr):
            return Counts(0, 0, 0, 0)
        return Counts(len(llr), *count_errors(payloads[wanted], *self._decoders()[0].decode(llr)))

    def _round_channels(self, ebn0_db: float, seed: int) -> list[Channel]:
        """Return a channel for each round, in which no fade outlasts a frame's piece."""
        channels = []
        for number, piece in enumerate(pieces_of(self.rounds)):
            length = piece.stop - piece.start
            block = min(self.link.block_symbols, length // bits_per_symbol(self.link))
            link = dataclasses.replace(self.link, block_symbols=block)
            channels.append(open_channel(link, length, self.code.rate, ebn0_db, seed + number))
        return channels

    def _in_rounds(
        self, channels: list[Channel], payloads: Bits, sent: Bits, wanted: slice
    ) -> Counts:
        """Send each frame until it is accepted. One that never is counts as an error."""
        payloads, llr = payloads[wanted], np.empty(sent[wanted].shape, np.float32)
        decoded, waiting, sent_bits = np.empty_like(payloads), np.arange(len(payloads)), 0
        steps = zip(pieces_of(self.rounds), channels, self._decoders(), strict=True)
        for piece, channel, decoder in steps:
            # Frames that have arrived take their noise too, so that none depends on another.
            llr[:, piece] = channel(np.ascontiguousarray(sent[:, piece]))[wanted]
            if waiting.size:
                sent_bits += waiting.size * (piece.stop - piece.start)
                decoded[waiting], ok = decoder.decode(llr[waiting, : piece.stop])
                waiting = waiting[~ok]
        accepted = np.ones(len(payloads), np.bool_)
        accepted[waiting] = False
        _, bit_errors, undetected = count_errors(payloads, decoded, accepted)
        return Counts(len(payloads), waiting.size + undetected, bit_errors, undetected, sent_bits)


def pieces_of(rounds: Sequence[Code]) -> list[slice]:
    """Return what each round sends of the last code's frame: what is new, or else all again."""
    ends = [0, *(code.length for code in rounds)]
    return [slice(0 if old == new else old, new) for old, new in itertools.pairwise(ends)]
