"""A1 addresses and rectangles of cells. Rows and columns count from 1."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from .lazy_regex import lazy_regex

MAX_ROW = 1_048_576
MAX_COLUMN = 16_384

Cell = tuple[int, int]

_CELL = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")
_CELLS = re.compile(r"([A-Z]{1,2})([1-9][0-9]{0,5})(?::([A-Z]{1,2})([1-9][0-9]{0,5}))?")  # none lies off the sheet
_COLUMNS = lazy_regex(r"\$?([A-Za-z]{1,3}):\$?([A-Za-z]{1,3})")
_ROWS = lazy_regex(r"\$?([0-9]{1,7}):\$?([0-9]{1,7})")
_PLAIN_SHEET_NAME = lazy_regex(r"[^\W\d][\w.]*")
_R1C1 = lazy_regex(r"(?i)r[0-9]*(c[0-9]*)?|c[0-9]*")
_R1C1_START = lazy_regex(r"(?i)r0*([0-9]{1,8})|r?c0*([0-9]{1,8})")


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - 64
    return number


@cache
def column_letters(number: int) -> str:
    return column_letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number > 0 else ""


def cell_address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def parse_cell(text: str) -> Cell:
    """Read `B4` or `$B$4` as (row, column)."""
    if match := _CELL.fullmatch(text):
        row, column = int(match[2]), column_number(match[1])
        if 1 <= row <= MAX_ROW and column <= MAX_COLUMN:
            return row, column
    raise ValueError(f"{text!r} is not a cell address")


def looks_like_address(text: str) -> bool:
    """Whether Excel would read this word as a cell, in A1 or R1C1 style, or as a logical value."""
    match = _CELL.fullmatch(text)
    if match and 1 <= int(match[2]) <= MAX_ROW and column_number(match[1]) <= MAX_COLUMN:
        return True
    return bool(_R1C1.fullmatch(text)) or text.upper() in ("TRUE", "FALSE")


def starts_like_r1c1(text: str) -> bool:
    """Excel stops reading `C1_Costs` after `C1`, which is column 1. `B1_Costs` and `C_1` are words."""
    match = _R1C1_START.match(text)
    return match is not None and 1 <= int(match[1] or match[2]) <= (MAX_ROW if match[1] else MAX_COLUMN)


def sheet_needs_quotes(name: str) -> bool:
    return not _PLAIN_SHEET_NAME.fullmatch(name) or looks_like_address(name) or starts_like_r1c1(name)


def quote_sheet(name: str) -> str:
    return "'" + name.replace("'", "''") + "'" if sheet_needs_quotes(name) else name


def cell_label(sheet: str, row: int, column: int) -> str:
    return f"{quote_sheet(sheet)}!{cell_address(row, column)}"


class Area(NamedTuple):
    """A rectangle of cells; both ends are included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of_cell(cls, row: int, column: int) -> Area:
        return new_area((row, column, row, column))

    @classmethod
    def parse(cls, text: str) -> Area:
        """Read `B4`, `B4:C9`, `B:C` or `4:9`."""
        if match := _CELLS.fullmatch(text):
            top, left = int(match[2]), column_number(match[1])
            bottom, right = (int(match[4]), column_number(match[3])) if match[3] else (top, left)
            if top <= bottom and left <= right:
                return new_area((top, left, bottom, right))
        if match := _COLUMNS.fullmatch(text):
            corners = (1, column_number(match[1])), (MAX_ROW, column_number(match[2]))
        elif match := _ROWS.fullmatch(text):
            corners = (int(match[1]), 1), (int(match[2]), MAX_COLUMN)
        else:
            first, colon, last = text.partition(":")
            corners = parse_cell(first), parse_cell(last if colon else first)
        area = cls.of_cell(*corners[0]).hull(cls.of_cell(*corners[1]))
        if not area.on_sheet:
            raise ValueError(f"{text!r} lies outside the sheet")
        return area

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    @property
    def corner(self) -> Cell:
        return self.top, self.left

    @property
    def on_sheet(self) -> bool:
        return self.top >= 1 and self.left >= 1 and self.bottom <= MAX_ROW and self.right <= MAX_COLUMN

    def cells(self) -> Iterator[Cell]:
        """Every cell, row by row."""
        return product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def covers(self, other: Area) -> bool:
        return self[0] <= other[0] and self[1] <= other[1] and self[2] >= other[2] and self[3] >= other[3]

    def overlap(self, other: Area) -> Area | None:
        (top, left, bottom, right), (a, b, c, d) = self, other
        if top > c or a > bottom or left > d or b > right:
            return None
        top, left = top if top > a else a, left if left > b else b
        bottom, right = bottom if bottom < c else c, right if right < d else d
        return new_area((top, left, bottom, right)) if top <= bottom and left <= right else None

    def hull(self, other: Area) -> Area:
        """The smallest area that covers both."""
        (top, left, bottom, right), (a, b, c, d) = self, other
        top, left = top if top < a else a, left if left < b else b
        return new_area((top, left, bottom if bottom > c else c, right if right > d else d))

    def shifted(self, rows: int, columns: int) -> Area:
        return Area(self.top + rows, self.left + columns, self.bottom + rows, self.right + columns)

    def without(self, hole: Area) -> list[Area]:
        """What is left when `hole` is cut out, as up to four areas."""
        cut = self.overlap(hole)
        if cut is None:
            return [self]
        pieces = (
            Area(self.top, self.left, cut.top - 1, self.right),
            Area(cut.top, self.left, cut.bottom, cut.left - 1),
            Area(cut.top, cut.right + 1, cut.bottom, self.right),
            Area(cut.bottom + 1, self.left, self.bottom, self.right),
        )
        return [piece for piece in pieces if piece.height > 0 and piece.width > 0]

    def without_all(self, holes: Iterable[Area]) -> list[Area]:
        rest = [self]
        for hole in holes:
            rest = [piece for area in rest for piece in area.without(hole)]
        return rest

    def __str__(self) -> str:
        first = cell_address(self.top, self.left)
        return first if self.size == 1 else f"{first}:{cell_address(self.bottom, self.right)}"


# As `Area(*corners)`, in a third of the time.
new_area: Callable[[Iterable[int]], Area] = partial(tuple.__new__, Area)

WHOLE_SHEET = Area(1, 1, MAX_ROW, MAX_COLUMN)
