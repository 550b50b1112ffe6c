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

def fading_gains(
    count: int, block_symbols: int, k_factor: float, dropouts: float, seed: int
) -> _Samples: ...
