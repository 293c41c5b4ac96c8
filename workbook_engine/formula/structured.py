"""The text of structured references: `Sales[[#This Row],[Net]]`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from .lazy_regex import lazy_regex
from .lexer import FormulaSyntaxError
from .tree import TableReference

_PARTS = {part.lower(): part for part in ("#All", "#Headers", "#Data", "#Totals", "#This Row")}
_TOGETHER = {"#Headers", "#Data"}, {"#Data", "#Totals"}
_NAME = r"(?:[^\[\]']|'[\[\]'#@])++"
# Beside other items, a column may go without brackets of its own if it has no comma or colon.
_COLUMN = rf"\s*+(\[{_NAME}\]|(?:[^\[\]',:]|'[\[\]'#@])++)\s*"
_ITEM = lazy_regex(rf"{_COLUMN}(?::{_COLUMN})?(?:,(?!\Z)|\Z)")
_ALONE = lazy_regex(_NAME)


def parse_structured(text: str, book: str | None) -> TableReference:
    table, _, inner = text[:-1].partition("[")
    parts, columns = ["#This Row"] if inner.startswith("@") else [], list[str]()
    for item in _items(inner.removeprefix("@"), text):
        if len(item) == 1 and item[0].strip().lower() in _PARTS:
            parts.append(_PARTS[item[0].strip().lower()])
        elif columns or any(name.startswith("#") for name in item):
            raise _unreadable(text)
        else:
            columns = [re.sub(r"'(.)", r"\1", name) for name in item]
    if len(parts) > 2 or (len(parts) == 2 and set(parts) not in _TOGETHER):
        raise _unreadable(text)
    first, last = [*columns, None, None][:2]
    return TableReference(table or None, tuple(parts), first, last, book)


def _items(inner: str, text: str) -> Iterator[list[str]]:
    """What stands between the commas: one name, or the two ends of a range. Every character must belong to one."""
    if _ALONE.fullmatch(inner):
        yield [inner]
        return
    position = 0
    while position < len(inner):
        if (match := _ITEM.match(inner, position)) is None:
            raise _unreadable(text)
        yield [name[1:-1] if name[0] == "[" else name.rstrip() for name in match.groups() if name]
        position = match.end()


def _unreadable(text: str) -> FormulaSyntaxError:
    return FormulaSyntaxError(f"cannot tell which part of a table {text} means")


def structured_text(reference: TableReference) -> str:
    names = [name for name in (reference.first_column, reference.last_column) if name is not None]
    columns = ["[" + re.sub(r"([\[\]#']|^@)", r"'\1", name) + "]" for name in names]
    items = [f"[{part}]" for part in reference.parts] + ([":".join(columns)] if columns else [])
    alone = len(reference.parts) + len(columns) == 1 and all(name and name == name.strip() for name in names)
    return (reference.table or "") + (items[0] if alone else f"[{','.join(items)}]")


def shown_structured(reference: TableReference, own_table: str) -> str:
    """As the formula bar has it: `@` for this row, and no name for the table that the formula stands in."""
    partial = reference.parts or reference.first_column
    if partial and (reference.table or "").lower() == own_table.lower():
        reference = replace(reference, table=None)
    if reference.parts != ("#This Row",):
        return structured_text(reference)
    columns = structured_text(replace(reference, table=None))[len("[[#This Row],") : -1]
    return f"{reference.table or ''}[@{columns[1:-1] if columns[1:-1].replace('_', 'a').isalnum() else columns}]"
