"""optimize(): checks its arguments, runs the search, and notes what it found."""

import math
from typing import Any

from .._code import Code
from .._code.arguments import real_number, whole_count
from .._code.warning import warn
from .._codec import Decoder
from .._design import options, precoded
from .._simulation.link import Link, link_for, settled_link
from .._simulation.progress import progress_bar
from .._simulation.workers import open_workers
from .search import Search

_AUTOMATIC_CRCS = (None, "crc6", "crc11")


def optimize(
    length: int,
    payload: int,
    *,
    link: Link | None = None,
    list_size: int = 8,
    crc: str | int | None = "auto",
    target_fer: float = 1e-2,
    effort: float = 1,
    seed: int = 1,
    jobs: int | None = None,
    executor: Any = None,
) -> Code:
    """Search by simulation for the code that needs the least signal on a link, and return it.

    Its notes hold the gain that was measured over the best of the fixed rules. If there was none,
    it is that rule's code. A seed gives the same code only within a release, so save the code.

    link: any that simulate() takes. The default is BPSK in white noise.
    list_size, target_fer: the decoder and the frame error rate to do best at.
    crc: "auto" lets the search choose, and it mostly takes none. Or as in design().
    effort: multiplies the frames simulated. 1 takes under a minute up to length 512.
    jobs, executor: as in simulate(). They do not change the result.

    Ctrl-C ends the search with a warning, and the best code so far is returned.
    """
    length = options.frame_length("length", length)
    link = settled_link(link)
    asked = _AUTOMATIC_CRCS if isinstance(crc, str) and crc.lower() == "auto" else (crc,)
    first = precoded(length, payload, crc=asked[0], modulation=str(link.modulation))
    # This refuses a wrong list size.
    Decoder(first, list_size)
    if not 0 < real_number("target_fer", target_fer) <= 0.5:
        raise ValueError(f"target_fer is {target_fer}: use a frame error rate up to 0.5, as 1e-2")
    if not 0 < real_number("effort", effort) < math.inf:
        raise ValueError(f"effort is {effort}: use a factor above 0, such as 1 or 10")
    if (seed := whole_count("seed", seed, 2**63)) < 0:
        raise ValueError(f"seed is {seed}: use 0 or more")

    search = Search(first, link_for(first, link), list_size, asked, target_fer, effort, seed)
    try:
        with (
            open_workers(executor, jobs) as workers,
            progress_bar("optimizing") as bar,
        ):
            search.run(workers, lambda done: bar.update(done - bar.n))
    except KeyboardInterrupt:
        warn("the search was interrupted, so its gain was not measured")
    return search.best
