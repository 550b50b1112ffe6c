"""Format 2 written again from docs/reference/air-formats.md, with nothing of the module."""

import numpy as np

from packets import air_model
from packets.air_model import ONE, bits_of, coded, with_crc

MODULATIONS = ["bpsk", "qpsk", "16qam"]


def odd_message(message, length, steps):
    stages, count, half = (length - 1).bit_length(), len(message), steps // 2
    if stages == 16:
        return message
    positions = air_model.message_positions(count, length, steps)
    mean = 40 * ONE * half * (36 - stages) // (23000 - half**2)
    a = air_model.source_means(air_model.worse(mean, mean), length, steps)[positions]
    b = air_model.source_means(2 * mean, length, steps)[positions]
    chosen = np.zeros(2 * count, bool)
    chosen[np.argsort(np.concatenate([np.minimum(a, b), b]), kind="stable")[count:]] = True
    changed = np.array(message)
    changed[chosen[:count]] ^= changed[~chosen[count:]]
    return changed


def burst_bits(payload, steps, modulation, sequence, number):
    """Return a round's bits without the pilots. The modulation is the field's value."""
    header = air_model.header_word(len(payload), steps, version=2)
    fields = bits_of(modulation, 2) + bits_of(number, 4) + bits_of(sequence, 32)
    second_header = coded(with_crc(fields, 0x11021, 0xFFFF), 320, 30)
    bits = [bit for byte in payload for bit in bits_of(byte, 8)]
    message = with_crc(bits, 0x104C11DB7, header ^ sequence ^ 0xFFFFFFFF)
    length = 8 * -(-(len(payload) + 4) * 120 // steps)
    word = coded(odd_message(message, length, steps) if number % 2 else message, length, steps)
    sent = air_model.framed(header, np.concatenate([second_header, word]))
    return np.concatenate([sent[:704], np.roll(sent[704:], -2 * (number // 2))])


def symbols(bits, modulation):
    signs = 2.0 * bits - 1
    if modulation == 0:
        return signs
    s = signs[704:].reshape(-1, 2 * modulation).T
    if modulation == 1:
        data = (s[1] + 1j * s[0]) / 2**0.5
    else:
        data = (s[1] * (2 + s[3]) + 1j * s[0] * (2 + s[2])) / 10**0.5
    runs = np.arange(0, len(data), 31)
    return np.concatenate([signs[:704], np.insert(data, runs, signs[runs // 31 % 128])])
