"""Tells whether the package was built without GNU Radio, and stands in for its blocks if so."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

STANDALONE = not Path(__file__).with_name("_gnuradio").is_dir()


def needs_gnuradio(name: str) -> ImportError:
    """Return the error for a block or a command that this build lacks."""
    return ImportError(
        f"{name} needs GNU Radio, and this gr-nupga was built without it: install GNU Radio 3.10,"
        " make a venv with `/usr/bin/python3 -m venv --system-site-packages`, and run"
        " `pip install --no-cache-dir` on gr-nupga's source there"
    )


def stand_in(name: str) -> Callable[..., NoReturn]:
    """Return a block that raises when it is made, so that `import *` and completion still work."""

    def block(*arguments: Any, **options: Any) -> NoReturn:
        """This block needs GNU Radio, and this gr-nupga was built without it."""
        raise needs_gnuradio(f"nupga.{name}")

    block.__name__ = block.__qualname__ = name
    return block
