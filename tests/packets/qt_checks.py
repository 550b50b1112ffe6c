"""Runs a compiled Qt example and checks its figures. Qt needs a process of its own."""

import math
import re
import sys
from pathlib import Path

import pmt
from gnuradio import blocks, nupga
from PyQt5.QtWidgets import QApplication
from pytest import approx

from flowgraphs import bpsk, random_bits, wait_until
from grc.companion import instantiate


def draw_until(condition):
    wait_until(lambda: QApplication.processEvents() or condition())


def check_dashboard(window):
    coded, uncoded = window.coded_meter, window.uncoded_meter
    window.set_ebn0_db(0)
    theory = math.erfc(1) / 2
    draw_until(lambda: uncoded.ber() == approx(theory, rel=0.05) and coded.fer() > 0.5)

    window.set_ebn0_db(5)
    window.set_length(300)
    window.set_rate_matching("extend")
    window.set_payload(100)
    window.set_list_size(2)
    code = nupga.design(300, 100, rate_matching="extend")
    draw_until(lambda: window.coded.frame_bits() == 100 and coded.fer() < 0.01)
    assert (window.decoder.code(), window.decoder.list_size()) == (code, 2)
    assert (window.channel.rate(), window.uncoded.frame_bits()) == (code.rate, 100)
    assert window.display.text() == "(300, 100) code: mother length 256, 44 bits extended"
    draw_until(lambda: coded.throughput() > 1.5 * uncoded.throughput() > 0)
    draw_until(lambda: "kb/s" in window.readout)

    window.set_payload(400)
    draw_until(lambda: "does not fit" in window.readout)
    assert window.encoder.code() == code


def prepare_ber_curves(window):
    window.probes = [blocks.probe_signal_vf(len(window.ebn0s_db)) for _ in range(2)]
    for port, probe in enumerate(window.probes):
        window.connect((window.curves, port), probe)


def check_ber_curves(window):
    draw_until(lambda: all(probe.nitems_read(0) > 2000 for probe in window.probes))
    curves = [[10**value for value in probe.level()] for probe in window.probes]
    for code, curve in zip((window.shortened, window.extended), curves, strict=True):
        bits = random_bits(2000, code.payload)
        for ebn0_db, ber in zip(window.ebn0s_db[:4], curve[:4], strict=True):
            sigma = (2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5
            decoded, _ = nupga.Decoder(code).decode(bpsk(nupga.encode(code, bits), sigma))
            assert ber == approx((decoded != bits).mean(), rel=0.3)
        assert curve[-1] < 1e-3


def prepare_below_the_noise(window):
    window.inbox = blocks.message_debug()
    window.msg_connect(window.receiver, "pdus", window.inbox, "store")


def check_below_the_noise(window):
    window.strobe.set_period(100)
    window.throttle.set_sample_rate(2e6)
    draw_until(lambda: window.log.text().count("Hello from below the noise") >= 2)
    lines = re.findall(r"noise \(Es/N0 (\S+) dB, (\S+) Hz", window.log.text())
    assert [(float(db), float(hz)) for db, hz in lines[:2]] == [
        (approx(-4, abs=2), approx(700, abs=10))
    ] * 2
    window.set_esn0_db(-7)
    draw_until(lambda: "Lost" in window.log.text())

    def hears(condition):
        count = window.inbox.num_messages()
        return count and condition(pmt.to_python(pmt.car(window.inbox.get_message(count - 1))))

    def is_spoilt(metadata):
        return (
            metadata["modulation"] == "qpsk"
            and approx((2.5, -6), abs=1) in metadata["echoes"]
            and [power_db for _, power_db in metadata["tones"]] == [approx(10, abs=2)]
        )

    window.set_esn0_db(20)
    window.set_modulation("qpsk")
    window.set_echo(0.5)
    window.set_tone_db(10)
    draw_until(lambda: hears(is_spoilt))
    window.set_fading(1)
    # Unfaded, a burst has the power 14 dB.
    draw_until(lambda: hears(lambda metadata: metadata["power_db"] < 10))


def main(program):
    application = QApplication([])
    window = instantiate(program)
    if prepare := globals().get(f"prepare_{program.stem}"):
        prepare(window)
    window.start()
    # Newer releases of GRC hold their probes back until this is set.
    if started := vars(window).get("flowgraph_started"):
        started.set()
    window.show()
    try:
        globals()[f"check_{program.stem}"](window)
    finally:
        window.stop()
        window.wait()
        application.quit()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
