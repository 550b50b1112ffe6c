"""The user's channel and decoder: seeded, parallel, resumable, and named when they fail."""

import functools
import json
import multiprocessing
import sys
import threading
import types
from concurrent import futures

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga import Link
from scipy.special import ndtr

CODE = nupga.design(64, 24, "crc6")
# A systematic code of rate 1 sends its payload as it is.
UNCODED = nupga.design(32, 32, None, systematic=True)
FRAMES = {"errors": 10**6, "max_frames": 3000}


def noisy(sent, esn0_db, rng, gain=1.0):
    mean = 4 * gain * 10 ** (esn0_db / 10)
    # Drawn in two calls, so that the numbers depend on how the frames are batched.
    noise = rng.normal(size=sent.shape) + rng.normal(size=sent.shape)
    return mean * (2 * sent - 1) + mean**0.5 * noise


class Signs:
    def __init__(self, code):
        self.payload = code.payload

    def decode(self, llr):
        return llr[:, : self.payload] > 0, np.ones(len(llr))


def returning(outcome):
    return lambda code: types.SimpleNamespace(decode=outcome)


def test_an_own_channel_and_decoder_meet_theory():
    run = nupga.simulate(UNCODED, esn0_db=1, link=Link(channel=noisy), decoder=Signs, **FRAMES)
    assert run.points[0].ber == pytest.approx(ndtr(-((2 * 10**0.1) ** 0.5)), rel=0.05)
    assert run.label.endswith("Signs, noisy")


def test_the_channel_gets_the_esn0_as_it_was_given():
    seen = set()

    def channel(sent, esn0_db, rng):
        seen.add((esn0_db, sent.shape[1]))
        return noisy(sent, esn0_db, rng)

    nupga.simulate(CODE, esn0_db=[-1, 0.3], link=Link(channel=channel), max_frames=1)
    assert seen == {(-1, 64), (0.3, 64)}


@pytest.fixture(scope="module")
def processes():
    with futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield pool


def test_a_run_resumes_and_is_the_same_on_any_workers(tmp_path, processes, monkeypatch):
    pytest.importorskip("cloudpickle")
    monkeypatch.delitem(sys.modules, __name__)  # It then travels by value, as from a notebook.
    own = {"link": Link(channel=noisy), "decoder": lambda code: nupga.Decoder(code, 2), **FRAMES}
    whole, output = nupga.simulate(CODE, 2, jobs=1, **own), tmp_path / "run.json"
    nupga.simulate(CODE, 2, output=output, jobs=3, **own | {"max_frames": 777})
    assert nupga.simulate(CODE, 2, output=output, executor=processes, **own) == whole
    assert nupga.load_results(output) == whole
    assert nupga.simulate(CODE, 2, seed=2, **own).points != whole.points


def test_a_thread_makes_its_decoder_once():
    made = []
    nupga.simulate(CODE, [1, 2], decoder=lambda c: made.append(c) or Signs(c), jobs=1, **FRAMES)
    assert made == [CODE, CODE]  # The first is for a trial before the run.


def test_the_reference_decoder_takes_the_list_size():
    few = {"decoder": nupga.ReferenceDecoder, "errors": 10**6, "max_frames": 300}
    one, four = nupga.simulate(CODE, 2, list_size=[1, 4], **few)
    assert four.decoder == "ReferenceDecoder(list_size=4)"
    assert four.points[0].fer < 0.8 * one.points[0].fer


def test_a_run_of_the_reference_decoder_resumes(tmp_path):
    run = functools.partial(nupga.simulate, CODE, 2, decoder=nupga.ReferenceDecoder, list_size=2)
    run(max_frames=33, output=tmp_path / "run.json")
    assert run(max_frames=200, output=tmp_path / "run.json", jobs=2) == run(max_frames=200, jobs=1)


def test_a_file_opens_and_plots_without_the_functions_and_runs_nothing(tmp_path):
    output = tmp_path / "run.json"
    nupga.simulate(CODE, 1, link=Link(channel=noisy), decoder=Signs, output=output, max_frames=9)
    output.write_text(output.read_text().replace('"noisy"', '"os.abort"'))
    stored = nupga.load_results(output)
    assert (str(stored.link), stored.decoder) == ("os.abort", "Signs")
    assert len(nupga.plot_results(stored).legends[0].get_texts()) == 1
    with pytest.raises(RuntimeError, match="pass the function itself"):
        nupga.simulate(CODE, 1, link=stored.link)


