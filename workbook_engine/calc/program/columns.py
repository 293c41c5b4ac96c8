"""One value for each scenario: an array of floats, an array of logicals, or a mixture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...functions.pool import Pool
from ...functions.values import LOGICAL, NUMBER, Value
from ..fast.lanes import Lanes, from_planes, has_nan, one_value
from ..fast.mapping import distinct

Column = Any  # where an operand is the same in all scenarios, it is the value itself


class Mixed:
    """Operators and NumPy refuse it with a TypeError, which sends a step to its careful version."""

    __slots__ = ("lanes",)
    __array_ufunc__ = None

    def __init__(self, lanes: Lanes) -> None:
        self.lanes = lanes

    def __len__(self) -> int:
        return len(self.lanes.numbers)


def varies(column: Column) -> bool:
    return type(column) is np.ndarray or type(column) is Mixed


def count_of(columns: Sequence[Column]) -> int:
    return len(next(filter(varies, columns)))


def as_lanes(column: Column, pool: Pool) -> Lanes:
    if type(column) is np.ndarray:
        return Lanes(LOGICAL, column.astype(np.float64)) if column.dtype == bool else Lanes(NUMBER, column)
    return column.lanes if type(column) is Mixed else one_value(column, pool)


def of_lanes(lanes: Lanes, count: int) -> Column:
    kinds, numbers = lanes
    if np.shape(numbers) != (count,):
        numbers = np.full(count, np.ravel(numbers))
    if type(kinds) is not int or (kinds != NUMBER and has_nan(numbers)):
        kinds, numbers = from_planes(np.where(np.isnan(numbers), NUMBER, np.ravel(kinds)).astype(np.uint8), numbers)
    if type(kinds) is int and kinds in (NUMBER, LOGICAL):
        return numbers if kinds == NUMBER else numbers != 0
    return Mixed(Lanes(kinds, numbers))


def of_values(values: Sequence[Value], pool: Pool) -> Column:
    if set(map(type, values)) == {float}:
        return np.array(values)
    return of_lanes(from_planes(*pool.encode(values)), len(values))


def values_of(column: Column, pool: Pool, chosen: Any = slice(None)) -> list[Any]:
    if type(column) is np.ndarray:
        return (column[chosen] if column.dtype == bool else column[chosen] + 0.0).tolist()  # type: ignore[no-any-return]
    kinds, numbers = column.lanes.part((chosen,))
    return pool.decode(np.full(len(numbers), kinds, np.uint8), numbers + 0.0)


def undecided(column: Column) -> Any:
    return np.isnan(column.lanes.numbers if type(column) is Mixed else column)


def distinct_lanes(operands: Sequence[Column], pool: Pool, chosen: Any) -> tuple[Any, Any]:
    """One of the chosen lanes for each distinct set of operands, and for every chosen lane which it is like."""
    varying = [as_lanes(column, pool).part((chosen,)) for column in filter(varies, operands)]
    shape = varying[0].shape
    examples, which = distinct(varying, shape) if shape[0] > 1 else np.zeros((2, 1), np.intp)
    return examples if isinstance(chosen, slice) else chosen[examples], which


def spread(results: Sequence[Value], which: Any, pool: Pool) -> Column:
    column = of_values(results, pool)
    return Mixed(column.lanes.part((which,))) if type(column) is Mixed else column[which]
