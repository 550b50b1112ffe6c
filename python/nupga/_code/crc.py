"""CRC names and their polynomials."""

import reprlib

import numpy as np

from .arguments import whole_number

# Each polynomial includes its leading term. All but crc8 and crc32 are from TS 38.212, 5.1.
POLYNOMIALS = {
    "crc6": 0x61,
    "crc8": 0x107,
    "crc11": 0xE21,
    "crc16": 0x11021,
    "crc24a": 0x1864CFB,
    "crc24b": 0x1800063,
    "crc24c": 0x1B2B117,
    "crc32": 0x104C11DB7,
}
_NAMES = POLYNOMIALS | {"crc24": POLYNOMIALS["crc24c"], "none": 0}
# Tables of CRCs leave out the leading term, and such a number would be read as a weaker CRC. The
# short ones are left alone: 0x7 is also x^2+x+1, a common choice in its own right.
_WITHOUT_LEADING_TERM = {
    whole ^ (1 << (whole.bit_length() - 1)): name
    for name, whole in POLYNOMIALS.items()
    if whole.bit_length() > 9
}


def crc_polynomial(crc: str | int | None) -> int:
    """Return the polynomial, with its leading term, of a name, a number or its text; 0 for None."""
    if crc is None:
        return 0
    if isinstance(crc, (bool, np.bool_)) or not (isinstance(crc, str) or hasattr(crc, "__index__")):
        raise TypeError(
            f"crc is {reprlib.repr(crc)}: use None for no CRC, or a name such as 'crc11'"
        )
    if f"crc{crc}" in _NAMES:
        # Of the widths, only this one is odd, as a polynomial is.
        other = f", or '{int(crc):#x}' for that polynomial" if str(crc) == "11" else ""
        raise ValueError(f"crc is {crc}, which looks like a width: use 'crc{crc}'{other}")
    if isinstance(crc, str):
        name = crc.strip().lower().replace("-", "")
        if name in _NAMES:
            return _NAMES[name]
        try:
            crc = int(crc, 0)
        except ValueError:
            raise ValueError(
                f"crc is {crc!r}: use one of {', '.join(_NAMES)}, or a polynomial such as 0x61"
            ) from None
    polynomial = whole_number("crc", crc, limit=2**64)
    if polynomial in _WITHOUT_LEADING_TERM:
        name = _WITHOUT_LEADING_TERM[polynomial]
        raise ValueError(
            f"crc is {polynomial:#x}, which is {name} without its leading term: use {name!r} or"
            f" {POLYNOMIALS[name]:#x}"
        )
    if 0 < polynomial <= 32 and polynomial % 2 == 0:
        raise ValueError(
            f"crc is {polynomial}, which looks like a width: use one of {', '.join(POLYNOMIALS)},"
            " or an odd polynomial of that degree with its leading term (0x61 is x^6+x^5+1)"
        )
    if polynomial != 0 and not (3 <= polynomial < 2**33 and polynomial % 2):
        raise ValueError(
            f"crc is {polynomial:#x}: use a name such as 'crc11', or an odd polynomial of degree"
            " 1 to 32 with its leading term (0x61 is x^6+x^5+1)"
        )
    return polynomial


def crc_width(crc: str | int | None) -> int:
    """Return the number of check bits."""
    return max(crc_polynomial(crc).bit_length() - 1, 0)


def crc_name(polynomial: int) -> str | None:
    """Return the polynomial's name, or else its hexadecimal text; None for no CRC."""
    if polynomial == 0:
        return None
    names = (name for name, known in POLYNOMIALS.items() if known == polynomial)
    return next(names, f"{polynomial:#x}")
