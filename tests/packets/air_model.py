"""The air format written again from docs/reference/air-formats.md, with nothing of the module."""

import numpy as np

import textbook

SYNC_WORD = 0x0AC4F292D50643AE71B3023E9A2F6EFE
ONE = 2**16
CERTAIN = 2**40


def bits_of(value, width):
    return [value >> shift & 1 for shift in reversed(range(width))]


def with_crc(bits, polynomial, mask):
    return bits + textbook.crc_bits(bits, polynomial, mask)


def worse(a, b):
    low, high = np.minimum(a, b), np.maximum(a, b)
    gap = np.minimum(high - low, 64 * ONE)
    loss = np.minimum(2 * ONE + low // 2, 3 * ONE) * 16 * ONE // (16 * ONE + gap**2 // ONE)
    return np.where(gap < 64 * ONE, low - low * loss // (high + loss), low)


def butterflies(values, first, second):
    rows = values[np.newaxis]
    while rows.shape[1] > 1:
        a, b = np.hsplit(rows, 2)
        rows = np.hstack([first(a, b), second(a, b)]).reshape(-1, a.shape[1])
    return rows[:, 0]


def mother_length(length):
    return 2 ** (length - 1).bit_length()


def kept_positions(length, steps):
    return np.arange(length) + (mother_length(length) - length if steps <= 60 else 0)


def source_means(kept_mean, length, steps):
    means = np.full(mother_length(length), 0 if steps <= 60 else CERTAIN, np.int64)
    means[kept_positions(length, steps)] = kept_mean
    return butterflies(means, worse, lambda a, b: np.minimum(a + b, CERTAIN))


def message_positions(count, length, steps):
    stages, kept = (length - 1).bit_length(), kept_positions(length, steps)
    means = source_means(ONE * 40 * steps * (37 - stages) // (23000 - steps**2), length, steps)
    return np.sort(kept[np.argsort(means[kept], kind="stable")[-count:]])


def coded(message, length, steps):
    source = np.zeros(mother_length(length), np.uint8)
    source[message_positions(len(message), length, steps)] = message
    codeword = butterflies(source, np.bitwise_xor, lambda a, b: b)
    sent, state = codeword[kept_positions(length, steps)], 0
    for index in range(length):
        state = (state * 1664525 + 1013904223) % 2**32
        other = state * (index + 1) >> 32
        sent[index], sent[other] = sent[other], sent[index]
    return sent


def framed(header, body):
    """Return the packet of a 21-bit header and a coded body."""
    coded_header = coded(with_crc(bits_of(header, 21), 0x11021, 0xFFFF), 256, 30)
    bits = np.concatenate([coded_header, body])
    whitening = bits_of(0x4E35, 15)
    while len(whitening) < len(bits):
        whitening.append(whitening[-14] ^ whitening[-15])
    return np.concatenate([bits_of(SYNC_WORD, 128), bits ^ whitening]).astype(np.uint8)


def header_word(size, steps, version=1):
    return version << 18 | size << 7 | steps


def packet(payload, steps):
    """Return the packet of these bytes at the rate steps / 120."""
    header = header_word(len(payload), steps)
    bits = [bit for byte in payload for bit in bits_of(byte, 8)]
    message = with_crc(bits, 0x104C11DB7, header ^ 0xFFFFFFFF)
    return framed(header, coded(message, 8 * -(-(len(payload) + 4) * 120 // steps), steps))
