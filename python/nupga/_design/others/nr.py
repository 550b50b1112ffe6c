"""The polar codes of 5G NR. Clause numbers refer to 3GPP TS 38.212."""

import math

import numpy as np

from ..._code import Code, crc_polynomial, crc_width
from ..._code.arguments import whole_number
from ..layouts import Indices, Layout, position_bits, power_above
from ..options import number_within
from .nr_tables import INPUT_INTERLEAVER, RELIABILITY_ORDER, SUBBLOCK_ORDER

_MAX_LENGTH = 8192
_MIN_PAYLOAD = 12
_MAX_DCI_PAYLOAD = 140
_PARITY_BITS = 3
_PARITY_REGISTER = 5


def nr_uci(length: int, payload: int) -> Code:
    """Return the uplink control code of one code block (6.3.1), up to but without scrambling."""
    length, payload = _length(length), whole_number("payload", payload)
    if payload < _MIN_PAYLOAD:
        raise ValueError(
            f"payload is {payload}: TS 38.212 6.3.1.3.2 gives up to 11 bits to the small block"
            " codes, not to polar codes. Use at least 12, or nupga.design()"
        )
    if payload >= 1013 or (payload >= 360 and length >= 1088):
        raise ValueError(
            f"payload {payload} in length {length}: TS 38.212 6.3.1.2.1 segments payloads from 1013"
            " bits, and from 360 bits at lengths from 1088, into two code blocks. Use smaller"
            " sizes, or nupga.design()"
        )
    crc = "crc11" if payload >= 20 else "crc6"
    return _code("nr-uci", length, payload, crc, uplink=True)


def nr_dci(length: int, payload: int, rnti: int) -> Code:
    """Return the downlink control code (7.3) for this 16-bit RNTI, without scrambling."""
    length, payload = _length(length), whole_number("payload", payload)
    rnti = number_within("rnti", rnti, 0, 0xFFFF)
    if payload < _MIN_PAYLOAD:
        raise ValueError(
            f"payload is {payload}: TS 38.212 7.3.1 pads a shorter DCI with zeros to 12 bits."
            " Append them, and use payload 12"
        )
    if payload > _MAX_DCI_PAYLOAD:
        raise ValueError(
            f"payload is {payload}: the interleaver of TS 38.212 5.3.1.1 takes 164 bits with the"
            " CRC. Use at most 140, or nupga.design()"
        )
    mask = _crc_of_leading_ones(payload) ^ rnti
    return _code("nr-dci", length, payload, "crc24c", uplink=False, crc_mask=mask)


def nr_bch() -> Code:
    """Return the (864,32) code of the broadcast channel (7.1.3 to 7.1.5)."""
    return _code("nr-bch", 864, 32, "crc24c", uplink=False)


def _length(length: int) -> int:
    length = whole_number("length", length)
    if length > _MAX_LENGTH:
        raise ValueError(
            f"length is {length}: TS 38.212 5.4.1.3 allows up to {_MAX_LENGTH} bits in a code"
            " block. Use fewer, or nupga.design()"
        )
    return length


def _code(
    standard: str, length: int, payload: int, crc: str, *, uplink: bool, crc_mask: int = 0
) -> Code:
    info_count = payload + crc_width(crc)
    parity_count = _PARITY_BITS if crc == "crc6" else 0
    if info_count + parity_count > length:
        raise ValueError(
            f"length is {length}: payload {payload} and its {info_count + parity_count - payload}"
            f" check bits need at least {info_count + parity_count} (TS 38.212 5.3.1)"
        )
    layout = rate_matching(length, info_count, max_mother_length=1024 if uplink else 512)
    info_positions, parity_checks = source_positions(layout, info_count, parity_count)
    return Code(
        mother_length=layout.mother_length,
        info_positions=info_positions,
        crc=crc,
        crc_mask=crc_mask,
        sent_positions=layout.sent[channel_interleaver(length)] if uplink else layout.sent,
        shortened_positions=layout.shortened,
        interleaver=() if uplink else input_interleaver(info_count),
        parity_checks=parity_checks,
        notes={"standard": standard, "rate_matching": layout.rate_matching, "construction": "nr"},
    )


def rate_matching(length: int, info_count: int, max_mother_length: int) -> Layout:
    """Return the mother length (5.3.1) and the bits selected from it (5.4.1.1, 5.4.1.2)."""
    size = power_above(length)
    if 16 * length <= 9 * size and 16 * info_count < 9 * length:
        size //= 2
    size = max(min(size, power_above(8 * info_count), max_mother_length), 32)
    order = np.arange(size).reshape(SUBBLOCK_ORDER.size, -1)[SUBBLOCK_ORDER].ravel()
    if length >= size:
        return Layout("repeat" if length > size else "none", size, np.resize(order, length))
    if 16 * info_count <= 7 * length:
        return Layout("puncture", size, order[size - length :])
    return Layout("shorten", size, order[:length], np.sort(order[length:]))


def source_positions(
    layout: Layout, info_count: int, parity_count: int
) -> tuple[Indices, dict[int, Indices]]:
    """Return the information positions, and the sources of each parity-check bit (5.3.1.2)."""
    size, length, usable = layout.mother_length, layout.length, layout.usable
    if layout.rate_matching == "puncture":
        # 5.4.1.1 also freezes the first positions, which puncturing weakens.
        few_punctured = 4 * length >= 3 * size
        first = 3 * size / 4 - length / 2 if few_punctured else 9 * size / 16 - length / 4
        usable = usable[usable >= math.ceil(first)]
    chosen = RELIABILITY_ORDER[np.isin(RELIABILITY_ORDER, usable)][-info_count - parity_count :]
    parity = chosen[:parity_count].tolist()
    if parity_count and length - info_count + 3 > 192:
        # 6.3.1.3.1: one check moves to the most reliable of the lightest rows.
        best_first = chosen[parity_count:][::-1]
        parity[-1] = int(best_first[position_bits(size)[best_first].sum(axis=1).argmin()])
    info = np.setdiff1d(chosen, parity)
    # The standard's cyclic register adds up every fifth source bit.
    return info, {p: info[(info < p) & ((p - info) % _PARITY_REGISTER == 0)] for p in parity}


def input_interleaver(info_count: int) -> Indices:
    """Return which bit of payload and CRC each information position carries (5.3.1.1)."""
    shifted = INPUT_INTERLEAVER - (INPUT_INTERLEAVER.size - info_count)
    return shifted[shifted >= 0]


def channel_interleaver(length: int) -> Indices:
    """Return the order in which a triangle filled by rows is read by columns (5.4.1.3)."""
    side = (math.isqrt(8 * length - 7) + 1) // 2
    columns = np.concatenate([np.arange(side - row) for row in range(side)])
    return np.argsort(columns[:length], kind="stable")


def _crc_of_leading_ones(payload: int) -> int:
    """Return what 24 ones ahead of the payload add to its CRC, which is linear (7.3.2)."""
    polynomial = crc_polynomial("crc24c")
    remainder = 0xFFFFFF
    for _ in range(payload + 24):
        remainder <<= 1
        if remainder >> 24:
            remainder ^= polynomial
    return remainder
