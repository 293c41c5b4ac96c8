"""SUM and other functions of lists as steps."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce
from itertools import chain
from typing import TYPE_CHECKING, Any, cast

from ...formula import Area
from ...formula.tree import Call, Missing, Reference
from ...functions.matching.criteria import matching, parse_criterion
from ...functions.matrix import Matrix, Range, Ranges
from ...functions.registry import all_functions
from ...functions.values import KIND_OF_TYPE
from ..general.compiler import Mode
from ..general.invoking import invoker, invoker_of
from ..state.grid import Grid
from . import operations as ops
from .arrays import FEW_ELEMENTS, Elements
from .lists import DATED, LIST_KERNELS, of_lists
from .steps import Inexpressible, Sum
from .tape import Kind, Term, Traced, kind_of

if TYPE_CHECKING:
    from .formulas import Formula

_LONGEST_LIST = 1_000  # a longer one is quicker as arrays


def _arguments(formula: Formula, call: Call) -> list[Any]:
    parameter = all_functions()[call.name].signature.parameter
    return [formula.listed(node, parameter(position).reading) for position, node in enumerate(call.arguments)]


def _cells(formula: Formula, operand: Any) -> list[Traced]:
    """Of an argument of SUM or its kin. Whether text counts in a lone term depends on where it came from."""
    if isinstance(operand, Ranges):
        return [cell for cells in operand.ranges for cell in _cells(formula, cells)]
    if isinstance(operand, Matrix):
        return formula.values_of(operand.used())
    if operand.kind is not Kind.NUMBER if type(operand) is Term else type(operand) not in KIND_OF_TYPE:
        raise Inexpressible
    return [formula.steps.number(operand)]


def _sum(formula: Formula, call: Call) -> Traced:
    arguments, total = _arguments(formula, call), Sum()
    if isinstance(first := arguments[0], Range):
        total = _running_sum(formula, cast(Grid, first.sheet), arguments.pop(0).used().area)
    cells = [cell for operand in arguments for cell in _cells(formula, operand)]
    return formula.steps.operate("+", *reduce(formula.steps.summed, cells, total), last=True)


def _running_sum(formula: Formula, grid: Grid, area: Area) -> Sum:
    """A total from a fixed start goes on from the one before it."""
    (top, left, bottom, right), sums = area, formula.cells.sums
    before = (top, left, bottom, right - 1) if top == bottom else (top, left, bottom - 1, right)
    if (grid, area) not in sums:
        if top == bottom or left == right:
            formula.cells.value(grid, bottom, right)  # which may read the total before this one
        so_far = sums.get((grid, before))
        rest = area if so_far is None else Area(bottom, right if top == bottom else left, bottom, right)
        sums[grid, area] = reduce(formula.steps.summed, formula.cells.values_in(grid, rest), so_far or Sum())
    return sums[grid, area]


def _subtotal(formula: Formula, call: Call) -> Traced:
    """A plain sum, less the cells that it skips. The general path reads those too, so they may close a loop."""
    (kind, cells, *more), frame = _arguments(formula, call), formula.frame()
    cycles = formula.cells.tracer.scheduler.cycles
    if kind not in (9, 109) or more or not isinstance(cells, Range) or cycles.loops or cycles.solved:
        raise Inexpressible
    hidden = (frame.hidden_rows if kind == 109 else frame.filtered_rows)(cells.sheet)
    nested = frame.cells_calling(cells, frozenset(("SUBTOTAL", "AGGREGATE")))
    pairs = zip(cells.used().area.cells(), _cells(formula, cells), strict=True)
    counted = [value for cell, value in pairs if cell[0] not in hidden and not any(a.holds(*cell) for a in nested)]
    return formula.steps.operate("+", *reduce(formula.steps.summed, counted, Sum()), last=True)


def _list(formula: Formula, name: str, operand: Any) -> list[Traced]:
    is_matrix = isinstance(operand, Matrix)
    if name in DATED and is_matrix and 1 in operand.shape and operand.size <= _LONGEST_LIST:
        return formula.values_of(operand)
    if name in DATED or (operand.used().size > _LONGEST_LIST if is_matrix else name == "COUNT"):
        raise Inexpressible
    return _cells(formula, operand)


def _of_lists(formula: Formula, call: Call) -> Traced:
    function, steps, arguments = all_functions()[call.name], formula.steps, _arguments(formula, call)
    if all(map(formula.is_steady, arguments)):
        return invoker_of(function, call)(*arguments)
    # A general step needs as operands only the cells that move, and on lanes has the same kernel for a plain range.
    first = call.arguments[call.name in ("NPV", "XNPV")]
    is_long = isinstance(first, Reference) and first.area_at(formula.row, formula.column).size > 2 * FEW_ELEMENTS
    if Missing() in call.arguments or (is_long and call.name not in _PAIRWISE):
        raise Inexpressible
    fixed = [(item, p.reading.scalar) for item, p in zip(arguments, function.signature.fixed, strict=False)]
    lists = [[item] if is_single else _list(formula, call.name, item) for item, is_single in fixed]
    lengths = [None if is_single else len(cells) for (_, is_single), cells in zip(fixed, lists, strict=True)]
    if rest := [cell for item in arguments[len(fixed) :] for cell in _list(formula, call.name, item)]:
        lists, lengths = [*lists, rest], [*lengths, len(rest)]
    numbers = [cell for cell in rest if type(cell) is Term or kind_of(cell) is Kind.NUMBER]
    if call.name in _PAIRWISE and {*map(kind_of, numbers)} == {Kind.NUMBER}:
        total = reduce(partial(steps.shared, _PAIRWISE[call.name]), numbers)
        return steps.operate("/", total, float(len(numbers))) if call.name == "AVERAGE" else total
    if call.name not in LIST_KERNELS:
        raise Inexpressible
    invoke = invoker(function, (False,) * len(lengths))
    return steps.add(of_lists(invoke, LIST_KERNELS[call.name], lengths), tuple(chain(*lists)))


def _sum_if(formula: Formula, call: Call) -> Traced:
    arguments = _arguments(formula, call)
    amounts, *tests = arguments if call.name == "SUMIFS" else (*(arguments[2:] or arguments[:1]), *arguments[:2])
    if not all(isinstance(cells, Range) for cells in (amounts, *tests[::2])) or not all(map(formula.is_steady, tests)):
        raise Inexpressible
    if call.name == "SUMIF" and (resized := amounts.part(0, 0, *tests[0].shape)).area != amounts.area:
        amounts = formula.frame().reach(resized.sheet, resized.area) if resized.area.on_sheet else amounts
    if any(cells.shape != amounts.shape for cells in tests[::2]):
        raise Inexpressible
    used, steps, total = amounts.used(), formula.steps, 0.0
    criteria = list(zip(tests[::2], map(parse_criterion, tests[1::2]), strict=True))
    for position in matching(criteria, used.shape).tolist():
        cell = formula.single(used.part(*divmod(position, used.width), 1, 1))
        total = steps.operate("+", total, steps.summand(cell))
    return total


def _sumproduct(formula: Formula, call: Call) -> Traced:
    elements, steps = Elements(formula.in_mode(Mode.FORCED), FEW_ELEMENTS), formula.steps
    tables = list(map(elements.of, call.arguments))
    if len({(len(rows), len(rows[0])) for rows in tables}) > 1 or len(tables[0]) * len(tables[0][0]) == 1:
        raise Inexpressible
    factors = [[steps.summand(cell) for row in rows for cell in row] for rows in tables]
    products = (reduce(partial(steps.operate, "*"), cells) for cells in zip(*factors, strict=True))
    total = reduce(partial(steps.operate, "+"), products)
    return steps.add(ops.FIRST_ERROR, (total, *chain(*factors))) if len(factors) > 1 else total


_PAIRWISE = {**ops.EXTREMES, "AVERAGE": ops.ADD, "PRODUCT": ops.MULTIPLY}  # where all cells are known to be numbers
TOTALS: dict[str, Callable[[Formula, Call], Traced]] = {
    **dict.fromkeys((*LIST_KERNELS, *_PAIRWISE), _of_lists),
    **dict.fromkeys(("SUMIF", "SUMIFS"), _sum_if),
    "SUM": _sum,
    "SUBTOTAL": _subtotal,
    "SUMPRODUCT": _sumproduct,
}
