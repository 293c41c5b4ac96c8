"""`SUMPRODUCT((A:A=A2)*(B:B>B2),C:C)` in every row: look only at the rows that can pass its tests."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...formula import MAX_ROW
from ...formula.tree import Binary, Call, Node, Number, Reference, Unary, walk
from ...functions.matching.catalog import Catalog, Positions
from ...functions.matching.ranking import BOUNDS, ROWS_FOR_EACH_BOUND, Ranking
from ...functions.matrix import Floats, Matrix, Operand
from ...functions.operators import COMPARISONS
from ...functions.values import ERROR, NUMBER, Value
from ..fast.arithmetic import calculate
from ..fast.lanes import Unsupported, from_planes, has_nan, one_value
from ..state.grid import Pending
from .frame import Frame
from .references import Run
from .sharing import Kept, Parts, everywhere

if TYPE_CHECKING:
    from .compiler import Scope

SHORTEST = 48
_ASKED_FIRST = 3  # times, before the rows are set up
_ROWS_KEPT, _KEEPING = 1_000_000, 20  # each set of rows costs that many more
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "<>": "<>"}
_PLAIN_VALUES = (float, str, bool, type(None))


class _Test(NamedTuple):
    column: Node  # the same for every cell
    operator: str
    wanted: Node


def sifted(scope: Scope, parts: Parts, call: Call, otherwise: Run) -> Run:
    """For a SUMPRODUCT whose factors are shared, but for comparisons of a shared column with one value."""
    tests: list[_Test] = []
    factors, has_test, (call, parts, growth) = [], [], parts.outgrown(call)
    try:
        for argument in call.arguments:
            before = len(tests)
            factors.append(_passing(argument, parts, tests, is_number=False))
            has_test.append(len(tests) > before)
    except Unsupported:
        return otherwise
    in_wanted = (node for test in tests for node in walk(test.wanted))
    if not tests if growth is None else any(isinstance(node, Reference) and not node.single for node in in_wanted):
        return otherwise
    scope = scope.forcing_arrays()
    columns, wanted = ([scope.value(test[side]) for test in tests] for side in (0, 2))  # type: ignore[arg-type]
    weights, operators = [scope.operand(factor) for factor in factors], [test.operator for test in tests]
    key, grids = object(), parts.grids_read([*factors, *(test.column for test in tests)])

    def set_up(frame: Frame) -> _Rows:
        return _Rows([run(frame) for run in columns], operators, [run(frame) for run in weights], has_test)

    def run(frame: Frame) -> Operand:
        kept: Kept[_Rows] = Kept.of(key, grids)
        draws, length = frame.draws, MAX_ROW if growth is None else frame.row + growth
        with suppress(Unsupported, Pending):  # rows further down may wait for this one
            if kept.asked == _ASKED_FIRST:
                kept.item = everywhere(set_up, frame)
                grids[0].charge(key, len(kept.item.products) * (len(tests) + 1))
            if kept.item and length > 1:
                return kept.item.total([each(frame) for each in wanted], length)
        frame.draws = draws
        return otherwise(frame)

    return run


def _passing(node: Node, parts: Parts, tests: list[_Test], is_number: bool) -> Node:
    """The factor as it is where all its tests hold. `is_number` says that arithmetic makes 1 of TRUE."""
    if parts.is_fixed(node):
        return node
    if isinstance(node, Unary) and node.operator == "-":
        return Unary("-", _passing(node.operand, parts, tests, True))
    if isinstance(node, Binary) and node.operator == "*" and len(node.chain()[1]) < 50:
        return Binary("*", _passing(node.left, parts, tests, True), _passing(node.right, parts, tests, True))
    if is_number and isinstance(node, Binary) and node.operator in COMPARISONS:
        sides = (node.left, node.operator, node.right), (node.right, _MIRRORED[node.operator], node.left)
        for column, operator, wanted in sides:
            if parts.is_fixed(column):
                tests.append(_Test(column, operator, wanted))
                return Number(1.0)
    raise Unsupported


class _Rows:
    """What each row adds if it passes. Of whole columns, the last row stands for all further ones."""

    def __init__(
        self, columns: Sequence[Operand], operators: list[str], weights: Sequence[Operand], has_test: list[bool]
    ) -> None:
        single = [w for w, is_tested in zip(weights, has_test, strict=True) if is_tested and type(w) is float]
        tables = [item for item in (*columns, *weights) if isinstance(item, Matrix)]
        if len(tables) + len(single) < len(columns) + len(weights) or {t.shape for t in tables} != {
            (tables[0].height, 1)
        }:
            raise Unsupported
        height = max(table.leading_height for table in tables)
        catalogs = [Catalog(table.part(0, 0, height, 1)) for table in tables]
        if height < SHORTEST or any(ERROR in catalog.kind_bytes for catalog in catalogs):
            raise Unsupported
        self._tests = list(zip(catalogs, operators, strict=False))
        self._further = tables[0].height - height
        self.products, rest = np.ones(height), iter(catalogs[len(columns) :])
        for weight in weights:
            if isinstance(weight, float):
                self.products *= weight
            else:
                catalog = next(rest)
                self.products *= np.where(catalog.kinds == NUMBER, catalog.numbers, 0.0)
        if not np.isfinite(self.products).all():
            raise Unsupported
        self._passing: dict[tuple[object, ...], tuple[Positions, Floats]] = {}  # with their running totals
        self._kept = self._bounded = 0

    def total(self, wanted: Sequence[Operand], length: int) -> float:
        """Of the first rows. Raises Unsupported where only the general way can tell."""
        values: list[Value] = [value for value in wanted if isinstance(value, _PLAIN_VALUES)]
        if len(values) < len(wanted):
            raise Unsupported
        height, is_bound = len(self.products), len(values) == 1 and self._tests[0][1] in BOUNDS
        self._bounded += is_bound
        if self._bounded * ROWS_FOR_EACH_BOUND > height and length >= height and type(values[0]) is float:
            ranking, totaller, last = self._ranked
            total, has_last = totaller(span := ranking.span(self._tests[0][1], values[0])), last in span
        else:
            rows, running = self._passing.get(key := (*values, *map(type, values))) or self._keep(key, values)
            count = int(rows.searchsorted(length))
            total, has_last = running.item(count - 1) if count else 0.0, count > 0 and rows[count - 1] == height - 1
        if has_last and length >= height:
            total += (min(length, height + self._further) - height) * self.products.item(-1)
        if total and not 1e-300 < abs(total) < 1e300:
            raise Unsupported
        return total

    @cached_property
    def _ranked(self) -> tuple[Ranking, Callable[[range], float], int]:
        """With the rank of the last row. Text and logical values are larger than any number."""
        column = self._tests[0][0]
        ranking = Ranking(np.where(column.kinds > NUMBER, np.inf, column.numbers), np.arange(len(self.products)))
        return ranking, ranking.totaller(self.products), int(ranking.positions.argmax())

    def _keep(self, key: tuple[object, ...], values: list[Value]) -> tuple[Positions, Floats]:
        tests = list(zip(self._tests, values, strict=True))
        likely = [catalog.near(value) for (catalog, operator), value in tests if operator == "="]
        rows = np.sort(min(likely, key=len)) if likely else np.arange(len(self.products))
        for (catalog, operator), value in tests:
            if len(rows):
                chosen = slice(None) if len(rows) == len(self.products) else rows
                cells, pool = from_planes(catalog.kinds[chosen], catalog.numbers[chosen]), catalog.pool
                if has_nan(holds := calculate(operator, cells, one_value(value, pool), pool, last=False).numbers):
                    raise Unsupported
                rows = rows[holds != 0]
        self._kept += len(rows) + _KEEPING
        if self._kept > _ROWS_KEPT:
            self._passing, self._kept = {}, 0
        return self._passing.setdefault(key, (rows, np.add.accumulate(self.products[rows])))
