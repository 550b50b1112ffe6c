"""The Link value: all that lies between encoder and decoder in a simulation."""

from __future__ import annotations

import dataclasses
import math
import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._channel import MODULATIONS, fade, modulation_of, whole_symbols
from .._code import Code
from .._code.arguments import choice, real_number, whole_count
from .._code.warning import warn
from .._design import CONSTRUCTIONS
from .own import Function, name_of

CHANNELS = ("awgn", "rayleigh", "rice", "bec", "bsc")
OTHER_NAMES = {"erasure": "bec", "binary-symmetric": "bsc", "fading": "rayleigh"}
_MAX_GAIN_DB = 100


@dataclasses.dataclass(frozen=True)
class Link:
    """A modulation and a channel to simulate.

    modulation: "bpsk" to "256qam". None takes the one that the code was designed for, or BPSK.
    channel: "awgn"; "rayleigh" or "rice" fading with known gains, and noise; or the erasure channel
        "bec" or the binary symmetric one "bsc". Or your own function(sent, esn0_db, rng) -> llr,
        for arrays of shape (frames, length). It must draw all its randomness from rng.
    block_symbols: how many symbols share a fade, a dropout or an erasure.
    k_factor: for "rice", the power of the direct path over that of the others.
    dropouts: the chance that a block is lost, on top of noise and fading.
    gains_db: each symbol's known gain, repeated over the frame; -inf for a dead place. Es/N0 and
        Eb/N0 are those at a gain of 0 dB.
    """

    modulation: str | None = None
    channel: str | Function = dataclasses.field(default="awgn", hash=False)
    block_symbols: int = 1
    k_factor: float = 0.0
    dropouts: float = 0.0
    gains_db: Sequence[float] | None = None

    def __post_init__(self) -> None:
        if not is_own(self):
            channel = choice("channel", self.channel, [*CHANNELS, *OTHER_NAMES])
            vars(self)["channel"] = OTHER_NAMES.get(channel, channel)
        vars(self).update(
            block_symbols=whole_count("block_symbols", self.block_symbols, 2**63),
            k_factor=real_number("k_factor", self.k_factor),
            dropouts=real_number("dropouts", self.dropouts),
            gains_db=None if self.gains_db is None else _checked_gains(self.gains_db),
        )
        if callable(self.modulation) or str(self.modulation) in (*CHANNELS, *OTHER_NAMES):
            raise ValueError(
                f"modulation is {reprlib.repr(self.modulation)}, which is a channel: write"
                " Link(channel=...)"
            )
        if self.modulation is not None:
            vars(self)["modulation"] = choice("modulation", self.modulation, MODULATIONS)
        fade([], self.block_symbols, k_factor=self.k_factor, dropouts=self.dropouts)
        if self.channel == "rice" and not 0 < self.k_factor < math.inf:
            raise ValueError(f"k_factor is {self.k_factor:g}: 'rice' needs one above 0, such as 4")
        self._refuse_unused()

    def _refuse_unused(self) -> None:
        has_our_noise = not (is_binary(self) or is_own(self))
        unused = {
            "modulation": is_binary(self) and self.modulation not in (None, "bpsk"),
            "block_symbols": self.block_symbols > 1 and not (fades(self) or self.channel == "bec"),
            "k_factor": self.k_factor > 0 and self.channel != "rice",
            "dropouts": self.dropouts > 0 and not has_our_noise,
            "gains_db": self.gains_db is not None and not has_our_noise,
        }
        for name in filter(unused.__getitem__, unused):
            needs_dropouts = name == "block_symbols" and self.channel == "awgn"
            value = reprlib.repr(self.gains_db) if name == "gains_db" else getattr(self, name)
            raise ValueError(
                f"{name} is {value}, which does not apply to the channel"
                f" {channel_name(self)!r}: leave it out,"
                f"{' add dropouts,' if needs_dropouts else ''} or choose another channel"
            )

    def __str__(self) -> str:
        channel = channel_name(self)
        if not is_own(self):
            channel = channel.capitalize() if channel in ("rayleigh", "rice") else channel.upper()
        parts = [modulation_name(self.modulation)] if self.modulation else []
        if is_binary(self) or (is_own(self) and self.modulation == "bpsk"):
            parts = []
        parts += [f"{channel} K={self.k_factor:g}" if self.k_factor else channel]
        parts += [f"{100 * self.dropouts:g}% dropouts"] if self.dropouts else []
        parts += [f"blocks of {self.block_symbols}"] if self.block_symbols > 1 else []
        if gains := self.gains_db:
            span = f"{len(gains)} gains from {min(gains):.3g} to" if len(gains) > 1 else "gain"
            parts += [f"{span} {max(gains):.3g} dB"]
        return ", ".join(parts)


