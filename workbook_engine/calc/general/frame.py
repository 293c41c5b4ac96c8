"""One evaluation of a formula: where it stands, what LET and LAMBDA have bound, and what it may ask."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ...formula import Area
from ...formula.tree import Call, Node, walk
from ...functions.caller import Appearance
from ...functions.matrix import Operand, Range, SheetCells
from ...functions.values import VALUE, Value
from ...model import Entry
from ...model.pivots import pivot_at
from ..state.frozen import expanded
from ..state.grid import Grid
from ..state.site import Site

if TYPE_CHECKING:
    from ...functions.matching.pivot_layout import PivotLayout
    from .compiler import Compiler

_USUAL_WIDTH = 8.43


class Omitted:
    """What an optional parameter of LAMBDA is bound to when it gets no argument."""


class Frame:
    """Also the `Caller` that functions receive."""

    __slots__ = ("bindings", "column", "compiler", "depth", "draws", "repeatable", "row", "site")

    def __init__(self, compiler: Compiler, site: Site, row: int, column: int) -> None:
        self.compiler, self.site, self.row, self.column = compiler, site, row, column
        self.bindings: Mapping[str, Operand | Omitted] = {}
        self.depth = self.draws = 0
        self.repeatable = True  # until the clock, chance or the host is asked

    def intersect(self, source: Range) -> Value:
        """The cell of a range that lies in this row or column."""
        top, left, bottom, right = source.area
        row, column = top if top == bottom else self.row, left if left == right else self.column
        return source.sheet.value(row, column) if top <= row <= bottom and left <= column <= right else VALUE

    @property
    def cells(self) -> Range:
        site = self.site
        return Range(site.grid, site.area if site.entry is Entry.ARRAY else Area.of_cell(self.row, self.column))

    @property
    def sheet_names(self) -> list[str]:
        return [sheet.name for sheet in self.compiler.book.model.sheets]

    @property
    def file_name(self) -> str:
        return Path(self.compiler.book.model.source).name

    @property
    def calculates_manually(self) -> bool:
        return self.compiler.book.model.options.manual_calculation

    def reach(self, sheet: SheetCells, area: Area) -> Range:
        assert isinstance(sheet, Grid)
        self.compiler.book.note_reach(self.site, sheet, area)
        return Range(sheet, area)

    def resolve(self, reference: Node) -> Operand:
        return self.compiler.resolve(reference, self)

    def calls_function(self, tree: Node) -> bool:
        return any(isinstance(node, Call) for node in expanded(tree, self.compiler.book.model, self.site.sheet.name))

    def random(self) -> float:
        import hashlib

        self.draws += 1
        identity = f"{self.compiler.book.seed} {self.row} {self.column} {self.draws} {self.site.sheet.name}"
        digest = hashlib.blake2b(identity.encode("utf-8", "replace"), digest_size=8).digest()
        return (int.from_bytes(digest) >> 11) / 2**53

    def formula_text(self, sheet: SheetCells, row: int, column: int) -> str | None:
        from ...formula.spelling import as_in_formula_bar

        assert isinstance(sheet, Grid)
        site = self.compiler.book.site_at(sheet, row, column)
        if site is None or not site.area.holds(row, column):
            return None
        tables = self.compiler.book.model.tables_on(sheet.name)
        own = next((table.name for table in tables if table.area.holds(row, column)), "")
        text = "=" + as_in_formula_bar(site.block.written(row, column), own)
        if site.block.is_data_table:
            text = text.replace("$", "")
        return f"{{{text}}}" if site.entry in (Entry.ARRAY, Entry.CELL_ARRAY) else text

    def cells_calling(self, source: Range, functions: frozenset[str]) -> list[Area]:
        assert isinstance(source.sheet, Grid)
        return [
            overlap
            for site in self.compiler.book.sites_in(source.sheet, source.area)
            if any(isinstance(node, Call) and node.name in functions for node in walk(site.tree))
            and (overlap := site.filled.overlap(source.area))
        ]

    def hidden_rows(self, sheet: SheetCells) -> Collection[int]:
        model = self.compiler.book.sheets.get(sheet.name.lower())
        return model.hidden_rows if model else ()

    def filtered_rows(self, sheet: SheetCells) -> Collection[int]:
        book = self.compiler.book
        model = book.sheets.get(sheet.name.lower())
        if model is None:
            return ()
        # While a sheet's own filter is on, Excel counts every hidden row as filtered.
        if model.filter_area:
            return model.hidden_rows
        areas = [table.area for table in book.model.tables_on(model.name) if table.filtered]
        return {row for row in model.hidden_rows for area in areas if area.top <= row <= area.bottom} if areas else ()

    def pivot_table(self, cells: Range) -> tuple[Area, PivotLayout] | None:
        sheet = self.compiler.book.sheets.get(cells.sheet.name.lower())
        pivot = sheet and pivot_at(sheet, cells.area)
        return (pivot.area, pivot.layout) if pivot and pivot.layout else None

    def appearance(self, sheet: SheetCells, row: int, column: int) -> Appearance | None:
        model = self.compiler.book.sheets.get(sheet.name.lower())
        if model is None or (layout := model.layout) is None:
            return None
        styles = [style for area, style in reversed(layout.styles) if area.holds(row, column)]
        align = next((style.align for style in styles if style.align), "general")
        locked = next((style.locked for style in styles if style.locked is not None), True)
        if column in layout.hidden_columns:
            return Appearance(align, locked, 0.0, False)
        width = layout.widths.get(column)
        return Appearance(align, locked, width or layout.default_width or _USUAL_WIDTH, width is None)

    def number_format(self, sheet: SheetCells, row: int, column: int) -> str:
        return self.compiler.book.number_format(sheet.name, row, column)
