"""The SNR needed against length."""

import csv
from concurrent import futures
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import nupga
from gnuradio.nupga._cli.main import main

QUICK = {"target_fer": 0.1, "errors": 50, "list_size": 2}


def test_each_entry_is_the_search_of_its_code_and_is_drawn(tmp_path):
    codes = {"ours": "puncture", "long list": "precoded:8", "5G": nupga.nr_uci}
    chart = nupga.length_chart(
        [72.0, 48], codes, rate=Fraction(1, 3), plot=tmp_path / "a.svg", **QUICK
    )
    assert (chart.lengths, chart.payloads) == ((48, 72), (16, 24))
    for name, code, list_size in [
        ("ours", nupga.design(72, 24, rate_matching="puncture"), 2),
        ("long list", nupga.precoded(72, 24, 8), 8),
        ("5G", nupga.nr_uci(72, 24), 2),
    ]:
        alone = nupga.simulate(code, **QUICK | {"list_size": list_size}).required_ebn0(0.1)
        assert (chart.ebn0_db[name][1], chart.margin_db[name][1]) == alone
    assert chart.normal_approximation[1] == nupga.normal_approximation(72, 24, fer=0.1)
    drawn = {line.get_label(): line.get_ydata() for line in chart.plot().axes[0].lines}
    np.testing.assert_equal(
        drawn, {**chart.ebn0_db, "normal approximation": chart.normal_approximation}
    )
    assert "long list" in (tmp_path / "a.svg").read_text()


def test_a_chart_continues_from_its_folder(tmp_path):
    first = nupga.length_chart([40, 48], {"a/b": "shorten"}, output=tmp_path, **QUICK)
    assert len(list(tmp_path.iterdir())) == 2
    # The base class cannot run anything.
    idle = {"executor": futures.Executor(), "output": tmp_path}
    again = nupga.length_chart([40, 48], {"a/b": "shorten"}, **idle, **QUICK)
    np.testing.assert_equal(again.ebn0_db, first.ebn0_db)


def test_the_command_leaves_a_gap_where_a_standard_has_no_code(tmp_path, capsys):
    words = "chart --lengths 48:16:64 --payload 20 --codes auto,pac --modulation qpsk --axis esn0"
    quick = "--target-fer 0.1 --errors 50 --adaptive"
    assert main([*words.split(), *quick.split(), f"--csv={tmp_path}/a.csv"]) == 0
    assert "pac leaves a gap at length 48" in capsys.readouterr().err
    with (tmp_path / "a.csv").open() as file:
        rows = {(row["code"], row["length"]): row for row in csv.DictReader(file)}
    assert [key for key, row in rows.items() if not row["esn0_db"]] == [("pac", "48")]
    code = nupga.design(64, 20, modulation="qpsk")
    ebn0_db, _ = nupga.simulate(code, target_fer=0.1, errors=50, adaptive=True).required_ebn0(0.1)
    expected = ebn0_db + 10 * np.log10(20 / 32)
    assert float(rows["auto", "64"]["esn0_db"]) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lengths": 64}, "use several"),
        ({"rate": 32}, "such as 0.5"),
        ({"rate": 0.5, "payload": 8}, "leave one out"),
        ({"codes": ["ldpc"]}, "use one of"),
        ({"codes": ["pac"]}, "no code of any of these sizes"),
        ({"codes": [nupga.design]}, "a dict from labels"),
        ({"codes": {"swapped": lambda *_: nupga.design(32, 8)}}, "of that size"),
        ({"link": nupga.Link("64qam")}, "not whole symbols"),
        ({"output": "chart.csv"}, "name a folder"),
    ],
)
def test_a_mistake_is_refused_with_the_cure(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        nupga.length_chart(**{"lengths": [40, 48], "codes": "auto"} | arguments)
