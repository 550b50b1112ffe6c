import os
import signal
from concurrent import futures

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._cli.main import main
from gnuradio.nupga._design.scrambling import whitened
from gnuradio.nupga._optimization.judge import Judge, Noise
from gnuradio.nupga._optimization.places import place_means
from gnuradio.nupga._simulation.workers import Workers

SLOPE = np.linspace(4, -14, 96)
QUICK = {"effort": 0.004, "list_size": 4}


def sloped(sent, esn0_db, rng):
    """LLRs at a thousandth of their true scale."""
    snr = 10 ** ((esn0_db + SLOPE) / 10)
    return 4e-3 * snr * (2 * sent - 1 + rng.normal(size=sent.shape) / np.sqrt(2 * snr))


def needed(code, link):
    run = nupga.simulate(code, target_fer=1e-2, link=link, list_size=4, errors=400, seed=77)
    return run.required_ebn0(1e-2)[0]


@pytest.mark.parametrize("link", [nupga.Link(gains_db=SLOPE), nupga.Link(channel=sloped)], ids=str)
def test_a_simulation_confirms_the_gain_on_an_unequal_link(link):
    code = nupga.optimize(96, 40, link=link, **QUICK)
    ebn0_db = needed(code, link)
    assert ebn0_db < needed(nupga.design(96, 40, interleave=True), link) - 0.7
    assert ebn0_db < needed(nupga.precoded(96, 40, 4), link) - 0.15
    assert abs(ebn0_db - code.notes["ebn0_db"]) < 0.3


def test_places_are_measured_at_any_scale_of_the_llrs():
    noise = Noise(nupga.Link("bpsk", sloped), 96, 1, 0.0)
    means = place_means(np.concatenate([noise.agreement(seed) for seed in range(8)]))
    assert np.median(abs(10 * np.log10(means / 4) - SLOPE)) < 0.15
    flat = place_means(Noise(nupga.Link("bpsk"), 96, 1, 0.0).agreement(1))
    assert np.ptp(flat) == 0
    assert flat[0] == pytest.approx(4, rel=0.03)


def test_a_heat_fills_many_workers_and_counts_the_same():
    class Counting(futures.ThreadPoolExecutor):
        tasks = 0

        def submit(self, *arguments):
            self.tasks += 1
            return super().submit(*arguments)

    codes = [nupga.precoded(32, 12, 2**n) for n in range(9)]
    # Erasures leave ties, whose outcome depends on the payload too.
    link, errors = nupga.Link("bpsk", "bec"), []
    for slots in (1, 32):
        with Counting(1) as pool:
            judge = Judge(codes[0], link, 1, 1, Workers(pool, lambda slots=slots: (slots, 0.05)))
            errors.append(judge._errors(codes, 40_000).tolist())
    assert pool.tasks >= 32
    assert errors[0] == errors[1]
    assert min(errors[0]) > 1000


@pytest.mark.parametrize(
    ("length", "payload", "crc", "link"),
    [
        (2, 1, "auto", None),
        (8, 8, None, None),
        (35, 12, "crc8", nupga.Link(channel="bec")),
        (48, 20, "auto", nupga.Link("16qam", "rayleigh")),
        (40, 20, "auto", nupga.Link(gains_db=[0, 0, -np.inf])),
    ],
    ids=str,
)
def test_it_gives_an_ordinary_code(length, payload, crc, link, tmp_path):
    code = nupga.optimize(length, payload, crc=crc, link=link, effort=0.0003)
    assert (code.length, code.payload) == (length, payload)
    assert crc in ("auto", code.crc)
    label = nupga.simulate(code, 9, link=link, max_frames=1).label
    assert "FER" not in label
    code.save(tmp_path / "code.json")
    assert nupga.load(tmp_path / "code.json").notes == code.notes
    bits = np.random.default_rng(1).integers(0, 2, (8, payload))
    assert (nupga.Decoder(code).decode(2.0 * nupga.encode(code, bits) - 1)[0] == bits).all()


@pytest.fixture
def ctrl_c_in_the_third_race(monkeypatch):
    """Returns the codes that won the races before it."""
    race, winners = Judge.race, []

    def interrupted(judge, codes, frames):
        if len(winners) == 2:
            os.kill(os.getpid(), signal.SIGINT)
        winners.append(codes[index := race(judge, codes, frames)])
        return index

    monkeypatch.setattr(Judge, "race", interrupted)
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    signal.signal(signal.SIGINT, signal.default_int_handler)
    yield winners
    for number, handler in handlers.items():
        signal.signal(number, handler)


def test_ctrl_c_returns_the_best_so_far(ctrl_c_in_the_third_race):
    with pytest.warns(UserWarning, match="interrupted"):
        code = nupga.optimize(96, 40, link=nupga.Link(gains_db=SLOPE), **QUICK)
    assert code == whitened(ctrl_c_in_the_third_race[-1])
    assert "gain_db" not in code.notes


def test_after_ctrl_c_the_command_saves_the_code_and_ends_with_130(
    ctrl_c_in_the_third_race, tmp_path
):
    words = f"design --length 40 --payload 16 --optimize --effort 0.001 --output {tmp_path}/a.json"
    assert main(words.split()) == 130
    assert nupga.load(tmp_path / "a.json") == whitened(ctrl_c_in_the_third_race[-1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"effort": 0}, "effort is 0"),
        ({"target_fer": 2}, "target_fer is 2"),
        ({"list_size": 3}, "list_size is 3"),
        ({"seed": -1}, "seed is -1"),
        ({"link": nupga.Link(gains_db=[0, -np.inf, -np.inf]), "effort": 1e-4}, "smaller payload"),
    ],
)
def test_bad_wishes_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        nupga.optimize(24, 12, **options)


def test_the_command_saves_the_code_and_tells_the_gain(tmp_path, capsys):
    size = ["design", "--length", "40", "--payload", "16", "--gains-db", "0,-9"]
    output = ["--output", str(tmp_path / "code.json")]
    previous = signal.getsignal(signal.SIGTERM)
    assert main([*size, "--optimize", "--effort", "0.0003", "--jobs", "1", *output]) == 0
    signal.signal(signal.SIGTERM, previous)
    code = nupga.load(output[1])
    link = nupga.Link(gains_db=[0, -9])
    assert code == nupga.optimize(40, 16, link=link, effort=0.0003, jobs=3)
    assert f"{code.notes['gain_db']} ± " in capsys.readouterr().out
    for wrong in (["--effort", "2"], ["--optimize", "--systematic"]):
        assert main([*size, *wrong]) == 1
        assert "--optimize" in capsys.readouterr().err
