"""Cells that show what Excel stored, and which of them a change leaves behind."""

from __future__ import annotations

from ..formula import Area, quote_sheet
from ..formula.records import record
from ..model.pivots import source_areas
from .state.book import Book
from .state.frozen import may_read_anything
from .state.graph import Change, Graph
from .state.grid import Grid

PIVOT = "it is a pivot table, which only Excel refreshes"


@record
class Frozen:
    """A formula that cannot be calculated here, or a pivot table."""

    grid: Grid
    area: Area
    reason: str
    has_result: bool = True

    @property
    def label(self) -> str:
        return f"{quote_sheet(self.grid.name)}!{self.area}"

    @property
    def cells(self) -> Change:
        return self.grid, self.area


def frozen_formulas(book: Book) -> list[Frozen]:
    return [Frozen(site.grid, site.filled, site.frozen, site.kept) for site in book.sites.values() if site.frozen]


def pivot_tables(book: Book) -> dict[Frozen, list[Change]]:
    """Each with the cells that it reads."""
    return {
        Frozen(book.grids[key], pivot.area, PIVOT): [
            (book.grids[name.lower()], area) for name, area in source_areas(book.model, pivot)
        ]
        for key, sheet in book.sheets.items()
        for pivot in sheet.pivots
    }


def stale_from_the_start(book: Book) -> list[Frozen]:
    """A file tells that some of its frozen formulas are stale, but not which."""
    formulas = frozen_formulas(book) if book.model.has_stale_results else []
    pivots = ((key, pivot) for key, sheet in book.sheets.items() for pivot in sheet.pivots)
    return formulas + [Frozen(book.grids[key], pivot.area, PIVOT) for key, pivot in pivots if pivot.outdated]


def left_behind(graph: Graph, changes: list[Change]) -> list[Frozen]:
    """What reads the changed cells, directly or not, and does not follow them."""
    if not changes:
        return []
    formulas, pivots = frozen_formulas(graph.book), pivot_tables(graph.book)
    found = [item for item in formulas if may_read_anything(item.reason)]
    while True:
        moved = changes + [item.cells for item in found]
        touched = graph.touched_by(moved)
        moved += [(site.grid, part) for site, part in touched.items()]
        stale = [
            pivot
            for pivot, sources in pivots.items()
            if pivot not in found and any(grid is other and a.overlap(b) for grid, a in sources for other, b in moved)
        ]
        if not stale:
            reached = {(site.grid, site.filled) for site in touched if site.frozen}
            return list(dict.fromkeys([item for item in formulas if item.cells in reached] + found))
        found += stale
