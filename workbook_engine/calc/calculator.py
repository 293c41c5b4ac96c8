"""A model's values: edit constants, and read results that are calculated on demand."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from ..formula import Area, Cell, cell_label
from ..formula.tree import Node
from ..functions.matrix import Array, Matrix, Operand, Range
from ..functions.pool import Pool
from ..functions.settings import DEFAULT_LOCALE, Settings
from ..functions.values import REF, Failure, Value
from ..model import Block, CircularReferenceError, Entry, Model, SheetModel, WorkbookError
from ..system.progress import stage
from .circular.cycles import Loop
from .circular.resting import Resting, loop_read_by, resting_cells
from .circular.verdict import LoopPolicy, judge_loops
from .data_tables import fill_data_table
from .general.frame import Frame
from .habits import Habits
from .python.functions import register
from .scheduler import Scheduler
from .staleness import Frozen, frozen_formulas, left_behind, pivot_tables, stale_from_the_start
from .state.book import Book, NumberFormats
from .state.frozen import bare_name
from .state.graph import Change
from .state.grid import Grid, Pending
from .state.site import Site
from .working import Working

_TEXTS_BEFORE_TIDYING = 200_000


class Calculator:
    """It owns the model from here on: edits change the model's constants and blocks."""

    def __init__(
        self,
        model: Model,
        *,
        now: datetime | None = None,
        seed: int | None = None,
        locale: str | None = None,
        functions: Mapping[str, Callable[..., Any]] | None = None,
        number_formats: NumberFormats | None = None,
        keep_unrepeatable: bool = False,
        fast_paths: bool = True,
        unedited: Model | None = None,
        loop_policy: LoopPolicy | None = None,
    ) -> None:
        """`keep_unrepeatable` lets cells that use the clock or chance keep their stored results.

        Stored results are judged by the `unedited` model, so give it if edits may come before the first read.
        """
        self.model = model
        self.settings = Settings(
            model.options.date1904, locale or model.options.locale or DEFAULT_LOCALE, now or datetime.now()
        )
        self.book = Book(
            model,
            seed=int.from_bytes(os.urandom(8)) if seed is None else seed,
            registered={bare_name(name): register(name, body) for name, body in (functions or {}).items()},
            number_formats=number_formats,
            keep_unrepeatable=keep_unrepeatable,
        )
        self._functions, self._number_formats = functions, number_formats
        self._loop_policy = loop_policy or LoopPolicy(
            model.iterate, partial(judge_loops, unedited or model, self.settings.locale, number_formats)
        )
        self.scheduler = Scheduler(self.book, fast_paths, self._loop_policy.objection, fill_data_table)
        self.habits = Habits(self.scheduler, self.working, fast_paths)
        self._resting: tuple[int, Resting] = (-1, {})
        self._stale: tuple[int, list[Frozen]] = (-1, [])
        self._originals: dict[tuple[Grid, Cell], Value | Block] = {}
        self._changed_earlier: list[tuple[str, Area]] = []
        self._text_limit = _TEXTS_BEFORE_TIDYING + 2 * len(self.book.pool.texts)

    def copy(self, more_sheets: Iterable[SheetModel] = ()) -> Calculator:
        """One with the same inputs, whose edits leave this one alone."""
        model = self.model.editable_copy()
        model.sheets += more_sheets
        return self.successor(model, self._number_formats, [])

    def successor(self, model: Model, formats: NumberFormats | None, changed: list[tuple[str, Area]]) -> Calculator:
        """One with the same settings, for a model in which these cells are not as Excel last calculated them."""
        successor = Calculator(
            model,
            now=self.settings.now,
            seed=self.book.seed,
            locale=self.settings.locale,
            functions=self._functions,
            number_formats=formats,
            keep_unrepeatable=self.book.keep_unrepeatable,
            fast_paths=self.habits.enabled,
            loop_policy=self._loop_policy,
        )
        successor._changed_earlier = changed
        return successor

    def grid(self, sheet: str) -> Grid:
        return self.book.grids[sheet.lower()]

    def working(self) -> Working:
        return Working(self.settings)

    def read(self, sheet: str, area: Area) -> list[list[Value]]:
        grid = self.grid(sheet)
        with self.working():
            self.scheduler.settle(grid, area)
        return [[grid.value(*area.corner)]] if area.size == 1 else grid.rows(area)

    def filled_area(self, sheet: str, row: int, column: int) -> Area:
        """The cell, with what it spills."""
        self.read(sheet, cell := Area.of_cell(row, column))
        site = self.book.site_at(self.grid(sheet), row, column)
        return site.filled if site and site.entry is Entry.SPILL and site.area == cell else cell

    def evaluate(self, tree: Node, sheet: str, row: int = 1, column: int = 1) -> Operand:
        """What a formula would give in a cell. Use `read` for the values of a range that it gives."""
        grid, compiler = self.grid(sheet), self.scheduler.evaluator.compiler
        site = Site(0, Block(Area.of_cell(row, column), tree, Entry.SPILL), tree, self.book.sheets[sheet.lower()], grid)
        run = compiler.scope(site).operand(tree, last=True)

        def attempt() -> Operand:
            try:
                result = run(Frame(compiler, site, row, column))
                return Array(result.rows()) if isinstance(result, Matrix) and not isinstance(result, Range) else result
            except Failure as failure:
                return failure.error
            finally:
                self.book.reach_changed.discard(site)

        with self.working():
            self.scheduler.settle(grid, site.area)
            while True:
                try:
                    result = attempt()
                    break
                except Pending as pending:
                    for cell in pending.cells:
                        self.scheduler.settle(pending.grid, Area.of_cell(*cell))
            if self.failures and (failure := loop_read_by(attempt, self.resting())):
                raise CircularReferenceError(f"{self.model.source}: {failure}")
        return result

    @stage("Calculating")
    def calculate(self) -> None:
        with self.working():
            self.scheduler.settle_all()

    def release_repeatable(self, sites: Iterable[Site]) -> None:
        """Calculate after all those kept sites whose NOW or RAND stands in a branch that is not taken."""
        compiler, scheduler = self.scheduler.evaluator.compiler, self.scheduler

        def is_repeatable(site: Site, cell: Cell) -> bool:
            frame = Frame(compiler, site, *cell)
            with suppress(Failure):
                compiler.formula(site)(frame)
            return frame.repeatable

        self.calculate()
        with self.working():
            released = [site for site in sites if all(is_repeatable(site, cell) for cell in site.origins.cells())]
        for site in released:
            site.kept = False
            self.book.soil(site, site.filled)
            scheduler.changes.add((site.grid, site.filled))
            scheduler.restructured()
            self.habits.forget()

    def results(self) -> dict[str, dict[Cell, Value]]:
        """Calculate everything, bring the model's spills up to date, and give each formula cell's result.

        What rests on a failed loop gets its stored result, or else #REF!.
        """
        self.calculate()
        self._record_spills()
        results: dict[str, dict[Cell, Value]] = {sheet.name: {} for sheet in self.model.sheets}
        for site in list(self.book.sites.values()):
            grid, area = site.grid, site.filled
            values = [grid.value(*area.corner)] if area.size == 1 else grid.pool.decode(*grid.planes(area))
            results[site.sheet.name].update(zip(area.cells(), values, strict=True))
        for grid, cell in self.resting():
            results[grid.name][cell] = self.book.sheets[grid.name.lower()].stored.get(cell, REF)
        return results

    def _record_spills(self) -> None:
        """A calculator that starts from this model gives each spill the cells that its block names."""
        resized = self.scheduler.spills.resized
        for site in sorted(resized, key=lambda site: site.number):
            if site.filled != site.block.filled and site.number in self.book.sites:
                site.block = replace(site.block, spill=None if site.filled == site.area else site.filled)
                site.sheet.blocks = [*_without(site.sheet.blocks, site.area), site.block]
        resized.clear()

    def check_writable(self, sheet: str, area: Area) -> None:
        for site in self.book.sites_in(self.grid(sheet), area):
            if site.entry is Entry.ARRAY and not area.covers(site.area):
                kind = "data table" if site.block.is_data_table else "array formula"
                cell = cell_label(site.sheet.name, *(site.area.overlap(area) or area).corner)
                raise WorkbookError(
                    f"{self.model.source}: {cell} is part of the {kind} in {site.area}; set all or none"
                )

    def write(self, sheet: str, area: Area, rows: list[list[Value]]) -> None:
        """Type values into cells, over any formulas there."""
        self.check_writable(sheet, area)
        grid, constants = self.grid(sheet), self.book.sheets[sheet.lower()].constants
        if self.model.options.precision_as_displayed:
            with self.working():
                rows = self.scheduler.evaluator.as_typed(sheet, area, rows)
        for site in self.book.sites_in(grid, area):
            self._type_over(site, area)
        self._record_spills()
        for cell, value in zip(area.cells(), (value for row in rows for value in row), strict=True):
            self._originals.setdefault((grid, cell), constants.get(cell))
            if value is None:
                constants.pop(cell, None)
            else:
                constants[cell] = value
        grid.extend(area)
        if area.size == 1:
            grid.store(*area.corner, rows[0][0])
        else:
            grid.store_rows(area, rows)
        grid.epoch += 1
        self._resting, self._stale = (-1, {}), (-1, [])
        self.scheduler.changes.add((grid, area))
        self.habits.written(grid, area, rows)
        self.drop_unused_texts()

    def retype(self, cell: Change, number: float) -> None:
        """A short cut for `write`, to a cell that it has given a number before."""
        grid, (row, column, _, _) = cell
        self.book.sheets[grid.name.lower()].constants[row, column] = number
        grid.store(row, column, number)
        grid.epoch += 1
        self._resting, self._stale = (-1, {}), (-1, [])
        self.scheduler.changes.add(cell)
        self.habits.retyped(cell)

    def _type_over(self, site: Site, area: Area) -> None:
        grid, scheduler = site.grid, self.scheduler
        scheduler.restructured()
        self.habits.forget()
        scheduler.changes.add((grid, site.filled))
        if site.entry is Entry.SPILL:
            scheduler.spills.resize(site, site.area)
            self.book.soil(site, site.area)
            self._record_spills()
        cut = site.area.overlap(area)
        if cut is None:
            return
        for cell in cut.cells():
            self._originals.setdefault((grid, cell), site.block)
        del self.book.sites[site.number]
        grid.clear(site.area)
        site.sheet.blocks = _without(site.sheet.blocks, cut)
        for piece in site.area.without(cut):
            self.book.add(replace(site.block, area=piece), site.sheet)
        scheduler.cycles.forget_pending()

    def drop_unused_texts(self) -> None:
        """Once enough have gathered, so that a model that is edited for ever does not grow for ever."""
        if len(self.book.pool.texts) <= self._text_limit:
            return
        self.book.pool = Pool()
        for grid in self.book.all_grids():
            grid.move_to(self.book.pool)
        if self.scheduler.fast:
            self.scheduler.fast.forget()
        self._text_limit = _TEXTS_BEFORE_TIDYING + 2 * len(self.book.pool.texts)

    def frozen(self) -> list[Frozen]:
        """The formulas that cannot be calculated, and the pivot tables that are stale or that a formula reads."""
        pivots = pivot_tables(self.book)
        stale = self.stale() if pivots else []
        shown = [pivot for pivot in pivots if pivot in stale or self.scheduler.graph().readers_of(*pivot.cells)]
        return frozen_formulas(self.book) + shown

    def changed(self) -> list[tuple[str, Area]]:
        """The cells that do not hold what they did when the workbook was loaded."""
        return self._changed_earlier + [
            (grid.name, Area.of_cell(*cell))
            for (grid, cell), original in self._originals.items()
            if type(current := self.book.sheets[grid.name.lower()].constants.get(cell)) is not type(original)
            or current != original
        ]

    def stale(self) -> list[Frozen]:
        """Those of which something that they read has changed since Excel calculated them."""
        if self._stale[0] != self.scheduler.runs:
            changes = [(self.grid(sheet), area) for sheet, area in self.changed()]
            known = stale_from_the_start(self.book)
            found = left_behind(self.scheduler.graph(), changes + [item.cells for item in known])
            self._stale = self.scheduler.runs, [item for item in dict.fromkeys(known + found) if item.has_result]
        return self._stale[1]

    def left_behind_by(self, inputs: list[Change]) -> list[Frozen]:
        """Those that are stale, or would be after a change of these cells."""
        if not any(site.frozen for site in self.book.sites.values()) and not pivot_tables(self.book):
            return []
        return list(dict.fromkeys(left_behind(self.scheduler.graph(), inputs) + self.stale()))

    @property
    def loops(self) -> list[Loop]:
        """The circular references and failures to converge among what has been calculated."""
        return self.scheduler.cycles.loops

    @property
    def failures(self) -> list[Loop]:
        """Those of `loops` whose cells have no value."""
        return [loop for loop in self.loops if not loop.iterated]

    @property
    def solved_loops(self) -> list[Loop]:
        return list(self.scheduler.cycles.solved.values())

    def take_notice(self) -> str:
        """Once, that loops are solved although iteration is off."""
        return self._loop_policy.take_notice()

    def resting(self) -> Resting:
        """The calculated cells that rest on a failed loop."""
        if not self.failures:
            return {}
        if self._resting[0] != self.scheduler.runs:
            with self.working():
                self._resting = self.scheduler.runs, resting_cells(self.scheduler)
        return self._resting[1]

    def failure_in(self, sheet: str, area: Area) -> Loop | None:
        """A failed loop on which one of these cells rests. They must have been read."""
        grid, resting = self.grid(sheet), self.resting()
        if area.size <= len(resting):
            return next(filter(None, (resting.get((grid, cell)) for cell in area.cells())), None)
        return next((loop for (other, cell), loop in resting.items() if other is grid and area.holds(*cell)), None)

    def depends_on(self, sheet: str, area: Area, sources: list[tuple[Grid, Area]]) -> bool:
        """Whether an area holds, or may depend on, any of the sources."""
        return self.scheduler.graph().reaches(sources, self.grid(sheet), area)


def _without(blocks: list[Block], hole: Area) -> list[Block]:
    return [
        piece
        for block in blocks
        for piece in (
            [replace(block, area=a) for a in block.area.without(hole)] if block.area.overlap(hole) else [block]
        )
    ]
