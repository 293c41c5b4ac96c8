"""Append rows to a list, or replace all of its rows.

The workbook is first saved in memory. The list gets its new length there, and the result is read again, so the model
and the file cannot disagree on what moved. The new cells are then ordinary edits.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, repeat
from typing import Any

from ..calc.state.frozen import frozen_reason
from ..formula import Area, cell_label, parse, quote_sheet, to_text
from ..formula.tree import Reference, TableReference, walk
from ..functions.values import Value
from ..model import Block, Model, SheetModel, WorkbookError
from ..model.wording import abridged, brief
from ..storage.open_model import OpenModel
from ..system.collector import collector_paused
from ..xlsx.draft import Draft
from ..xlsx.package import Package
from ..xlsx.patch.workbook import damage_reported, mark_as_calculated_here, patched
from ..xlsx.read.workbook import read_workbook
from ..xlsx.resize.addresses import cut
from ..xlsx.resize.following import Follower, Place
from ..xlsx.resize.geometry import BlockedError
from ..xlsx.resize.workbook import show_list
from .calculated import calculated_columns, table_part
from .given_rows import GivenRows, cell_values, date_formats, given_rows, placed
from .lists import RowList, find_list
from .room import resized
from .writing import clear_formulas, text_doubts

_MOST_PIECES = 20
_DOUBTS = {
    "left out": "{list} has grown, but these stop short of its new last row: {places}.",
    "emptied": "these read rows of {list} that are now empty: {places}.",
    "uneven": "these read both {list} and a range that had its length and has not followed it: {places}.",
}


def change_rows(opened: OpenModel, reference: str, rows: Any, *, replacing: bool) -> None:
    package = opened.source.package
    if package is None or opened.source.inputs:
        raise WorkbookError(
            f"{opened.name}: its formulas do not come from the workbook that would get the rows. Add them to the "
            "workbook itself and save it; then give that as load(..., inputs=...) or --inputs-from."
        )
    where = reference
    try:
        given = given_rows(rows)
        found = find_list(opened, reference, given.names or ())
        where = str(found)
        with collector_paused():
            change = _RowChange(opened, found, _saved(opened, package), replacing)
            change.take(given)
            change.make()
    except BlockedError as error:
        raise WorkbookError(f"{opened.name}: {where} cannot change its length: {error}.") from None
    except ValueError as error:
        raise WorkbookError(f"{opened.name}: {where}: {error}") from None


def _saved(opened: OpenModel, package: Package) -> Package:
    results = opened.calculator.results()
    with damage_reported(package):
        return patched(package, opened.source.model, opened.model, results)[0].packed()


class _RowChange:
    def __init__(self, opened: OpenModel, found: RowList, package: Package, replacing: bool) -> None:
        self._opened, self._found, self._package, self._replacing = opened, found, package, replacing
        self._sheet = _sheet_of(opened.model, found)
        self._blocks = [block for block in self._sheet.blocks if block.filled.overlap(found.data)]
        self._values: dict[int, list[Value]] = {}
        self._dates: dict[int, dict[int, str]] = {}
        self._formulas: dict[int, Block] = {}
        self._told = [f"{found}: {found.doubt}."] * bool(found.doubt and replacing)

    def take(self, given: GivenRows) -> None:
        found, date1904 = self._found, self._opened.model.options.date1904
        if tall := next((b for b in self._blocks if b.origins.size < b.filled.size), None):
            raise BlockedError(f"the formula in {Area.of_cell(*tall.area.corner)} fills {tall.filled}")
        if pivot := next((p for p in self._sheet.pivots if p.area.overlap(found.data)), None):
            raise BlockedError(f"{pivot.area} is a pivot table")
        tables = self._opened.model.tables_on(found.sheet)
        if table := next((t for t in tables if t is not found.table and t.area.overlap(found.data)), None):
            raise BlockedError(f"table {table.name} stands where its rows would")
        columns = [[item for [item] in given.columns]] if given.is_flat and found.data.width == 1 else given.columns
        places = placed(given.names, len(columns), found, calculated_columns(self._package, self._sheet, found, ()))
        self._formulas = calculated_columns(self._package, self._sheet, found, places)
        for column, items in zip(places, columns, strict=True):
            try:
                self._values[column] = cell_values(items, date1904)
            except ValueError as error:
                raise ValueError(f"column {self._heading(column)}, {error}") from None
            self._dates[column] = date_formats(items, self._values[column])

    def make(self) -> None:
        opened, found, old = self._opened, self._found, self._found.data
        count = max(map(len, self._values.values()), default=0)
        if not count and not self._replacing:
            return
        top = old.top if self._replacing else self._last_used() + 1
        new = old._replace(top=top, bottom=top + max(count, 1) - 1)
        by = new.bottom - old.bottom if self._replacing else max(new.bottom - old.bottom, 0)
        self._told += [
            *self._doubts_of_values(new),
            *self._frozen_columns(new),
            *self._left_beside(by),
            *self._typed_over(new),
        ]
        with damage_reported(self._package):
            package, follower = self._reshaped(by)
        before = read_workbook(package)
        model = replace(before.editable_copy(), iterate=opened.model.iterate)
        self._fill(_sheet_of(model, found), new, follower)
        changed = [
            (sheet, moved)
            for sheet, area in opened.calculator.changed()
            for _, moved in (follower.resize.pieces(area) if follower and sheet == found.sheet else [(area, area)])
        ]
        opened.change(model, [*changed, (found.sheet, new)], replace(opened.source, model=before, package=package))
        for message in (*self._told, *self._overruled(new)):
            opened.tell(message, stacklevel=6)

    def _reshaped(self, by: int) -> tuple[Package, Follower | None]:
        found, package, model = self._found, self._package, self._opened.model
        hidden = self._sheet.hidden_rows.intersection(range(found.data.top, found.data.bottom + 1))
        if self._replacing and hidden:
            show_list(draft := Draft(package), found.sheet, found.data, hidden)
            sheets = [replace(s, hidden_rows=s.hidden_rows - hidden) if s is self._sheet else s for s in model.sheets]
            package, model = draft.packed(), replace(model, sheets=sheets)
            self._told.append(f"{found} had hidden or filtered rows. All of its new rows show.")
        if (part := table_part(package, found)) and package.related(part, "queryTable"):
            self._told.append(f"{found} is filled by a query, which replaces these rows when Excel refreshes it.")
        if not by:
            return package, None
        draft, follower = resized(package, model, found.sheet, found.data, by)
        mark_as_calculated_here(draft, model)
        for doubt, places in follower.doubts.items():
            self._told.append(_DOUBTS[doubt].format(list=found, places=", ".join(abridged(list(places), 5))))
        return draft.packed(), follower

    def _last_used(self) -> int:
        """Rows at the end that hold nothing but the formulas of calculated columns are filled first."""
        data, constants = self._found.data, self._sheet.constants
        columns = range(data.left, data.right + 1)
        typed = [data._replace(left=column, right=column) for column in columns if column not in self._formulas]
        own = (part.bottom for block in self._blocks for line in typed if (part := block.area.overlap(line)))
        last = max(own, default=data.top - 1) if typed else data.bottom
        return next((r for r in range(data.bottom, last, -1) if any((r, c) in constants for c in columns)), last)

    def _fill(self, sheet: SheetModel, new: Area, follower: Follower | None) -> None:
        for column in range(new.left, new.right + 1):
            line, formula = new._replace(left=column, right=column), self._formulas.get(column)
            if formula and (start := self._start(formula)) > line.top:
                opening = zip(line._replace(bottom=start - 1).cells(), self._values.get(column, ()), strict=False)
                sheet.constants.update((c, value) for c, value in opening if value is not None and c in sheet.constants)
                line = line._replace(top=start)
                if line.height <= 0 and self._replacing and not self._found.table:
                    lost = f"{self._heading(column)} of {self._found} loses the formula that starts in row {start}"
                    self._told.append(f"{lost}. Later rows need theirs from set_formula.")
            if line.height > 0 and formula:
                self._put_formula(sheet, line, self._followed(formula, follower))
            elif line.height > 0:
                self._put(sheet, line)

    def _start(self, formula: Block) -> int:
        """Rows in which a running balance or a yearly change would read above the list keep their own content."""
        top, (row, column) = self._found.data.top, formula.area.corner
        own = [n for n in walk(formula.tree) if isinstance(n, Reference) and n.sheet in (None, self._found.sheet)]
        back = [-end.number for node in own for end in node.rows or () if not end.absolute]
        reads_itself = any(node.area_at(top, column).holds(top, column) for node in own)
        return min(row, top + max([int(reads_itself), *back]))

    def _put(self, sheet: SheetModel, line: Area) -> None:
        column, values = line.left, self._values.get(line.left, [])[: line.height]
        self._clear(sheet, line)
        cells = zip(zip(range(line.top, line.bottom + 1), repeat(column)), values, strict=False)
        sheet.constants.update((cell, value) for cell, value in cells if value is not None)
        number_format, last = self._opened.calculator.book.number_format, self._found.data.bottom
        dates = ((line.top + at, code) for at, code in self._dates.get(column, {}).items() if at < line.height)
        # New rows look like the last one.
        is_plain = bool(self._dates.get(column)) and (
            (last, column) in self._sheet.date_formats or number_format(sheet.name, last, column) == "General"
        )
        sheet.date_formats.update(((row, column), code) for row, code in dates if row <= last or is_plain)

    def _put_formula(self, sheet: SheetModel, line: Area, formula: Block) -> None:
        """Cells that have it already keep their text."""
        same = [block.area for block in sheet.blocks if block.area.overlap(line) and block.tree == formula.tree]
        for area in line.without_all(same) if len(same) < _MOST_PIECES else [line]:
            self._clear(sheet, area)
            sheet.blocks.append(replace(formula, area=area))

    def _clear(self, sheet: SheetModel, area: Area) -> None:
        if old := area.overlap(self._found.data):
            for cell in old.cells():
                sheet.constants.pop(cell, None)
            clear_formulas(sheet, old)

    def _followed(self, formula: Block, follower: Follower | None) -> Block:
        if follower is None:
            return formula
        cell = min(formula.area.top, follower.resize.bottom), formula.area.left
        place = Place("cell", self._found.sheet, cell, is_filled=True)
        return replace(formula, tree=parse(str(follower.formula(cut(to_text(formula.tree, *cell)), place)), *cell))

    def _doubts_of_values(self, new: Area) -> Iterator[str]:
        found, calculator = self._found, self._opened.calculator
        last = found.data.bottom if self._replacing else new.top - 1
        held = calculator.read(found.sheet, new._replace(top=last, bottom=last))[0] if last >= found.data.top else []
        missing = []
        for column, value in zip(range(new.left, new.right + 1), [*held, *[None] * new.width], strict=False):
            if column in self._values and column not in self._formulas:
                cells = zip(zip(range(new.top, new.bottom + 1), repeat(column)), self._values[column], strict=False)
                above = (self._sheet.constants.get((row, column)) for row in range(last, found.data.top - 1, -1))
                is_numeric = isinstance(next((v for v in chain([value], above) if v is not None), None), float)
                yield from text_doubts(self._opened, found.sheet, cells, (lambda _: True) if is_numeric else None)
            elif column not in self._formulas and value is not None and any(self._values.values()):
                missing.append(self._heading(column))
        if missing:
            yield f"the rows for {found} have no {', '.join(missing)}, so those cells are empty."

    def _frozen_columns(self, new: Area) -> Iterator[str]:
        opened, found = self._opened, self._found
        for column, formula in self._formulas.items() if new.bottom > found.data.bottom else ():
            if reason := frozen_reason(formula.tree, opened.model, found.sheet, opened.calculator.book.registered):
                problem = "has no results in new rows until Excel calculates it"
                yield f"{self._heading(column)} of {found} {problem}: {reason}."

    def _typed_over(self, new: Area) -> Iterator[str]:
        lines = [new._replace(left=c, right=c) for c in range(new.left, new.right + 1) if c not in self._formulas]
        if lost := sorted(part for block in self._blocks for line in lines if (part := block.area.overlap(line))):
            places = ", ".join(abridged(list(map(str, lost)), 5))
            yield f"the formulas in {places} of {self._found} are replaced, as their columns are not calculated ones."

    def _left_beside(self, by: int) -> Iterator[str]:
        """Formulas outside a table that read it row by row."""
        data, table = self._found.data, self._found.table
        for block in self._sheet.blocks if table and by > 0 else ():
            if block.area.bottom == data.bottom and not block.area.overlap(data):
                reads = (n.table for n in walk(block.tree) if isinstance(n, TableReference) and "#This Row" in n.parts)
                if any(self._opened.model.find_table(name or "") is table for name in reads):
                    yield _DOUBTS["left out"].format(
                        list=self._found, places=f"{quote_sheet(self._sheet.name)}!{block.area}"
                    )

    def _overruled(self, new: Area) -> Iterator[str]:
        """Values that were given for a calculated column, where its formula gives something else."""
        for column in sorted(self._values.keys() & self._formulas.keys()):
            line, given = new._replace(left=column, right=column), self._values[column]
            results = self._opened.calculator.read(self._found.sheet, line) if any(v is not None for v in given) else []
            pairs = enumerate(zip(given, results, strict=False), line.top)
            wrong = [(row, value, own) for row, (value, [own]) in pairs if value is not None and not _agree(value, own)]
            if wrong:
                (row, value, own), more = wrong[0], f", and {len(wrong) - 1:,} more differ" * (len(wrong) > 1)
                yield (
                    f"{self._heading(column)} is a calculated column of {self._found}, so it keeps its formula. "
                    f"{cell_label(self._found.sheet, row, column)} is {brief(own)}, not {brief(value)}{more}."
                )

    def _heading(self, column: int) -> str:
        return repr(self._found.headings[column - self._found.data.left])


def _sheet_of(model: Model, found: RowList) -> SheetModel:
    return next(sheet for sheet in model.sheets if sheet.name == found.sheet)


def _agree(given: Value, result: Value) -> bool:
    """An export may have rounded it to cents."""
    if isinstance(given, float) and isinstance(result, float):
        return math.isclose(given, result, rel_tol=1e-9) or (abs(result) >= 1 and round(result, 2) == given)
    return given == result
