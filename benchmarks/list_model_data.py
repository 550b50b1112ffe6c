"""Measures how many of a list decoder's failures single bits cause, for list_model_fit.py.

Usage: scripts/run python3 benchmarks/list_model_data.py FIRST_SEED COUNT >> costs.jsonl

Each seed gives one line, about a random code near those that the present model chooses. Noise that
defeats the code is played again with one bit frozen, and the failures that remain are counted.
"""

import argparse
import json
import math

import numpy as np
from gnuradio import nupga
from gnuradio.nupga._design import layouts
from gnuradio.nupga._design.list_model import ListModel
from gnuradio.nupga._design.list_positions import Ranking, list_waterfall_db, shortlist
from gnuradio.nupga._native_codec import GaussianNoise
from numpy.typing import NDArray
from waterfall import Link

CRC, CRC_BITS = "crc11", 11
FER = 4e-3
FAILURES = 1500


def random_shape(rng: np.random.Generator) -> tuple[layouts.Layout, int]:
    """Return a layout and a count of information bits, mostly at lengths from 64 to 1024."""
    exponent = rng.uniform(6, 10) if rng.random() < 0.7 else rng.uniform(4.4, 12)
    length = 2 ** round(exponent) if rng.random() < 0.15 else round(2**exponent)
    rate = rng.uniform(0.1, 0.95) if rng.random() < 0.88 else 10 ** rng.uniform(-2, -0.9)
    info_count = max(round(rate * length), CRC_BITS + 2)
    if length == layouts.power_above(length):
        return layouts.unmatched(length), info_count
    punctures = info_count / length < rng.uniform(0.4, 0.62)
    return (layouts.punctured if punctures else layouts.shortened_last)(length), info_count


def code_of(layout: layouts.Layout, info_positions: layouts.Indices) -> nupga.Code:
    return nupga.Code(
        mother_length=layout.mother_length,
        info_positions=info_positions,
        crc=CRC,
        sent_positions=layout.sent,
        shortened_positions=layout.shortened,
    )


def fails(
    code: nupga.Code, received_ones: NDArray[np.float32], rng: np.random.Generator
) -> NDArray[np.bool_]:
    """Return which frames fail if random words meet this noise, as seen from the bit sent."""
    bits = rng.integers(0, 2, (len(received_ones), code.payload), dtype=np.uint8)
    symbols = 2 * nupga.encode(code, bits).view(np.int8) - 1
    return (nupga.Decoder(code, 8).decode(symbols * received_ones)[0] != bits).any(axis=1)


def harmful_noise(code: nupga.Code, seed: int, rng: np.random.Generator) -> NDArray[np.float32]:
    link = Link(code, seed=seed)
    sigma = link.sigma(link.needed_ebn0_db(FER, 200))
    noise, ones = GaussianNoise(seed), np.ones_like(link.symbols)
    found, count = [], 0
    while count < FAILURES:
        received_ones = noise.add(ones, sigma)
        decoded, _ = link.decoder.decode(link.symbols * received_ones)
        found.append(received_ones[(decoded != link.bits).any(axis=1)])
        count += len(found[-1])
    # Only the adaptive search is quick enough, and a few of its failures are not the list's.
    candidates = np.concatenate(found)
    return candidates[fails(code, candidates, rng)]


def measure(seed: int) -> dict[str, object]:
    rng = np.random.default_rng(seed)
    layout, info_count = random_shape(rng)
    waterfall_db = list_waterfall_db(layout, info_count)
    scores = Ranking(layout, info_count, waterfall_db).scores
    listed = shortlist(layout, scores, info_count, waterfall_db)
    model = ListModel(layout, listed, info_count, waterfall_db)

    # Chance in the choice shows the fit what the model would otherwise never try.
    jitter = rng.uniform(0, 0.6) * rng.normal(size=listed.size)
    kept = np.arange(listed.size)
    while kept.size > info_count:
        worst = kept[np.argmax(model.costs(kept) + jitter[kept])]
        model.freeze(worst)
        kept = kept[kept != worst]
    positions = listed[kept]
    suspects = np.argsort(-model.costs(kept))[: 4 + round(1.2 * math.sqrt(info_count))]
    probed = np.union1d(suspects, np.argsort(scores[positions])[:4])

    code = code_of(layout, positions)
    noise = harmful_noise(code, seed, rng)
    remaining = [fails(code_of(layout, np.delete(positions, i)), noise, rng).sum() for i in probed]
    return {
        "seed": seed,
        "length": layout.length,
        "rate_matching": layout.rate_matching,
        "info_positions": positions.tolist(),
        "failures": int(fails(code, noise, rng).sum()),
        "probed": positions[probed].tolist(),
        "remaining": np.array(remaining).tolist(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    args = parser.parse_args()
    for seed in range(args.first_seed, args.first_seed + args.count):
        print(json.dumps(measure(seed)), flush=True)


if __name__ == "__main__":
    main()
