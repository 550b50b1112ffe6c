"""The two-way link as a block. Its rules are in nupga._link."""

from .block import burst_transceiver

__all__ = ["burst_transceiver"]
