"""Shows the state of a link."""

from collections.abc import Callable
from typing import Any

_REFRESH_MILLISECONDS = 200


def summary_of(status: dict[str, Any]) -> str:
    def shown(key: str, form: str = "") -> str:
        return "?" if status[key] is None else format(status[key], form)

    return (
        f"Sends {shown('modulation')} at rate {shown('rate', '.2f')}\n"
        f"SNR {shown('snr_out_db', '.1f')} dB out, {shown('snr_in_db', '.1f')} dB in\n"
        f"Round trip {shown('round_trip', '.3f')} s\n"
        "{waiting} waiting, {delivered} delivered, {given_up} given up".format(**status)
    )


def widget_for(summary: Callable[[], str], label: str) -> Any:
    from PyQt5 import QtCore, QtWidgets

    box, text = QtWidgets.QGroupBox(label), QtWidgets.QLabel(summary())
    QtWidgets.QVBoxLayout(box).addWidget(text)
    timer = QtCore.QTimer(box)
    timer.timeout.connect(lambda: text.setText(summary()))
    timer.start(_REFRESH_MILLISECONDS)
    return box
