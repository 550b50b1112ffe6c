"""The block that gives a demodulator the gains of OFDM's subcarriers."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ..._code.arguments import whole_number
from ..guard import guarded
from .block import MessageBlock

_TAPS, _SHIFT = map(pmt.intern, ("ofdm_sync_chan_taps", "ofdm_sync_carr_offset"))
_DONE = pmt.intern("done")

Symbols = NDArray[np.complex64]


class ofdm_gains(MessageBlock, gr.sync_block):
    """OFDM symbols from the stock channel estimator in, and each subcarrier's gain out.

    The gains are the frame's estimate, turned by the phase of each symbol's pilots. The pilots are
    given as to the stock carrier allocator. For each frame, port "done" tells a Header/Payload
    Demux that no payload follows, so that a whole frame can pass it as a header.
    """

    def __init__(
        self,
        fft_len: int,
        pilot_carriers: Sequence[Sequence[int]],
        pilot_symbols: Sequence[Sequence[complex]],
    ) -> None:
        if whole_number("fft_len", fft_len) < 1:
            raise ValueError(f"fft_len is {fft_len}: use the number of subcarriers")
        self._pilots = _pilot_rows(fft_len, pilot_carriers, pilot_symbols)
        signature = [(np.complex64, fft_len)]
        super().__init__("nupga_ofdm_gains", signature, signature)
        self._taps = np.zeros(fft_len, np.complex64)
        self._shift = self._place = 0
        self.message_port_register_out(_DONE)

    @guarded
    def work(self, input_items: list[Symbols], output_items: list[Symbols]) -> int:
        symbols = input_items[0]
        taps, shifts = self._tags(_TAPS, len(symbols)), self._tags(_SHIFT, len(symbols))
        for index, symbol in enumerate(symbols):
            if index in taps:
                self._taps, self._shift, self._place = taps[index], shifts.get(index, 0), 0
                self.message_port_pub(_DONE, pmt.from_long(0))
            # The estimator takes a whole-carrier offset out of the taps, but not of the symbols.
            pilots = self._pilots[self._place % len(self._pilots)]
            gains, expected = np.roll([self._taps, self._taps * pilots], self._shift, axis=1)
            output_items[0][index] = gains * np.exp(1j * np.angle(np.vdot(expected, symbol)))
            self._place += 1
        return len(symbols)

    def _tags(self, key: Any, count: int) -> dict[int, Any]:
        """Return the values of a key's tags, by their places in the input."""
        first, tags = self.nitems_read(0), self.get_tags_in_window(0, 0, count, key)
        return {tag.offset - first: pmt.to_python(tag.value) for tag in tags}


def _pilot_rows(
    fft_len: int, carriers: Sequence[Sequence[int]], symbols: Sequence[Sequence[complex]]
) -> Symbols:
    """Return one cycle of the pilots, with a row for each OFDM symbol and DC in the middle."""
    try:
        rows = np.zeros((np.lcm(len(carriers), len(symbols)) or 1, fft_len), np.complex64)
        for place, row in enumerate(rows):
            row[list(carriers[place % len(carriers)])] = symbols[place % len(symbols)]
    except (TypeError, ValueError, IndexError, ZeroDivisionError):
        raise ValueError(
            f"pilot_carriers is {carriers} and pilot_symbols is {symbols}: use lists of equally "
            f"long lists within {fft_len} carriers, such as [(-7, 7)] and [(1, -1)]"
        ) from None
    return np.fft.fftshift(rows, axes=1)
