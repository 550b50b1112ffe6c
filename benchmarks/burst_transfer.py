"""Measures the throughput of examples/file_transfer.grc, beside that of every fixed rate."""

import runpy
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from burst_links import ROOT

FILE_SIZE = 500_000
FIXED_STEPS = {"bpsk": (30, 60, 90), "qpsk": range(30, 121, 10), "16qam": range(40, 91, 10)}


def transfer(folder: Path, **settings: Any) -> tuple[float, Any]:
    """Return the bits delivered for each symbol sent, headers and pilots included, and the link."""
    make_link = runpy.run_path(str(folder / "file_transfer.py"))["file_transfer"]
    link = make_link(in_file=str(folder / "sent"), out_file=str(folder / "got"), **settings)
    link.run()
    return 8 * (folder / "got").stat().st_size * link.sps / link.swing.samples, link


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, data = Path(name), np.random.default_rng(0).bytes(FILE_SIZE)
        (folder / "sent").write_bytes(data)
        example = ROOT / "examples/file_transfer.grc"
        subprocess.run(["grcc", "-o", name, example], check=True, capture_output=True)
        sys.path.insert(0, name)

        for settings in ({}, {"back_esn0_db": 10}):
            throughput, link = transfer(folder, **settings)
            assert (folder / "got").read_bytes() == data, "the file is wrong"
            lost = 1 - link.back_receiver.packets() / link.back_transmitter.packets()
            print(f"rounds, {lost:.0%} of acknowledgements lost: {throughput:.3f}", flush=True)
        # Sending each packet once delivers as much a symbol as resending with a perfect way back.
        for modulation, all_steps in FIXED_STEPS.items():
            for steps in all_steps:
                once = {"rounds": 1, "ack_timeout": 0}
                throughput, _ = transfer(folder, modulation=modulation, rate=steps / 120, **once)
                print(f"{modulation} at rate {steps}/120: {throughput:.3f}", flush=True)


if __name__ == "__main__":
    main()
