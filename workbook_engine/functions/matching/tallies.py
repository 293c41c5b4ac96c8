"""Counts and totals by criteria, for formulas that ask about nearly the same rows one after another.

`COUNTIF(A$2:A9,A9)` filled down gives every cell a range of its own. The matches are found once in a longer
stretch, and each cell takes those that lie in its range.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import cast

import numpy as np

from ...formula import Area
from ..matrix import Floats, Matrix, Range
from ..values import ERROR, NUMBER, ExcelError, Failure
from .catalog import Catalog, Positions
from .criteria import Criterion, matching_in
from .ranking import ROWS_FOR_EACH_BOUND

SHORTEST = 48
ASKED_FIRST = 6  # times, before a stretch is set up for them
_POSITIONS_KEPT = 2_000_000
_SELECTION_COST = 200  # in positions


class Selection:
    """The positions in a stretch at which some criteria hold."""

    __slots__ = ("_amounts", "_errors", "_numbered", "_numbers", "_running", "_started", "positions")

    def __init__(self, positions: Positions, amounts: Catalog | None) -> None:
        self.positions = self._numbered = positions
        self._amounts, self._errors = amounts, positions[:0]
        if amounts:
            kinds = amounts.kinds[positions]
            if kinds.tobytes().count(NUMBER) < len(kinds):
                self._numbered, self._errors = positions[kinds == NUMBER], positions[kinds == ERROR]
            self._numbers = amounts.numbers[self._numbered]
        self._started: tuple[np.ufunc, int] | None = None
        self._running: Floats | None = None

    def reduced(self, operation: np.ufunc, start: int, stop: int) -> tuple[float, int]:
        """The operation over the amounts between two positions, strictly in order; and how many they are."""
        errors = self._errors
        if self._amounts and len(errors) and (index := errors.searchsorted(start)) < errors.searchsorted(stop):
            raise Failure(cast(ExcelError, self._amounts.value(errors.item(index))))
        first, end = int(self._numbered.searchsorted(start)), int(self._numbered.searchsorted(stop))
        if first == end:
            return 0.0, 0
        if self._started != (operation, first):
            self._started, self._running = (operation, first), None
            return operation.accumulate(self._numbers[first:end]).item(-1), end - first
        if self._running is None:  # it starts where the last did, as a growing range does
            self._running = operation.accumulate(self._numbers[first:])
        return self._running.item(end - first - 1), end - first


class Stretch:
    """The same rows, or the same columns, of several ranges. They are numbered as those of the first."""

    def __init__(self) -> None:
        self._asked, self._last = 0, (0, 0)
        self._epochs: list[int] = []
        self.low, self.high = 1, 0
        self._catalogs: list[Catalog] = []
        self._selections: dict[tuple[Criterion, ...], Selection] = {}
        self._kept = self._bounded = 0
        self._totallers: tuple[Callable[[range], float], ...] = ()

    def covers(self, ranges: Sequence[Range], axis: int, low: int, high: int, limit: int) -> bool:
        """If it does not, it is moved there once it has been asked often enough."""
        epochs = [cells.sheet.epoch for cells in ranges]
        if epochs != self._epochs:
            self._epochs, self._asked, self.low, self.high = epochs, 0, 1, 0
        last, self._last = self._last, (low, high)
        if self.low <= low and high <= self.high:
            return True
        self._asked += 1
        if self._asked < ASKED_FIRST:
            return False
        self._asked, room = 0, 2 * (high - low + 1)
        wide_low, wide_high = low - room * (low < last[0]), min(limit, high + room * (high > last[1]))
        shifts = [cells.area[axis] - low for cells in ranges]
        wide_low = max(wide_low, 1 - min(shifts))
        for cells, shift in zip(ranges, shifts, strict=True):
            area = _line(cells, axis, wide_low + shift, wide_high + shift)
            before, after = cells.sheet.calculated_around(area, low - wide_low)
            wide_low, wide_high = low - before, low + after - 1
            if wide_high < high:
                return False
        lines = (
            Range(c.sheet, _line(c, axis, wide_low + n, wide_high + n)) for c, n in zip(ranges, shifts, strict=True)
        )
        self._catalogs = [line.cached(Catalog) for line in lines]
        self.low, self.high, self._selections, self._kept = wide_low, wide_high, {}, 0
        self._bounded, self._totallers = 0, ()
        return True

    def _span(self, tests: Sequence[tuple[Matrix, Criterion]], start: int, stop: int) -> range | None:
        keys = self._catalogs[-1]
        return tests[0][1].span(keys) if len(tests) == 1 and stop - start == len(keys.kinds) else None

    def reduced(self, operation: np.ufunc, tests: Sequence[tuple[Matrix, Criterion]], *ends: int) -> tuple[float, int]:
        amounts, keys = self._catalogs[0], self._catalogs[-1]
        if operation is np.add and (span := self._span(tests, *ends)) is not None and ERROR not in amounts.kind_bytes:
            self._bounded += 1
            if self._bounded * ROWS_FOR_EACH_BOUND > len(keys.kinds):
                if not self._totallers:
                    counted = 1.0 * (amounts.kinds == NUMBER)
                    self._totallers = tuple(map(keys.ranking.totaller, (amounts.numbers * counted, counted)))
                return self._totallers[0](span), int(self._totallers[1](span))
        return self.selection(tests).reduced(operation, *ends)

    def count(self, tests: Sequence[tuple[Matrix, Criterion]], start: int, stop: int) -> int:
        if (span := self._span(tests, start, stop)) is not None:
            return len(span)
        positions = self.selection(tests).positions
        return int(positions.searchsorted(stop) - positions.searchsorted(start))

    def selection(self, tests: Sequence[tuple[Matrix, Criterion]]) -> Selection:
        """If there is one range more than there are tests, the first holds amounts."""
        criteria = tuple([criterion for _, criterion in tests])
        if (found := self._selections.get(criteria)) is None:
            if self._kept > _POSITIONS_KEPT:
                self._selections, self._kept = {}, 0
            has_amounts = len(self._catalogs) > len(criteria)
            positions = matching_in(list(zip(self._catalogs[has_amounts:], criteria, strict=True)))
            found = self._selections[criteria] = Selection(positions, self._catalogs[0] if has_amounts else None)
            self._kept += len(positions) + _SELECTION_COST
        return found


def _line(cells: Range, axis: int, low: int, high: int) -> Area:
    top, left, _, _ = cells.area
    return Area(top, low, top, high) if axis else Area(low, left, high, left)


def stretch_of(amounts: Matrix | None, tests: Sequence[tuple[Matrix, Criterion]]) -> tuple[Stretch, int, int] | None:
    """With the positions in it where the used part of the ranges starts and stops.

    None unless these are long single rows or columns of one shape that have been asked about before.
    """
    first = amounts or tests[0][0]
    axis = int(first.height == 1)
    if (first.height if axis else first.width) > 1 or first.height + first.width <= SHORTEST:
        return None
    ranges = [first] * (amounts is not None) + [cells for cells, _ in tests]
    if not isinstance(first, Range) or not all(type(cells) is Range for cells in ranges):
        return None
    lines, low = cast(list[Range], ranges), first.area[axis]
    key, limit = [axis, amounts is None], 0
    for cells in lines:
        shift = cells.area[axis] - low
        limit = max(limit, (cells.sheet.last_column if axis else cells.sheet.last_row) - shift)
        key += id(cells.sheet), cells.area[1 - axis], shift
    high = min(first.area[axis + 2], limit)
    stretch = first.sheet.memo(tuple(key), Stretch)
    if high - low + 1 < SHORTEST or not stretch.covers(lines, axis, low, high, limit):
        return None
    return stretch, low - stretch.low, high + 1 - stretch.low
