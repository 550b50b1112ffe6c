import numpy as np
from numpy.typing import NDArray

_Samples = NDArray[np.complex64]

class Constellation:
    bits_per_symbol: int
    points: list[complex]
    def __init__(self, points: list[complex]) -> None: ...
    @staticmethod
    def named(name: str) -> Constellation: ...
    def map(self, bits: NDArray[np.uint8]) -> _Samples: ...
    def demap(
        self, received: _Samples, gains: _Samples | None, noise_variance: float
    ) -> NDArray[np.float32]: ...
    def estimate_noise(self, received: _Samples, gains: _Samples | None) -> float: ...

class BlockFading:
    def __init__(
        self, block_symbols: int, k_factor: float, dropouts: float, seed: int, /
    ) -> None: ...
    def take(self, count: int, /) -> _Samples: ...

class BpskLink:
    def __init__(self, seed: int, sigma: float, scale: float, gains: list[float], /) -> None: ...
    def carry(self, sent: NDArray[np.uint8], llrs: NDArray[np.float32], /) -> None: ...

class SymbolLink:
    def __init__(
        self,
        seed: int,
        sigma: float,
        variance: float,
        gains: list[float],
        points: Constellation,
        fading: BlockFading | None,
        /,
    ) -> None: ...
    def carry(self, sent: NDArray[np.uint8], llrs: NDArray[np.float32], /) -> None: ...

def count_errors(
    payloads: NDArray[np.uint8], decoded: NDArray[np.uint8], ok: NDArray[np.bool_], /
) -> tuple[int, int, int]: ...
