"""A packet on its way out, and how messages give its bytes, rate and modulation."""

from typing import Any, NamedTuple

import pmt

from ..._code.arguments import choice, real_number
from ..._native_packets import MAX_PACKET_SIZE, Header
from .pmts import MODULATION, RATE, Entries, bytes_of, entries_of, excerpt, setting_in, split_pdu

MODULATIONS = ("bpsk", "qpsk", "16qam")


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


def checked_rate(rate: Any) -> float:
    """Return the nearest rate that the air format has."""
    return Header(1, real_number("rate", rate, "a number from 0.25 to 1")).rate


def read_rate(message: Any) -> float:
    """Return the rate in a number, a (name, number) pair, or a dictionary with the key rate."""
    message = setting_in(message, RATE)
    if pmt.is_uint64(message):
        return checked_rate(pmt.to_uint64(message))
    if pmt.is_real(message) or pmt.is_integer(message):
        return checked_rate(pmt.to_double(message))
    raise TypeError(f"rate is {excerpt(message)}: use a number from 0.25 to 1")


def read_modulation(message: Any) -> str:
    """Return the modulation in a symbol, a pair, or a dictionary with the key modulation."""
    message = setting_in(message, MODULATION)
    name = pmt.symbol_to_string(message) if pmt.is_symbol(message) else pmt.write_string(message)
    return choice("modulation", name, MODULATIONS)


def read_pdu(message: Any) -> tuple[bytes, Entries]:
    """Return the bytes of a PDU that fits a packet, and its metadata as tags."""
    metadata, data = split_pdu(message)
    payload = bytes_of(data)
    if not 1 <= len(payload) <= MAX_PACKET_SIZE:
        raise ValueError(f"the PDU has {len(payload)} bytes: send 1 to {MAX_PACKET_SIZE} in each")
    return payload, entries_of(metadata)
