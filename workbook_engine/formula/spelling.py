"""A formula with its author's brackets, spaces and digits, which the tree does not keep.

A spelling is the text of the formula in any cell, as a file has it or as Excel shows it. It lends all but its
words: references, names and functions come from the tree, so one spelling serves a whole block.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from .lexer import FormulaSyntaxError, tokenize
from .parser import parse
from .printer import to_text
from .structured import parse_structured, shown_structured
from .syntax import FILE_PREFIX, FUNCTION_AS_VALUE, OPERATOR_FUNCTIONS
from .tree import Node

_WORDS = frozenset(("area", "function", "sheet", "table", "word"))
_OPENING = {operator: f"{FILE_PREFIX[name]}{name}(" for operator, name in OPERATOR_FUNCTIONS.items()}
_OPERATOR = {opening: operator for operator, opening in _OPENING.items()}


class _Piece(NamedTuple):
    kind: str
    gap: str  # the white space before it
    text: str


def respelt(tree: Node, spelling: str, row: int, column: int, *, for_file: bool = False) -> str:
    """As `to_text`, but in this spelling if that reads as the same tree."""
    plain = to_text(tree, row, column, for_file=for_file)
    spelling = spelling.removeprefix("=")
    if not spelling or spelling == plain:
        return plain
    with suppress(FormulaSyntaxError, IndexError):
        words = [piece for piece in reversed(_pieces(plain)) if piece.kind in _WORDS]
        pieces = [_reworded(piece, words.pop()) if piece.kind in _WORDS else piece for piece in _pieces(spelling)]
        text = _joined(_with_operator_functions(pieces) if for_file else pieces)
        if text == plain or parse(text, row, column) == parse(plain, row, column):
            return text
    return plain


def _reworded(piece: _Piece, word: _Piece) -> _Piece:
    """A table reference has spaces of its own."""
    if piece.kind == word.kind == "table" and piece.text.replace("], [", "],[") == word.text:
        return piece
    return word._replace(gap=piece.gap)


def as_in_formula_bar(text: str, own_table: str) -> str:
    """`own_table` names the table that the formula stands in."""

    def shown(piece: _Piece) -> _Piece:
        if piece.kind == "table" and piece.text[0] != "[":
            text = shown_structured(parse_structured(piece.text, None), own_table)
            return piece._replace(text=text.replace("],[", "], [") if "], [" in piece.text else text)
        return piece._replace(text=piece.text.removeprefix(FUNCTION_AS_VALUE))

    if "[" in text or FUNCTION_AS_VALUE in text:
        with suppress(FormulaSyntaxError, IndexError):
            return _joined(list(map(shown, _pieces(text))))
    return text


def _joined(pieces: list[_Piece]) -> str:
    return "".join(piece.gap + piece.text for piece in pieces)


def _pieces(text: str) -> list[_Piece]:
    """The tokens, with `@` and `#` for the functions that stand for them in a file."""
    pieces, closings = [], []
    for token in tokenize(text):
        kind, gap, word = token.kind, token.gap, token.text
        if operator := _OPERATOR.get(word):
            kind = word = "@" if operator == "@" else ""
            closings.append("#" if operator == "#" else "")
        elif kind in ("function", "("):
            closings.append(")")
        elif kind == ")":
            kind = word = closings.pop()
        if word or gap or kind == "end":
            pieces.append(_Piece(kind, gap, word))
    return pieces


def _with_operator_functions(pieces: list[_Piece]) -> list[_Piece]:
    result: list[_Piece] = []
    depth, previous, open_at = 0, "", list[int]()
    for piece in pieces:
        continues = piece.kind in (":", "#") or previous in ("@", ":", "sheet")
        while open_at and open_at[-1] == depth and not continues:
            result.append(_Piece(")", "", ")"))
            open_at.pop()
        depth += (piece.kind in ("function", "(", "{")) - (piece.kind in (")", "}"))
        previous = piece.kind
        if piece.kind == "@":
            open_at.append(depth)
            piece = piece._replace(text=_OPENING["@"])
        elif piece.kind == "#":
            start = -2 if len(result) > 1 and result[-2].kind == "sheet" else -1
            result[start] = _Piece("area", "", _OPENING["#"] + _joined([result[start]]))
            piece = piece._replace(text=")")
        result.append(piece)
    return result
