import json
import re
from pathlib import Path

import pytest
from gnuradio import nupga
from gnuradio.nupga._cli import reproduce
from gnuradio.nupga._cli.main import COMMANDS
from gnuradio.nupga._cli.run_options import sweep
from gnuradio.nupga._simulation.paper import FIGURES

SIMULATE = "simulate --length 100 --payload 40 --max-frames 2e3"


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("-2:0.5:-1", [-2, -1.5, -1]),
        ("0:0.1:0.3", [0, 0.1, 0.2, 0.3]),
        ("1:0.4:2", [1, 1.4, 1.8]),
        ("3:-1:1", [3, 2, 1]),
        ("1:3", [1, 2, 3]),
        ("1,1.5,2", [1, 1.5, 2]),
        ("[1, 2 : 1 : 3 4,]", [1, 2, 3, 4]),
        ("\N{MINUS SIGN}.5dB", [-0.5]),
        ("2:1:2", [2]),
    ],
)
def test_sweeps_as_people_type_them(text, values):
    assert sweep(text) == values


def test_simulate_prints_saves_and_draws(nupga_command):
    status, out, err = nupga_command(
        f"{SIMULATE} --ebn0 -2:2:2 4,9 --target-fer 0.3 --output a.json --plot a.png --csv a.csv"
    )
    assert (status, err) == (0, "")
    points = json.loads(Path("a.json").read_text())["points"]
    rows = [line.split() for line in out.splitlines()[2:7]]
    assert [[float(cell) for cell in row[:3]] for row in rows] == [
        [point["ebn0_db"], point["frames"], point["frame_errors"]] for point in points
    ]
    assert [point["ebn0_db"] for point in points] == [-2, 0, 2, 4, 9]
    assert "< 1.84e-03" in out
    assert re.search(r"FER 0.3 needs Eb/N0 = [01]\.\d\d \+/- 0\.\d\d dB", out)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert len(Path("a.csv").read_text().splitlines()) == 6


def test_the_command_and_the_function_agree(nupga_command):
    code = nupga.design(64, 20)
    code.save("code.json")
    options = "--list-size 4 --adaptive --errors 30 --seed 5 --jobs 1 --label mine"
    assert nupga_command(f"simulate --code code.json --ebn0 3 {options} --output a.json")[0] == 0
    expected = nupga.simulate(code, 3, list_size=4, adaptive=True, errors=30, seed=5, label="mine")
    assert nupga.load_results("a.json") == expected


def test_a_warning_comes_once(nupga_command):
    nupga.design(32, 8, channel_means=[8, 1] * 16).save("code.json")
    status, _, err = nupga_command("simulate --code code.json --ebn0 0 --plot a.svg --panels ber")
    assert (status, err.count("this link is flat")) == (0, 1)


def test_plot_tells_runs_with_one_label_apart(nupga_command):
    for seed in (1, 2):
        nupga_command(f"{SIMULATE} --ebn0 1,2 --seed {seed} --output {seed}.json")
    status, _, err = nupga_command("plot 1.json 2.json --output both.svg --csv both.csv")
    assert (status, err) == (0, "")
    for name in ("both.svg", "both.csv"):
        assert re.search(r"(?s)\[1\.json\].*\[2\.json\]", Path(name).read_text())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("simulat", "invalid choice"),
        (SIMULATE, "--ebn0"),
        *(
            (f"{SIMULATE} --ebn0 {text}", "START:STEP:STOP")
            for text in ("x", "nan", "1::2", "1:0:2", "3:1:1", "1:4:0.5", "1:2:3:4", "1,5:0,5:3")
        ),
        (f"{SIMULATE} --ebn0 0:1e-9:1", "over 1000 points"),
        (f"{SIMULATE} --ebn0 1e400", "from -100 to 100"),
        (f"{SIMULATE} --ebn0 1 --errors 0.5", "'0.5' is no count"),
        (f"{SIMULATE} --ebn0 1 --stop-below 4", "'4' is no FER"),
        (f"{SIMULATE} --ebn0 1 --list-size 3", "power of two"),
        (f"{SIMULATE} --ebn0 1 --payload 200", "200"),
        (f"{SIMULATE} --ebn0 1 --plot a.bmp", ".png"),
        (f"{SIMULATE} --ebn0 1 --plot no/a.png", "no/a.png: cannot write"),
        (f"{SIMULATE} --ebn0 1 --csv no/a.csv", "no/a.csv: cannot write"),
        (f"{SIMULATE} --ebn0 1 --output a --csv ./a", "named twice"),
        (f"{SIMULATE} --ebn0 1 --output r.csv", "use r.json, and --csv"),
        (f"{SIMULATE} --ebn0 1 --csv r.json", "use r.csv"),
        (f"{SIMULATE} --ebn0 1 --panels fer", "add --plot"),
        (f"{SIMULATE} --ebn0 1 --gains-db none.txt", "no such file"),
        ("plot a.json --output r.csv", "use --csv"),
        ("chart --lengths 64,100.5", "100.5"),
        ("plot none.json", "none.json: No such file"),
        ("plot a.json --csv a.json", "named twice"),
        ("reproduce --figure 7", "invalid choice"),
    ],
)
def test_a_mistake_gets_one_line(nupga_command, tmp_path, line, message):
    status, out, err = nupga_command(line)
    assert status != 0
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_names_every_option(nupga_command, command):
    status, out, _ = nupga_command(f"{command} --help")
    pages = ["reference/cli.md"]
    if command in ("transmit", "receive"):
        pages.append("radio/recordings.md")
    manual = "".join((Path(__file__).parents[2] / "docs" / page).read_text() for page in pages)
    assert status == 0
    assert set(re.findall(r"--[\w-]+", out)) <= set(re.findall(r"--[\w-]+", manual))


def test_reproduce_measures_the_gains_of_figure_8(nupga_command, monkeypatch):
    monkeypatch.setattr(reproduce, "_QUICK", reproduce._Effort(200, 20000, (1e-2,)))
    monkeypatch.setattr(reproduce, "_STEP_DB", 0.5)
    status, out, _ = nupga_command("reproduce --quick --figure 8")
    assert status == 0
    gains = {worse: float(gain) for worse, gain in re.findall(r"nupga over (\w+) +(\S+)", out)}
    # The figures of an independent floating-point model.
    assert gains == pytest.approx({"cw": -0.47, "rqup": -0.28, "pd": 0.27}, abs=0.12)
    assert Path("paper/fig8.png").exists()


def test_every_figure_has_distinct_codes_for_its_claims():
    for figure in FIGURES.values():
        codes = {name: figure.code(name) for name in figure.curves}
        assert len(set(codes.values())) == len(codes)
        assert all(codes[claim.better] != codes[claim.worse] for claim in figure.claims)
