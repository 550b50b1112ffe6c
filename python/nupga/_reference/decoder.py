"""The ReferenceDecoder class: rate recovery and the choice of a path, around the list decoder."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._code import Code, checked_code
from .._code.arguments import flag, real_number, whole_number
from .._codec.frames import soft_frames_of
from .._native_codec import MAX_LIST_SIZE

if TYPE_CHECKING:
    from .kernel import SourceBits

_LIST_SIZES = tuple(2**n for n in range(MAX_LIST_SIZE.bit_length()))
# Finite stand-ins for infinity, so that contradicting certainties cancel instead of making a NaN.
# No sum of received values can outweigh a shortened bit.
_LARGEST_RECEIVED = 1e100
_SHORTENED = 1e200


class ReferenceDecoder:
    """A floating-point SC and list decoder that follows the paper's equations one by one.

    list_size=1 is SC. exact=True takes the exact box-plus and path metric in place of min-sum, and
    so needs true LLRs. prune is the paper's threshold T: a path less than T times as likely as the
    best is dropped. The first use compiles the decoder, which takes seconds; Numba caches that.
    """

    def __init__(
        self, code: Code, list_size: int = 8, exact: bool = False, prune: float = 0.0
    ) -> None:
        self._code = checked_code(code)
        self._list_size = whole_number("list_size", list_size)
        if self._list_size not in _LIST_SIZES:
            raise ValueError(
                f"list_size is {list_size}: use a power of two from 1 to {MAX_LIST_SIZE}"
            )
        self._exact = flag("exact", exact)
        if not 0 <= real_number("prune", prune) <= 1:
            raise ValueError(f"prune is {prune!r}: use a number from 0 (never) to 1")
        self._margin = -math.log(prune) if prune else math.inf
        self._known = _source_bits(code)
        self._informative = _informative_positions(code)
        self._message_positions = code.info_positions
        if len(code.interleaver):
            self._message_positions = code.info_positions[np.argsort(code.interleaver)]

    def decode(self, llr: ArrayLike) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
        """Turn LLRs of shape (..., length) into payload bits (..., payload) and verdicts (...).

        A positive LLR means 1 and NaN is an erasure. The verdict is False if no path passes the CRC
        or erasures (0 or NaN) leave fewer values than payload bits.
        """
        code = self._code
        frames = soft_frames_of(llr, code.length)
        bits = np.empty((*frames.shape[:-1], code.payload), np.uint8)
        ok = np.empty(frames.shape[:-1], np.bool_)
        for index in np.ndindex(ok.shape):
            bits[index], ok[index] = self._decode_frame(frames[index])
        return bits, ok

    def decode_with_risk(self, llr: ArrayLike) -> tuple[NDArray[np.uint8], NDArray[np.float64]]:
        """Turn true LLRs into payload bits, and each frame's chance of being wrong.

        It needs exact=True. With a list that holds every codeword, the chance is exact too.
        """
        from .kernel import first_passing

        if not self._exact:
            raise ValueError("exact is False, but a risk needs the exact metric: set exact=True")
        code = self._code
        frames = soft_frames_of(llr, code.length)
        bits = np.empty((*frames.shape[:-1], code.payload), np.uint8)
        risks = np.ones(frames.shape[:-1])
        crc = code.crc_polynomial, code.crc_width, code.crc_mask
        for index in np.ndindex(risks.shape):
            messages, metrics, dropped, _ = self._list_of(frames[index])
            valid = [not code.crc or first_passing(one[None], *crc) == 0 for one in messages]
            choice = int(np.argmax(valid))
            bits[index] = messages[choice, : code.payload]
            if valid[choice]:
                others = np.append(metrics[valid][1:], dropped + code.crc_width * math.log(2))
                log_odds = np.logaddexp.reduce(metrics[choice] - others)
                risks[index] = np.exp(-np.logaddexp(0, -log_odds))
        return bits, risks

    def _decode_frame(self, llr: NDArray[Any]) -> tuple[NDArray[np.uint8], bool]:
        from .kernel import first_passing

        code = self._code
        messages, _, _, heard = self._list_of(llr)
        choice = 0
        if code.crc_width:
            choice = first_passing(messages, code.crc_polynomial, code.crc_width, code.crc_mask)
        # Silence would pass the CRC as a frame of zeros.
        return messages[max(choice, 0), : code.payload], choice >= 0 and heard >= code.payload

    def _list_of(
        self, llr: NDArray[Any]
    ) -> tuple[NDArray[np.uint8], NDArray[np.float64], float, int]:
        """Return the list's messages and metrics, the metric of the rest, and the values heard."""
        from . import kernel

        code = self._code
        received = -llr.astype(np.float64).clip(-_LARGEST_RECEIVED, _LARGEST_RECEIVED)
        received[np.isnan(received)] = 0
        sent = len(code.sent_positions)
        channel, direct = np.zeros((2, code.mother_length))
        channel += np.bincount(code.sent_positions, received[:sent], code.mother_length)
        channel[code.shortened_positions] = _SHORTENED
        direct += np.bincount(code.extension_positions, received[sent:], code.mother_length)

        u, x, metrics, dropped = kernel.list_decode(
            channel, direct, self._known, self._list_size, self._exact, self._margin
        )
        messages = (x if code.systematic else u).take(self._message_positions, axis=1)
        heard = np.count_nonzero(channel[self._informative]) + np.count_nonzero(direct)
        return messages, metrics, dropped, heard


def _informative_positions(code: Code) -> NDArray[np.intp]:
    """Return the code bits that are sent, and not fixed by the frozen bits alone."""
    varies = np.isin(np.arange(code.mother_length), [*code.info_positions, *code.parity_checks])
    for layer in range(code.mother_length.bit_length() - 1):
        pairs = varies.reshape(-1, 2, 2**layer)
        pairs[:, 0] |= pairs[:, 1]
    return np.intersect1d(np.flatnonzero(varies), code.sent_positions)


def _source_bits(code: Code) -> SourceBits:
    from .kernel import SourceBits  # Numba takes a second to import.

    positions = np.arange(code.mother_length)
    checks = [sorted(code.parity_checks.get(i, ()), reverse=True) for i in range(len(positions))]
    return SourceBits(
        is_info=np.isin(positions, code.info_positions),
        is_test=~np.isin(positions, [*code.info_positions, *code.shortened_positions]),
        constant=np.isin(positions, code.frozen_ones).astype(np.uint8),
        starts=np.cumsum([0, *map(len, checks)], dtype=np.int32),
        sources=np.array([source for sources in checks for source in sources], np.int32),
    )
