"""The throughput of hybrid ARQ, beside that of plain retransmission and the channel's capacity."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._channel import demodulate, fade, modulate
from .._channel.information import lost_bits
from .._code import Code
from .._code.storage import FilePath
from .._codec import Decoder, encode
from .._native_codec import GaussianNoise
from .figures import COLOURS, MARKERS
from .link import Link, bits_per_symbol

_BATCH_BITS = 2**19


class Outcome(NamedTuple):
    """Payload bits delivered for each symbol sent, and the shares of frames lost and misread."""

    throughput: float
    lost: float
    undetected: float


class Scheme:
    """Sends frames round by round until they decode. Each round has one fade of its own.

    Without combining, each round is the first code's whole frame, decoded by itself.
    """

    def __init__(
        self, codes: Sequence[Code], list_size: int, adaptive: bool, *, combines: bool = True
    ) -> None:
        self._codes = list(codes) if combines else [codes[0]] * len(codes)
        self._decoders = [Decoder(code, list_size, adaptive) for code in self._codes]
        self._combines = combines

    def measure(self, link: Link, esn0_db: float, frames: int, seed: int) -> Outcome:
        """Return what becomes of this many frames."""
        rng, noise, last = np.random.default_rng(seed), GaussianNoise(seed), self._codes[-1]
        batch = max(_BATCH_BITS // last.length, 1)
        sent_bits = accepted = wrong = 0
        for first in range(0, frames, batch):
            bits = rng.integers(0, 2, (min(batch, frames - first), last.payload), np.uint8)
            sent, llr = encode(last, bits), np.zeros((len(bits), 0), np.float32)
            for code, decoder in zip(self._codes, self._decoders, strict=True):
                llr = llr if self._combines else llr[:, :0]
                piece = sent[:, llr.shape[1] : code.length]
                heard = _heard(piece, link, esn0_db, noise, int(rng.integers(2**63)))
                llr = np.hstack([llr, heard])
                decoded, ok = decoder.decode(llr)
                sent_bits, accepted = sent_bits + piece.size, accepted + int(ok.sum())
                wrong += int((decoded[ok] != bits[ok]).any(axis=1).sum())
                bits, sent, llr = bits[~ok], sent[~ok], llr[~ok]
        delivered = (accepted - wrong) * last.payload * bits_per_symbol(link)
        return Outcome(delivered / sent_bits, 1 - accepted / frames, wrong / frames)


def _heard(
    bits: NDArray[np.uint8], link: Link, esn0_db: float, noise: GaussianNoise, seed: int
) -> NDArray[np.float32]:
    symbols, gains, variance = modulate(bits, link.modulation), None, 10 ** (-esn0_db / 10)
    if link.channel != "awgn":
        symbols, gains = fade(symbols, symbols.shape[1], k_factor=link.k_factor, seed=seed)
    received = noise.add(symbols.view(np.float32), (variance / 2) ** 0.5).view(np.complex64)
    return demodulate(received, link.modulation, variance, gains)


def capacity(link: Link, esn0_db: float) -> float:
    """Return the bits a symbol that a receiver of bit LLRs can get, on average over the fades."""
    from .bounds import fade_powers

    powers, weights = fade_powers(link, 120)
    lost = [np.dot(*lost_bits(link.modulation or "bpsk", 10 ** (esn0_db / 10) * p)) for p in powers]
    return float(bits_per_symbol(link) * (1 - np.mean(lost, axis=1)) @ weights)


def plot_throughput(
    esn0_db: Sequence[float], curves: dict[str, list[float]], link: Link, title: str, path: FilePath
) -> None:
    """Draw each scheme's throughput under the capacity."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.2, 4.4), layout="constrained")
    axes = figure.subplots()
    fine = np.linspace(min(esn0_db), max(esn0_db), 40)
    axes.plot(fine, [capacity(link, db) for db in fine], "--", color="0.45", label="capacity")
    for (name, curve), colour, marker in zip(curves.items(), COLOURS, MARKERS, strict=False):
        axes.plot(esn0_db, curve, color=colour, marker=marker, markersize=3, label=name)
    axes.set(title=title, xlabel="Es/N0 (dB)", ylabel="Payload bits delivered a symbol")
    axes.set_ylim(bottom=0)
    axes.grid(color="0.9")
    axes.legend()
    figure.savefig(Path(path).expanduser(), dpi=110)
