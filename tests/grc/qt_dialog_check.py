"""Types into the real dialog of GRC's Qt front end."""

import importlib
import sys
import types
from unittest import mock

from gnuradio.grc import gui_qt
from PyQt5 import QtCore, QtGui, QtWidgets
from PyQt5.QtWidgets import QApplication, QComboBox

from grc.companion import add_block, errors, new_flowgraph


def load_dialogs():
    """Import that one module, as the whole front end needs QtPy and a web engine."""
    sys.modules.update({"qtpy.QtCore": QtCore, "qtpy.QtGui": QtGui, "qtpy.QtWidgets": QtWidgets})
    name = f"{gui_qt.__name__}.components"
    sys.modules[name] = types.ModuleType(name)
    sys.modules[name].__path__ = [f"{gui_qt.__path__[0]}/components"]
    return importlib.import_module(f"{name}.dialogs")


def type_into(block, key, text):
    errors(block)
    # The canvas is not drawn.
    block.gui = block.parent.gui = mock.Mock()
    dialog = load_dialogs().PropsDialog(block, False)
    [field] = [field for field in dialog.edit_params if field.param.key == key]
    (field.setEditText if isinstance(field, QComboBox) else field.setText)(text)
    dialog.accept()


application = QApplication([])
application.qsettings = None
for block_id, key, texts in (
    ("nupga_code", "crc", ["0x11021", "'crc24'"]),
    ("nupga_modulator", "modulation", ["[1, 1j, -1, -1j]", "'qpsk'"]),
):
    graph = new_flowgraph()
    block = add_block(graph, block_id)
    # The second time, the dialog opens on a value that no menu lists.
    for text in texts:
        type_into(block, key, text)
        assert block.params[key].value == text, (block_id, block.params[key].value)
