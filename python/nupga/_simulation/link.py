"""The Link value: all that lies between encoder and decoder in a simulation."""

from __future__ import annotations

import dataclasses
import math

from .._channel import MODULATIONS, fade, modulation_of, whole_symbols
from .._code import Code
from .._code.arguments import choice, real_number, whole_count

CHANNELS = ("awgn", "rayleigh", "rice", "bec", "bsc")
OTHER_NAMES = {"erasure": "bec", "binary-symmetric": "bsc", "fading": "rayleigh"}


@dataclasses.dataclass(frozen=True)
class Link:
    """A modulation and a channel to simulate.

    modulation: "bpsk" to "256qam". None takes the one that the code was designed for, or BPSK.
    channel: "awgn"; "rayleigh" or "rice" fading with known gains, and noise; or the erasure channel
        "bec" or the binary symmetric one "bsc".
    block_symbols: how many symbols share a fade, a dropout or an erasure.
    k_factor: for "rice", the power of the direct path over that of the others.
    dropouts: the chance that a block is lost, on top of noise and fading.
    """

    modulation: str | None = None
    channel: str = "awgn"
    block_symbols: int = 1
    k_factor: float = 0.0
    dropouts: float = 0.0

    def __post_init__(self) -> None:
        channel = choice("channel", self.channel, [*CHANNELS, *OTHER_NAMES])
        vars(self).update(
            channel=OTHER_NAMES.get(channel, channel),
            block_symbols=whole_count("block_symbols", self.block_symbols, 2**63),
            k_factor=real_number("k_factor", self.k_factor),
            dropouts=real_number("dropouts", self.dropouts),
        )
        if self.modulation is not None:
            vars(self)["modulation"] = choice("modulation", self.modulation, MODULATIONS)
        fade([], self.block_symbols, k_factor=self.k_factor, dropouts=self.dropouts)
        if self.channel == "rice" and not 0 < self.k_factor < math.inf:
            raise ValueError(f"k_factor is {self.k_factor:g}: 'rice' needs one above 0, such as 4")
        unused = {
            "modulation": is_binary(self) and self.modulation not in (None, "bpsk"),
            "block_symbols": self.block_symbols > 1
            and not (has_gains(self) or self.channel == "bec"),
            "k_factor": self.k_factor > 0 and self.channel != "rice",
            "dropouts": self.dropouts > 0 and is_binary(self),
        }
        for name in filter(unused.__getitem__, unused):
            needs_dropouts = name == "block_symbols" and self.channel == "awgn"
            raise ValueError(
                f"{name} is {getattr(self, name)}, which does not apply to the channel"
                f" {self.channel!r}: leave it out,{' add dropouts,' if needs_dropouts else ''} or"
                " choose another channel"
            )

    def __str__(self) -> str:
        if is_binary(self):
            parts = [self.channel.upper()]
        else:
            channel = "AWGN" if self.channel == "awgn" else self.channel.capitalize()
            parts = [modulation_name(self.modulation)] if self.modulation else []
            parts += [f"{channel} K={self.k_factor:g}" if self.k_factor else channel]
        parts += [f"{100 * self.dropouts:g}% dropouts"] if self.dropouts else []
        parts += [f"blocks of {self.block_symbols}"] if self.block_symbols > 1 else []
        return ", ".join(parts)


def is_binary(link: Link) -> bool:
    """Say whether a probability describes the channel, in place of noise."""
    return link.channel in ("bec", "bsc")


def has_gains(link: Link) -> bool:
    """Say whether symbols fade or drop out ahead of the noise."""
    return link.channel in ("rayleigh", "rice") or link.dropouts > 0


def bits_per_symbol(link: Link) -> int:
    """Return the code bits that a symbol carries."""
    return MODULATIONS[link.modulation or "bpsk"]


def modulation_name(modulation: str | None) -> str:
    """Return the name as it is printed, such as 16-QAM."""
    return (modulation or "bpsk").upper().replace("QAM", "-QAM")


def link_for(code: Code, link: Link | None) -> Link:
    """Return the link with its modulation settled, of which a frame must be whole symbols."""
    if not isinstance(link, (Link, type(None))):
        raise TypeError(f"link is {link!r}: use a Link, such as nupga.Link('16qam', 'rayleigh')")
    link = link or Link()
    usual = "bpsk" if is_binary(link) else modulation_of(code)
    link = dataclasses.replace(link, modulation=link.modulation or usual)
    whole_symbols(code.length, bits_per_symbol(link))
    return link


PLAIN = Link("bpsk")
