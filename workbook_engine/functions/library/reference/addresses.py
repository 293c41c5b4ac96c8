"""References as text: ADDRESS writes them and INDIRECT reads them."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache

from ....formula import MAX_COLUMN, MAX_ROW, parse_or_unreadable, quote_sheet
from ....formula.address import column_letters
from ....formula.lazy_regex import lazy_regex
from ....formula.tree import Binary, Coordinate, Name, Node, Reference, TableReference, Unary, transform, walk
from ...caller import Caller
from ...locales import current_locale
from ...matrix import Range
from ...parameters import Integer, Logical, Text
from ...registry import function
from ...values import REF, VALUE, Failure, require

# Text is not translated when a workbook is saved, so R1C1 addresses are in the language of its author.
_ENGLISH_R1C1 = "RC[]"
_STEP = r"(\[[+-]?[0-9]{1,7}\]|[0-9]{0,7})"
_R1C1_CORNER = lazy_regex(rf"(?:R{_STEP})?(?:C{_STEP})?")


@function("ADDRESS", empty_is_default=True)
def address(
    row: Integer, column: Integer, anchoring: Integer = 1, a1: Logical = True, sheet: Text | None = None
) -> str:
    """`anchoring` is 1 for $A$1, 2 for A$1, 3 for $A1 and 4 for A1."""
    require(1 <= anchoring <= 4, VALUE)
    fixed_row, fixed_column = anchoring in (1, 2), anchoring in (1, 3)
    for number, fixed, limit in ((row, fixed_row, MAX_ROW), (column, fixed_column, MAX_COLUMN)):
        require(1 <= number <= limit if fixed or a1 else abs(number) < limit, VALUE)
    if a1:
        text = f"{'$' * fixed_column}{column_letters(column)}{'$' * fixed_row}{row}"
    else:
        text = f"R{_step_text(row, fixed_row)}C{_step_text(column, fixed_column)}"
        text = text.translate(str.maketrans(_ENGLISH_R1C1, current_locale().language.r1c1))
    return text if sheet is None else f"{qualifier(sheet)}{text}"


def qualifier(place: str) -> str:
    """`[Book]Sheet!` is quoted as a whole if either name needs it."""
    book, sheet = found.groups() if (found := re.fullmatch(r"\[([^\[\]]+)\](.*)", place, re.S)) else ("", place)
    plain = re.fullmatch(r"[\w.]*", book) and (not sheet or quote_sheet(sheet) == sheet)
    return f"{place if plain else quote_sheet(place)}!"


def _step_text(number: int, fixed: bool) -> str:
    return str(number) if fixed else f"[{number}]" if number else ""


@function("INDIRECT")
def indirect(caller: Caller, text: Text, a1: Logical = True) -> Range:
    tree = _read(text, None if a1 else current_locale().language.r1c1, caller.file_name)
    # A name is followed to its cells, but one that OFFSET or INDEX defines is not calculated.
    if tree is None or (not isinstance(tree, Reference) and caller.calls_function(tree)):
        raise Failure(REF)
    found = caller.resolve(tree)
    if not isinstance(found, Range):
        raise Failure(REF)
    return found


@lru_cache(maxsize=50_000)
def _read(text: str, r1c1_symbols: str | None, own_file: str) -> Node | None:
    """The tree of a text that spells one range. It means the same as the text from whichever cell."""
    if r1c1_symbols and (reference := _read_r1c1(text, r1c1_symbols)):
        tree: Node | None = reference
    else:
        tree = _read_a1(text)
        if tree is not None and r1c1_symbols and any(isinstance(node, Reference) for node in walk(tree)):
            return None
    if tree is None:
        return None
    # Excel finds another workbook only while that is open, and never through a link's stored values.
    books = {getattr(node, "book", None) or own_file for node in walk(tree)}
    if {book.lower() for book in books} != {own_file.lower()}:
        return None
    return transform(tree, _without_book)


def _without_book(node: Node) -> Node:
    return replace(node, book=None) if isinstance(node, Reference | Name | TableReference) else node


def _read_a1(text: str) -> Node | None:
    if text.startswith(("=", "(")):
        return None
    tree = parse_or_unreadable(text)
    return transform(tree, _anchored) if all(map(_is_part_of_range, walk(tree))) else None


def _is_part_of_range(node: Node) -> bool:
    if isinstance(node, Binary | Unary):
        return node.operator in (":", "#")
    if isinstance(node, Reference):
        return node.last_sheet is None
    return isinstance(node, Name | TableReference)


def _anchored(node: Node) -> Node:
    return (
        replace(Reference.to(node.area_at(1, 1), node.sheet), book=node.book) if isinstance(node, Reference) else node
    )


def _read_r1c1(text: str, symbols: str) -> Reference | None:
    qualifier, mark, cells = text.rpartition("!")
    place = _read_a1(f"{qualifier}{mark}A1")
    ends = cells.strip().upper().translate(str.maketrans(symbols, _ENGLISH_R1C1)).split(":")
    corners = [corner for end in ends if end and (corner := _R1C1_CORNER.fullmatch(end))]
    if not isinstance(place, Reference) or not len(corners) == len(ends) <= 2:
        return None
    spans = []
    for group, limit in ((1, MAX_ROW), (2, MAX_COLUMN)):
        steps = [_coordinate(corner[group]) for corner in corners if corner[group] is not None]
        on_sheet = all(1 <= step.number <= limit if step.absolute else abs(step.number) < limit for step in steps)
        if not on_sheet or len(steps) not in (0, len(corners)):
            return None
        spans.append((steps[0], steps[-1]) if steps else None)
    return replace(place, rows=spans[0], columns=spans[1], single=len(corners) == 1 and all(spans))


def _coordinate(step: str) -> Coordinate:
    return Coordinate(int(step.strip("[]") or 0), absolute=step.isdigit())
