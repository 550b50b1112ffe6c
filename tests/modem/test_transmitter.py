"""burst_transmitter against the textbook's pulses, and its tags."""

import numpy as np
import pmt
import pytest
from gnuradio import nupga

from modem.channel import pulse
from packets import air_model
from packets.link import pdu, sent_by


@pytest.mark.parametrize(
    ("sps", "roll_off", "reach"),
    [(4, 0.35, 6), (2, 1, 6), (3, 0.5, 6), (2.37, 0.25, 8), (26.04, 0.35, 6), (5, 0.1, 20)],
)
def test_a_burst_is_the_packet_in_whole_pulses(sps, roll_off, reach):
    samples = sent_by(nupga.burst_transmitter(sps, roll_off=roll_off), [pdu(b"hello")]).items
    symbols = 2.0 * air_model.packet(b"hello", 60) - 1
    assert len(samples) == int((len(symbols) - 1 + reach) * sps + max(reach * sps, sps + 20)) + 1
    lags = np.arange(len(samples))[:, np.newaxis] / sps - reach - np.arange(len(symbols))
    expected = pulse(lags, roll_off) @ symbols
    gain = samples.real @ expected / (expected @ expected)
    assert gain > 0.3
    assert np.std(samples - gain * expected) < 0.01 * gain
    assert max(abs(samples[[0, -1]])) < 0.005


@pytest.mark.parametrize("roll_off", [0.1, 0.35, 1])
def test_the_peak_is_below_one_and_not_far_below(roll_off):
    transmitter = nupga.burst_transmitter(7.3, roll_off=roll_off)
    assert 0.75 < max(abs(sent_by(transmitter, [pdu(bytes(2044))]).items)) <= 0.9


def test_the_power_and_the_spectrum_are_the_manual_s():
    samples = sent_by(nupga.burst_transmitter(8), [pdu(bytes(2044))]).items
    assert np.mean(abs(samples) ** 2) == pytest.approx(0.32, abs=0.005)
    spectrum = abs(np.fft.fft(samples)) ** 2
    assert spectrum[abs(np.fft.fftfreq(len(samples), 1 / 8)) > 0.75].sum() < 1e-4 * spectrum.sum()


def test_the_tags_are_those_that_a_sink_reads():
    when = pmt.make_tuple(pmt.from_uint64(7), pmt.from_double(0.25))
    timed = pdu(b"b", tx_eob=True, tx_sob=True, burst=1)
    timed = pmt.cons(pmt.dict_add(pmt.car(timed), pmt.intern("tx_time"), when), pmt.cdr(timed))
    output = sent_by(nupga.burst_transmitter(length_tag="burst"), [pdu(b"a"), timed])
    length = (464 - 1 + 12) * 4 + 1
    assert len(output.items) == 2 * length
    assert output.tags == [
        (0, "burst", length),
        (0, "tx_sob", True),
        (length - 1, "tx_eob", True),
        (length, "burst", length),
        (length, "tx_sob", True),
        (length, "tx_time", (7, 0.25)),
        (2 * length - 1, "tx_eob", True),
    ]


@pytest.mark.parametrize("make", [nupga.burst_transmitter, nupga.burst_receiver])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("samples_per_symbol", value) for value in (1.99, 0, 1e9, np.nan, "4", None)),
        *(("roll_off", value) for value in (0, 35, np.nan, True)),
    ],
)
def test_a_bad_shape_is_refused(make, name, value):
    with pytest.raises((TypeError, ValueError), match=f"{name} is .*: use"):
        make(**{name: value})
