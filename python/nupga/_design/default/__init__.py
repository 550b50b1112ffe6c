"""The default code: what design() returns when only the sizes and a CRC are given.

This subpackage is frozen. Its rule, constants and weights decide the bits on the air of released
programs, so none of them may change. A better rule is a new construction beside it.
"""

from .positions import Ranking, list_waterfall_db
from .rule import list_draft

__all__ = ["Ranking", "list_draft", "list_waterfall_db"]
