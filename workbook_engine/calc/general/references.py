"""Compile references, and the operators that combine them."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from ...formula import MAX_COLUMN, MAX_ROW, Area
from ...formula.tree import Reference
from ...functions.lifting import lift
from ...functions.matrix import Operand, Range, Ranges
from ...functions.values import NULL, NUMBER, REF, VALUE, ExcelError
from ..state.grid import Grid
from .frame import Frame
from .invoking import RangeArray

Run = Callable[[Frame], Operand]


def constant(value: Operand) -> Run:
    return lambda frame: value


def cell_reader(reference: Reference, grid: Grid) -> Run:
    """Read one cell's value without making a range of it."""
    assert reference.rows and reference.columns
    (row, fixed_row), (column, fixed_column) = reference.rows[0], reference.columns[0]

    def read(frame: Frame) -> Operand:
        at_row, at_column = row if fixed_row else frame.row + row, column if fixed_column else frame.column + column
        try:
            if at_row > 0 and at_column > 0 and grid.kind_at[cell := (at_row, at_column)] == NUMBER:
                return grid.number_at[cell]  # type: ignore[no-any-return]
        except IndexError:
            pass
        return grid.value((at_row - 1) % MAX_ROW + 1, (at_column - 1) % MAX_COLUMN + 1)

    return read


def range_maker(reference: Reference, grids: list[Grid]) -> Run:
    area_at = reference.area_at
    if not grids:
        return constant(REF)
    if reference.last_sheet:
        return lambda frame: Ranges(tuple(Range(grid, area_at(frame.row, frame.column)) for grid in grids), True)
    grid = grids[0]
    if reference.absolute:
        return constant(Range(grid, area_at(1, 1)))
    return lambda frame: Range(grid, area_at(frame.row, frame.column))


def combined(start: Run, steps: list[tuple[str, Run]]) -> Run:
    """A loop, as a union can have thousands of parts."""

    def run(frame: Frame) -> Operand:
        result = start(frame)
        for operator, right in steps:
            result = combine(operator, result, right(frame), frame)
        return result

    return run


def combine(operator: str, left: Operand, right: Operand, frame: Frame) -> Operand:
    """Apply `:` (the range between), ` ` (intersection) or `,` (union)."""
    if operator == ":" and RangeArray in (type(left), type(right)):
        ends = [side.ranges if isinstance(side, RangeArray) else side for side in (left, right)]
        positions = [position for position, side in enumerate((left, right)) if isinstance(side, RangeArray)]
        return RangeArray(lift(lambda a, b: combine(":", a, b, frame), ends, positions))  # type: ignore[arg-type, return-value]
    sides: list[tuple[Range, ...]] = []
    for side in (left, right):
        if isinstance(side, Range):
            sides.append((side,))
        elif isinstance(side, Ranges) and not side.across_sheets:
            sides.append(side.ranges)
        else:
            return side if isinstance(side, ExcelError) else VALUE
    ranges: tuple[Range, ...] = (*sides[0], *sides[1])
    sheet = ranges[0].sheet
    if any(other.sheet is not sheet for other in ranges):
        return VALUE
    if operator == ":":
        return frame.reach(sheet, reduce(Area.hull, [other.area for other in ranges]))
    if operator == " ":
        ranges = tuple(Range(sheet, both) for a in sides[0] for b in sides[1] if (both := a.area.overlap(b.area)))
    return NULL if not ranges else ranges[0] if len(ranges) == 1 else Ranges(ranges)
