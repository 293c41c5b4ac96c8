"""Give a dynamic array the cells that it needs, or #SPILL!."""

from __future__ import annotations

from ...formula import Area
from ...functions.matrix import Array, Matrix, check_size
from ...functions.values import CALC, SPILL
from ...model import SheetModel
from ...model.area_map import AreaMap
from .book import Book
from .grid import Grid
from .site import Site


class Spills:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.moved: list[tuple[Grid, Area]] = []  # cells gained or given up, whose readers have yet to hear
        self.resized: set[Site] = set()  # whose blocks may name another extent than they now have
        self._closed_areas: dict[SheetModel, AreaMap[Area]] = {}

    def make_room(self, site: Site, result: Matrix) -> Matrix:
        """Resize the site to its result, and return what it now shows."""
        top, left = site.area.corner
        if isinstance(result, Array) and any(any(map(callable, row)) for row in result.leading_rows()):
            result = Array([[CALC]])  # no cell can show a LAMBDA
        wanted = Area(top, left, top + result.height - 1, left + result.width - 1)
        if wanted.size > 1 and not (wanted.on_sheet and self._is_free(site, wanted)):
            result, wanted = Array([[SPILL]]), site.area
        check_size(result.height, result.width)
        # The result may be a range that overlaps cells about to be cleared, or one that is still pending.
        result = Array(result.rows())
        self.resize(site, wanted)
        return result

    def resize(self, site: Site, area: Area) -> None:
        grid, before = site.grid, site.filled
        if area == before:
            return
        for piece in before.without(area):
            grid.clear(piece)
        grid.extend(area)
        grid.owners.assign(area, site.number)
        grid.epoch += 1
        site.filled = area
        self.resized.add(site)
        if site.dirty:
            site.dirty = area
        self.moved += [(grid, piece) for piece in before.without(area) + area.without(before)]

    def _closed(self, sheet: SheetModel) -> AreaMap[Area]:
        """The tables and merged cells, which take no spill."""
        if sheet not in self._closed_areas:
            tables = (table.area for table in self.book.model.tables_on(sheet.name))
            self._closed_areas[sheet] = AreaMap((area, area) for area in (*tables, *sheet.merged))
        return self._closed_areas[sheet]

    def _is_free(self, site: Site, wanted: Area) -> bool:
        grid = site.grid
        if self._closed(site.sheet).meeting(wanted):
            return False
        used = grid.used(wanted)
        if not ((grid.kinds.window(used) != 0) & (grid.owners.window(used) != site.number)).any():
            return True
        # Clearing what is in the way must make the formula try again.
        self.book.note_reach(site, grid, wanted)
        return False
