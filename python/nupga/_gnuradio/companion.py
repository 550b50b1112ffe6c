"""What the Polar Code variable runs inside GNU Radio Companion."""

import inspect
from typing import Any

from .._code import Code


def evaluate(expression: str, names: dict[str, Any], parameters: dict[str, Any]) -> Code | None:
    """Return the code that the block's expression gives, or show its error on the block.

    GRC would print the expression ahead of the error, and has no hook for a message of our own. So
    this looks for the block among the callers, and raises as usual where there is none.
    """
    try:
        code: Code = eval(expression, names, parameters)
    except (ValueError, TypeError, OSError) as error:
        frame = inspect.currentframe()
        while frame and frame.f_code.co_name != "_validate_var_value":
            frame = frame.f_back
        if frame is None:
            raise
        frame.f_locals["self"].add_error_message(str(error))
        return None
    return code
