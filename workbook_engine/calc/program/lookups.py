"""Lookups as steps. One whose key no input moves leads straight to the cell that it finds."""

from __future__ import annotations

import math
from bisect import bisect_right
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...formula.tree import Call, Missing
from ...functions.matrix import Matrix, Range
from ...functions.pool import Pool
from ...functions.registry import all_functions
from ...functions.values import NA, NUMBER, REF, VALUE, ExcelError, Value
from ..fast.lanes import NAN, Lanes, one_value, select, with_first_error
from ..fast.lookups import NumberIndex, search
from ..general.invoking import invoker
from ..state.grid import Pending
from . import operations as ops
from .lists import of_lists
from .steps import Inexpressible
from .tape import Kind, Operation, Term, Traced

if TYPE_CHECKING:
    from .formulas import Formula

_LONGEST_CHOICE = 400  # cells, where inputs move them
_LONGEST_TABLE = 100_000


class Mode(NamedTuple):
    function: str  # MATCH or XMATCH
    order: int  # its third argument

    @property
    def is_nearest(self) -> bool:
        return self.function == "XMATCH" and self.order != 0

    def search(self, wanted: Value, line: Matrix) -> Any:
        return invoker(all_functions()[self.function], (False,) * 3)(wanted, line, float(self.order))


def _search(line: Matrix, mode: Mode) -> Operation:
    """In a line that no input moves."""
    index, exact = line.used().cached(NumberIndex), not mode.order

    def anything(wanted: Value) -> Any:
        try:
            return mode.search(wanted, line)
        except Pending:
            return NAN

    operation = Operation(anything, Kind.NUMBER)
    if mode.is_nearest or not (exact or index.ascending):
        return operation
    keys, positions = index.keys.tolist(), index.positions.tolist()
    first = dict(zip(reversed(keys), reversed(positions[:-1]), strict=True))

    def quick(wanted: Value) -> Any:
        if type(wanted) is not float or wanted - wanted != 0:
            return operation.careful(wanted)
        return (first.get(wanted) if exact else positions[bisect_right(keys, wanted) - 1]) or NA

    def lanes(pool: Pool, wanted: Lanes) -> Lanes:
        found = index.find(numbers := wanted.only(NUMBER), exact)
        return select(found == 0, one_value(NA, pool), Lanes(NUMBER, found), numbers)

    operation.quick, operation.lanes = quick, lanes
    return operation


def _search_among(mode: Mode, length: int) -> Operation:
    """In a line whose cells follow the wanted value as operands."""
    operation = of_lists(mode.search, partial(search, order=mode.order, nearest=mode.is_nearest), (None, length))

    def quick(wanted: Any, *keys: Any) -> Any:
        if set(map(type, (wanted, *keys))) == {float} and math.isfinite(sum(keys, wanted)):
            if not mode.order:
                return keys.index(wanted) + 1.0 if wanted in keys else NA
            if not mode.is_nearest and list(keys) == sorted(keys):
                return float(bisect_right(keys, wanted)) or NA
        return operation.careful(wanted, *keys)

    operation.quick = quick
    return operation


def _table(values: list[Value]) -> Operation:
    """The value at a position, which is counted from 1 and known to lie within the table."""

    def lanes(pool: Pool, position: Lanes) -> Lanes:
        numbers = position.only(NUMBER)
        kinds, found = (plane[np.nan_to_num(numbers, nan=1).astype(np.intp) - 1] for plane in pool.encode(values))
        return with_first_error(Lanes(kinds, found + 0 * numbers), [position])

    return Operation(lambda at: values[int(at) - 1] if type(at) is float else at, Kind.ANY, lanes=lanes)


def _position(index: Value, length: float) -> Any:
    """INDEX takes 0 for the whole line."""
    position = ops.to_position(index)
    if type(position) is ExcelError:
        return position
    return VALUE if position < 0 else REF if position > length else float(position) or NAN


def _position_on_lanes(pool: Pool, index: Lanes, length: Lanes) -> Lanes:
    whole = np.floor(numbers := index.only(NUMBER))
    return Lanes(NUMBER, np.where((whole >= 1) & (whole <= length.numbers) & (numbers - whole < 0.999), whole, NAN))


_IS_MISS = Operation(lambda position, wanted: position is NA and wanted is not NA, Kind.LOGICAL)
_POSITION = Operation(_position, Kind.NUMBER, lanes=_position_on_lanes)


def _mode(function: str, order: Any) -> Mode:
    if order is not None and (type(order) not in (float, bool) or order not in (0, 1, -(function != "MATCH"))):
        raise Inexpressible
    return Mode(function, int(order or 0))


