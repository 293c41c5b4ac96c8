"""A formula, or a part of one, that the program hands to the general path."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from enum import Enum
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from ...formula import Area
from ...formula.tree import Node, Reference, Unary, transform
from ...functions.lifting import first_value, stretched
from ...functions.matrix import Array, Matrix, check_size
from ...functions.pool import Pool
from ...functions.values import NUMBER, Failure, Value
from ...model import Entry, WorkbookError
from ..between import restoring
from ..fast.lanes import NAN, Lanes, from_planes
from ..fast.paths import GIVING_UP
from ..general.compiler import Scope
from ..general.frame import Frame
from ..general.references import Run
from ..state.graph import Change
from ..state.grid import PENDING, Grid, Pending
from ..state.site import Place
from .columns import Column, as_lanes, count_of, of_lanes, varies
from .range_kernels import SweepVectoriser
from .tape import Kind, Operation, opened

Address = tuple[Grid, int, int]

_FEWEST_FOR_PLANES = 8  # cells, from which a part is stored more quickly as a whole


class Shown(Enum):
    PART = "one value; an array would make the formula around it run once for each element"
    CELL = "the first value"
    ARRAY = "all the cells of an array formula, or of a dynamic array for as long as it keeps its size"


class GeneralStep(Operation):
    """Its operands are the cells of `parts`: those that it may read and inputs may move. It puts them in the grids.

    It gives a list: what is shown, for each of its places. Those that share work are one step, so that they still do.
    """

    __slots__ = ("cells", "node", "parts", "places", "restored", "run", "scope", "shown")

    def __init__(self, scope: Scope, node: Node, run: Run, shown: Shown, parts: list[Change], restores: bool) -> None:
        """In a data table's case it `restores` the grids at once, for the rest of the model to read."""
        super().__init__(self._on_values, Kind.ANY, lazy=True)
        self.scope, self.node, self.run, self.shown, self.parts = scope, node, run, shown, parts
        self.restored = parts if restores else []
        self.places: list[Place] = []
        self.cells: list[Address] = list(dict.fromkeys((grid, *cell) for grid, part in parts for cell in part.cells()))

    def _on_values(self, *values: Value) -> list[Any]:
        with restoring(self.restored):
            for (grid, row, column), value in zip(self.cells, values, strict=True):
                if type(value) is float and value - value != 0:
                    grid.mark_pending(Area.of_cell(row, column))
                else:
                    grid.store(row, column, value)
            return self._evaluate()

    def in_lanes(self, operands: Sequence[Column], pool: Pool, lanes: Any) -> list[Any]:
        if len(self.cells) < _FEWEST_FOR_PLANES * len(self.parts):
            return super().in_lanes(operands, pool, lanes)
        laid, results = _Laid(self.cells, operands, pool), []
        planes = [(grid, part, *laid.planes(grid, part, laid.count)) for grid, part in self.parts]
        for _, _, kinds, numbers in planes:
            kinds[np.isnan(numbers)] = PENDING
            numbers += 0.0
        for lane in lanes.tolist():
            for grid, part, kinds, numbers in planes:
                grid.store_planes(part, kinds[:, :, lane], numbers[:, :, lane])
            results.append(self._evaluate())
        return results

    def _evaluate(self) -> list[Any]:
        for grid, _ in self.parts:
            grid.epoch += 1
        return [value for place in self.places for value in self._at(place)]

    def _at(self, place: Place) -> list[Any]:
        site = place[0]
        height, width = (site.filled.height, site.filled.width) if self.shown is Shown.ARRAY else (1, 1)
        try:
            try:
                result = self.run(Frame(self.scope.compiler, *place))
            except Failure as failure:
                result = failure.error
            matrix = result if isinstance(result, Matrix) else Array([[first_value(result)]])
            if matrix.shape == (height, width) or (self.shown is not Shown.PART and site.entry is not Entry.SPILL):
                if self.shown is not Shown.ARRAY:
                    return [first_value(result)]
                matrix = matrix.part(0, 0, min(matrix.height, height), min(matrix.width, width))
                if not any(map(callable, values := list(chain(*stretched(matrix, height, width, height))))):
                    return values
        except (Pending, Failure, WorkbookError):  # the general path will meet the same error, and report it
            pass
        return [NAN] * (height * width)

    def on_columns(self, operands: Sequence[Column], pool: Pool) -> Column:
        size = self.places[0][0].filled.size if self.shown is Shown.ARRAY else len(self.places)
        shape = size, count_of(operands)
        kinds, numbers = np.full(shape, NUMBER, np.uint8), np.full(shape, NAN)
        with restoring(self.restored):
            laid = _Laid(self.cells, operands, pool)
            with suppress(*GIVING_UP):
                for at, (site, row, column) in enumerate(self.places if self.shown is not Shown.ARRAY else ()):
                    vector = SweepVectoriser(self.scope.compiler, site, Area.of_cell(row, column), laid, {})
                    vector.scope = self.scope
                    tree = transform(self.node, partial(self._without_spill, row, column))
                    lanes = vector.with_offsets(tree, last=self.node is site.tree)
                    kinds[at], numbers[at] = map(np.ravel, opened(lanes, operands))
            if len(chosen := np.flatnonzero(np.isnan(numbers).any(axis=0))):
                results, which = self.each_lane(operands, pool, chosen)
                planes = pool.encode(list(chain(*results)))
                kinds[:, chosen], numbers[:, chosen] = (plane.reshape(-1, size)[which].T for plane in planes)
        return [of_lanes(from_planes(*planes), shape[1]) for planes in zip(kinds, numbers, strict=True)]

    def _without_spill(self, row: int, column: int, node: Node) -> Node:
        """A1# as the cells that it fills."""
        if isinstance(node, Unary) and node.operator == "#" and isinstance(anchor := node.operand, Reference):
            book, cell = self.scope.compiler.book, anchor.area_at(row, column)
            for grid in book.grids_of(anchor, self.scope.home):
                site = book.site_at(grid, *cell.corner)
                if site and site.entry is Entry.SPILL and site.area == cell != site.filled and not anchor.last_sheet:
                    return Reference.to(site.filled, anchor.sheet)
        return node


