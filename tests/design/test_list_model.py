"""The model of list decoding, against its definition and against simulation."""

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._design import layouts
from gnuradio.nupga._design.default import model as list_model
from gnuradio.nupga._design.default.model import ListModel
from gnuradio.nupga._design.default.positions import Ranking, list_waterfall_db
from gnuradio.nupga._design.drafts import best_positions
from gnuradio.nupga._native_codec import GaussianNoise

SHAPES = [
    (layouts.unmatched(128), 70),
    (layouts.punctured(170), 60),
    (layouts.shortened_last(90), 55),
]


def test_the_sums_follow_their_definitions():
    rng = np.random.default_rng(1)
    values = rng.random((32, 2))
    worn = 1000 + rng.choice([0, 0.5, 30], (32, 2)).cumsum(axis=0)
    earlier, later, worn_earlier, worn_later = np.zeros((4, 32, 2))
    for i in range(32):
        for j in range(i):
            kinship = 0.25 ** ((i ^ j).bit_count() - 1)
            earlier[i] += kinship * values[j]
            later[j] += kinship * values[i]
            worn_earlier[i] += values[j] * np.exp(worn[j] - worn[i])
            worn_later[j] += values[i] * np.exp(worn[j] - worn[i])
    assert np.allclose(list_model._kin_sums(values), np.hstack([earlier, later]))
    assert np.allclose(list_model._worn_sums(values, worn), [worn_earlier, worn_later])


@pytest.mark.parametrize(("layout", "count"), SHAPES)
def test_freezing_gives_the_costs_of_a_new_model(layout, count):
    positions = best_positions(layout.usable, Ranking(layout, count, 0).scores, count + 4)
    model = ListModel(layout, positions, count, 0)
    frozen = [7, 0, 20, positions.size - 1]
    kept = np.delete(np.arange(positions.size), frozen)
    before = model.costs(kept)
    for entry in frozen:
        model.freeze(entry)
    expected = ListModel(layout, positions[kept], count, 0).costs(np.arange(kept.size))
    assert np.allclose(model.costs(kept), expected, atol=1e-8)
    assert not np.allclose(before, expected, atol=0.1)


@pytest.mark.parametrize(("layout", "count"), SHAPES)
def test_it_predicts_which_bits_cause_failures(layout, count):
    waterfall_db = list_waterfall_db(layout, count)
    ranking = Ranking(layout, count, waterfall_db)
    positions = best_positions(layout.usable, ranking.scores, count)

    def fails(info_positions, received_ones):
        code = nupga.Code(
            mother_length=layout.mother_length,
            info_positions=info_positions,
            crc="crc11",
            sent_positions=layout.sent,
            shortened_positions=layout.shortened,
        )
        bits = np.random.default_rng(2).integers(0, 2, (len(received_ones), code.payload))
        received = (2.0 * nupga.encode(code, bits) - 1) * received_ones
        return (nupga.Decoder(code, 8).decode(received)[0] != bits).any(axis=1)

    ones = np.ones((60_000, layout.length), dtype=np.float32)
    noise = GaussianNoise(2).add(ones, (2 * 10 ** (waterfall_db / 10)) ** -0.5)
    harmful = noise[fails(positions, noise)]
    weakest = np.argsort(ranking.scores[positions])[:16]
    cured = [np.sum(~fails(np.delete(positions, entry), harmful)) for entry in weakest]

    predicted = ListModel(layout, positions, count, waterfall_db).costs(weakest)
    by_model = np.corrcoef(np.log(cured), predicted)[0, 1]
    by_ranking = np.corrcoef(np.log(cured), -np.log(ranking.scores[positions[weakest]]))[0, 1]
    assert by_model > max(0.85, by_ranking)
