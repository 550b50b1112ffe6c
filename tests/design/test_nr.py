"""5G NR codes against a step-by-step reading of TS 38.212."""

import math

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._design.others.nr_tables import (
    INPUT_INTERLEAVER,
    RELIABILITY_ORDER,
    SUBBLOCK_ORDER,
)
from gnuradio.nupga._native_codec import GaussianNoise

CRC_TERMS = {
    6: [6, 5, 0],
    11: [11, 10, 9, 5, 0],
    24: [24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0],
}


def with_crc(bits, width):
    rest = [*bits, *[0] * width]
    for i in range(len(bits)):
        for term in CRC_TERMS[width] if rest[i] else ():
            rest[i + width - term] ^= 1
    return [*bits, *rest[-width:]]


def standard_frame(c, e, n_max, n_pc):
    """Clauses 5.3.1 and 5.4.1.2, with the standard's letters."""
    k, n1 = len(c), math.ceil(math.log2(e))
    n1 -= e <= 9 / 8 * 2 ** (n1 - 1) and k / e < 9 / 16
    n = 2 ** max(min(n1, math.ceil(math.log2(8 * k)), n_max), 5)
    j = [SUBBLOCK_ORDER[32 * i // n] * n // 32 + i % (n // 32) for i in range(n)]
    if e >= n:
        frozen, selected = set(), [j[i % n] for i in range(e)]
    elif k / e <= 7 / 16:
        first = math.ceil(3 * n / 4 - e / 2 if e >= 3 * n / 4 else 9 * n / 16 - e / 4)
        frozen, selected = {*j[: n - e], *range(first)}, j[n - e :]
    else:
        frozen, selected = set(j[e:]), j[:e]
    q = [i for i in RELIABILITY_ORDER.tolist() if i < n and i not in frozen][-k - n_pc :]
    q_pc = q[:n_pc]
    if n_pc and e - k + 3 > 192:
        q_pc[-1] = min(reversed(q[n_pc:]), key=int.bit_count)
    u, y, bits = np.zeros(n, int), [0] * 5, iter(c)
    for i in range(n):
        y = [*y[1:], y[0]]
        if i in q_pc:
            u[i] = y[0]
        elif i in q:
            u[i] = next(bits)
            y[0] ^= u[i]
    rows = np.flatnonzero(u)
    return [np.count_nonzero(rows & column == column) % 2 for column in selected]


def standard_uci(bits, e):
    short = len(bits) < 20
    stream = standard_frame(with_crc(bits, 6 if short else 11), e, 10, 3 * short)
    t = next(t for t in range(e + 1) if t * (t + 1) // 2 >= e)
    starts = np.cumsum([0, *range(t, 0, -1)])
    rows = [stream[starts[i] : starts[i + 1]] for i in range(t)]
    return [row[column] for column in range(t) for row in rows if column < len(row)]


def standard_downlink(c, e):
    skipped = 164 - len(c)
    return standard_frame([c[i - skipped] for i in INPUT_INTERLEAVER if i >= skipped], e, 9, 0)


def check(code, standard):
    bits = np.random.default_rng(code.length).integers(0, 2, (2, code.payload), dtype=np.uint8)
    sent = nupga.encode(code, bits)
    assert sent.tolist() == [standard(row) for row in bits.tolist()], code
    for list_size in (1, 8):
        decoded, ok = nupga.Decoder(code, list_size).decode(2.0 * sent - 1)
        assert np.array_equal(decoded, bits), code
        assert ok.all()


@pytest.mark.parametrize(
    ("length", "payload", "mother_length", "rate_matching"),
    [
        (160, 59, 256, "puncture"),  # K/E = 7/16
        (160, 60, 256, "shorten"),
        (255, 60, 256, "puncture"),  # E around N
        (255, 150, 256, "shorten"),
        (256, 60, 256, "none"),
        (257, 60, 256, "repeat"),
        (191, 60, 256, "puncture"),  # E around 3N/4
        (192, 60, 256, "puncture"),
        (193, 60, 256, "puncture"),
        (288, 150, 256, "repeat"),  # E around 9N/8, K/E around 9/16
        (288, 151, 512, "shorten"),
        (289, 150, 512, "shorten"),
        (21, 12, 32, "shorten"),  # the limits
        (8192, 12, 256, "repeat"),
        (8192, 359, 1024, "repeat"),
        (1087, 1012, 1024, "repeat"),
        (31, 20, 32, "shorten"),
    ],
)
def test_uplink_edges(length, payload, mother_length, rate_matching):
    code = nupga.nr_uci(length, payload)
    assert (code.mother_length, code.notes["rate_matching"]) == (mother_length, rate_matching)
    check(code, lambda bits: standard_uci(bits, length))


@pytest.mark.parametrize("payload", range(12, 20))
def test_parity_check_bits(payload):
    # The third check moves at length payload + 196.
    for length in (payload + 9, 40, 64, 100, payload + 195, payload + 196, 300):
        code = nupga.nr_uci(length, payload)
        assert (code.crc, len(code.parity_checks)) == ("crc6", 3)
        check(code, lambda bits, length=length: standard_uci(bits, length))


def test_random_sizes():
    rng = np.random.default_rng(4)
    for length in rng.integers(40, 1088, 40).tolist():
        code = nupga.nr_uci(length, int(rng.integers(20, min(length - 11, 1012))))
        check(code, lambda bits, length=length: standard_uci(bits, length))


@pytest.mark.parametrize(
    ("length", "payload", "rnti"),
    [(36, 12, 0), (108, 40, 0xFFFF), (164, 140, 1), (432, 57, 0x4601), (1728, 140, 77)],
)
def test_downlink_control(length, payload, rnti):
    def standard(bits):
        c = np.array(with_crc([1] * 24 + bits, 24)[24:])
        c[-16:] ^= rnti >> np.arange(15, -1, -1) & 1
        return standard_downlink(c, length)

    check(nupga.nr_dci(length, payload, rnti), standard)


def test_broadcast_channel():
    check(nupga.nr_bch(), lambda bits: standard_downlink(with_crc(bits, 24), 864))


@pytest.mark.parametrize("wrong_bit", range(16))
def test_a_wrong_rnti_fails_the_crc(wrong_bit):
    bits = np.random.default_rng(0).integers(0, 2, 40, dtype=np.uint8)
    llr = 2.0 * nupga.encode(nupga.nr_dci(216, 40, 0x4601), bits) - 1
    assert not nupga.Decoder(nupga.nr_dci(216, 40, 0x4601 ^ 1 << wrong_bit), 1).decode(llr)[1]


@pytest.mark.parametrize(("qpsk_esn0_db", "fer"), [(-9, 1.2e-1), (-8, 1.4e-2), (-7.5, 2.8e-3)])
def test_the_broadcast_channel_meets_maunders_curve(qpsk_esn0_db, fer):
    code, rng, frames = nupga.nr_bch(), np.random.default_rng(7), round(150 / fer, -3)
    decoder, noise, errors = nupga.Decoder(code, 8), GaussianNoise(7), 0
    for _ in range(int(frames) // 1000):
        bits = rng.integers(0, 2, (1000, 32), dtype=np.uint8)
        symbols = nupga.encode(code, bits).astype(np.float32) * 2 - 1
        decoded, _ = decoder.decode(noise.add(symbols, 10 ** (-qpsk_esn0_db / 20)))
        errors += (decoded != bits).any(axis=1).sum()
    # 30% is 0.1 dB on this slope.
    assert errors / frames == pytest.approx(fer, rel=0.3)


@pytest.mark.parametrize(
    ("make", "arguments", "message"),
    [
        (nupga.nr_uci, (100, 11), "small block codes"),
        (nupga.nr_uci, (1088, 360), "6.3.1.2.1 segments"),
        (nupga.nr_uci, (1087, 1013), "6.3.1.2.1 segments"),
        (nupga.nr_uci, (8193, 100), "up to 8192"),
        (nupga.nr_uci, (20, 12), "at least 21"),
        (nupga.nr_uci, (-5, 20), "at least 31"),
        (nupga.nr_dci, (108, 11, 0), "7.3.1 pads"),
        (nupga.nr_dci, (432, 141, 0), "at most 140"),
        (nupga.nr_dci, (63, 40, 0), "at least 64"),
        (nupga.nr_dci, (108, 40, 65536), "rnti is 65536"),
        (nupga.nr_dci, (108, 40, -1), "rnti is -1"),
    ],
)
def test_sizes_outside_the_standard_name_the_rule(make, arguments, message):
    with pytest.raises(ValueError, match=message):
        make(*arguments)
