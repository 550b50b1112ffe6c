"""Progress bars, for a terminal or a notebook."""

import sys
from typing import Any


def progress_bar(description: str, total: float = 1) -> Any:
    """Return a tqdm bar that leaves nothing behind. It stays hidden in a pipe or a file."""
    from tqdm import tqdm

    # A bar of text needs no widgets. Notebooks paint standard error red.
    in_notebook = any(c.__module__.startswith("ipykernel") for c in type(sys.stdout).__mro__)
    return tqdm(
        desc=description,
        total=total,
        bar_format="{l_bar}{bar}| {remaining} left{postfix}",
        file=sys.stdout if in_notebook else sys.stderr,
        ncols=80 if in_notebook else None,
        leave=False,
        miniters=0,
        disable=not (in_notebook or (sys.stderr and sys.stderr.isatty())),
    )