def _checked_gains(gains_db: Any) -> tuple[float, ...]:
    try:
        gains = np.asarray(gains_db)
    except ValueError:
        gains = np.asarray(None)
    if gains.dtype.kind == "c":
        raise TypeError("gains_db is complex: use 20 * numpy.log10(abs(gains))")
    if gains.ndim != 1 or not gains.size or gains.dtype.kind not in "iuf":
        raise TypeError(
            f"gains_db is {reprlib.repr(gains_db)}: use a flat list of gains in dB, such as"
            " [0, -3, -12]"
        )
    if not -_MAX_GAIN_DB <= gains.max() <= _MAX_GAIN_DB:
        raise ValueError(
            f"the highest of gains_db is {gains.max()}: use numbers in dB around 0, and -inf for"
            " places that are dead"
        )
    return tuple(gains.astype(np.float64).tolist())


def is_own(link: Link) -> bool:
    """Say whether the channel is the user's function."""
    return callable(link.channel)


def is_binary(link: Link) -> bool:
    """Say whether a probability describes the channel, in place of noise."""
    return link.channel in ("bec", "bsc")


def fades(link: Link) -> bool:
    """Say whether symbols fade or drop out at random, ahead of the noise."""
    return link.channel in ("rayleigh", "rice") or link.dropouts > 0


def channel_name(link: Link) -> str:
    """Return the name of the channel, or of the user's function."""
    return link.channel if isinstance(link.channel, str) else name_of(link.channel)


def bits_per_symbol(link: Link) -> int:
    """Return the code bits that a symbol carries."""
    return MODULATIONS[link.modulation or "bpsk"]


def frame_gains_db(link: Link, length: int) -> NDArray[np.float64]:
    """Return the known gain of each symbol of a frame."""
    return np.resize(link.gains_db or 0.0, length // bits_per_symbol(link))


def modulation_name(modulation: str | None) -> str:
    """Return the name as it is printed, such as 16-QAM."""
    return (modulation or "bpsk").upper().replace("QAM", "-QAM")


def settled_link(link: object, modulation: str = "bpsk") -> Link:
    """Return the argument if it is a Link, with this modulation unless it has one."""
    if not isinstance(link, (Link, type(None))):
        example = "channel=function" if callable(link) else "'16qam', 'rayleigh'"
        raise TypeError(f"link is {reprlib.repr(link)}: use a Link, such as nupga.Link({example})")
    link = link or Link()
    usual = "bpsk" if is_binary(link) else modulation
    return dataclasses.replace(link, modulation=link.modulation or usual)


def link_for(code: Code, link: Link | None) -> Link:
    """Return the link with its modulation settled, of which a frame must be whole symbols."""
    link = settled_link(link, modulation_of(code))
    check_length(link, code.length)
    return link


def check_length(link: Link, length: int) -> None:
    """Refuse a frame that is not whole symbols, or has fewer than the link has gains."""
    symbols = whole_symbols(length, bits_per_symbol(link))
    if len(link.gains_db or ()) > symbols:
        raise ValueError(
            f"gains_db has {len(link.gains_db or ())} gains, but a frame of length {length} has"
            f" {symbols} symbols of {modulation_name(link.modulation)}: give at most one for each"
        )


def warn_if_flat(code: Code, link: Link) -> None:
    """Warn if a code that was designed for unequal places meets equal ones."""
    notes = code.notes
    # Codes of release 1.1 and before show it only by lacking a design Es/N0.
    is_unmarked = notes.get("construction") in CONSTRUCTIONS and "rate_matching" in notes
    is_unmarked &= not {"channel_means", "design_esn0_db", "standard"} & notes.keys()
    is_flat = not is_own(link) and len(set(link.gains_db or ())) < 2
    if is_flat and (is_unmarked or notes.get("channel_means") == "unequal"):
        warn(
            f"the code {code} was designed for an unequal channel, but this link is flat, so"
            " the code will look worse than it is: give the link its gains, with"
            " Link(gains_db=...) or --gains-db"
        )


PLAIN = Link("bpsk")
