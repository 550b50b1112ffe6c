"""Turns an exception in a block's thread into a log entry and an orderly end."""

import functools
import traceback
from collections.abc import Callable
from typing import Any

WORK_DONE = -1

Work = Callable[[Any, list[Any], list[Any]], int]


def guarded(work: Work) -> Work:
    """Wrap the work method of a block that has a logger `_log`.

    Left to GNU Radio, the thread would die without telling its neighbours, who then wait for good.
    """

    @functools.wraps(work)
    def guarded_work(block: Any, input_items: list[Any], output_items: list[Any]) -> int:
        try:
            return work(block, input_items, output_items)
        except Exception:
            block._log.error(f"the block ends after this error:\n{traceback.format_exc()}")
            return WORK_DONE

    return guarded_work
