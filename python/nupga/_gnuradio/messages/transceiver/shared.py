"""What the transmitter and the receiver of one station share. They do so under a lock, and not
through messages, so that two stations in one flowgraph make no cycle and nothing waits in a queue.
"""

import threading
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from ...._link.header import BROADCAST
from ...._link.station import Station
from .clock import SampleClock

_COUNTS = ("delivered", "given_up", "received", "symbols_sent")


@dataclass
class Shared:
    """What both halves use. The lock guards it all."""

    station: Station
    clock: SampleClock
    address: int
    peer: int
    lock: threading.RLock = field(default_factory=threading.RLock)
    # Reports by their outcome, PDUs received and symbols sent.
    counts: Counter[str] = field(default_factory=Counter)
    # Whether either half's stream has ended.
    ended: bool = False

    def status(self, address: int) -> dict[str, Any]:
        with self.lock:
            state = {"peer": address, **self.station.state_of(address)._asdict()}
            state["waiting"] = self.station.waiting()
            return state | {key: self.counts[key] for key in _COUNTS}


def checked_destination(name: str, value: int, own: int) -> int:
    if value == own or not 0 <= value <= BROADCAST:
        raise ValueError(
            f"{name} is {value}: use another station's address, from 0 to {BROADCAST - 1}, or "
            f"{BROADCAST} to broadcast. This station's own is {own}"
        )
    return value
