import pytest


@pytest.fixture
def no_device_to_flush(monkeypatch):
    monkeypatch.setattr("gnuradio.nupga._gnuradio.messages.fill.FLUSH_SAMPLES", 50_000)
