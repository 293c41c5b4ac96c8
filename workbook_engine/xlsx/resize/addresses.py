"""A formula's text cut at its addresses, so that those can change while its spelling stays."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from ...formula import MAX_COLUMN, MAX_ROW, Area, parse
from ...formula.address import column_letters, column_number
from ...formula.lexer import tokenize
from ...formula.tree import Reference

_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")


class Corner(NamedTuple):
    row: int  # 0 in whole columns
    column: int  # 0 in whole rows
    fixed_row: bool
    fixed_column: bool

    def copied(self, down: int, across: int) -> Corner:
        row, column, fixed_row, fixed_column = self
        return Corner(
            row if fixed_row or not row else (row + down - 1) % MAX_ROW + 1,
            column if fixed_column or not column else (column + across - 1) % MAX_COLUMN + 1,
            fixed_row,
            fixed_column,
        )

    def __str__(self) -> str:
        return f"{'$' * self.fixed_column}{column_letters(self.column)}{'$' * self.fixed_row}{self.row or ''}"


class Address(NamedTuple):
    sheets: tuple[str, ...] | None  # in lower case: none, one, or the ends of a 3-D reference; None in another workbook
    corners: tuple[Corner, ...]  # one or two; none if its cells were deleted
    joint: str = ":"  # with the sheet, where that stands before both corners

    @property
    def area(self) -> Area:
        first, last = self.corners[0], self.corners[-1]
        top, bottom = (first.row, last.row) if first.row <= last.row else (last.row, first.row)
        left, right = (first.column, last.column) if first.column <= last.column else (last.column, first.column)
        return Area(top or 1, left or 1, bottom or MAX_ROW, right or MAX_COLUMN)

    @property
    def ends(self) -> tuple[Corner, Corner]:
        """The upper corner and the lower one."""
        first, last = self.corners[0], self.corners[-1]
        return (first, last) if first.row <= last.row else (last, first)

    def over(self, area: Area | None) -> Address:
        """The same columns in the rows of this area."""
        if area is None:
            return self._replace(corners=())
        upper, lower = self.ends
        corners = upper._replace(row=area.top), lower._replace(row=area.bottom)
        return self._replace(corners=corners[: max(len(self.corners), min(area.height, 2))])

    def __str__(self) -> str:
        return self.joint.join(map(str, self.corners)) or "#REF!"


class FormulaText(NamedTuple):
    between: tuple[str, ...]  # one more than there are addresses
    addresses: tuple[Address, ...]

    def copied(self, down: int, across: int) -> FormulaText:
        """As it reads in another cell."""
        addresses = [
            Address(sheets, tuple([corner.copied(down, across) for corner in corners]), joint)
            for sheets, corners, joint in self.addresses
        ]
        return FormulaText(self.between, tuple(addresses))

    def __str__(self) -> str:
        pairs = zip(self.addresses, self.between[1:], strict=True)
        return self.between[0] + "".join(f"{address}{text}" for address, text in pairs)


def cut(text: str) -> FormulaText:
    """Raises FormulaSyntaxError."""
    between: list[str] = []
    addresses: list[Address] = []
    before = qualifier = ""
    for token in tokenize(text):
        before += token.gap
        if token.kind == "area":
            sheets = _sheets(qualifier)
            corners, last = tuple(map(_corner, token.text.split(":"))), addresses[-1] if addresses else None
            if last and before == f":{qualifier}" and last.sheets == sheets and len(last.corners + corners) == 2:
                addresses[-1] = Address(sheets, last.corners + corners, before)
            else:
                between.append(before)
                addresses.append(Address(sheets, corners))
            before = ""
        else:
            before += token.text
        qualifier = token.text if token.kind == "sheet" or token.text.upper() == "#REF!" else ""
    return FormulaText((*between, before), tuple(addresses))


def _corner(text: str) -> Corner:
    parts = _CORNER.fullmatch(text)
    assert parts is not None  # the lexer matched it
    return Corner(int(parts[4] or 0), column_number(parts[2] or ""), bool(parts[3]), bool(parts[1]))


@lru_cache(maxsize=1024)
def _sheets(qualifier: str) -> tuple[str, ...] | None:
    node = parse(f"{qualifier}A1")
    if not isinstance(node, Reference) or node.book not in (None, "0"):
        return None
    return tuple(name.lower() for name in (node.sheet, node.last_sheet) if name)
