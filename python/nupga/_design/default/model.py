"""Predicts how many of a list decoder's failures each information bit causes.

A list loses the right path where weak information bits crowd, with too few frozen bits between them
to expose the wrong paths. So a bit's cost depends on the other bits chosen, which no ranking can
express. A small neural network predicts it, from the bit's own traits and from sums over its
neighbours. docs/internals/architecture.md says how the weights were fitted to simulation.
"""

import functools
import json
import math
from pathlib import Path

import numpy as np

from .. import layouts
from ..layouts import Indices, Layout
from ..polarization import Floats, channel_mean

WEIGHTS_FILE = Path(__file__).with_name("model.json")
KINSHIP_PER_DIGIT = 0.25
SUM_FLOOR = 0.1
# Keeps exp() finite. Even the longest codes stay near 600.
_MAX_EXPONENT = 680


class ListModel:
    """The costs of a set of information bits, which is on its way down to info_count of them.

    Each position gives off doubt if it carries information, and wears doubt down if it is frozen.
    Its kin are the positions that differ from it in few binary digits: their rows overlap most.
    """

    def __init__(
        self, layout: Layout, positions: Indices, info_count: int, waterfall_db: float
    ) -> None:
        all_traits = traits(layout, info_count, waterfall_db)
        is_info, is_frozen = np.zeros((2, layout.mother_length, 1))
        is_info[positions] = is_frozen[layout.usable] = 1
        is_frozen -= is_info
        wear = np.log1p(np.exp(_layer("wear", all_traits)))
        info_kin, frozen_kin = (_sigmoid(_layer(n, all_traits)) for n in ("info_kin", "frozen_kin"))

        self._positions = positions
        ones = layouts.position_bits(layout.mother_length).sum(axis=1)
        self._kinship_by_xor = KINSHIP_PER_DIGIT ** (ones - 1)
        self._traits = all_traits[positions]
        self._doubt = _sigmoid(_layer("doubt", self._traits))
        self._wear = wear[positions]
        self._worn = (wear * is_frozen).cumsum(axis=0)[positions]
        self._kin = _kin_sums(np.hstack([info_kin * is_info, frozen_kin * is_frozen]))[positions]
        self._kin_change = np.hstack([-info_kin, frozen_kin])[positions]

    def costs(self, entries: Indices) -> Floats:
        """Return the log of the failures that these entries of positions cause, less a constant."""
        sums = np.hstack([s[entries] for s in (*_worn_sums(self._doubt, self._worn), self._kin)])
        features = np.hstack([self._traits[entries], np.log(sums + SUM_FLOOR)])
        return _layer("cost", np.hstack([features, np.tanh(_layer("hidden", features))]))[:, 0]

    def freeze(self, entry: int) -> None:
        """Take this entry of positions out of the set. The others keep their numbers."""
        self._doubt[entry] = 0
        self._worn[entry:] += self._wear[entry]
        kinship = self._kinship_by_xor[self._positions ^ self._positions[entry]]
        change = np.outer(kinship, self._kin_change[entry])
        from_earlier, from_later = np.hsplit(self._kin, 2)
        from_earlier[entry + 1 :] += change[entry + 1 :]
        from_later[:entry] += change[:entry]


def traits(layout: Layout, info_count: int, waterfall_db: float) -> Floats:
    """Return the network's inputs, a row for each position, scaled to about 1."""

    def log_means(esn0_db: float) -> tuple[Floats, float]:
        logs = np.log(layout.source_means(esn0_db).clip(1e-9, 1e4))
        border = np.sort(logs[layout.usable])[-info_count]
        return logs - border, border

    margin, border = log_means(waterfall_db)
    noisier_margin, _ = log_means(waterfall_db - 2)
    log_weight = np.log(np.maximum(layout.row_weights, 1))
    columns = np.broadcast_arrays(
        2 * margin.clip(-5, 3),
        4 * (noisier_margin - margin).clip(-3, 3),
        (log_weight + math.log(channel_mean(waterfall_db)) - border).clip(-5, 5),
        np.log(layouts.unmatched(layout.mother_length).row_weights) - log_weight,
        0.7 * math.log(max(info_count, 8) / 128),
        3 * (info_count / layout.sent.size - 0.5),
        3 * (1 - layout.sent.size / layout.mother_length),
    )
    return np.column_stack(columns)


def _worn_sums(values: Floats, worn: Floats) -> tuple[Floats, Floats]:
    """Return the sums over the earlier rows and over the later rows.

    A row counts exp(-d) times, where d is how much worn rises between the two rows.
    """
    scale = np.exp(np.minimum(worn - worn[0], _MAX_EXPONENT))
    earlier, later = np.zeros((2, *values.shape))
    np.cumsum((values * scale)[:-1], axis=0, out=earlier[1:])
    np.cumsum((values / scale)[:0:-1], axis=0, out=later[-2::-1])
    return earlier / scale, later * scale


def _kin_sums(values: Floats) -> Floats:
    """Return, side by side, the sums over the earlier rows and over the later rows.

    A row whose index differs in d binary digits counts KINSHIP_PER_DIGIT^(d - 1) times.
    """
    size, width = values.shape
    in_block, earlier, later = values.copy(), np.zeros_like(values), np.zeros_like(values)
    for stage in range(size.bit_length() - 1):
        shape = -1, 2, width << stage
        halves = in_block.reshape(shape)
        earlier.reshape(shape)[:, 1] += halves[:, 0]
        later.reshape(shape)[:, 0] += halves[:, 1]
        halves += KINSHIP_PER_DIGIT * halves[:, ::-1]
    return np.hstack([earlier, later])


@functools.cache
def _weights() -> dict[str, Floats]:
    return {name: np.array(rows) for name, rows in json.loads(WEIGHTS_FILE.read_text()).items()}


def _layer(name: str, inputs: Floats) -> Floats:
    """Apply a layer's weights, whose last row is the bias."""
    weights = _weights()[name]
    return np.asarray(inputs @ weights[:-1] + weights[-1])


def _sigmoid(values: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-values)))
