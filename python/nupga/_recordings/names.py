"""What a file's name says of its format and sample rate, by the habits of SDR programs."""

import re
from pathlib import PurePath

from .sigmf import DATA, META

RAW_TYPES = {"cf32": "<f4", "cs16": "<i2", "cu16": "<u2", "cs8": "i1", "cu8": "u1"}
FORMATS = ("sigmf", "wav", *RAW_TYPES)

_COMPRESSED = (".gz", ".xz", ".bz2")
_ARCHIVES = (".sigmf", ".tar", ".tgz", ".zip")
_PLAIN_SUFFIXES = {
    **{f".{name}": name for name in FORMATS},
    **dict.fromkeys((META, DATA), "sigmf"),
    **dict.fromkeys((".cfile", ".fc32"), "cf32"),
    **dict.fromkeys((".sc16", ".ci16"), "cs16"),
    **dict.fromkeys((".sc8", ".ci8"), "cs8"),
}
_FOREIGN_ENDINGS = {
    # Gqrx.
    r"_fc\.raw": "cf32",
    # Universal Radio Hacker counts the bits of both parts together.
    r"\.complex": "cf32",
    r"\.complex32s": "cs16",
    r"\.complex32u": "cu16",
    r"\.complex16s": "cs8",
    r"\.complex16u": "cu8",
    # SatDump. Other programs mean real samples by these suffixes.
    r"sps_\d+hz\.f32": "cf32",
    r"sps_\d+hz\.s16": "cs16",
    r"sps_\d+hz\.s8": "cs8",
}
_GQRX_RATE = re.compile(r"_\d+_(\d+)_fc\b")
# 2.4Msps or 250000SPS. Universal Radio Hacker writes -2_4MSps.
_RATE_WITH_UNIT = re.compile(r"((?<=-)\d{1,3}_\d{1,3}(?=[KM]Sps)|\d+(?:[.,]\d+)?)(?i:([km]?)sps)")
# 433.92M, 250k or 1M6.
_BARE_NUMBER = re.compile(r"(?<![^\W_])(\d+(?:[.,]\d+)?)([kKM])(\d*)(?![^\W_])")
_HIGHEST_BARE_RATE = 62e6
# "4sps" means samples a symbol.
_LOWEST_RATE = 1000
_EXPONENTS = {"": "", "k": "e3", "m": "e6"}


def is_compressed(name: str) -> bool:
    return PurePath(name).suffix.lower() in (*_COMPRESSED, ".tgz")


def without_compression(name: str) -> str:
    """Return the name that a compressed file's content would have."""
    suffix = PurePath(name).suffix
    return name.removesuffix(suffix) if suffix.lower() in _COMPRESSED else name


def is_archive(name: str) -> bool:
    return PurePath(without_compression(name)).suffix.lower() in _ARCHIVES


def plain_format(name: str) -> str | None:
    """Return the format whose own suffix the name has."""
    return _PLAIN_SUFFIXES.get(PurePath(name).suffix.lower())


def foreign_format(name: str) -> str | None:
    """Return the format that some program means by such a name."""
    endings = _FOREIGN_ENDINGS.items()
    return next((found for end, found in endings if re.search(f"{end}$", name.lower())), None)


def sample_rate_in(name: str) -> float | None:
    """Return the sample rate that the name holds, unless it is in doubt."""
    name = PurePath(name).name
    if gqrx := _GQRX_RATE.search(name):
        rates = [float(gqrx[1])]
    elif with_unit := _RATE_WITH_UNIT.findall(name):
        rates = [_number(*found) for found in with_unit]
    else:
        # As with rtl_433, the rate stands beside a frequency, and alone it is in thousands.
        bare = _BARE_NUMBER.findall(name)
        rates = sorted(_number(*found) for found in bare)
        if len(bare) == 2 or (len(bare) == 1 and bare[0][1] == "M"):
            rates.pop()
        if max(rates, default=0) > _HIGHEST_BARE_RATE:
            return None
    return rates[0] if len(rates) == 1 and rates[0] >= _LOWEST_RATE else None


def _number(digits: str, prefix: str, decimals: str = "") -> float:
    whole, fraction = [*re.split("[.,_]", digits), decimals][:2]
    return float(f"{whole}.{fraction}{_EXPONENTS[prefix.lower()]}")
