"""Steps that read each other become one step, which sweeps them until they settle, on all lanes at once."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from operator import and_
from typing import Any, NamedTuple

import numpy as np

from ...functions.pool import Pool
from ...functions.values import NUMBER
from ...model import Iteration
from ..circular.iterating import LEAST_SHARE, MOST_SHARE, NOISE, PATIENCE, RESIDUE
from ..fast.lanes import NAN
from .columns import Column, Mixed, as_lanes, count_of, of_lanes, undecided, varies
from .source import Runner
from .tape import Kind, Operation, Tape

Home = Sequence[tuple[Any, Any]]  # a known solution: each cell, and how near to it counts as there
Sweep = Callable[[list[Any]], list[Any]]

_MOST_SWEEPS = 2_000
_MOST_UNFOLDINGS = 100
_NO_MOVE = 2e-16
_ROUGHLY, _BACK_AGAIN = 1e-7, 1e-4  # as shares of a cell's size
_FAR = 100  # times a cell's size


class Rules(NamedTuple):
    """How the general path would treat the loop."""

    carried: int  # cells, from one sweep to the next
    starts: Callable[[], list[float]]  # for those
    largest: float  # of its numbers
    may_iterate: bool
    iteration: Iteration | None  # Excel's limits, if they apply
    is_real: bool  # evaluation has been seen to meet it


class _Arithmetic(NamedTuple):
    """The few things that differ between floats and arrays. Each passes NaN on."""

    larger: Callable[[Any, Any], Any]
    where: Callable[[Any, Any, Any], Any]
    every: Callable[[Any], Any]


_FLOATS = _Arithmetic(lambda a, b: a if a >= b or a != a else b, lambda test, a, b: a if test else b, bool)
_ARRAYS = _Arithmetic(np.maximum, np.where, np.all)


class LoopStep(Operation):
    """The tape takes the operands and then the carried cells. It gives the carried cells, then the results."""

    __slots__ = ("rules", "runner", "tape")

    def __init__(self, tape: Tape, rules: Rules) -> None:
        super().__init__(self._on_values, Kind.ANY, lazy=True)
        self.tape, self.rules, self.runner = tape, rules, Runner(tape, patience=60)

    def _on_values(self, *operands: Any) -> list[Any]:
        carried = self.rules.carried

        def sweep(values: list[Any]) -> list[Any]:
            return self.runner.run([*operands, *values])

        results = self._unfolded(sweep, NAN, lambda value: value != value)
        if results is None:
            results, settled = self._iterated(sweep, lambda value: value if type(value) is float else NAN, 0.0, _FLOATS)
            results = results if settled else [NAN] * len(results)
        return results[carried:]

    def on_columns(self, operands: Sequence[Column], pool: Pool) -> Column:
        carried, count = self.rules.carried, count_of(operands)

        def sweep(values: list[Any]) -> list[Any]:
            results = self.tape.run_lanes([*operands, *values], pool)
            return [column if varies(column) else of_lanes(as_lanes(column, pool), count) for column in results]

        def numbers(column: Column) -> Any:
            return column if type(column) is not Mixed and column.dtype != bool else as_lanes(column, pool).only(NUMBER)

        results = self._unfolded(sweep, np.full(count, NAN), lambda column: np.count_nonzero(undecided(column)))
        if results is None:
            results, settled = self._iterated(sweep, numbers, np.zeros(count), _ARRAYS)
            if not settled.all():
                lanes = (as_lanes(column, pool) for column in results)
                results = [
                    of_lanes(each._replace(numbers=np.where(settled, each.numbers, NAN)), count) for each in lanes
                ]
        return results[carried:]

    def _unfolded(self, sweep: Sweep, unknown: Any, count_open: Callable[[Any], Any]) -> list[Any] | None:
        """A cycle through a branch that is not taken comes undone without any start. None if it has to be iterated."""
        rules = self.rules
        if rules.is_real and rules.may_iterate:
            return None
        values = [unknown] * rules.carried
        before = sum(map(count_open, values))
        for _ in range(_MOST_UNFOLDINGS):
            results = sweep(values)
            values = results[: len(values)]
            if (remaining := sum(map(count_open, values))) == before:
                break
            before = remaining
        return None if before and rules.may_iterate else results

    def _iterated(
        self, sweep: Sweep, numbers: Callable[[Any], Any], zero: Any, ops: _Arithmetic
    ) -> tuple[list[Any], Any]:
        """A loop whose result hangs on where it starts is left to the general path, which knows its history."""
        rules = self.rules

        def carried(values: list[Any]) -> list[Any]:
            return list(map(numbers, sweep(values)[: rules.carried]))

        starts = [zero + start for start in rules.starts()]
        values, settled = _settle(carried, starts, rules, _NO_MOVE, ops)
        largest = rules.largest or 1.0
        home = [(v, _BACK_AGAIN * size) for v, size in zip(values, _sizes(values, largest, ops), strict=True)]
        far = [
            ops.where(value < 0, -_FAR, _FAR) * ops.larger(ops.larger(abs(value), abs(start)), largest / _FAR)
            for value, start in zip(values, starts, strict=True)
        ]
        # It must come back from next to nothing and from far beyond. With its signs turned it may also fail outright.
        for others in (
            [value / _FAR for value in values],
            [value + step for value, step in zip(values, far, strict=True)],
            turned := [-step for step in far],
        ):
            starts = [ops.where(settled, other, NAN) for other in others]
            ends, found = _settle(carried, starts, rules._replace(iteration=None), _ROUGHLY, ops, home)
            settled = settled & (_is_home(ends, home) | ops.where(found, False, others is turned))
        return sweep(values), settled


def _sizes(values: list[Any], largest: float, ops: _Arithmetic) -> list[Any]:
    """What each cell's steps are measured against: itself, or what is left of the largest number after cancelling."""
    sizes = list(map(abs, values))
    floor = RESIDUE / NOISE * reduce(ops.larger, sizes, largest or 1e-200)
    return [ops.larger(size, floor) for size in sizes]


