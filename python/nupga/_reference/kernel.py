"""Successive-cancellation list decoding as in section II of the paper, compiled by Numba.

This file alone uses the paper's sign: an LLR is ln(P(0) / P(1)). A path's metric is -ln P(path).

Layer s of the decoding tree holds 2^s values, in columns 2^s to 2^(s+1) of an array with a row for
each path. A fork copies no values, only the note of which row holds each layer of a path. That is
safe because all paths rewrite a layer in the same step, each into its own row.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Bits = NDArray[np.uint8]
Indices = NDArray[np.int32]
Function = TypeVar("Function", bound=Callable[..., Any])


class SourceBits(NamedTuple):
    """What is known of u beforehand.

    u[i] is free if is_info[i], and else constant[i] xor the u at sources[starts[i]:starts[i + 1]].
    """

    is_info: NDArray[np.bool_]
    # Frozen bits, other than those that the shortened code bits give away.
    is_test: NDArray[np.bool_]
    constant: Bits
    starts: Indices
    sources: Indices


def compiled(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(function, nogil=True, cache=True))
    except RuntimeError:  # Numba found no writable folder for its cache.
        return cast(Function, numba.njit(function, nogil=True))


@compiled
def f(a: float, b: float, exact: bool) -> float:
    """The LLR of the xor of two bits: equation (7) if exact, else its min-sum form (9)."""
    small, large = min(abs(a), abs(b)), max(abs(a), abs(b))
    if not exact or small == 0:
        magnitude = small
    elif small < 1:
        # The floor keeps the sign of a product that would underflow.
        magnitude = max(2 * math.atanh(math.tanh(small / 2) * math.tanh(large / 2)), 1e-300)
    else:
        # The same value, without a tanh that rounds to 1.
        magnitude = small + math.log((1 + math.exp(-large - small)) / (1 + math.exp(small - large)))
    return magnitude if (a < 0) == (b < 0) else -magnitude


@compiled
def g(a: float, b: float, u_sum: int) -> float:
    """The LLR of the second bit, once the xor's other part is known: equation (8)."""
    return b - a if u_sum else b + a


@compiled
def penalty(llr: float, bit: int, exact: bool) -> float:
    """-ln P(bit), or its min-sum form."""
    against = max(llr if bit else -llr, 0.0)
    return against + math.log1p(math.exp(-abs(llr))) if exact else against


@compiled
def descend(
    i: int, paths: int, llrs: Floats, sums: Bits, llr_row: Indices, sum_row: Indices, exact: bool
) -> None:
    """Compute each path's LLRs from the last node shared with leaf i - 1 down to leaf i: (4)."""
    top = 0
    while top < llr_row.shape[1] - 2 and not (i >> top) & 1:
        top += 1
    for layer in range(top, -1, -1):
        size = 1 << layer
        for path in range(paths):
            above, left = llr_row[path, layer + 1], sum_row[path, layer]
            for j in range(size):
                a, b = llrs[above, 2 * size + j], llrs[above, 3 * size + j]
                is_right = (i >> layer) & 1
                llrs[path, size + j] = g(a, b, sums[left, size + j]) if is_right else f(a, b, exact)
            llr_row[path, layer] = path


@compiled
def ascend(i: int, paths: int, decided: Bits, sums: Bits, sum_row: Indices) -> None:
    """Re-encode, on each path, the largest subtree that ends at leaf i."""
    top = 0
    while (i >> top) & 1:
        top += 1
    end = 2 << top
    for path in range(paths):
        sums[path, end - 1] = decided[i, path]
        for layer in range(top):
            size, left = 1 << layer, sum_row[path, layer]
            for j in range(size):
                sums[path, end - 2 * size + j] = sums[left, size + j] ^ sums[path, end - size + j]
        sum_row[path, top] = path


@compiled
def frozen_value(i: int, path: int, known: SourceBits, decided: Bits, parents: Indices) -> int:
    """The value of the frozen bit u[i] on a path. The sources of a parity check must descend."""
    value, position = known.constant[i] == 1, i - 1
    for k in range(known.starts[i], known.starts[i + 1]):
        while position > known.sources[k]:
            path = parents[position, path]
            position -= 1
        value ^= decided[position, path] == 1
    return 1 if value else 0