def _found(formula: Formula, wanted: Traced, keys: Any, mode: Mode) -> Traced:
    if not isinstance(keys, Matrix) or 1 not in keys.shape:
        raise Inexpressible
    made, steps, is_steady = formula.cells.tracer.operations, formula.steps, formula.is_steady(keys)
    if is_steady and type(wanted) is not Term:
        return mode.search(wanted, keys) if wanted == wanted else NAN
    if keys.size <= _LONGEST_CHOICE and (not is_steady or mode.is_nearest):
        operands = wanted, *formula.values_of(keys)
        operation = made.setdefault((mode, keys.size), _search_among(mode, keys.size))
        return steps.add(operation, operands) if bool in map(type, operands) else steps.shared(operation, *operands)
    if not is_steady:
        raise Inexpressible
    if (key := (_identity(keys), mode)) not in made:
        made[key] = _search(keys, mode)
    return steps.shared(made[key], wanted)


def _identity(line: Matrix) -> object:
    return (line.sheet, line.area) if isinstance(line, Range) else line


def _picked(formula: Formula, line: Matrix, position: Traced) -> Traced:
    if type(position) is not Term:
        is_found = type(position) is float and position == position
        return formula.single(line.part(*divmod(int(position) - 1, line.width), 1, 1)) if is_found else position
    steady, made = formula.is_steady(line), formula.cells.tracer.operations
    if line.size > (_LONGEST_TABLE if steady else _LONGEST_CHOICE):
        raise Inexpressible
    if not steady:
        options = formula.values_of(line)
        return formula.steps.choice(ops.CHOOSE, (position, *options), options)
    if (key := _identity(line)) not in made:
        made[key] = _table(values := line.values())
        made[key].kind = formula.steps.kind_among(values)
    return formula.steps.shared(made[key], position)


def _match(formula: Formula, call: Call, arguments: list[Any]) -> Traced:
    wanted, keys, order, *rest = *arguments, float(call.name == "MATCH")
    if len(rest) > 1:
        raise Inexpressible
    return _found(formula, wanted, keys, _mode(call.name, order))


def _index(formula: Formula, call: Call, arguments: list[Any]) -> Traced:
    line, *positions = arguments
    if not isinstance(line, Range) or len(positions) > 2 or list(map(type, positions)).count(Term) != 1:
        raise Inexpressible
    if len(positions) == 2:
        down = type(positions[0]) is Term
        if type(fixed := positions[down]) is not float or fixed not in range(1, line.shape[down] + 1):
            raise Inexpressible
        line, positions = (line.column if down else line.row)(int(fixed) - 1), [positions[not down]]
    if 1 not in line.shape or line.size == 1:
        raise Inexpressible
    return _picked(formula, line, formula.steps.shared(_POSITION, positions[0], float(line.size)))


def _lookup(formula: Formula, call: Call, arguments: list[Any]) -> Traced:
    wanted, table, *rest = arguments
    if not isinstance(table, Matrix) or Missing() in call.arguments[:3]:
        raise Inexpressible
    if call.name == "LOOKUP":
        line = table.row if table.width > table.height else table.column
        keys, results, approximate = line(0), [*rest, line(min(table.shape) - 1)][0], True
    else:
        line, number = table.column if call.name == "VLOOKUP" else table.row, rest[0]
        if type(number) is not float or number not in range(1, 1 + table.shape[call.name == "VLOOKUP"]):
            raise Inexpressible
        keys, results, approximate = line(0), line(int(number) - 1), [*rest, True][1]
    if not isinstance(results, Matrix) or 1 not in results.shape or keys.size != results.size:
        raise Inexpressible
    position = _found(formula, wanted, keys, _mode("MATCH", approximate))
    if isinstance(keys, Range) and keys.shape == results.shape:
        results = results.part(0, 0, *keys.used().shape)  # nothing is found beyond the used cells
    return _picked(formula, results, position)


def _xlookup(formula: Formula, call: Call, arguments: list[Any]) -> Traced:
    wanted, keys, results, *rest = arguments
    is_usual = isinstance(keys, Matrix) and isinstance(results, Range) and keys.shape == results.shape
    if len(rest) > 2 or not is_usual or Missing() == call.arguments[0]:
        raise Inexpressible
    position, steps = _found(formula, wanted, keys, _mode("XMATCH", [*arguments, 0.0, 0.0][4])), formula.steps
    rest = [] if Missing() in call.arguments[3:4] else rest
    options = _picked(formula, results, position), formula.single([*rest, NA][0])
    if type(position) is not Term:  # it gives a reference, which a constant would not show
        raise Inexpressible
    return (
        steps.choice(ops.IF, (steps.add(_IS_MISS, (position, wanted)), *options[::-1]), options) if rest else options[0]
    )


LOOKUPS = {"MATCH": _match, "XMATCH": _match, "INDEX": _index, "XLOOKUP": _xlookup} | dict.fromkeys(
    ("VLOOKUP", "HLOOKUP", "LOOKUP"), _lookup
)
