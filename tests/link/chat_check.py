"""Types into the compiled chat example. Qt needs a process of its own."""

import sys
from pathlib import Path

from PyQt5.QtCore import Qt
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QApplication, QLabel, QLineEdit

from flowgraphs import wait_until
from grc.companion import instantiate


def draw_until(condition):
    wait_until(lambda: QApplication.processEvents() or condition())


def say(window, speaker, listener, text):
    box = getattr(window, f"_{speaker}_types_win").findChildren(QLineEdit)[-1]
    box.setText(text)
    QTest.keyClick(box, Qt.Key_Return)
    draw_until(lambda: text in getattr(window, f"{listener}_reads").text())
    draw_until(lambda: f"{text} (delivered)" in getattr(window, f"{speaker}_reads").text())


def check(window):
    state = window._alice_win.findChild(QLabel)
    say(window, "alice", "bob", "Grüße, Bob")
    draw_until(lambda: "16qam" in state.text())
    window.set_esn0_db(-4)
    say(window, "bob", "alice", "You are fading")
    say(window, "alice", "bob", "Still here")
    draw_until(lambda: "psk at rate 0." in state.text())


if __name__ == "__main__":
    application = QApplication([])
    chat = instantiate(Path(sys.argv[1]))
    chat.start()
    chat.show()
    try:
        check(chat)
    finally:
        chat.stop()
        chat.wait()
