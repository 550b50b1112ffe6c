"""Makes PDUs and takes them apart, or says what is wrong with them."""

import reprlib
from typing import Any

import numpy as np
import pmt
from numpy.typing import NDArray

PDUS = pmt.intern("pdus")
FAILED = pmt.intern("failed")
REASON = pmt.intern("reason")
SEQUENCE = pmt.intern("sequence")
ROUND = pmt.intern("round")
RATE = pmt.intern("rate")
ACKS = pmt.intern("acks")
MODULATION = pmt.intern("modulation")
TX_TIME = pmt.intern("tx_time")
TX_SOB = pmt.intern("tx_sob")
TX_EOB = pmt.intern("tx_eob")

# The (key, value) pairs of a dictionary.
Entries = list[tuple[Any, Any]]


def make_pdu(data: bytes | list[int] | NDArray[np.uint8], metadata: Any = pmt.PMT_NIL) -> Any:
    """Return a PDU of bytes."""
    items = data.ravel().tolist() if isinstance(data, np.ndarray) else list(data)
    return pmt.cons(metadata, pmt.init_u8vector(len(items), items))


def split_pdu(message: Any) -> tuple[Any, Any]:
    """Return a PDU's metadata and its data. Text counts as a PDU of its bytes in UTF-8."""
    # A Message Edit Box sends a symbol, alone or behind its key.
    head, text = (
        (pmt.car(message), pmt.cdr(message)) if pmt.is_pair(message) else (pmt.PMT_NIL, message)
    )
    if pmt.is_symbol(text):
        message = make_pdu(
            pmt.symbol_to_string(text).encode(), head if pmt.is_dict(head) else pmt.PMT_NIL
        )
    if not pmt.is_pdu(message):
        raise TypeError(f"{excerpt(message)} is no PDU: send a pair of a dictionary and a vector")
    return pmt.car(message), pmt.cdr(message)


def bytes_of(data: Any) -> bytes:
    """Return a PDU's bytes."""
    if not pmt.is_u8vector(data):
        raise TypeError("the PDU's items are not bytes: send a u8vector")
    return bytes(pmt.u8vector_elements(data))


def bits_of(data: Any) -> NDArray[np.uint8]:
    """Return the bits of a PDU's bytes, MSB first."""
    return np.unpackbits(np.frombuffer(bytes_of(data), np.uint8))


def soft_values_of(data: Any) -> NDArray[np.float32]:
    """Return a PDU's floats."""
    if not pmt.is_f32vector(data):
        raise TypeError("the PDU's items are not floats: send soft values as an f32vector")
    return np.asarray(pmt.to_python(data))


def entries_of(metadata: Any) -> Entries:
    """Return those (key, value) pairs of a dictionary that can be tags."""
    items = pmt.dict_items(metadata)
    pairs = [pmt.nth(index, items) for index in range(pmt.length(items))]
    return [(pmt.car(pair), pmt.cdr(pair)) for pair in pairs if pmt.is_symbol(pmt.car(pair))]


def setting_in(message: Any, key: Any) -> Any:
    """Return a bare value, that of a (name, value) pair, or that of a dictionary's key."""
    if pmt.is_dict(message):
        return pmt.dict_ref(message, key, message)
    return pmt.cdr(message) if pmt.is_pair(message) else message


def excerpt(message: Any) -> str:
    """Return a message as text that is short enough for a log."""
    return reprlib.repr(pmt.write_string(message))
