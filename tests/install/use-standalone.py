"""Does what a researcher does in a plain venv: commands, arrays, a cluster and a notebook."""

import base64
import subprocess
from importlib.util import find_spec
from pathlib import Path

import nbformat
import numpy as np
from distributed import Client
from gnuradio import nupga
from nbclient import NotebookClient


def command(line):
    return subprocess.run(["nupga", *line.split()], capture_output=True, text=True)


def use_commands():
    for line in (
        "doctor",
        "design --length 100 --payload 40 --output code.json --plot code.png",
        "simulate --code code.json --ebn0 1,2 --max-frames 500 --jobs 2 --output run.json",
        "plot run.json --output run.pdf",
    ):
        done = command(line)
        assert (done.returncode, done.stderr) == (0, ""), done
    assert Path("run.pdf").read_bytes().startswith(b"%PDF")
    assert nupga.load("code.json") == nupga.design(100, 40)


def miss_gnu_radio():
    assert find_spec("gnuradio.gr") is None
    done = command("receive air.wav --output file")
    assert done.returncode == 1
    assert done.stderr.startswith("nupga receive needs GNU Radio"), done
    try:
        nupga.encoder_bb(nupga.design(100, 40))
    except ImportError as error:
        assert "--system-site-packages" in str(error)
    else:
        raise AssertionError("a block was made")


def use_arrays():
    code = nupga.precoded(120, 60, modulation="16qam")
    bits = np.random.default_rng(1).integers(0, 2, (20, code.payload))
    llr = nupga.demodulate(nupga.modulate(nupga.encode(code, bits), "16qam"), "16qam", 0.1)
    for decoder in (nupga.Decoder(code), nupga.ReferenceDecoder(code)):
        assert (decoder.decode(llr)[0] == bits).all()
    assert nupga.optimize(24, 8, effort=0.01).payload == 8


def resume_a_released_run():
    stored = nupga.load_results(Path(__file__).parents[1] / "simulation/results-v1.json")
    point = stored.points[0]
    [again] = nupga.simulate(
        stored.code,
        point.ebn0_db,
        list_size=stored.list_size,
        seed=stored.seed,
        max_frames=point.frames,
        errors=point.frames,
    ).points
    assert again.frames == point.frames
    assert abs(again.frame_errors - point.frame_errors) <= 1


def use_a_cluster():
    def laplace(sent, esn0_db, rng):
        return 2 * sent - 1 + rng.laplace(0, 10 ** (-esn0_db / 20) / 2, sent.shape)

    options = {"link": nupga.Link(channel=laplace), "errors": 50}
    here = nupga.simulate(nupga.design(100, 40), 1, **options)
    with Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
        there = nupga.simulate(nupga.design(100, 40), 1, executor=client, **options)
    assert here.points == there.points


def use_a_notebook():
    cells = [
        "from gnuradio import nupga\nrun = nupga.simulate(nupga.design(100, 40), [1, 2, 3])",
        "nupga.plot_results(run)",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, timeout=300).execute()
    simulated, plotted = (cell.outputs for cell in notebook.cells)
    assert {output.name for output in simulated} == {"stdout"}, simulated
    assert "%|" in "".join(output.text for output in simulated)
    [figure] = plotted
    assert base64.b64decode(figure.data["image/png"]).startswith(b"\x89PNG")


if __name__ == "__main__":
    use_commands()
    miss_gnu_radio()
    use_arrays()
    resume_a_released_run()
    use_a_cluster()
    use_a_notebook()
