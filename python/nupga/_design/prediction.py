"""What the Gaussian approximation predicts for SC decoding of any Code."""

import math

import numpy as np

from .._channel import MODULATIONS, modulation_of
from .._code import Code
from .levels import bpsk_esn0_db, level_gains, levels_of
from .polarization import Floats, channel_mean, error_probabilities, gaussian_means


def source_means(
    code: Code, ebn0_db: float, gains_db: Floats | None = None, modulation: str | None = None
) -> Floats:
    """Return the LLR mean of each source bit, extension bits included.

    gains_db holds one for each symbol of the frame. The modulation is by default the code's own.
    """
    modulation = modulation or modulation_of(code)
    esn0_db = ebn0_db + 10 * math.log10(code.rate * MODULATIONS[modulation])
    bit_gains_db = np.zeros(code.length)
    if gains_db is not None:
        bit_gains_db = np.repeat(gains_db, MODULATIONS[modulation])
    levels, frame_means = levels_of(modulation, code.length), np.zeros(code.length)
    for gain_db in np.unique(bit_gains_db[np.isfinite(bit_gains_db)]):
        bpsk_db, here = bpsk_esn0_db(modulation, esn0_db + gain_db), bit_gains_db == gain_db
        frame_means[here] = channel_mean(bpsk_db) * level_gains(modulation, bpsk_db)[levels[here]]
    sent, extension = np.split(frame_means, [code.sent_positions.size])
    channel_means = np.bincount(code.sent_positions, sent, code.mother_length).astype(np.float64)
    channel_means[code.shortened_positions] = np.inf
    extensions = np.bincount(code.extension_positions, extension, code.mother_length)
    return gaussian_means(channel_means) + extensions


def predicted_fer(code: Code, ebn0_db: float, gains_db: Floats | None = None) -> float:
    """Return the chance that SC decoding gets any bit of payload or CRC wrong."""
    errors = error_probabilities(source_means(code, ebn0_db, gains_db)[code.info_positions])
    return abs(math.expm1(np.log1p(-errors).sum()))


def predicted_ebn0_db(code: Code, fer: float, gains_db: Floats | None = None) -> float:
    """Return the Eb/N0 at which the predicted FER falls to fer, which is below 1/2; or inf."""
    from scipy.optimize import brentq

    def excess(ebn0_db: float) -> float:
        return predicted_fer(code, ebn0_db, gains_db) - fer

    span = np.array([-30, 80]) - (0 if gains_db is None else gains_db.max())
    return float(brentq(excess, *span, xtol=1e-3)) if excess(span[1]) < 0 else math.inf
