"""The bits of format 2 never change."""

import hashlib
import re

import numpy as np
import pytest
from gnuradio.nupga._link.acks import Ack
from gnuradio.nupga._native_packets import IdealReceiver, RoundHeader, round_symbols

from grc.companion import ROOT
from packets import round_model
from packets.link import Reception
from packets.round_model import MODULATIONS

GRID_SHA256 = "9a7a7c26af101671473dda7d30f29c6b4e777666b484f81a6fc2b3f81421ba89"


def test_the_manual_s_burst_is_sent():
    page = (ROOT / "docs/reference/air-formats.md").read_text()
    listing = re.findall(r"```text\n(.*?)```", page, re.DOTALL)[-1]
    bits = np.unpackbits(np.frombuffer(bytes.fromhex(listing), np.uint8))
    sent = round_symbols(b"hello", 0.5, RoundHeader("qpsk", 0x01020304, 3))
    np.testing.assert_allclose(sent, round_model.symbols(bits, 1), atol=1e-6)


def grid_digest():
    digest = hashlib.sha256()
    for size in (1, 2, 29, 64, 300, 1021, 2044):
        payload = hashlib.shake_128(b"grid").digest(size)
        for steps in (30, 31, 59, 60, 61, 90, 105, 120):
            for number in (0, 1, 2, 3, 14, 15):
                header = RoundHeader(MODULATIONS[(size + number) % 3], size * 2_000_003, number)
                parts = round_symbols(payload, steps / 120, header).view(np.float32)
                digest.update(np.round(10 * parts).astype(np.int8).tobytes())
    return digest.hexdigest()


def test_a_grid_of_bursts_keeps_its_symbols():
    assert grid_digest() == GRID_SHA256


@pytest.mark.parametrize("steps", [30, 47, 60, 61, 90, 120])
def test_the_symbols_are_those_of_the_specification(steps):
    random = np.random.default_rng(steps)
    for index, size in enumerate([1, 2044, 28, 29, *random.integers(2, 700, 5)]):
        payload, sequence = random.bytes(size), int(random.integers(2**32))
        modulation, number = index % 3, int(random.integers(16)) | (index % 4 > 0)
        bits = round_model.burst_bits(payload, steps, modulation, sequence, number)
        header = RoundHeader(MODULATIONS[modulation], sequence, number)
        sent = round_symbols(payload, steps / 120, header)
        np.testing.assert_allclose(sent, round_model.symbols(bits, modulation), atol=1e-6)


def test_a_body_fails_under_another_sequence_number():
    sent = round_symbols(b"hello", 0.5, RoundHeader("qpsk", 7, 0))
    results = [
        IdealReceiver(8).decode(5, 0.5, RoundHeader("qpsk", n, 0), sent, 0.1) for n in (7, 8)
    ]
    assert [result.status.name for result in results] == ["good", "bad_crc"]


@pytest.mark.parametrize(
    ("ack", "text"), [(Ack(0x01020304, 3, True), "0102030483"), (Ack(9, 15, False), "000000090f")]
)
def test_an_acknowledgement_keeps_its_bytes(ack, text):
    assert ack.to_bytes().hex() == text
    assert Ack.parse(bytes.fromhex(text)) == ack


def test_the_packet_decoder_reports_format_2():
    sent = round_symbols(b"hello", 0.5, RoundHeader("bpsk", 7, 0))
    assert Reception(sent.real).reasons == ["unknown_version"]