class _Laid:
    """The operands' lanes laid over the grids, for the vectoriser to read."""

    def __init__(self, cells: list[Address], operands: Sequence[Column], pool: Pool) -> None:
        self.count = count_of(operands)
        self.lanes: dict[Address, Lanes] = {}
        for (grid, row, column), operand in zip(cells, operands, strict=True):
            if varies(operand) or operand != operand:
                self.lanes[grid, row, column] = as_lanes(operand, pool)
            else:
                grid.store(row, column, operand)
                grid.epoch += 1

    def _within(self, grid: Grid, area: Area) -> list[Address]:
        if area.size == 1:
            return [(grid, *area.corner)] if (grid, *area.corner) in self.lanes else []
        return [cell for cell in self.lanes if cell[0] is grid and area.holds(cell[1], cell[2])]

    def varies(self, grid: Grid, area: Area) -> bool:
        return bool(self._within(grid, area))

    def planes(self, grid: Grid, area: Area, depth: int) -> tuple[Any, Any]:
        kinds, numbers = (plane.window(area)[:, :, None].repeat(depth, axis=2) for plane in (grid.kinds, grid.numbers))
        for cell in self._within(grid, area):
            position = cell[1] - area.top, cell[2] - area.left
            kinds[position], numbers[position] = self.lanes[cell]
        return kinds, numbers

    def cells(self, grid: Grid, area: Area) -> Lanes:
        depth = self.count if self.varies(grid, area) else 1
        check_size(area.size, depth)
        kinds, numbers = self.planes(grid, area, depth)
        if PENDING in kinds[:, :, 0]:
            raise Pending(grid, ())
        return from_planes(kinds, numbers)
