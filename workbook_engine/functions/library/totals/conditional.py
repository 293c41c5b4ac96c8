"""Totals, counts and extremes of the cells that meet criteria."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ....formula import MAX_COLUMN, MAX_ROW, Area
from ...caller import Caller
from ...matching.criteria import Criterion, matching, parse_criterion
from ...matching.tallies import stretch_of
from ...matrix import Floats, Matrix, Range
from ...parameters import ScalarOrError, Table
from ...registry import function
from ...values import DIV0, ERROR, NUMBER, VALUE, ExcelError, Failure, require

_PAIRS = (Table, ScalarOrError)


def _criteria(pairs: Sequence[Any], shape: tuple[int, int]) -> list[tuple[Matrix, Criterion]]:
    require(all(cells.shape == shape for cells in pairs[::2]), VALUE)
    return [(cells, parse_criterion(value)) for cells, value in zip(pairs[::2], pairs[1::2], strict=True)]


def _reduced(operation: np.ufunc, amounts: Matrix, pairs: Sequence[Any]) -> tuple[float, int]:
    """The operation over the numbers that meet the criteria, from first to last; and how many they are."""
    tests = _criteria(pairs, amounts.shape)
    if found := stretch_of(amounts, tests):
        stretch, start, stop = found
        return stretch.reduced(operation, tests, start, stop)
    numbers = _selected(amounts, tests)
    return operation.accumulate(numbers).item(-1) if len(numbers) else 0.0, len(numbers)


def _mean(total: float, count: int) -> float:
    require(count, DIV0)
    return total / count


def _selected(amounts: Matrix, tests: Sequence[tuple[Matrix, Criterion]]) -> Floats:
    """The numbers among `amounts` where all criteria hold."""
    used = amounts.used()
    positions = matching(tests, used.shape)
    if isinstance(used, Range):
        # Only the matching cells are read, so a total may lie inside its own range.
        kinds, numbers = used.sheet.picked(used.area, positions)
    else:
        kinds, numbers = (plane.ravel()[positions] for plane in used.planes())  # type: ignore[assignment]
    present = kinds.tobytes()
    if present.count(NUMBER) == len(present):
        return numbers
    if (index := present.find(ERROR)) >= 0:
        error = used.pool.value(ERROR, numbers[index])
        assert isinstance(error, ExcelError)
        raise Failure(error)
    selected: Floats = numbers[kinds == NUMBER]
    return selected


def _resized(caller: Caller, amounts: Matrix | None, cells: Matrix) -> Matrix:
    """SUMIF and AVERAGEIF take only the corner of the range to add up, and the shape of the other."""
    if amounts is None:
        return cells
    if amounts.shape == cells.shape or not isinstance(amounts, Range):
        return amounts
    top, left = amounts.area.corner
    area = Area(top, left, min(top + cells.height - 1, MAX_ROW), min(left + cells.width - 1, MAX_COLUMN))
    return caller.reach(amounts.sheet, area)


def _total_by_one(caller: Caller, cells: Matrix, criterion: object, amounts: Matrix | None) -> tuple[float, int]:
    amounts = _resized(caller, amounts, cells)
    cells = cells.part(0, 0, *amounts.shape) if amounts.size < cells.size else cells
    return _reduced(np.add, amounts, (cells, criterion))


@function("SUMIF")
def sumif(caller: Caller, cells: Table, criterion: ScalarOrError, amounts: Table | None = None) -> float:
    return _total_by_one(caller, cells, criterion, amounts)[0]


@function("AVERAGEIF")
def averageif(caller: Caller, cells: Table, criterion: ScalarOrError, amounts: Table | None = None) -> float:
    return _mean(*_total_by_one(caller, cells, criterion, amounts))


@function("SUMIFS", repeats=_PAIRS)
def sumifs(amounts: Table, *pairs: Any) -> float:
    return _reduced(np.add, amounts, pairs)[0]


@function("AVERAGEIFS", repeats=_PAIRS)
def averageifs(amounts: Table, *pairs: Any) -> float:
    return _mean(*_reduced(np.add, amounts, pairs))


@function("MINIFS", repeats=_PAIRS)
def minifs(amounts: Table, *pairs: Any) -> float:
    return _reduced(np.minimum, amounts, pairs)[0]


@function("MAXIFS", repeats=_PAIRS)
def maxifs(amounts: Table, *pairs: Any) -> float:
    return _reduced(np.maximum, amounts, pairs)[0]


@function("COUNTIFS", repeats=_PAIRS)
def countifs(*pairs: Any) -> int:
    tests = _criteria(pairs, pairs[0].shape)
    if found := stretch_of(None, tests):
        stretch, start, stop = found
        count, used = stretch.count(tests, start, stop), stop - start
    else:
        shapes = [cells.used().shape for cells, _ in tests]
        height, width = max(shape[0] for shape in shapes), max(shape[1] for shape in shapes)
        count, used = len(matching(tests, (height, width))), height * width
    return int(count + (pairs[0].size - used if all(criterion.matches_blank for _, criterion in tests) else 0))


@function("COUNTIF")
def countif(cells: Table, criterion: ScalarOrError) -> int:
    return countifs(cells, criterion)
