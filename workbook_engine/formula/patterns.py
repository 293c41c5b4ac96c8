"""A formula's text as a pattern and the addresses that fill it, so that `A1+B1` and `$C7+D9` are parsed once."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache

from .address import MAX_COLUMN, MAX_ROW, column_letters, column_number
from .lexer import FormulaSyntaxError
from .parser import MAX_LENGTH, parse, parse_or_unreadable
from .tree import Binary, Call, Coordinate, Invoke, Node, Reference, Unary

# Text with an address or something quoted in every second place. Each address is one of the three stand-ins.
Parts = list[str]
# Two for each address: a cell's row and column, or the ends of whole rows or columns. Each is a distance from the
# formula's cell or, with `_FIXED` added, a position.
Codes = list[int]

_CELL, _COLUMNS, _ROWS = "$A$1", "$A:$A", "$1:$1"
_FIXED = 4 * MAX_ROW
_TOKEN = re.compile(
    r"""("[^"]*+"|'[^']*+'|\[[^\]]*+\]|(?<![\w.$\\])"""
    r"(?:\$?[A-Za-z]{1,3}+(?:\$?[0-9]{1,7}+|:\$?[A-Za-z]{1,3}+)|\$?[0-9]{1,7}+:\$?[0-9]{1,7}+)(?![\w.(\[!?\\]))"
)


def split(text: str, row: int, column: int) -> tuple[Parts, Codes]:
    parts = _TOKEN.split(text) if len(text) <= MAX_LENGTH else [text]
    codes: Codes = []
    for index in range(1, len(parts), 2):
        token = parts[index]
        letters = token.rstrip("0123456789")
        if letters != token and (start := _cell_start(letters)):
            number = int(token[len(letters) :])
            if 0 < number <= MAX_ROW:
                fixed_row, across, fixed_column = start
                codes += number + _FIXED if fixed_row else number - row, across if fixed_column else across - column
                parts[index] = _CELL
        elif ":" in token and token[0] not in "\"'[":
            are_rows, ends = letters != token, token.split(":")
            numbers = [(int if are_rows else column_number)(end.lstrip("$")) for end in ends]
            if min(numbers) > 0 and max(numbers) <= (MAX_ROW if are_rows else MAX_COLUMN):
                origin = row if are_rows else column
                codes += [n + _FIXED if end[0] == "$" else n - origin for n, end in zip(numbers, ends, strict=True)]
                parts[index] = _ROWS if are_rows else _COLUMNS
    return parts, codes


@lru_cache(maxsize=4096)
def _cell_start(letters: str) -> tuple[bool, int, bool] | None:
    """For what stands before a row number: whether the row is fixed, the column's code from 0, and whether that is."""
    if ":" in letters or (number := column_number(letters.strip("$"))) > MAX_COLUMN:
        return None
    return letters[-1] == "$", number + _FIXED * (letters[0] == "$"), letters[0] == "$"


@lru_cache(maxsize=4096)
def _coordinate(code: int) -> Coordinate:
    return Coordinate(code - _FIXED, True) if code > _FIXED else Coordinate(code, False)


class Patterns:
    """The patterns that have been parsed."""

    def __init__(self) -> None:
        self._trees: dict[str, Node | None] = {}
        self.texts: list[str] = []  # all that was parsed, in which to look for a function's name

    def tree(self, pattern: str, codes: Codes) -> Node | None:
        """None if it cannot be read, or if the parser finds other addresses in it than `split` did."""
        if pattern not in self._trees:
            self.texts.append(pattern)
            try:
                self._trees[pattern] = parse(pattern)
            except FormulaSyntaxError:
                self._trees[pattern] = None
        tree, rest = self._trees[pattern], map(_coordinate, codes)
        try:
            tree = tree and _filled(tree, rest.__next__)
        except StopIteration:
            return None
        return None if next(rest, None) else tree

    def tree_of_text(self, text: str, row: int, column: int) -> Node:
        """For a formula that has no pattern."""
        self.texts.append(text)
        return parse_or_unreadable(text, row, column)


def _filled(node: Node, take: Callable[[], Coordinate]) -> Node:
    """With its stand-ins replaced, from left to right."""
    if type(node) is Reference:
        first, second = take(), take()
        if node.single:
            return Reference((first, first), (second, second), True, node.sheet, node.last_sheet, node.book)
        if node.rows and node.columns:
            return Reference((first, take()), (second, take()), False, node.sheet, node.last_sheet, node.book)
        span = first, second
        return Reference(node.rows and span, node.columns and span, False, node.sheet, node.last_sheet, node.book)
    if type(node) is Binary:
        if type(node.left) is not Binary:
            return Binary(node.operator, _filled(node.left, take), _filled(node.right, take))
        start, links = node.chain()
        result = _filled(start, take)
        for link in links:
            result = Binary(link.operator, result, _filled(link.right, take))
        return result
    if type(node) is Call:
        return Call(node.name, tuple([_filled(argument, take) for argument in node.arguments]), node.written)
    if type(node) is Unary:
        return Unary(node.operator, _filled(node.operand, take))
    if type(node) is Invoke:
        return Invoke(_filled(node.callee, take), tuple([_filled(argument, take) for argument in node.arguments]))
    return node


def moving(parts: Parts, codes: Codes, origin: int, down: bool) -> tuple[list[str], list[tuple[str, int]]]:
    """How a formula reads all down the column `origin`, or all along that row.

    Join the pieces with the cell's own row or column, then replace each mark by the one at that distance.
    """
    marks: dict[int, str] = {}
    texts, take = parts.copy(), iter(codes).__next__

    def moved(code: int) -> str:
        if code > _FIXED:
            return f"${code - _FIXED}" if down else "$" + column_letters(code - _FIXED)
        return marks.setdefault(code, f"\0{code}\1") if code else "\0\1"

    def kept(code: int) -> str:
        if down:
            return "$" + column_letters(code - _FIXED) if code > _FIXED else column_letters(code + origin)
        return f"${code - _FIXED}" if code > _FIXED else str(code + origin)

    row, column = (moved, kept) if down else (kept, moved)
    for index in range(1, len(parts), 2):
        if (part := parts[index]) == _CELL:
            digits = row(take())
            texts[index] = column(take()) + digits
        elif part == _ROWS:
            texts[index] = f"{row(take())}:{row(take())}"
        elif part == _COLUMNS:
            texts[index] = f"{column(take())}:{column(take())}"
    return "".join(texts).split("\0\1"), [(mark, code) for code, mark in marks.items()] if marks else []
