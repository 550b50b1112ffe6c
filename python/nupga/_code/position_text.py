"""Reads a list of positions as people write one. What could be read in two ways is refused."""

import re
import reprlib

from .._native_codec import MAX_LENGTH

# A spreadsheet's error cell, or a missing value, is neither a comment nor a title.
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|%|//")
_MISSING = re.compile(r"nan|inf(inity)?|n/?a|null|none", re.IGNORECASE)
_WORD = re.compile(r"""[^\s,;|()\[\]{}"'\ufeff\x1a]+""")
# numpy.savetxt writes 12 as 1.200000000000000000e+01.
_NUMBER = re.compile(r"[+-]?\d+(\.\d*)?([eE][+-]?\d+)?")
_DIGIT_GROUPS = re.compile(r"\b\d{1,2}([.'\u00a0\u202f]\d{3}|[, ]0\d\d)\b(?![eE])")
_ARRAY_SYNTAX = re.compile(r"\b(np\.|numpy\.)?(array|int\d\d)(?=\()|\bdtype=[\w.]+")
_LABEL = re.compile(r"[^=:]*[=:]")
_ENDS_IN_DATA = re.compile(r"(:\s*\d+|\b\d+[\s,;]+\d+|\b\d+,)\s*$")
_WORD_AND_NUMBER = re.compile(r"\w+\s+\d+")
_TOO_MANY = f"it is too long: a code has at most {MAX_LENGTH} positions"


def parse_positions(text: str) -> list[int]:
    """Return the numbers in text, or raise a ValueError that names the line."""
    if text.count("\n") > 4 * MAX_LENGTH:
        raise ValueError(_TOO_MANY)
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        content = _ARRAY_SYNTAX.sub("", _COMMENT.split(line, maxsplit=1)[0]).strip()
        if _WORD.search(content):
            lines.append((number, content))

    rows: list[list[int]] = []
    count = 0
    for number, line in lines:
        try:
            place = {"is_first": number == lines[0][0], "is_last": number == lines[-1][0]}
            row = _parse_row(line if rows else _without_title(line, **place))
        except ValueError as error:
            raise ValueError(f"line {number} {error}") from None
        count += len(row)
        if count > MAX_LENGTH:
            raise ValueError(_TOO_MANY)
        if row:
            rows.append(row)

    if not rows:
        raise ValueError("it lists no positions: write whole numbers, such as 12, 13, 14, 15")
    if len(rows) > 1 and max(map(len, rows)) == 2:
        raise ValueError(
            "it has two columns, which may be row numbers, decimals or thousands: write one"
            " position a line, in digits only"
        )
    return [position for row in rows for position in row]


def _without_title(line: str, *, is_first: bool, is_last: bool) -> str:
    """Return what is left of a line ahead of the numbers: nothing, if it is a title."""
    first_word = _WORD.search(line)
    if first_word is None or not first_word[0][0].isalpha() or _MISSING.fullmatch(first_word[0]):
        return line
    if label := _LABEL.match(line):
        rest = line[label.end() :].lstrip()
        if is_last or (rest.startswith(("[", "{", "(")) and not re.search("[a-df-zA-DF-Z]", rest)):
            return rest
    if _ENDS_IN_DATA.search(line[-100:]) or (not is_first and _WORD_AND_NUMBER.fullmatch(line)):
        raise ValueError(
            f"is {reprlib.repr(line)}, which may be a title or positions: start a title with #,"
            " and put positions on lines of their own"
        )
    return ""


def _parse_row(line: str) -> list[int]:
    if grouped := _DIGIT_GROUPS.search(line):
        raise ValueError(f"holds {grouped[0]!r}: write positions without thousands separators")
    row = []
    for match in _WORD.finditer(line):
        value = float(match[0]) if _NUMBER.fullmatch(match[0]) else -1.0
        if not (0 <= value < MAX_LENGTH and value.is_integer()):
            raise ValueError(
                f"holds {reprlib.repr(match[0])}: use whole numbers from 0 to {MAX_LENGTH - 1},"
                " and start a comment with #"
            )
        row.append(int(value))
        if len(row) > MAX_LENGTH:
            break
    return row
