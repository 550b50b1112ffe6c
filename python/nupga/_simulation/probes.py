"""Tries the user's functions on fixed frames, before a run and when one is continued.

A name cannot tell whether a function was edited, or a variable that it reads. A few numbers taken
from what it returns can. A probe is the Eb/N0 at which they were taken, and then those numbers.
"""

import numpy as np
from numpy.typing import NDArray

from .._code.warning import warn
from .._codec import encode
from .._native_codec import GaussianNoise, RandomBits
from .channels import open_channel
from .link import PLAIN, channel_name, is_own
from .own import Bits, Llrs
from .trial import Trial

_FRAMES = 8
_NUMBERS = 3
# Machines round differently.
_TOLERANCE = 1e-3
# Most frames fail here, and each decoder fails in its own way.
_DECODER_EBN0_DB = -1.0


def take_probe(trial: Trial, ebn0_db: float) -> list[float]:
    """Return the probe, or none if there is nothing of the user's, or it does not repeat itself."""
    if not trial.has_own_parts:
        return []
    if is_own(trial.link):
        _check_sign(trial, ebn0_db)
    first, second = _behaviours(trial, ebn0_db, times=2)
    if not np.allclose(first, second, rtol=0, atol=_TOLERANCE):
        warn(
            "the channel or decoder gives other results when it is called again, so the seed will"
            " not fix the counts: draw random numbers from rng alone, and keep no state"
        )
        return []
    return [ebn0_db, *first.round(5).tolist()]


def behaves_as_probed(trial: Trial, probe: list[float]) -> bool:
    """Say whether the trial's functions give the numbers of an earlier probe."""
    [now] = _behaviours(trial, probe[0], times=1)
    return len(now) == len(probe) - 1 and np.allclose(now, probe[1:], rtol=0, atol=_TOLERANCE)


def _behaviours(trial: Trial, ebn0_db: float, times: int) -> list[NDArray[np.float64]]:
    code, sent = trial.code, _frames(trial)
    decoder = trial.make_decoder(code) if trial.decoder is not None else None
    behaviours = []
    for _ in range(times):
        parts = [_heard(trial, sent, ebn0_db)] if is_own(trial.link) else []
        if decoder:
            channel = open_channel(PLAIN, code.length, code.rate, _DECODER_EBN0_DB, 0)
            parts += [np.column_stack(decoder.decode(channel(sent)))]
        behaviours.append(np.concatenate([[], *map(_digest, parts)]))
    return behaviours


def _frames(trial: Trial) -> Bits:
    payloads = RandomBits(0).take(_FRAMES * trial.code.payload).reshape(_FRAMES, -1)
    return encode(trial.code, payloads)


def _heard(trial: Trial, sent: Bits, ebn0_db: float) -> Llrs:
    llr = open_channel(trial.link, trial.code.length, trial.code.rate, ebn0_db, 0)(sent)
    return np.asarray(np.nan_to_num(llr.astype(np.float64)).clip(-1e6, 1e6))


def _digest(values: NDArray[np.generic]) -> NDArray[np.float64]:
    weights = GaussianNoise(1).add(np.zeros((_NUMBERS, values.size), np.float32), 1)
    squeezed = np.arcsinh(values.ravel(), dtype=np.float64)
    return np.asarray((weights * squeezed).sum(axis=1) / values.size**0.5)


def _check_sign(trial: Trial, ebn0_db: float) -> None:
    sent = _frames(trial)
    llr = _heard(trial, sent, ebn0_db)
    agreement = np.sign(llr) * (2.0 * sent - 1)
    if agreement.sum() < -4 * agreement.size**0.5:
        fault = "that are negative for a 1: change their sign"
    elif llr.min() >= 0 < llr.max() and np.count_nonzero(sent == 0) > 30:
        fault = "that are never negative: use ln(P(1) / P(0)), or 2 * bits - 1"
    else:
        return
    name = channel_name(trial.link)
    warn(f"the channel function {name} returns LLRs {fault}")
