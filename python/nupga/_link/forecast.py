"""Foretells the SNR of the next burst from what the other station has reported."""

import math
import statistics
from collections import deque

# A report this many standard deviations off means that the channel has changed.
_SURPRISE = 2.5
_LEAST_WEIGHT = 0.15
# A channel is steady if most of the last reports are close to the one so many before them.
_REPORTS_KEPT, _REPORTS_APART, _STEADY_DB = 48, 4, 1.3
# On any other, the line through the last few reports is followed.
_TREND_REPORTS = 4


class Forecast:
    """Averages the reports of a steady channel, and follows the trend of a changing one."""

    def __init__(self) -> None:
        # None until there are enough reports to tell.
        self.is_steady: bool | None = None
        self._times: deque[float] = deque(maxlen=_TREND_REPORTS)
        self._reports: deque[float] = deque(maxlen=_REPORTS_KEPT)
        self._mean_db: float | None = None
        self._weight = 1.0
        self._scatter_db = 0.0

    def doubt_db(self, snr_db: float) -> float:
        """Return how far a report can be off.

        That is as far as the last ones scattered, and no less than a rounded estimate from the
        384 symbols of a burst's sync word and first header does.
        """
        least_db = math.hypot(0.15, 4.34 * math.sqrt((1 + 2 * 10 ** (-snr_db / 10)) / 384))
        return _SURPRISE * max(least_db, self._scatter_db)

    def report(self, snr_db: float, sent_at: float) -> None:
        """Take the SNR at which a burst was heard."""
        if self._mean_db is None or abs(snr_db - self._mean_db) > self.doubt_db(self._mean_db):
            self._mean_db, self._weight = snr_db, 1
        else:
            self._weight = max(self._weight / (1 + self._weight), _LEAST_WEIGHT)
            self._mean_db += self._weight * (snr_db - self._mean_db)
        self._times.append(sent_at)
        self._reports.append(snr_db)
        reports = list(self._reports)
        changes = [abs(a - b) for a, b in zip(reports, reports[_REPORTS_APART:], strict=False)]
        if len(changes) >= _REPORTS_APART:
            # For Gaussian errors this is about their standard deviation.
            change_db = statistics.median(changes)
            self.is_steady = change_db < _STEADY_DB
            self._scatter_db = min(change_db, _STEADY_DB)

    def snr_db(self, now: float) -> float | None:
        """Return the likely SNR of a burst that is sent now, if anything has been reported."""
        if self.is_steady is not False:
            return self._mean_db
        # Reports that are older than twice their own span tell of no trend.
        ages = [now - time for time in self._times]
        if ages[-1] >= 2 * (ages[0] - ages[-1]):
            return self._reports[-1]
        line = statistics.linear_regression(ages, list(self._reports)[-len(ages) :])
        return min(max(line.intercept, min(self._reports)), max(self._reports))
