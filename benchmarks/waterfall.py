"""Measures error rates with BPSK over AWGN, for the benchmarks that compare codes."""

import math
from typing import NamedTuple

import numpy as np
from gnuradio import nupga
from gnuradio.nupga._design.prediction import predicted_ebn0_db
from gnuradio.nupga._native_codec import GaussianNoise

BATCH_SAMPLES = 2**18


class Counts(NamedTuple):
    frames: int
    errors: int
    undetected: int


class Link:
    """A code and its decoder.

    Links with one seed and length meet the same noise, as seen from the bit that was sent. So the
    difference between similar codes is known much better than either error rate.
    """

    def __init__(
        self,
        code: nupga.Code,
        list_size: int = 8,
        adaptive: bool = True,
        seed: int = 1,
        max_risk: float | None = None,
    ) -> None:
        self.code = code
        # Without a CRC, it is the risk that says when a longer list is needed.
        if adaptive and not code.crc:
            max_risk = max_risk or 1e-5
        self.is_rated = max_risk is not None
        self.decoder = nupga.Decoder(code, list_size, adaptive, max_risk=max_risk)
        self.seed = seed
        shape = max(BATCH_SAMPLES // code.length, 32), code.payload
        self.bits = np.random.default_rng(seed).integers(0, 2, shape, dtype=np.uint8)
        self.symbols = nupga.encode(code, self.bits).astype(np.float32) * 2 - 1

    def sigma(self, ebn0_db: float) -> float:
        """Return the noise's standard deviation."""
        return (2 * self.code.rate * 10 ** (ebn0_db / 10)) ** -0.5

    def count(self, ebn0_db: float, errors: float, max_frames: float) -> Counts:
        """Send frames until there are this many errors or frames."""
        sigma = self.sigma(ebn0_db)
        noise, ones = GaussianNoise(self.seed), np.ones_like(self.symbols)
        symbols = self.symbols * np.float32(2 / sigma**2) if self.is_rated else self.symbols
        frames = wrong_frames = undetected = 0
        while wrong_frames < errors and frames < max_frames:
            decoded, ok = self.decoder.decode(symbols * noise.add(ones, sigma))
            wrong = (decoded != self.bits).any(axis=1)
            frames += wrong.size
            wrong_frames += int(wrong.sum())
            undetected += int((wrong & ok).sum())
        return Counts(frames, wrong_frames, undetected)

    def needed_ebn0_db(self, fer: float, errors: int) -> float:
        """Return the Eb/N0 for this FER, from about this many errors counted close to it.

        Rough rounds approach the target along the slope that the Gaussian approximation predicts.
        The last starts so near it that a roughly measured slope is enough.
        """

        def miss(ebn0_db: float, budget: int) -> float:
            frames, found, _ = self.count(ebn0_db, budget, 1.5 * budget / fer)
            return math.log(max(found, 0.5) / frames / fer)

        ebn0_db = predicted_ebn0_db(self.code, 0.2)
        # One very weak bit flattens SC's curve, but not a list's.
        db_per_e_fold = min((predicted_ebn0_db(self.code, 0.02) - ebn0_db) / 3, 0.5)
        for budget in (20, 20, 20, 40, errors // 6):
            ebn0_db += miss(ebn0_db, budget) * db_per_e_fold
        for _ in range(10):
            near = miss(ebn0_db, errors)
            # With few errors, the measured slope could even have the wrong sign.
            db_per_e_fold /= max(miss(ebn0_db - db_per_e_fold, errors // 2) - near, 0.5)
            ebn0_db += near * db_per_e_fold
            if abs(near) < 0.35:
                return ebn0_db
        raise RuntimeError(f"{self.code} does not settle at FER {fer}")

    def needed_esn0_db(self, fer: float, errors: int) -> float:
        """Return the same point as Es/N0, which compares codes of different rates."""
        return self.needed_ebn0_db(fer, errors) + 10 * math.log10(self.code.rate)


def nr_in_order(length: int, payload: int) -> nupga.Code:
    """Return nr_uci without its interleavers, which in white noise only spoil the pairing."""
    code = nupga.nr_uci(length, payload)
    return nupga.Code(
        mother_length=code.mother_length,
        info_positions=code.info_positions,
        crc=code.crc,
        sent_positions=np.sort(code.sent_positions),
        shortened_positions=code.shortened_positions,
        parity_checks=code.parity_checks,
    )
