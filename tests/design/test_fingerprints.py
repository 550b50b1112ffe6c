"""design() is part of the air interface: these codes must never change, on any machine."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._design import levels, polarization
from gnuradio.nupga._design.default import model, rule

# Each line is a fingerprint, a function's name and its arguments, with any keywords last.
PINNED = [
    line.split(maxsplit=2)
    for line in Path(__file__).with_name("fingerprints.txt").read_text().splitlines()
]


def made_by(function, arguments):
    keywords = arguments.pop() if arguments and isinstance(arguments[-1], dict) else {}
    made = getattr(nupga, function)(*arguments, **keywords)
    # The last frame of a family holds all the others.
    return made[-1] if isinstance(made, list) else made


def changed(pinned):
    return [
        f"{function}{arguments}"
        for fingerprint, function, arguments in pinned
        if made_by(function, json.loads(arguments)).fingerprint != fingerprint
    ]


def test_released_codes_are_unchanged():
    assert len(PINNED) > 300
    assert changed(PINNED) == []


def test_the_defaults_borders_and_weights_are_unchanged():
    """A change to one number would show in too few sizes for the pinned codes to catch."""
    sizes = [(length, count) for length in range(2, 300) for count in range(2, length + 1)]
    matchings = [rule._layout(*size).rate_matching for size in sizes]
    text = json.dumps([matchings, json.loads(model.WEIGHTS_FILE.read_text())])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "74734c17f186b584"


@pytest.fixture
def other_maths_library(monkeypatch):
    """Make NumPy's functions differ in their last bits, as they do between machines."""

    def perturbed(function):
        def call(*arguments):
            result = function(*arguments)
            return result * (1 + 2e-16 * (np.asarray(result).view(np.int64) % 7 - 3))

        return call

    polarization._phi_table.cache_clear()
    levels._table.cache_clear()
    for name in ("exp", "expm1", "log", "log1p", "cosh", "tanh", "interp"):
        monkeypatch.setattr(np, name, perturbed(getattr(np, name)))
    yield
    levels._table.cache_clear()
    polarization._phi_table.cache_clear()


def test_the_last_bits_of_floats_do_not_matter(other_maths_library):
    assert changed(PINNED[::2]) == []
