"""Trace the cells that the outputs need, each once."""

from __future__ import annotations

from contextlib import ExitStack, suppress
from typing import Any

from ...formula import Area
from ...formula.tree import Call, Node, walk
from ...functions.matrix import Matrix
from ...functions.values import Failure
from ...model import Entry
from ..between import Between, restoring, table_inputs
from ..fast.lanes import NAN, Unsupported
from ..general.compiler import Mode, Scope
from ..general.frame import Frame
from ..general.invoking import RangeArray
from ..general.references import Run
from ..general.sharing import FEWEST_CELLS, Parts
from ..state.frozen import bare_name, expanded
from ..state.graph import Change, Touched
from ..state.grid import Grid, Pending
from ..state.reads import references_in
from ..state.site import Place, Site
from . import operations as ops
from .arrays import MOST_ELEMENTS, Elements
from .formulas import Formula
from .functions import result_kind
from .general_steps import Address, GeneralStep, Shown
from .steps import Inexpressible, Steps, Sum
from .tape import Kind, Operation, Term, Traced, kind_of

_DEEPEST = 24  # cells on Python's stack
_GENERAL_STEP = 20  # costs as much as this many cells

_UNKNOWN = object()


class _TooDeep(Exception):
    """Unwinds Python's stack. The cells that wait stay on the tracer's path, and are traced again."""


class Tracer:
    """What the cells of the model and those of its data tables' cases share."""

    def __init__(self, between: Between, inputs: dict[Address, Traced], budget: int, undo: ExitStack) -> None:
        self.between, self.scheduler, self.steps = between, between.scheduler, Steps()
        self.path: dict[tuple[Cells, Place], None] = {}  # the cells that are being traced, each for the one before
        self.floor = 0
        self.budget = budget  # of cells that are traced, or read through ranges
        self.guards: list[Traced] = []  # each is undecided if a dynamic array changes its size
        self.overwritten: dict[Change, None] = {}  # by general steps
        self.general_sites: set[Site] = set()
        self.parts: dict[tuple[Site, int, Mode], tuple[Node, Run | None]] = {}
        self.sharing: dict[Site, Parts] = {}
        self.operations: dict[object, Operation] = {}  # made for one table, and shared by all that look in it
        self.contexts: list[Cells] = []
        self._undo = undo
        self.cells = Cells(self, inputs, between.touched, None)

    def trace(self, cell: Address) -> Traced:
        while True:
            self.floor = len(self.path)
            with suppress(_TooDeep):
                if not self.path:
                    return self.cells.value(*cell)
                cells, place = next(reversed(self.path))
                cells.trace(place)

    def spend(self, cells: int) -> None:
        self.budget -= cells
        if self.budget < 0:
            raise Unsupported

    def overwrite(self, change: Change) -> None:
        if change not in self.overwritten:
            self.overwritten[change] = None
            # The planes are put back in reverse, so areas may overlap.
            self._undo.enter_context(restoring([change]))


