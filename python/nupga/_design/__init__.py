"""Makes Codes: by NUPGA for any length, and as 5G NR and gr-fec define them."""

from .constructions import CONSTRUCTIONS
from .designer import PATTERNS, RATE_MATCHINGS, design
from .harq import harq_codes
from .others.gr_fec import from_gr_fec
from .others.nr import nr_bch, nr_dci, nr_uci
from .others.pac import pac
from .polarization import polarize
from .precoding import precoded

__all__ = [
    "CONSTRUCTIONS",
    "PATTERNS",
    "RATE_MATCHINGS",
    "design",
    "from_gr_fec",
    "harq_codes",
    "nr_bch",
    "nr_dci",
    "nr_uci",
    "pac",
    "polarize",
    "precoded",
]
