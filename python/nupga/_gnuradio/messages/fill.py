"""The zeros that push bursts through a device that sends only whole buffers."""

import time

# The output buffer of a block that fills, and so the most zeros that a new burst finds ahead.
FILL_BUFFER = 32768
# A stock resampler swallows the first samples of a stream, so these are zeros.
LEAD_IN = 4096
# The deepest driver is LimeSuite, with a queue of 2**22 samples. Stopping discards what it holds.
FLUSH_SAMPLES = 2**22 + 2**19
# A slow device, such as a sound card, would take minutes over those samples, and holds far fewer.
FLUSH_SECONDS = 10.0


class Fill:
    """Says how many zeros to write while no burst waits. Make a new one after each burst."""

    def __init__(self, after_burst: bool) -> None:
        self._owed = FLUSH_SAMPLES if after_burst else 0
        self._deadline: float | None = None

    def zeros(self, room: int, ending: bool) -> int:
        """Return all of the room, or if no more bursts will come, only what the flush needs."""
        if ending:
            self._deadline = self._deadline or time.monotonic() + FLUSH_SECONDS
            room = min(room, self._owed) if time.monotonic() < self._deadline else 0
        self._owed = max(self._owed - room, 0)
        return room