class Cells:
    """The values of cells, given some inputs. A data table's case has inputs of its own, on top of a `parent`."""

    def __init__(self, tracer: Tracer, inputs: dict[Address, Traced], moved: Touched, parent: Cells | None) -> None:
        self.tracer, self.moved, self.parent = tracer, moved, parent
        self.steps, self.compiler = tracer.steps, tracer.scheduler.evaluator.compiler
        self.book = self.compiler.book
        self.inputs = [(grid, Area.of_cell(row, column)) for grid, row, column in inputs]
        self.known = dict(inputs)
        self.carried: dict[Address, Term] = {}  # stands for a cell that is read before it is known
        self.sums: dict[tuple[Grid, tuple[int, ...]], Sum] = {}
        self._moving: dict[Change, list[tuple[Area, Area]]] = {}
        self._shared: dict[object, tuple[GeneralStep, Traced]] = {}
        self._cases: dict[tuple[Site, int, int], Cells] = {}
        tracer.contexts.append(self)

    def spills(self) -> list[Address]:
        needed = self.tracer.between.needed
        return [(site.grid, *site.area.corner) for site in self.moved if site.entry is Entry.SPILL and site in needed]

    def value(self, grid: Grid, row: int, column: int) -> Traced:
        found = self.known.get(cell := (grid, row, column), _UNKNOWN)
        if found is not _UNKNOWN:
            return found
        site = self.book.site_at(grid, row, column)
        if site is None or site not in self.moved or not self.moved[site].holds(row, column):
            found = self.known[cell] = self.parent.value(*cell) if self.parent else constant_at(*cell)
            return found
        whole = site.entry is not Entry.PLAIN and site.is_one_formula and not site.block.is_data_table
        place, tracer = (site, *site.area.corner) if whole else (site, row, column), self.tracer
        if (self, place) in tracer.path:
            kind = Kind.SHOWN if isinstance(constant_at(*cell), str | bool) else Kind.NUMBER
            return self.carried.setdefault(cell, Term(kind))
        tracer.path[self, place] = None
        if len(tracer.path) > tracer.floor + _DEEPEST:
            raise _TooDeep
        self.trace(place)
        return self.known[cell]

    def values_in(self, grid: Grid, area: Area) -> list[Traced]:
        self.tracer.spend(area.size)
        return [self.value(grid, row, column) for row, column in area.cells()]

    def trace(self, place: Place) -> None:
        site, row, column = place
        self.tracer.spend(1)
        if site.entry is Entry.ARRAY and site.block.is_data_table:
            self.known[site.grid, row, column] = self._shown(place, self._table_cell(site, row, column))
        elif site.is_one_formula and site.filled.size > 1:
            self._array(place)
        else:
            try:
                result = Formula(self, site, row, column).value(site.tree, last=True)
            except Inexpressible:
                (result,) = self._general(Shown.CELL, place, site.tree, self.compiler.formula(site))
            self.known[site.grid, row, column] = self._shown(place, result)
        del self.tracer.path[self, place]

    def _shown(self, place: Place, result: Traced) -> Traced:
        result, evaluator = self.steps.shown(result), self.tracer.scheduler.evaluator
        if not evaluator.rounds:
            return result
        code = self.book.number_format(place[0].sheet.name, place[1], place[2])
        return self.steps.add(ops.AS_DISPLAYED, (result, code), kind_of(result))

    def _array(self, place: Place) -> None:
        site = place[0]
        self.tracer.spend(site.filled.size)
        try:
            rows = Elements(Formula(self, *place), MOST_ELEMENTS).of(site.tree, last=True)
            if (len(rows), len(rows[0])) != (site.filled.height, site.filled.width):
                raise Inexpressible
            results = [element for row in rows for element in row]
        except (Inexpressible, Pending, Failure):
            results = self._general(Shown.ARRAY, place, site.tree, self.compiler.formula(site))
        for cell, result in zip(site.filled.cells(), results, strict=True):
            self.known[site.grid, *cell] = self._shown((site, *cell), result)

    def moving_in(self, grid: Grid, area: Area) -> list[tuple[Area, Area]]:
        """The parts of an area that inputs may move, each with all that moves of its block."""
        found = self._moving.get((grid, area))
        if found is None:
            wholes = [cell for other, cell in self.inputs if other is grid]
            wholes += [self.moved[site] for site in self.book.sites_in(grid, area) if site in self.moved]
            found = [(part, whole) for whole in wholes if (part := whole.overlap(area))]
            found += self.parent.moving_in(grid, area) if self.parent else []
            self._moving[grid, area] = found
        return found

    def general_part(self, place: Place, node: Node, mode: Mode) -> Traced:
        if (key := (place[0], id(node), mode)) not in self.tracer.parts:
            self.tracer.parts[key] = node, self._compile_part(place, node, mode)  # kept, or its id could be used again
        if run := self.tracer.parts[key][1]:
            return self._general(Shown.PART, place, node, run, mode)[0]
        raise Inexpressible

    def _compile_part(self, place: Place, node: Node, mode: Mode) -> Run | None:
        """None unless it stands alone, and gives one value."""
        site = place[0]
        if node is site.tree or not self.stands_alone(site, node):
            return None
        self.compiler.parts = self._sharing(site)
        try:
            run = Scope(self.compiler, site.grid, mode).value(node)
        finally:
            self.compiler.parts = None
        with suppress(Pending, Failure):
            if isinstance(result := run(Frame(self.compiler, *place)), Matrix) and result.size > 1:
                return None
        return run

    def _sharing(self, site: Site) -> Parts | None:
        if site.family.size >= FEWEST_CELLS and site not in self.tracer.sharing:
            self.tracer.sharing[site] = Parts(site.tree, site.family, site.grid, self.book)
        return self.tracer.sharing.get(site)

    def shares(self, place: Place, node: Node) -> bool:
        """Whether inputs move it, and it holds work that the general path does once for all of a block."""
        parts = self._sharing(place[0])
        return bool(parts and any(map(parts.is_worth_sharing, walk(node))) and self._moving_reads(place, node))

    def stands_alone(self, site: Site, node: Node) -> bool:
        """Random numbers are drawn in the order of the whole formula, and users' functions run only when chosen."""
        calls = (part.name for part in expanded(node, self.book.model, site.sheet.name) if isinstance(part, Call))
        return not any("RAND" in name or bare_name(name) in self.book.registered for name in calls)

    def general_array(self, place: Place, node: Node, mode: Mode) -> Any:
        """An array that no input moves, or else a single value."""
        if self._moving_reads(place, node) or not self.stands_alone(place[0], node):
            return self.general_part(place, node, mode)
        result = Scope(self.compiler, place[0].grid, mode).value(node)(Frame(self.compiler, *place))
        if isinstance(result, RangeArray):
            raise Inexpressible
        return result

    def _moving_reads(self, place: Place, node: Node) -> list[tuple[Grid, Area, Area]]:
        site, row, column = place
        origin = Area.of_cell(row, column)
        reads = [(grid, ref.area_at(row, column)) for grid, ref in references_in(node, self.book, site.grid, origin)]
        return [(grid, *pair) for grid, area in (*reads, *site.reached) for pair in self.moving_in(grid, area)]

    def _general(self, shown: Shown, place: Place, node: Node, run: Run, mode: Mode | None = None) -> list[Traced]:
        site, reads = place[0], self._moving_reads(place, node)
        parts = list(dict.fromkeys((grid, part) for grid, part, _ in reads))
        is_shared = shown is not Shown.ARRAY and self.shares(place, node)
        key = (site.grid, site.family, id(node), mode, *parts) if is_shared else None
        self.tracer.general_sites.add(site)
        self.tracer.spend(_GENERAL_STEP)
        name = node.name if isinstance(node, Call) and bare_name(node.name) not in self.book.registered else ""
        gives = (result_kind(name) if shown is not Shown.ARRAY else None) or Kind.ANY
        if key in self._shared:
            step, whole = self._shared[key]
            step.places.append(place)
            return [self.steps.add(ops.PART, (whole, len(step.places) - 1), gives)]
        self.tracer.spend(sum(part.size for _, part in parts))
        scope = Scope(self.compiler, site.grid, mode) if mode else self.compiler.scope(site)
        step = GeneralStep(scope, node, run, shown, parts, restores=bool(self.parent))
        step.places.append(place)
        for grid, _, moved in () if self.parent else reads:
            self.tracer.overwrite((grid, moved))
        whole = self.steps.add(step, tuple(self.value(*cell) for cell in step.cells))
        if key and type(whole) is Term:
            self._shared[key] = step, whole
        count = site.filled.size if shown is Shown.ARRAY else 1
        return [self.steps.add(ops.PART, (whole, position), gives) for position in range(count)]

    def _table_cell(self, site: Site, row: int, column: int) -> Traced:
        """The model once more, with the table's inputs set to the values in its margins."""
        grid, (top, left) = site.grid, site.area.corner
        if not (given := table_inputs(site)):
            raise Unsupported
        across, down = given
        key = site, row if down else 0, column if across else 0
        if key not in self._cases:
            margins = (across, (top - 1, column)), (down, (row, left - 1))
            self._cases[key] = self._case({(grid, *cell): self.value(grid, *at) for cell, at in margins if cell})
        case = self._cases[key]
        self.tracer.guards += [case.value(*cell) for cell in case.spills()]
        return case.value(grid, top - 1 if down else row, left - 1 if across else column)

    def _case(self, inputs: dict[Address, Traced]) -> Cells:
        changes = [(grid, Area.of_cell(row, column)) for grid, row, column in inputs]
        for grid, area in changes:
            grid.extend(area)
        moved = self.tracer.scheduler.graph().touched_by(changes, through_data_tables=False)
        return Cells(self.tracer, inputs, {site: area for site, area in moved.items() if not site.kept}, self)


def constant_at(grid: Grid, row: int, column: int) -> Any:
    try:
        return grid.value(row, column)
    except Pending:  # OFFSET or INDIRECT reached new cells, which the next attempt takes in
        return NAN
