"""The real gr-soapy blocks over mock_radios.cc, and over no other module.

The real modules stay unloaded, since some search the network for devices.
"""

import ctypes
import functools
import os
import subprocess
import tempfile
from pathlib import Path

from gnuradio import soapy

FREQUENCY = 433.92e6


@functools.cache
def load():
    """Compile the mock, and make it the only Soapy module of this process and its children."""
    folder = tempfile.TemporaryDirectory()
    root, module = Path(folder.name, "empty"), Path(folder.name, "mock_radios.so")
    root.mkdir()
    source = Path(__file__).with_name("mock_radios.cc")
    flags = ["-std=c++17", "-O1", "-fcx-limited-range", "-shared", "-fPIC", "-pthread"]
    subprocess.run(["g++", *flags, source, "-lSoapySDR", "-o", module], check=True)
    os.environ.update(SOAPY_SDR_ROOT=str(root), SOAPY_SDR_PLUGIN_PATH=str(module))
    library, count = ctypes.CDLL("libSoapySDR.so"), ctypes.c_size_t()
    library.SoapySDR_listModules(ctypes.byref(count))
    assert count.value == 1, "Soapy would load more than the mock"
    return folder


def device_arguments(air, **settings):
    """Return what a block's "Device arguments" need to reach the file `air`."""
    load()
    air.touch()
    return ",".join(f"{key}={value}" for key, value in {"air": air, **settings}.items())


def sink(driver, air, sample_rate=1e6, speed=1):
    """Return a "hackrf", "plutosdr" or "lime" that sends at `speed` times real time."""
    return _tuned(soapy.sink, driver, device_arguments(air, speed=speed), sample_rate)


def source(air, sample_rate=1e6, ppm=0, noise=0.1):
    """Return an RTL-SDR that hears all that has left a sink with the same `air`."""
    return _tuned(soapy.source, "rtlsdr", device_arguments(air, ppm=ppm, noise=noise), sample_rate)


def _tuned(make, driver, arguments, sample_rate):
    block = make(f"driver={driver}", "fc32", 1, arguments, "", [""], [""])
    block.set_sample_rate(0, sample_rate)
    block.set_frequency(0, FREQUENCY)
    return block