def _is_home(values: list[Any], home: Home) -> Any:
    return reduce(and_, [abs(value - solution) <= reach for value, (solution, reach) in zip(values, home, strict=True)])


def _settle(
    sweep: Sweep, values: list[Any], rules: Rules, precision: float, ops: _Arithmetic, home: Home = ()
) -> tuple[list[Any], Any]:
    """The steps of `circular.iterating`: as Excel takes them while its limits apply, then damped where they swing."""
    where, limits = ops.where, rules.iteration
    calm: Any = limits is None
    settled: Any = False
    smallest, waited, share, before = math.inf, 0, 1.0, None
    for count in range(1, _MOST_SWEEPS):
        results = sweep(values)
        steps = [new - old for new, old in zip(results, values, strict=True)]
        miss = reduce(
            ops.larger,
            [abs(step) / size for step, size in zip(steps, _sizes(results, rules.largest, ops), strict=True)],
        )
        stride = reduce(ops.larger, map(abs, steps))
        shrinks = stride < smallest
        smallest, waited = where(shrinks, stride, smallest), where(shrinks, 0, waited + 1)
        # Excel looks at all the cells of the loop, in another order, so this keeps well within its limits.
        in_time = limits is None or 4 * count <= 3 * limits.count
        if limits and in_time:
            calm = calm | (stride < limits.change / 10)
        settled = calm & ((miss <= precision) | ((miss <= NOISE) & (settled | (waited >= 2))))
        if home and ops.every(_is_home(results, home) | (miss != miss)):
            return results, False
        if ops.every(settled | (miss != miss) | (waited >= PATIENCE) | where(calm, False, not in_time)):
            break
        if before:
            changes = [step - last for step, last in zip(steps, before, strict=True)]
            swing = sum(last * change for last, change in zip(before, changes, strict=True))
            estimate = -share * swing / (sum(change * change for change in changes) + 1e-300)
            share = where(calm & (estimate > 0) & (estimate < MOST_SHARE), ops.larger(estimate, LEAST_SHARE), 1.0)
        before = steps
        values = [new - (1 - share) * step for new, step in zip(results, steps, strict=True)]
    # A balance that is on its way to zero would never quite get there.
    return [where(abs(new) < 100 * abs(step), 0.0, new) for new, step in zip(results, steps, strict=True)], settled
