"""Runs while GRC checks a block.

GRC gives a definition's expressions the values of the block but not the block, so these functions
look for it among their callers.
"""

import inspect
import sys
from typing import Any

from ..._code import Code


def evaluate(expression: str, names: dict[str, Any], parameters: dict[str, Any]) -> Code | None:
    """Return the code that the block's expression gives, or show its error on the block.

    GRC would print the expression ahead of the error, and has no hook for a message of our own.
    """
    try:
        code: Code = eval(expression, names, parameters)
    except (ValueError, TypeError, OSError) as error:
        block = _block_in("_validate_var_value")
        if block is None:
            raise
        block.add_error_message(str(error))
        return None
    return code


def allow_typing() -> bool:
    """In GRC's Qt front end, turn the menus that also take typed values into fields of text.

    Its dialog drops whatever is typed into a menu, and raises on a value that is not listed.
    """
    block = _block_in("_run_asserts")
    if block is not None and "gnuradio.grc.gui_qt" in sys.modules:
        for parameter in block.params.values():
            is_yes_or_no = parameter.dtype == "bool" and parameter.value in parameter.options
            if not (parameter.is_enum() or is_yes_or_no):
                parameter.options.clear()
    return True


def _block_in(method: str) -> Any:
    """Return the block whose method of this name is among the callers, or None."""
    frame = inspect.currentframe()
    while frame and frame.f_code.co_name != method:
        frame = frame.f_back
    return frame.f_locals["self"] if frame else None