@pytest.mark.parametrize("changed", ["channel", "decoder"])
def test_a_function_that_was_changed_does_not_continue_a_file(tmp_path, changed):
    settings, output = {"channel": 1, "decoder": 1}, tmp_path / "run.json"
    run = functools.partial(
        nupga.simulate,
        CODE,
        link=Link(channel=lambda *given: noisy(*given, gain=0.9 + 0.1 * settings["channel"])),
        decoder=lambda code: nupga.Decoder(code, settings["decoder"]),
        output=output,
        max_frames=20,
    )
    run(1)
    run(0)
    settings[changed] = 2
    with pytest.raises(ValueError, match="same name that behaved otherwise"):
        run(2)
    output.write_text(json.dumps(json.loads(output.read_text()) | {"probe": []}))
    assert len(run(2).points) == 3


@pytest.mark.parametrize(
    ("channel", "message"),
    [
        (lambda sent, db, _: noisy(sent, db, np.random.default_rng()), "from rng alone"),
        (lambda *given: -noisy(*given), "change their sign"),
        (lambda sent, *_: sent, "never negative"),
    ],
)
@pytest.mark.filterwarnings("ignore:llr")
def test_a_doubtful_channel_gets_a_warning(channel, message):
    with pytest.warns(UserWarning, match=message) as caught:
        nupga.simulate(CODE, 3, link=Link(channel=channel), max_frames=1)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("own", "message"),
    [
        ({"link": lambda *_: 1 / 0}, "channel function <lambda> raised ZeroDivisionError"),
        ({"link": lambda sent: sent}, "raised TypeError.*1 positional argument"),
        ({"link": lambda *given: noisy(*given).T}, r"shape \(64, 8\), not \(8, 64\)"),
        ({"link": lambda *given: noisy(*given) * 1j}, "dtype complex"),
        ({"link": lambda *_: None}, "returned None"),
        ({"decoder": lambda _: sys.exit(3)}, "decoder <lambda> raised SystemExit"),
        ({"decoder": lambda _: None}, "an object with a method decode"),
        ({"decoder": returning(lambda llr: llr[:, :24] > 0)}, "returned one ndarray"),
        ({"decoder": returning(lambda llr: (llr > 0, llr[:, 0] > 0))}, r"not \(8, 24\)"),
        ({"decoder": returning(lambda llr: (llr[:, :24], llr[:, 0] > 0))}, "bits such as"),
        ({"decoder": nupga.Decoder(CODE)}, "makes a decoder from a code"),
        ({"decoder": Signs, "list_size": 32}, "list_size does not apply"),
    ],
)
def test_a_faulty_function_is_named_before_any_file_exists(own, message, tmp_path):
    link = Link(channel=own.get("link", "awgn"))
    with pytest.raises((RuntimeError, TypeError, ValueError), match=message):
        nupga.simulate(CODE, 1, output=tmp_path / "run.json", **own | {"link": link})
    assert not list(tmp_path.iterdir())


def test_a_function_that_raises_later_leaves_the_points_so_far(tmp_path):
    def channel(sent, esn0_db, rng):
        return noisy(sent, {0: 0}[esn0_db], rng)

    output = tmp_path / "run.json"
    with pytest.raises(RuntimeError, match="function channel raised KeyError: 1"):
        nupga.simulate(CODE, esn0_db=[0, 1], link=Link(channel=channel), output=output, errors=1)
    assert len(nupga.load_results(output).points) == 1


def test_a_function_that_cannot_travel_is_named(processes, monkeypatch):
    locked = functools.partial(lambda _, *given: noisy(*given), threading.Lock())
    assert nupga.simulate(CODE, 1, link=Link(channel=locked), errors=1).points
    with pytest.raises(TypeError, match=r"cannot be sent to a worker.*lock"):
        nupga.simulate(CODE, 1, link=Link(channel=locked), executor=processes)

    module = types.ModuleType("only_here")
    module.noisy = noisy
    monkeypatch.setitem(sys.modules, "only_here", module)
    monkeypatch.setattr(noisy, "__module__", "only_here")
    with pytest.raises(RuntimeError, match=r"cannot load it.*only_here"):
        nupga.simulate(CODE, 1, link=Link(channel=noisy), executor=processes)
