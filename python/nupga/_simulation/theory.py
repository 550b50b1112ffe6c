"""Theory as numbers: the normal approximation, and the reliabilities of a code's bit channels."""

import reprlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._code import Code, checked_code
from .._design.options import decibels
from .._design.prediction import predicted_ebn0_db, source_means
from . import bounds
from .arguments import count
from .axes import Floats
from .link import (
    Link,
    check_length,
    fades,
    frame_gains_db,
    is_binary,
    is_own,
    link_for,
    settled_link,
    warn_if_flat,
)
from .results import check_fer

_WATERFALL_FER = 1e-2


def normal_approximation(
    length: int,
    payload: int,
    ebn0_db: ArrayLike | None = None,
    *,
    fer: ArrayLike | None = None,
    link: Link | None = None,
) -> Any:
    """Estimate the best that a code of this size can do: the FER at ebn0_db, or the Eb/N0 for fer.

    Either may be a number or an array. The link is BPSK in white noise by default. It may have any
    modulation and known gains, or be a binary channel. A FER that no Eb/N0 reaches gives NaN.
    """
    length, payload = count("length", length), count("payload", payload)
    if payload > length:
        raise ValueError(f"payload is {payload}, above the length {length}: give the length first")
    link = settled_link(link)
    check_length(link, length)
    if not bounds.has_normal_approximation(link):
        raise ValueError(
            f"the link {link} has no normal approximation: use one without fades, dropouts, bursts"
            " or a function of your own"
        )
    if (ebn0_db is None) == (fer is None):
        raise ValueError("give either ebn0_db, to get the FER, or fer, to get the Eb/N0")
    if ebn0_db is not None:
        places = np.asarray(ebn0_db)
        if places.dtype.kind not in "iuf" or not np.isfinite(places).all():
            raise ValueError(f"ebn0_db is {reprlib.repr(ebn0_db)}: use one or more numbers")
        return bounds.normal_approximation_fer(length, payload, places, link)[()]
    needed = []
    for one in np.ravel(np.asarray(fer)).tolist():
        check_fer("fer", one)
        needed.append(bounds.normal_approximation_ebn0_db(length, payload, one, link))
    return np.reshape(needed, np.shape(np.asarray(fer)))[()]


def reliabilities(code: Code, ebn0_db: float | None = None, *, link: Link | None = None) -> Floats:
    """Return the mean LLR of each source position's bit channel, by the Gaussian approximation.

    SC decoding gets a bit of mean m wrong with the chance Q(sqrt(m / 2)). A shortened position has
    an infinite mean. Without ebn0_db, they are for the Eb/N0 at which SC's FER is 1e-2 on a flat
    channel. The link may have any modulation and known gains.
    """
    link = link_for(checked_code(code), link)
    if fades(link) or is_binary(link) or is_own(link):
        raise ValueError(
            f"the Gaussian approximation does not hold for the link {link}: use white noise, with"
            " or without gains_db"
        )
    warn_if_flat(code, link)
    if ebn0_db is None:
        ebn0_db = predicted_ebn0_db(code, _WATERFALL_FER)
    gains_db = frame_gains_db(link, code.length) if link.gains_db else None
    return source_means(code, decibels("ebn0_db", ebn0_db), gains_db, link.modulation)
