"""Reads PDUs, rates and modulations out of messages, or says what is wrong with them."""

import numbers
import reprlib
from typing import Any, NamedTuple

import pmt

from .._code.arguments import choice
from .._native_packets import MAX_PACKET_SIZE, Header

PDUS = pmt.intern("pdus")
RATE = pmt.intern("rate")
ACKS = pmt.intern("acks")
MODULATION = pmt.intern("modulation")
TX_TIME = pmt.intern("tx_time")
TX_SOB = pmt.intern("tx_sob")
TX_EOB = pmt.intern("tx_eob")

MODULATIONS = ("bpsk", "qpsk", "16qam")

# The (key, value) pairs of a dictionary.
Entries = list[tuple[Any, Any]]


class Packet(NamedTuple):
    """A PDU on its way out."""

    payload: bytes
    rate: float
    tags: Entries
    # Whether it has been written before, in part or in an earlier round.
    counted: bool = False
    # For format 2.
    modulation: str = "bpsk"
    sequence: int = 0
    round: int = 0


def real_number(name: str, value: Any, wanted: str = "a number") -> float:
    """Return value as a float. Text and booleans are refused."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} is {reprlib.repr(value)}: use {wanted}")
    return float(value)


def checked_rate(rate: Any) -> float:
    """Return the nearest rate that the air format has."""
    return Header(1, real_number("rate", rate, "a number from 0.25 to 1")).rate


def read_rate(message: Any) -> float:
    """Return the rate in a number, a (name, number) pair, or a dictionary with the key rate."""
    message = _setting(message, RATE)
    if pmt.is_uint64(message):
        return checked_rate(pmt.to_uint64(message))
    if pmt.is_real(message) or pmt.is_integer(message):
        return checked_rate(pmt.to_double(message))
    raise TypeError(f"rate is {_excerpt(message)}: use a number from 0.25 to 1")


def read_modulation(message: Any) -> str:
    """Return the modulation in a symbol, a pair, or a dictionary with the key modulation."""
    message = _setting(message, MODULATION)
    name = pmt.symbol_to_string(message) if pmt.is_symbol(message) else pmt.write_string(message)
    return choice("modulation", name, MODULATIONS)


def make_pdu(data: bytes | list[int], metadata: Any = pmt.PMT_NIL) -> Any:
    return pmt.cons(metadata, pmt.init_u8vector(len(data), list(data)))


def read_pdu(message: Any) -> tuple[bytes, Entries]:
    """Return a PDU's bytes, and those (key, value) pairs of its metadata that can be tags."""
    if not pmt.is_pdu(message):
        raise TypeError(f"{_excerpt(message)} is no PDU: send a pair of a dictionary and bytes")
    data = pmt.cdr(message)
    if not pmt.is_u8vector(data):
        raise TypeError("the PDU's items are not bytes: send a u8vector")
    size = pmt.length(data)
    if not 1 <= size <= MAX_PACKET_SIZE:
        raise ValueError(f"the PDU has {size} bytes: send 1 to {MAX_PACKET_SIZE} in each")
    items = pmt.dict_items(pmt.car(message))
    pairs = [pmt.nth(index, items) for index in range(pmt.length(items))]
    named = [(pmt.car(pair), pmt.cdr(pair)) for pair in pairs if pmt.is_symbol(pmt.car(pair))]
    return bytes(pmt.u8vector_elements(data)), named


def _setting(message: Any, key: Any) -> Any:
    if pmt.is_dict(message):
        return pmt.dict_ref(message, key, message)
    return pmt.cdr(message) if pmt.is_pair(message) else message


def _excerpt(message: Any) -> str:
    return reprlib.repr(pmt.write_string(message))
