"""The block that shows packets as lines of text."""

import math
from typing import Any

import pmt
from gnuradio import gr

from ..._code.arguments import real_number, whole_count
from .block import Listener, handler
from .pmts import PDUS, bytes_of, entries_of, split_pdu

_HEX_BYTES = 16
_REFRESH_MILLISECONDS = 100


class packet_log(Listener, gr.basic_block):
    """Makes a line of each PDU, text or failure at port "pdus", and keeps the last `lines`.

    A line has the bytes as text or in hex, and the Es/N0. Given a symbol_rate, it has the carrier
    offset in Hz too. Lines are printed, unless widget() shows them.
    """

    def __init__(self, lines: int = 100, symbol_rate: float | None = None) -> None:
        super().__init__("nupga_packet_log")
        self._limit = whole_count("lines", lines, 2**31)
        if self._limit < 1:
            raise ValueError(f"lines is {lines}: keep 1 or more")
        if symbol_rate is not None and not 0 < real_number("symbol_rate", symbol_rate) < math.inf:
            raise ValueError(f"symbol_rate is {symbol_rate}: use the symbols a second, or None")
        self._symbol_rate = symbol_rate
        # Replaced and never changed, since other threads read it.
        self._lines: tuple[str, ...] = ()
        self._count = 0
        self._prints = True
        self._listen(PDUS, self._take)

    def text(self) -> str:
        """Return the lines that are kept, the oldest first."""
        return "\n".join(self._lines)

    def widget(self, label: str = "") -> Any:
        """Return a Qt widget that follows the lines. Call this in the window's thread."""
        from PyQt5 import QtCore, QtWidgets

        box, view = QtWidgets.QGroupBox(label), QtWidgets.QPlainTextEdit()
        view.setReadOnly(True)
        QtWidgets.QVBoxLayout(box).addWidget(view)
        shown: tuple[str, ...] = ()

        def refresh() -> None:
            nonlocal shown
            if shown is not self._lines:
                shown, bar = self._lines, view.verticalScrollBar()
                place, follows = bar.value(), bar.value() == bar.maximum()
                view.setPlainText("\n".join(shown))
                bar.setValue(bar.maximum() if follows else place)

        timer = QtCore.QTimer(box)
        timer.timeout.connect(refresh)
        timer.start(_REFRESH_MILLISECONDS)
        self._prints = False
        return box

    @handler
    def _take(self, message: Any) -> None:
        metadata, data = (message, None) if pmt.is_dict(message) else split_pdu(message)
        entries = {pmt.symbol_to_string(key): value for key, value in entries_of(metadata)}
        if "reason" in entries and "outcome" not in entries:
            content = "Lost"
        elif data is None:
            raise TypeError('the dictionary has no reason: send PDUs, or a port "failed"')
        else:
            content = _readable(bytes_of(data))
        details = ", ".join(self._details(entries))
        self._count += 1
        line = f"{self._count}: {content}" + (f" ({details})" if details else "")
        self._lines = (*self._lines, line)[-self._limit :]
        if self._prints:
            print(line, flush=True)

    def _details(self, entries: dict[str, Any]) -> list[str]:
        details = [str(entries[key]) for key in ("outcome", "reason") if key in entries]
        if "esn0_db" in entries:
            details.append(f"Es/N0 {pmt.to_double(entries['esn0_db']):.1f} dB")
        if self._symbol_rate and "carrier_offset" in entries:
            hertz = pmt.to_double(entries["carrier_offset"]) * self._symbol_rate
            details.append(f"{hertz:+.0f} Hz")
        return details


def _readable(data: bytes) -> str:
    """Return bytes as one line of text, or in hex if they hold what a terminal would obey."""
    text = " ".join(data.decode(errors="surrogateescape").split())
    if text and text.isprintable():
        return text
    return f"{len(data)} bytes: {data[:_HEX_BYTES].hex(' ')}" + " ..." * (len(data) > _HEX_BYTES)
