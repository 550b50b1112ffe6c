"""Block fading of arrays."""

from numpy.typing import ArrayLike

from .._code.arguments import real_number, whole_count, whole_number
from .._native_channel import BlockFading
from .modulation import Samples, samples_of


def fade(
    symbols: ArrayLike,
    block_symbols: int = 1,
    *,
    k_factor: float = 0.0,
    dropouts: float = 0.0,
    seed: int = 0,
) -> tuple[Samples, Samples]:
    """Return the symbols times the gains of block fading, and the gains. No noise is added.

    Each block_symbols symbols share a gain, and blocks run on from row to row as in a stream.
    k_factor is 0 for Rayleigh fading, more for Rice and inf for none. dropouts is the chance that a
    block has the gain 0.
    """
    sent = samples_of("symbols", symbols)
    if whole_number("seed", seed, 2**64) < 0:
        raise ValueError(f"seed is {seed}: use a whole number from 0 to 2**64 - 1")
    fading = BlockFading(
        whole_count("block_symbols", block_symbols, 2**63),
        real_number("k_factor", k_factor),
        real_number("dropouts", dropouts),
        seed,
    )
    gains = fading.take(sent.size).reshape(sent.shape)
    return sent * gains, gains
