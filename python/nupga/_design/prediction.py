"""What the Gaussian approximation predicts for SC decoding of any Code, on its own modulation."""

import math

import numpy as np

from .._channel import MODULATIONS, modulation_of
from .._code import Code
from .levels import bpsk_esn0_db, level_gains, levels_of
from .polarization import Floats, channel_mean, error_probabilities, gaussian_means


def source_means(code: Code, ebn0_db: float) -> Floats:
    """Return the LLR mean of each source bit, extension bits included."""
    modulation = modulation_of(code)
    esn0_db = ebn0_db + 10 * math.log10(code.rate * MODULATIONS[modulation])
    bpsk_db = bpsk_esn0_db(modulation, esn0_db)
    gains = level_gains(modulation, bpsk_db)[levels_of(modulation, code.length)]
    sent, extension = np.split(channel_mean(bpsk_db) * gains, [code.sent_positions.size])
    channel_means = np.bincount(code.sent_positions, sent, code.mother_length).astype(np.float64)
    channel_means[code.shortened_positions] = np.inf
    extensions = np.bincount(code.extension_positions, extension, code.mother_length)
    return gaussian_means(channel_means) + extensions


def predicted_fer(code: Code, ebn0_db: float) -> float:
    """Return the chance that SC decoding gets any bit of payload or CRC wrong."""
    errors = error_probabilities(source_means(code, ebn0_db)[code.info_positions])
    return abs(math.expm1(np.log1p(-errors).sum()))


def predicted_ebn0_db(code: Code, fer: float) -> float:
    """Return the Eb/N0 at which the predicted FER falls to fer, which is below 1/2."""
    from scipy.optimize import brentq

    return float(brentq(lambda ebn0_db: predicted_fer(code, ebn0_db) - fer, -30, 80, xtol=1e-3))
