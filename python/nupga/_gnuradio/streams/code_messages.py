"""A code as a message, or as the value of a tag."""

import functools
from typing import Any

import pmt

from ... import _native_blocks as native
from ..._code import Code, checked_code

CODE_TAG = pmt.intern("nupga_code")
CODE_PORT = pmt.intern("code")


def code_to_pmt(code: Code) -> Any:
    """Return the message for a block's port "code", which is also the value of a tag "nupga_code".

    It is a PDU of the code's file. Its metadata hold the length and the payload.
    """
    matched = checked_code(code)._matched
    return _to_pmt(matched or code, matched is not None)


def code_from_pmt(value: Any) -> Code:
    """Return the code of such a message or tag. The text of a code file serves as well."""
    if not isinstance(value, pmt.pmt_base):
        raise TypeError(f"value is a {type(value).__name__}: use a message, or a tag's value")
    return native.code_from_pmt(value)


@functools.lru_cache(maxsize=64)
def _to_pmt(code: Code, mother: bool) -> Any:
    return native.code_to_pmt(code._checked, mother)
