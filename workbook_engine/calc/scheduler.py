"""Calculate what is pending, in order, each group by the fastest path that takes it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from ..formula import Area
from ..functions.matrix import Operand
from ..model import Entry, WorkbookError
from .circular.cycles import Cycles, Objection
from .fast.paths import FastPaths
from .general.evaluator import Evaluator
from .state.book import Book
from .state.graph import Change, Graph, Group, Touched
from .state.grid import Grid
from .state.site import Site
from .state.spills import Spills
from .state.stepping import period_by_period

# Fills a data table. It is handed in, because it runs the scheduler in turn.
DataTable = Callable[["Scheduler", Site], Operand]

_SPILL_ROUNDS = 200
# Below these sizes, setting up a fast path takes longer than one run on the general path.
FEWEST_CELLS_ONCE = 32
FEWEST_STEPS_ONCE = 100


class Scheduler:
    def __init__(self, book: Book, fast_paths: bool, objection: Objection, data_table: DataTable) -> None:
        self.book = book
        self.spills = Spills(book)
        self.evaluator = Evaluator(book, self.spills, partial(data_table, self), shares=fast_paths)
        self.cycles = Cycles(self.evaluator, self.graph, objection)
        self.fast: FastPaths | None = None
        if fast_paths and not self.evaluator.rounds:
            self.fast = FastPaths(self.evaluator.compiler, self.graph, self.cycles.settle)
        self.changes: set[Change] = set()  # edits whose readers have yet to be marked
        self.pinned: list[Change] = []  # cells that hold a data table's trial value, even if they have formulas
        self.running_tables: list[Site] = []  # the data tables whose cases are being calculated
        self.supposed_tables: list[Site] = []  # those that were filled while another had its inputs changed
        self.runs = 0  # rises whenever something is calculated
        self._graph: Graph | None = None
        self._outdated = False
        self._spilling: list[Site] = []

    def graph(self) -> Graph:
        if self._graph is None or self._outdated:
            self._graph, self._outdated = Graph(self.book, self._graph.reads if self._graph else {}), False
            self._spilling = [site for site in self.book.sites.values() if site.entry is Entry.SPILL]
        return self._graph

    def restructured(self) -> None:
        self._outdated = True

    def soil(self, touched: Touched) -> None:
        for site, area in touched.items():
            self.book.soil(site, area)
        if self.cycles.loops:
            self.cycles.forget_pending()

    def settle(self, grid: Grid, area: Area) -> None:
        """Calculate the cells of an area, and no more than they need."""
        self._catch_up()
        while sites := [site for site in self.graph().sites_in(grid, area) if site.dirty]:
            self._run(self.graph().dirty_groups(sites))
            if self.running_tables:
                for cell in grid.pending_cells(area):
                    self.cycles.settle(self.book.place_at(grid, *cell))
            self._catch_up()
            if not grid.pending_cells(area):
                break

    def settle_all(self) -> None:
        self._catch_up()
        while groups := [group for group in self.graph().groups if any(site.dirty for site in group.sites)]:
            self._run(groups)
            self._catch_up()

    def _catch_up(self) -> None:
        """Mark what edits have touched, then calculate every dynamic array: any cell may be spilled into."""
        for _ in range(_SPILL_ROUNDS):
            if self.spills.moved:
                self.changes.update(self.spills.moved)
                self.spills.moved.clear()
                self.restructured()
            graph = self.graph()
            if self.changes and (self.runs or self.evaluator.count):  # else all is still pending
                self.soil(graph.touched_by(self.changes, through_data_tables=not self.running_tables))
            self.changes.clear()
            if self._spilling:
                self._run(graph.dirty_groups(self._spilling))
            if not self.spills.moved:
                return
        grid, area = self.spills.moved[0]
        raise WorkbookError(f"{self.book.model.source}: the dynamic array at {grid.name}!{area} never settles in size")

    def _run(self, groups: Iterable[Group]) -> None:
        for group in groups:
            self.runs += 1
            supposing = self.running_tables
            dirty = {site: site.dirty for site in group.sites if site.dirty}
            if supposing:
                dirty = {site: area for site, area in dirty.items() if not site.block.is_data_table}
            for site in dirty:
                site.dirty = None
            try:
                if self._is_cheaper_by_cell(dirty, group):
                    if len(dirty) > 1 and all(site.entry is Entry.PLAIN for site in dirty):
                        self.evaluator.fill(period_by_period(dirty, self.graph()), self.cycles.settle)
                        continue
                elif self.fast and not (supposing and self._holds_pinned(dirty)):
                    self.fast.run(dirty, group)
                for site, area in dirty.items():
                    self.evaluator.fill(self.evaluator.candidates(site, area), self.cycles.settle)
            except BaseException:
                # An interrupt or a user's function that fails must leave the cells known as pending.
                for site, area in dirty.items():
                    site.dirty = site.filled if site.dirty or site.is_one_formula else area
                raise

    def _is_cheaper_by_cell(self, dirty: Touched, group: Group) -> bool:
        """For small blocks that have not been calculated before, and so may never be again."""
        fewest = FEWEST_STEPS_ONCE if group.cyclic else FEWEST_CELLS_ONCE
        for site, (top, left, bottom, right) in dirty.items():
            if site.run or (bottom - top + 1) * (right - left + 1) >= fewest:
                return False
        return True

    def _holds_pinned(self, dirty: Touched) -> bool:
        return any(
            site.grid is grid and area.overlap(cell) for site, area in dirty.items() for grid, cell in self.pinned
        )
