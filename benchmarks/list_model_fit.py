"""Fits the network of _design/list_model.py to the lines of list_model_data.py.

Usage: scripts/run PYTHON benchmarks/list_model_fit.py costs.jsonl weights.json

PYTHON needs PyTorch: use a venv of GNU Radio's interpreter, made with --system-site-packages.
The shipped weights are part of the air interface, so write new ones elsewhere and experiment there.
"""

import argparse
import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from gnuradio.nupga._design import layouts, list_model
from gnuradio.nupga._design.list_positions import list_waterfall_db
from torch import Tensor, nn

LAYOUTS = {
    "none": layouts.unmatched,
    "puncture": layouts.punctured,
    "shorten": layouts.shortened_last,
}
TRAITS, CHANNELS, HIDDEN = 7, 3, 32
FEATURES = TRAITS + 2 * CHANNELS + 2 * (CHANNELS + 1)
BATCH = 24


class Sample(NamedTuple):
    """One code or a stack of them, by position. Trust is 0 where nothing was measured."""

    traits: Tensor
    is_info: Tensor
    is_frozen: Tensor
    cost: Tensor
    trust: Tensor


def sample_of(line: dict[str, Any]) -> Sample:
    layout = LAYOUTS[line["rate_matching"]](line["length"])
    info_count, failures = len(line["info_positions"]), line["failures"]
    traits = list_model.traits(layout, info_count, list_waterfall_db(layout, info_count))
    is_info, is_usable, cost, trust = np.zeros((4, layout.mother_length))
    is_info[line["info_positions"]] = is_usable[layout.usable] = 1

    # Freezing a bit divides the error rate by exp(gain).
    gain = -np.log(np.clip(np.array(line["remaining"]) / failures, 0.01, 1 - 2 / failures))
    variance = (np.expm1(gain) + 0.01) / failures / gain**2
    cost[line["probed"]] = np.log(gain)
    # Only the costliest bits decide the choice.
    trust[line["probed"]] = np.minimum(gain / np.quantile(gain, 0.8), 1) / (1 + 100 * variance)
    fields = traits, is_info[:, None], (is_usable - is_info)[:, None], cost, trust
    return Sample(*(torch.tensor(field, dtype=torch.float32) for field in fields))


def worn_sums(values: Tensor, worn: Tensor) -> Tensor:
    totals = torch.logcumsumexp(torch.log(values + 1e-12) + worn, dim=1)
    return nn.functional.pad(torch.exp(totals[:, :-1] - worn[:, 1:]), (0, 0, 1, 0))


def kin_sums(values: Tensor) -> Tensor:
    batch, size, width = values.shape
    in_block, earlier, later = values, 0, 0
    for stage in range(size.bit_length() - 1):
        other = in_block.reshape(batch, -1, 2, width << stage).flip(2).reshape(values.shape)
        is_upper = (torch.arange(size) >> stage & 1)[:, None]
        earlier, later = earlier + other * is_upper, later + other * (1 - is_upper)
        in_block = in_block + list_model.KINSHIP_PER_DIGIT * other
    return torch.cat([earlier, later], dim=2)


