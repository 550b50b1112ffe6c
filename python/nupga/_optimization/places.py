"""Measures how good each place of a frame is on any link, as the BPSK channel that equals it."""

import functools

import numpy as np

from .._channel.information import lost_bits
from .._design.polarization import Floats, channel_mean
from .._simulation.own import Llrs

# The link's LLRs may have any scale. These multiples of their mean magnitude are tried.
_SCALES = 2 ** np.arange(-2, 6, 0.25)
_VALUES_FOR_SCALE = 2**16


def place_means(agreement: Llrs) -> Floats:
    """Return each place's LLR mean, from frames of LLRs that are positive where they are right."""
    agreement = np.nan_to_num(agreement).clip(-1e9, 1e9)
    sample = agreement[: 1 + _VALUES_FOR_SCALE // agreement.shape[1]]
    scales = _SCALES / max(float(np.median(abs(sample[sample != 0]))) if sample.any() else 1, 1e-30)
    scale = min(scales, key=lambda one: float(_lost(one * sample).mean()))
    lost = _lost(np.float32(scale) * agreement)
    loss, doubt = (
        lost.mean(axis=0, dtype=np.float64),
        lost.var(axis=0, dtype=np.float64) / len(lost),
    )
    # Places that differ by no more than chance explains are equal.
    if loss.var() < 2 * doubt.mean() + 1e-12:
        loss[:] = loss.mean()
    losses, esn0_db = _bpsk_table()
    return channel_mean(0) * 10 ** (np.interp(-loss, -losses, esn0_db).round(2) / 10)


def _lost(agreement: Llrs) -> Llrs:
    """Return the part of its bit that each LLR fails to tell."""
    return np.asarray(np.logaddexp(0, -agreement) / np.float32(np.log(2)))


@functools.cache
def _bpsk_table() -> tuple[Floats, Floats]:
    esn0_db = np.arange(-30, 11, 0.25)
    return np.array([np.dot(*lost_bits("bpsk", 10 ** (db / 10)))[0] for db in esn0_db]), esn0_db
