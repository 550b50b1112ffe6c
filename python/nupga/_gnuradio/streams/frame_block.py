"""The base of the Python blocks that work frame by frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import DTypeLike, NDArray

from ..lifetime import keep_alive

_WORK_CALLED_PRODUCE = -2
_WORK_DONE = -1
_BURST_END = pmt.intern("tx_eob")


class FrameBlock(gr.basic_block):
    """Turns each input frame into an output frame, and moves its tags along.

    sizes is the items of an input and of an output frame. Outputs after the first are optional.
    """

    def __init__(
        self,
        name: str,
        sizes: tuple[int, int],
        input_type: DTypeLike,
        output_types: Sequence[DTypeLike],
    ) -> None:
        outputs = gr.gateway.py_io_signature(1, len(output_types), output_types)
        super().__init__(name, [input_type], outputs)
        self._input_size, self._output_size = sizes
        self.set_output_multiple(self._output_size)
        self.set_relative_rate(self._output_size, self._input_size)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        keep_alive(self)

    def _convert(self, frames: NDArray[Any]) -> Sequence[NDArray[Any]]:
        """Turn an array with a row for each frame into such an array for each output."""
        raise NotImplementedError

    def set_max_noutput_items(self, items: int) -> None:
        """Limit the items of one call, but not below a frame: the block would never write."""
        self.gateway.set_max_noutput_items(max(items, self._output_size))

    def set_max_output_buffer(self, *arguments: int) -> None:
        """Take (items) or (port, items). Every output needs room for two frames."""
        *port, items = arguments
        least = 2 * self._output_size
        self.gateway.set_max_output_buffer(*port, max(items, least) if items > 0 else items)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [self._input_size]

    def general_work(self, inputs: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        count = min(len(inputs[0]) // self._input_size, len(outputs[0]) // self._output_size)
        frames = inputs[0][: count * self._input_size].reshape(count, self._input_size)
        try:
            results = self._convert(frames)
        except Exception as error:
            # The scheduler would end only this thread, and leave its neighbours waiting for ever.
            gr.logger(self.name()).error(f"{error!r}; this block stops")
            return _WORK_DONE
        for tag in self.get_tags_in_window(0, 0, frames.size):
            frame = (tag.offset - self.nitems_read(0)) // self._input_size
            offset = self.nitems_written(0) + frame * self._output_size
            if pmt.eq(tag.key, _BURST_END):
                offset += self._output_size - 1
            self.add_item_tag(0, offset, tag.key, tag.value, tag.srcid)
        for port, (output, result) in enumerate(zip(outputs, results, strict=False)):
            output[: result.size] = np.ravel(result)
            self.produce(port, result.size)
        self.consume_each(frames.size)
        return _WORK_CALLED_PRODUCE