class Network(nn.Module):
    """ListModel again, with gradients."""

    def __init__(self) -> None:
        super().__init__()
        self.doubt, self.wear, self.info_kin = (nn.Linear(TRAITS, CHANNELS) for _ in range(3))
        self.frozen_kin = nn.Linear(TRAITS, 1)
        self.hidden = nn.Linear(FEATURES, HIDDEN)
        self.cost = nn.Linear(FEATURES + HIDDEN, 1)
        # At the start, weak bits give off doubt, and strong frozen ones wear it at unequal speeds.
        with torch.no_grad():
            self.doubt.weight[:, 0] = self.info_kin.weight[:, 0] = -1.6
            self.wear.weight[:, 0], self.wear.weight[:, 2] = 0.5, -0.4
            self.wear.bias[:] = torch.linspace(-2, 0.8, CHANNELS)

    def forward(self, sample: Sample, wanted: Tensor) -> Tensor:
        traits, is_info, is_frozen = sample[:3]
        doubt = self.doubt(traits).sigmoid() * is_info
        worn = (nn.functional.softplus(self.wear(traits)) * is_frozen).cumsum(dim=1)
        kin = (
            self.info_kin(traits).sigmoid() * is_info,
            self.frozen_kin(traits).sigmoid() * is_frozen,
        )
        sums = [
            worn_sums(doubt, worn),
            worn_sums(doubt.flip(1), -worn.flip(1)).flip(1),
            kin_sums(torch.cat(kin, dim=2)),
        ]
        logs = torch.log(torch.cat(sums, dim=2)[wanted] + list_model.SUM_FLOOR)
        features = torch.cat([traits[wanted], logs], dim=1)
        return self.cost(torch.cat([features, self.hidden(features).tanh()], dim=1))[:, 0]

    def misses(self, sample: Sample) -> Tensor:
        """Return the errors of the predicted costs, less each code's mean error."""
        measured = sample.trust > 0
        miss = torch.zeros_like(sample.cost).masked_scatter(measured, self(sample, measured))
        miss = miss - sample.cost
        return miss - (miss * sample.trust).sum(1, keepdim=True) / sample.trust.sum(1, keepdim=True)

    def to_json(self) -> str:
        layers = []
        for name, layer in self.named_children():
            rows = torch.vstack([layer.weight.T, layer.bias]).double().round(decimals=4).tolist()
            layers.append(f' "{name}": [\n  ' + ",\n  ".join(map(json.dumps, rows)) + "\n ]")
        return "{\n" + ",\n".join(layers) + "\n}\n"


def batches(samples: list[Sample], rng: np.random.Generator) -> Iterator[Sample]:
    """Yield, in random order, stacks of codes of one mother length."""
    by_size = sorted((samples[i] for i in rng.permutation(len(samples))), key=lambda s: len(s.cost))
    groups = [list(group) for _, group in itertools.groupby(by_size, lambda s: len(s.cost))]
    stacks = [group[i : i + BATCH] for group in groups for i in range(0, len(group), BATCH)]
    for i in rng.permutation(len(stacks)):
        yield Sample(*map(torch.stack, zip(*stacks[i], strict=True)))


def fitted(samples: list[Sample], epochs: int, rng: np.random.Generator) -> Network:
    network = Network()
    optimizer = torch.optim.AdamW(network.parameters())
    steps = epochs * sum(1 for _ in batches(samples, rng))
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.02, steps, pct_start=0.15)
    for _ in range(epochs):
        for batch in batches(samples, rng):
            misses = network.misses(batch)
            losses = nn.functional.huber_loss(misses, 0 * misses.detach(), "none", delta=0.2)
            optimizer.zero_grad()
            # The root keeps the many probes of long codes from drowning the short codes.
            trust = batch.trust / batch.trust.sum(1, keepdim=True).sqrt()
            ((losses * trust).sum() / BATCH).backward()
            nn.utils.clip_grad_norm_(network.parameters(), 0.3)
            optimizer.step()
            schedule.step()
    return network


@torch.no_grad()
def report(name: str, network: Network, samples: list[Sample], rng: np.random.Generator) -> None:
    squares: dict[int, list[float]] = {}
    for batch in batches(samples, rng):
        by_code = (network.misses(batch) ** 2 * batch.trust).sum(1) / batch.trust.sum(1)
        squares.setdefault(batch.cost.shape[1], []).extend(by_code.tolist())
    errors = (f"{size}: {np.mean(squares[size]) ** 0.5:.3f}" for size in sorted(squares))
    print(f"{len(samples)} codes {name}, RMS error by mother length:", ", ".join(errors))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("costs", type=Path)
    parser.add_argument("weights", type=Path)
    parser.add_argument("--epochs", type=int, default=120)
    args = parser.parse_args()
    torch.manual_seed(1)
    rng = np.random.default_rng(1)

    samples = [sample_of(json.loads(line)) for line in args.costs.read_text().splitlines()]
    used = [sample for i, sample in enumerate(samples) if i % 10]
    network = fitted(used, args.epochs, rng)
    report("fitted", network, used, rng)
    report("held out", network, samples[::10], rng)
    args.weights.write_text(network.to_json())


if __name__ == "__main__":
    main()
