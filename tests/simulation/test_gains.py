"""Links with a known gain for each symbol."""

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga import Link
from gnuradio.nupga._cli.main import main
from gnuradio.nupga._simulation import bounds
from gnuradio.nupga._simulation.channels import open_channel
from scipy.special import ndtr

GAINS_DB = [0, -3, -np.inf, 2, -9]
CODE = nupga.design(48, 12, "crc6")
UNCODED = nupga.design(64, 64, None, systematic=True)


@pytest.mark.parametrize(("modulation", "bits"), [("bpsk", 1), ("qpsk", 2)])
def test_each_frame_starts_at_the_first_gain_and_the_llrs_are_true(modulation, bits):
    channel = open_channel(Link(modulation, gains_db=GAINS_DB), 38, 1 / bits, 3, seed=1)
    sent = np.random.default_rng(1).integers(0, 2, (8000, 38), np.uint8)
    towards = channel(sent) * (2.0 * sent - 1)
    esn0 = 10 ** ((3 + np.resize(GAINS_DB, 38 // bits)) / 10)
    means = np.repeat(4 * esn0 / bits, bits)
    np.testing.assert_allclose(towards.mean(axis=0), means, rtol=0.03, atol=0.05)
    np.testing.assert_allclose(towards.var(axis=0), 2 * means, rtol=0.08, atol=1e-6)


@pytest.mark.parametrize("link", [Link("16qam"), Link("bpsk", "rayleigh"), Link(dropouts=0.1)])
def test_gains_add_to_any_noise_and_fading(link):
    link = Link(**vars(link) | {"gains_db": [3, -6]})
    run = nupga.simulate(UNCODED, 6, link=link, list_size=1, errors=10**6, max_frames=5000)
    assert run.points[0].ber == pytest.approx(bounds.uncoded_ber(6, run.link), rel=0.04)


def test_the_uncoded_curve_is_the_mean_over_the_gains():
    expected = ndtr(-np.sqrt(2 * 10 ** ((5 + np.array(GAINS_DB)) / 10))).mean()
    assert bounds.uncoded_ber([0, 5, 9], Link(gains_db=GAINS_DB))[1] == pytest.approx(
        expected, 1e-3
    )


def test_a_gain_of_0_db_changes_no_count():
    assert nupga.simulate(CODE, 1, link=Link(gains_db=[0])).points == nupga.simulate(CODE, 1).points


@pytest.mark.parametrize("given", ["0,-3,-inf,2,-9", "gains.txt", "gains.npy"])
def test_the_command_takes_a_list_or_a_file(given, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("gains.txt", GAINS_DB, header="dB")
    np.save("gains.npy", GAINS_DB)
    words = (
        f"simulate --length 48 --payload 12 --crc crc6 --ebn0 4 --gains-db {given} --output a.json"
    )
    assert main(words.split()) == 0
    assert nupga.load_results("a.json") == nupga.simulate(CODE, 4, link=Link(gains_db=GAINS_DB))
    with pytest.raises(ValueError, match="other gains"):
        nupga.simulate(CODE, 4, link=Link(gains_db=GAINS_DB[::-1]), output="a.json")


@pytest.mark.filterwarnings("error")
def test_a_code_for_unequal_places_is_warned_of_on_a_flat_link():
    gains_db = np.linspace(3, -9, 48)
    fitted = nupga.design(48, 12, channel_means=4 * 10 ** (gains_db / 10))
    with pytest.warns(UserWarning, match="this link is flat"):
        flat = nupga.simulate(fitted, 1, max_frames=1)
    assert "for unequal means" in flat.label
    with pytest.warns(UserWarning, match="this link is flat") as caught:
        nupga.plot_results(flat, panels="ber")
    assert caught[0].filename == __file__
    nupga.simulate(fitted, 1, link=Link(gains_db=gains_db), max_frames=1)
    others = [nupga.nr_uci(48, 12), nupga.precoded(48, 12), nupga.pac(32, 12), UNCODED, CODE.mother]
    for code in [*others, *nupga.harq_codes([32, 48], 12, scheme="repeat")]:
        nupga.simulate(code, 1, max_frames=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Link(gains_db=[0, np.nan]), "-inf for places that are dead"),
        (lambda: Link(gains_db=[-np.inf]), "around 0"),
        (lambda: Link(gains_db=[1j, 1]), "log10"),
        (lambda: Link(gains_db=3), "flat list"),
        (lambda: Link(channel="bec", gains_db=[0]), "does not apply"),
        (lambda: Link(print), r"write Link\(channel="),
        (lambda: nupga.simulate(CODE, 1, link=print), r"Link\(channel=function"),
        (lambda: nupga.simulate(CODE, 1, link=Link("qpsk", gains_db=[0] * 48)), "24 symbols"),
    ],
)
def test_bad_gains_are_refused_with_the_cure(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
