"""What lies between some inputs and some outputs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from ..formula import MAX_COLUMN, MAX_ROW, Area, Cell
from ..formula.tree import Call, Missing, Reference
from ..functions.values import SPILL
from ..model import Entry
from .fast.lanes import Unsupported
from .scheduler import Scheduler
from .state.graph import Change, Touched
from .state.site import Site

# From here on, handling each cell on its own costs more than handling each block.
LONG_BLOCKS, MANY_CELLS = 200, 2_000


class Between:
    """Making it calculates the present state of all that the outputs may read, which all scenarios share."""

    def __init__(self, scheduler: Scheduler, inputs: list[Change], outputs: list[Change]) -> None:
        self.scheduler, self.inputs, self.outputs = scheduler, inputs, outputs
        self.needed: set[Site] = set()
        for grid, area in inputs:
            grid.extend(area)
        for change in outputs:
            scheduler.settle(*change)
        self._need(outputs)
        while spills := [site for site in self._moved_spills() if self._may_grow_into_view(site)]:
            self._need((site.grid, site.area) for site in spills)
        if any(scheduler.book.sites_in(*change) for change in inputs):
            raise Unsupported
        touched = scheduler.graph().touched_by(inputs, through_data_tables=not scheduler.running_tables)
        self.touched: Touched = {site: area for site, area in touched.items() if not site.kept}
        self.areas: Touched = {site: area for site, area in touched.items() if site in self.needed}
        self.size = sum(area.size for area in self.areas.values())
        self.is_regular = self.size >= max(MANY_CELLS, LONG_BLOCKS * len(self.areas))
        for loop in scheduler.cycles.loops:
            # Each scenario would have to report it, but none would calculate it.
            if any(site in self.needed and not self._moves(site, *cell) for site, *cell in loop.places):
                raise Unsupported

    def _moves(self, site: Site, row: int, column: int) -> bool:
        return site in self.areas and self.areas[site].holds(row, column) and not site.block.is_data_table

    def _need(self, changes: Iterable[Change]) -> None:
        scheduler, waiting = self.scheduler, list(changes)
        while waiting:
            for site in scheduler.graph().sites_in(*waiting.pop()):
                if site not in self.needed and not site.kept:
                    # In the cases of one data table, another keeps its results if it has them.
                    is_open = site in scheduler.running_tables or (site.block.is_data_table and site.dirty)
                    if scheduler.running_tables and is_open:
                        raise Unsupported
                    self.needed.add(site)
                    if site.dirty:
                        scheduler.settle(site.grid, site.filled)
                    waiting += [read[:2] for read in scheduler.graph().all_reads(site)]

    def _moved_spills(self) -> list[Site]:
        """Those that are not needed so far. The inputs of a data table move them too."""
        graph = self.scheduler.graph()
        tables = [site for site in self.needed if site.entry is Entry.ARRAY and site.block.is_data_table]
        supposed = [read[:2] for site in tables for read in graph.all_reads(site) if read.reference]
        moved = graph.touched_by(self.inputs + supposed)
        return [site for site in moved if site.entry is Entry.SPILL and not site.kept and site not in self.needed]

    def _may_grow_into_view(self, site: Site) -> bool:
        grid, (top, left, bottom, right) = site.grid, site.filled
        if grid.value(top, left) is SPILL:
            return True
        last_row = self._last_free(site, Area(bottom + 1, left, MAX_ROW, left)).bottom
        room = Area(top, left, last_row, self._last_free(site, Area(top, right + 1, top, MAX_COLUMN)).right)
        return any(
            any(reader in self.needed for reader, _ in self.scheduler.graph().readers_of(grid, piece))
            or any(other is grid and area.overlap(piece) for other, area in self.outputs)
            for piece in room.without(site.filled)
        )

    def _last_free(self, site: Site, line: Area) -> Area:
        """The cell before the first in a line that will always be in a dynamic array's way."""
        grid, down = site.grid, line.bottom == MAX_ROW
        taken = np.flatnonzero(grid.kinds.window(grid.used(line))) if line.on_sheet and line.size > 0 else np.empty(0)
        if not len(taken):
            return line
        cell = Area.of_cell(*line.corner).shifted(int(taken[0]) * down, int(taken[0]) * (not down))
        owner = self.scheduler.book.site_at(grid, *cell.corner)
        if (grid, cell) in self.inputs or (owner and owner.entry is Entry.SPILL and owner.area != cell):
            return line
        return cell.shifted(-down, -(not down))


def table_inputs(site: Site) -> list[Cell | None]:
    """The cells that a data table varies across and down; nothing if it is broken."""
    assert isinstance(site.tree, Call)
    cells = [node.area_at(1, 1).corner if isinstance(node, Reference) else None for node in site.tree.arguments]
    is_sound = len(cells) == 2 and all(isinstance(node, Reference | Missing) for node in site.tree.arguments)
    return cells if is_sound and any(cells) and min(site.area.corner) > 1 else []


@contextmanager
def restoring(changes: Iterable[Change]) -> Iterator[None]:
    """Within it, these cells may be overwritten in the grids."""
    saved = [(grid, area, grid.kinds.window(area).copy(), grid.numbers.window(area).copy()) for grid, area in changes]
    try:
        yield
    finally:
        for grid, area, kinds, numbers in saved:
            grid.store_planes(area, kinds, numbers)
            grid.epoch += 1
