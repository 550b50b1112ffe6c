"""The base of what a FrameBlock does to the frames of one code."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class FrameCoder:
    """Turns frames of input_items into frames of output_items. C++ cuts the stream and moves tags.

    It must not refer to its block, which holds it out of the garbage collector's sight.
    """

    def __init__(self, input_type: DTypeLike, input_items: int, output_items: int) -> None:
        self._input_type = input_type
        self.input_items = input_items
        self.output_items = output_items

    def convert(self, frames: NDArray[Any]) -> Sequence[NDArray[Any]]:
        """Turn an array with a row for each frame into such an array for each output."""
        raise NotImplementedError

    def fill(self, source: memoryview, outputs: list[memoryview]) -> None:
        """Write the outputs that are connected."""
        results = self.convert(
            np.frombuffer(source, self._input_type).reshape(-1, self.input_items)
        )
        for output, result in zip(outputs, results, strict=False):
            np.frombuffer(output, result.dtype)[:] = result.ravel()
