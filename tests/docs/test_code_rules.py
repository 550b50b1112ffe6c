"""Builds codes from the text of docs/reference/code-rules.md, and compares them with ours.

Only polarize(), the encoder and the search for a waterfall come from the module.
"""

import math

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._design.default import list_waterfall_db
from gnuradio.nupga._design.layouts import Layout


def numbers(count):
    s = 0
    return [s := (1664525 * s + 1013904223) % 2**32 for _ in range(count)]


def random_bits(count):
    return [s >> 31 for s in numbers(count)]


def shuffled(items):
    items = list(items)
    for i, s in enumerate(numbers(len(items))):
        j = s * (i + 1) // 2**32
        items[i], items[j] = items[j], items[i]
    return items


def power_above(length):
    return 2 ** math.ceil(math.log2(length))


def generator(size):
    return np.array([[int(i & j == j) for j in range(size)] for i in range(size)])


def whitened(fields, checks):
    plain = nupga.Code(**fields, parity_checks=checks)
    size, shortened = plain.mother_length, plain.shortened_positions.tolist()
    frozen = sorted(set(range(size)) - {*shortened, *plain.info_positions.tolist()})
    bits = iter(random_bits(16 * (len(frozen) + plain.crc_width)))
    x = np.array([int(i not in shortened) for i in range(size)])
    payloads = [
        [0] * plain.payload,
        (x @ generator(size) % 2)[plain.info_positions][: plain.payload],
    ]

    def candidate():
        inverted = {i for i in frozen if next(bits)}
        mask = sum(next(bits) << place for place in range(plain.crc_width))
        ones = inverted - set(checks) | ({0} if inverted & set(checks) else set())
        sources = {i: [0] * (i in inverted) + checks[i] for i in checks}
        return nupga.Code(**fields, parity_checks=sources, frozen_ones=sorted(ones), crc_mask=mask)

    def imbalance(code):
        return max(
            abs(2 * int(frame.sum()) - code.length) for frame in nupga.encode(code, payloads)
        )

    return min((candidate() for _ in range(16)), key=imbalance)


def layout(size, sent, shortened=()):
    return Layout("", size, np.array(sent), np.array(sorted(shortened), dtype=int))


def three_layouts(length):
    size = power_above(length)
    order = sorted(range(size), key=lambda i: f"{i:016b}"[::-1])
    return [
        layout(size, range(length), range(length, size)),
        layout(size, sorted(order[:length]), order[length:]),
        layout(size, range(size - length, size)),
    ]


def means_of(one, esn0_db):
    channel = np.zeros(one.mother_length)
    channel[one.sent], channel[one.shortened] = 4 * 10 ** (esn0_db / 10), np.inf
    return nupga.polarize(channel)


def error(mean):
    return math.erfc(math.sqrt(mean / 2) / math.sqrt(2)) / 2


def best(positions, values, count):
    return sorted(sorted(positions, key=lambda i: (float(f"{values[i]:.7g}"), i))[-count:])


def pruned(one, means, count, crc_width, for_list):
    """Return the cost and the information positions. In these short codes all are watched."""
    usable = one.sent.tolist()
    kept = best(set(usable) - {0}, means, count + 24 + 2 * math.isqrt(count))
    while True:
        frozen = set(usable) - set(kept)
        f = np.array([crc_width + sum(j > i for j in frozen) for i in kept])
        p = np.array([error(means[i]) for i in kept])
        w = p * 2 ** (-0.75 * f)
        others = 2 ** (-0.1 * abs(f[:, None] - f)) - np.eye(len(kept))
        c = max(10 * for_list**-1.5, 0.02) * p * (others @ p)
        if len(kept) == count:
            return (w + c / 2).sum(), kept
        del kept[np.argmax(w + c + (1 - 2**-0.75) * (w.cumsum() - w))]


def precoded(length, payload, for_list, crc, crc_width):
    count, layouts = payload + crc_width, three_layouts(length)
    esn0_db = min(list_waterfall_db(one, count) for one in layouts)
    tries = [
        (*pruned(one, means_of(one, esn0_db), count, crc_width, for_list), one) for one in layouts
    ]
    _, info, one = min(tries, key=lambda entry: entry[0])
    frozen = [i for i in one.sent.tolist() if i > info[0] and i not in info]
    bits = iter(random_bits(64 * count))
    checks = {
        check: [i for i in info if next(bits) and i < check]
        for check in best(frozen, means_of(one, esn0_db), 64)
    }
    fields = {"mother_length": one.mother_length, "info_positions": info, "crc": crc}
    fields |= {"sent_positions": shuffled(one.sent), "shortened_positions": one.shortened}
    return whitened(fields, checks)


