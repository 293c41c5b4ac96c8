"""Split formula text into tokens."""

from __future__ import annotations

import re
from functools import lru_cache

from .address import MAX_COLUMN, MAX_ROW, column_number
from .lazy_regex import lazy_regex
from .records import record
from .syntax import BINARY_PRECEDENCE, ERROR_CODES


class FormulaSyntaxError(ValueError):
    """Text that is not a formula."""


@record
class Token:
    kind: str
    text: str
    gap: str  # the white space before it, which may be the intersection operator
    length: int  # with the gap
    operator: str  # what it is, or implies, after an operand
    precedence: int  # of that operator; 0 if it is no binary one


# Letters, digits, "_", "." and all beyond U+00A0; in names also "\" and "?". Negated, it compiles far more quickly.
_LETTER = r"[^\x00-\x2d/:->@\[\]^`{-\xa0]"
_WORD = rf"(?![0-9.?]){_LETTER}+"
_SHEET = r"[^\x00-\x2d/:-@\[-^`{-\xa0]+"
_QUOTED = r"'(?:[^']|'')++'"
_LINKED = rf"\[[^\[\]]+\](?:{_SHEET}(?::{_SHEET})?)?"
_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
_CELL = _COLUMN + _ROW
_END = rf"(?!{_LETTER}|[(\[!])"
_BRACKETED = r"(?:[^\[\]']|'.)*+"
_PATTERNS = {
    "sign": r"<>|<=|>=|[-+*/^&%=<>:,;(){}@~]",
    "text": r'"(?:[^"]|"")*+"',
    # In A1:Sheet2!B2 the first word is a cell, not the start of a 3-D reference.
    "sheet": rf"(?:{_QUOTED}(?::(?:{_QUOTED}|{_SHEET}))?|{_LINKED}|(?:(?!{_CELL}:){_SHEET}:)?{_SHEET})!",
    "area": rf"(?:{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}){_END}",
    "number": r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?",
    "function": rf"{_WORD}\(",
    "table": rf"(?:{_WORD})?\[{_BRACKETED}(?:\[{_BRACKETED}\]{_BRACKETED})*+\]",
    "word": _WORD,
    "error": "(?i:" + "|".join(map(re.escape, ERROR_CODES)) + ")",
    "symbol": "#",
}
_TOKEN = re.compile(r"[ \t\r\n]*(?:" + "|".join(f"(?P<{kind}>{form})" for kind, form in _PATTERNS.items()) + ")", re.S)
_WORD_ONLY = lazy_regex(_WORD)
_COORDINATES = re.compile(r"[A-Za-z]+|[0-9]+")
_SPACE = " \t\r\n"
_STARTS_REFERENCE = frozenset(("area", "sheet", "word", "table", "function", "(", "error"))


def tokenize(text: str) -> list[Token]:
    """The tokens, closed by one of kind `end`."""
    tokens = []
    position, end = 0, len(text.rstrip(_SPACE))
    while position < end:
        match = _TOKEN.match(text, position)
        if match is None:
            raise FormulaSyntaxError(f"cannot read the formula from {text[position:].strip()[:20]!r}")
        tokens.append(token := _token(match.lastgroup, match[0]))
        position += token.length
    tokens.append(Token("end", "", text[end:], 0, "", 0))
    return tokens


@lru_cache(maxsize=1024)
def _token(kind: str, spelt: str) -> Token:
    word = spelt.lstrip(_SPACE)
    gap = spelt[: len(spelt) - len(word)]
    if kind == "area" and not _on_sheet(word):
        kind, word = _start_of(word)
    elif kind in ("sign", "symbol"):
        kind = word
    operator = " " if gap and kind in _STARTS_REFERENCE else "," if kind == "~" else kind  # LibreOffice's union
    return Token(kind, word, gap, len(gap) + len(word), operator, BINARY_PRECEDENCE.get(operator, 0))


def is_word(text: str) -> bool:
    return bool(_WORD_ONLY.fullmatch(text))


def _start_of(address: str) -> tuple[str, str]:
    """What looks like an address but lies off the sheet, such as YTD2024, is a name."""
    first = address.partition(":")[0]
    if re.fullmatch(_CELL, first) and _on_sheet(first):
        return "area", first
    if is_word(first):
        return "word", first
    raise FormulaSyntaxError(f"{address} lies outside the sheet")


def _on_sheet(address: str) -> bool:
    for part in _COORDINATES.findall(address):
        if not (1 <= int(part) <= MAX_ROW if part.isdigit() else column_number(part) <= MAX_COLUMN):
            return False
    return True
