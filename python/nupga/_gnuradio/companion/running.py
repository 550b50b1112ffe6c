"""Runs inside the programs that GRC generates, when a variable changes."""

import contextlib
import contextvars
from collections.abc import Callable, Iterator
from typing import Any

from gnuradio import gr

_can_undo = contextvars.ContextVar("can_undo", default=False)


@contextlib.contextmanager
def logged_errors(
    name: str, setter: Callable[[Any], None] | None = None, old_value: Any = None
) -> Iterator[None]:
    """Log the error of a block's callback, on which Qt would abort the program.

    With a variable's setter and value, it undoes the change for all blocks if one refuses it.
    """
    is_inner = _can_undo.get()
    token = _can_undo.set(is_inner or setter is not None)
    try:
        try:
            yield
        finally:
            _can_undo.reset(token)
    except Exception as error:
        if is_inner:
            raise
        gr.logger(name).error(f"{error}. The old value stays.")
        if setter is not None:
            setter(old_value)


def whole(value: Any) -> Any:
    """Return a whole float as an int: a slider gives floats unless its type is changed."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