@compiled
def list_decode(
    channel: Floats, direct: Floats, known: SourceBits, list_size: int, exact: bool, margin: float
) -> tuple[Bits, Bits, Floats, float]:
    """Return the source words u, the codewords x and the metrics of the survivors, likeliest first.

    Last comes the metric to expect of all other codewords together, which needs exact to be true.

    channel has an LLR for each code bit, and direct one for each source bit (0 unless an extension
    sent it). A path is pruned when its metric exceeds the best by more than margin, which is -ln T.
    """
    length = channel.size
    layers = round(np.log2(length)) + 1
    llrs = np.empty((list_size, 2 * length))
    sums = np.empty((list_size, 2 * length), np.uint8)
    llr_row, sum_row = np.zeros((2, list_size, layers), np.int32)
    old_llr_row, old_sum_row = np.zeros((2, list_size, layers), np.int32)
    decided = np.empty((length, list_size), np.uint8)
    parents = np.empty((length, list_size), np.int32)
    metrics = np.zeros(list_size)
    new_metrics = np.empty(2 * list_size)
    new_bits = np.empty(2 * list_size, np.uint8)
    ranking = np.empty(2 * list_size, np.int32)

    for j in range(length):
        llrs[0, length + j] = channel[j]
    paths, dropped = 1, math.inf
    for i in range(length):
        descend(i, paths, llrs, sums, llr_row, sum_row, exact)

        # Continue every path: both ways at an information bit, the likelier way first.
        ways = 2 if known.is_info[i] else 1
        for path in range(paths):
            llr = llrs[path, 1]
            if known.is_info[i]:
                first = 1 if llr + direct[i] < 0 else 0
            else:
                first = frozen_value(i, path, known, decided, parents)
            for way in range(ways):
                bit, candidate = first ^ way, ways * path + way
                cost = penalty(llr, bit, exact) + penalty(direct[i], bit, exact)
                new_bits[candidate], new_metrics[candidate] = bit, metrics[path] + cost
                insert(candidate, new_metrics, ranking)

        # Keep the L likeliest, less those below the pruning threshold.
        candidates = ways * paths
        paths = min(candidates, list_size)
        while new_metrics[ranking[paths - 1]] - new_metrics[ranking[0]] > margin:
            paths -= 1
        # Half of the words never explored break each frozen bit. The direct look halves them too.
        dropped += math.log(2) * (2 if known.is_test[i] else 1)
        for place in range(paths, candidates if exact else 0):
            dropped = -np.logaddexp(-dropped, -new_metrics[ranking[place]])
        dropped -= new_metrics[ranking[0]]
        llr_row, old_llr_row, sum_row, old_sum_row = old_llr_row, llr_row, old_sum_row, sum_row
        for path in range(paths):
            candidate = ranking[path]
            parent = candidate // ways
            decided[i, path], parents[i, path] = new_bits[candidate], parent
            metrics[path] = new_metrics[candidate] - new_metrics[ranking[0]]
            for layer in range(layers):
                llr_row[path, layer] = old_llr_row[parent, layer]
                sum_row[path, layer] = old_sum_row[parent, layer]

        ascend(i, paths, decided, sums, sum_row)

    return trace_back(paths, decided, parents), sums[:paths, length:], metrics[:paths], dropped


@compiled
def insert(candidate: int, metrics: Floats, ranking: Indices) -> None:
    """Add a candidate to the ranking of those before it. Of equals, the earlier stays ahead."""
    place = candidate
    while place > 0 and metrics[ranking[place - 1]] > metrics[candidate]:
        ranking[place] = ranking[place - 1]
        place -= 1
    ranking[place] = candidate


@compiled
def trace_back(paths: int, decided: Bits, parents: Indices) -> Bits:
    """Return each path's source word."""
    words = np.empty((paths, len(decided)), np.uint8)
    for path in range(paths):
        ancestor = path
        for i in range(len(decided) - 1, -1, -1):
            words[path, i] = decided[i, ancestor]
            ancestor = parents[i, ancestor]
    return words


@compiled
def first_passing(messages: Bits, polynomial: int, width: int, mask: int) -> int:
    """Return the index of the first message whose CRC holds, or -1."""
    for index in range(len(messages)):
        # Long division. A message that ends in its CRC xor the mask leaves the mask.
        remainder = 0
        for bit in messages[index]:
            remainder = (remainder << 1) | bit
            if remainder >> width:
                remainder ^= polynomial
        if remainder == mask:
            return index
    return -1