def harq_candidates(totals):
    p = power_above(totals[0])
    for s in sorted({j * p // 32 for j in range(32)} | {power_above(t) - t for t in totals}):
        yield lambda d, s=s: d < s
        yield from (lambda d, s=s, q=q: d % q < s for q in (p, 2 * p) if s < q / 2)


def scores_of(one, count, waterfall_db):
    drop = round(min(2.5, 40 / math.sqrt(min(one.mother_length, 4 * count))), 2)
    rows = generator(one.mother_length)
    g = np.sqrt(rows.sum(axis=1) * rows[:, one.sent].sum(axis=1))
    with np.errstate(invalid="ignore"):
        return means_of(one, waterfall_db - drop) * g ** min(0.6, drop / 3)


def harq_rounds(is_shortened, totals, waterfalls, count):
    """Yield each round's layout, its new depths, the message's depths and its log errors."""
    sent = [d for d in range(4 * totals[-1]) if not is_shortened(d)]
    message = [None] * count
    for start, total, waterfall_db in zip([0, *totals], totals, waterfalls, strict=False):
        new = sent[start:total]
        last = power_above(new[-1] + 1) - 1
        shortened = [last - d for d in range(last + 1) if is_shortened(d)]
        one = layout(last + 1, [last - d for d in sent[:total]], shortened)
        places = [last - d for d in message + new if d is not None]
        picked = [last - i for i in best(places, scores_of(one, count, waterfall_db), count)]
        free = (d for d in picked if d in new)
        message = [d if d in picked else next(free) for d in message]
        means = means_of(one, waterfall_db)
        yield one, new, message, math.log(sum(error(means[last - d]) for d in message))


def harq_codes(totals, count, crc):
    waterfalls = [
        min(list_waterfall_db(one, count) for one in three_layouts(t)[::2]) for t in totals
    ]
    rounds = min(
        (list(harq_rounds(one, totals, waterfalls, count)) for one in harq_candidates(totals)),
        key=lambda rounds: max(r[-1] for r in rounds) + np.mean([r[-1] for r in rounds]) / 4,
    )
    sent, bit_that_was_at = [], {}
    for number, (one, new, message, _) in enumerate(rounds):
        last = one.mother_length - 1
        sent += shuffled(new)
        bit_that_was_at |= {d: bit for bit, d in enumerate(message)}
        fields = {
            "mother_length": last + 1,
            "info_positions": [last - d for d in message],
            "interleaver": np.argsort([-d for d in message]),
            "crc": crc,
            "sent_positions": [last - d for d in sent],
            "shortened_positions": one.shortened,
        }
        if number == 0:
            first = whitened(fields, {})
            ones = [last - i for i in first.frozen_ones if last - i in new]
        else:
            bits = random_bits(last + 1)
            ones += [d for d in new if d not in message and bits[d]]
        left = {d: message[bit] for d, bit in bit_that_was_at.items() if d not in message}
        yield nupga.Code(
            **fields,
            parity_checks={last - old: [last - now] for old, now in left.items()},
            frozen_ones=[last - d for d in ones],
            crc_mask=first.crc_mask,
        )


@pytest.mark.parametrize(
    ("length", "payload", "matching"),
    [(64, 20, "auto"), (100, 60, "shorten"), (100, 20, "puncture"), (70, 30, "extend")],
)
def test_interleaving_and_whitening(length, payload, matching):
    plain = nupga.design(length, payload, rate_matching=matching)
    names = "mother_length", "info_positions", "shortened_positions", "extension_positions"
    fields = {name: getattr(plain, name) for name in names}
    fields |= {"crc": "crc11", "sent_positions": shuffled(plain.sent_positions)}
    ours = nupga.design(length, payload, rate_matching=matching, interleave=True)
    assert whitened(fields, {}) == ours


@pytest.mark.parametrize(
    "case", [(64, 32, 32, None, 0), (200, 100, 8, None, 0), (220, 40, 256, "crc6", 6)]
)
def test_precoding(case):
    assert precoded(*case) == nupga.precoded(*case[:-1])


@pytest.mark.parametrize(("totals", "payload"), [([32, 48, 64], 16), ([44, 60, 90, 110], 30)])
def test_hybrid_arq(totals, payload):
    assert list(harq_codes(totals, payload + 6, "crc6")) == nupga.harq_codes(
        totals, payload, "crc6"
    )


@pytest.mark.parametrize(("scheme", "share"), [("incremental", 0), ("repeat", 1)])
def test_only_repetition_outlives_the_first_round_of_the_manual_s_family(scheme, share):
    code = nupga.harq_codes([256, 384, 512], 160, "crc16", scheme)[-1]
    bits = np.random.default_rng(1).integers(0, 2, (50, 160))
    llr = 2.0 * nupga.encode(code, bits) - 1
    llr[:, :256] = 0
    assert (nupga.Decoder(code).decode(llr)[0] == bits).all(axis=1).mean() == share
