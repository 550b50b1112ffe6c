"""Warns at the user's line, however deep in the package the cause was found."""

import sys
import traceback
import warnings

_PACKAGE = __name__.rsplit(".", 2)[0] + "."


def warn(message: str) -> None:
    """Issue a UserWarning, and name the line that called into the package."""
    modules = [
        frame.f_globals.get("__name__") for frame, _ in traceback.walk_stack(sys._getframe())
    ]
    outermost = max(depth for depth, name in enumerate(modules) if str(name).startswith(_PACKAGE))
    warnings.warn(message, stacklevel=outermost + 2)
