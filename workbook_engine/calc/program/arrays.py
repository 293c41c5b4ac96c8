"""Array formulas that work element by element, as a step for each element."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from ...formula.tree import Binary, Call, Missing, Node, Reference, Unary
from ...functions.matrix import Matrix, Range
from ...functions.operators import BINARY
from ...functions.registry import Function
from ...functions.values import KIND_OF_TYPE
from ..fast.lanes import NAN
from ..general.compiler import Mode
from . import operations as ops
from .functions import call_of
from .steps import Inexpressible
from .tape import Kind, Term, Traced

if TYPE_CHECKING:
    from .formulas import Formula

Rows = list[list[Traced]]

FEW_ELEMENTS, MOST_ELEMENTS = 64, 5_000
_ONLY_IN_ARRAY_FORMULAS = ("IF", *ops.IF_ERROR, "TRANSPOSE", "INDEX", "SUMIF", "SUMIFS")


class Elements:
    """It gives rows. Of a single value it gives one row of one."""

    def __init__(self, formula: Formula, most: int) -> None:
        self.formula, self.steps, self.most = formula, formula.steps, most

    def of(self, node: Node, last: bool = False) -> Rows:
        if isinstance(node, Binary) and all(link.operator in BINARY for link in node.chain()[1]):
            first, links = node.chain()
            left = self.of(first)
            for link in links:
                operate = partial(self.steps.operate, link.operator, last=last and link is node)
                left = _lifted(operate, left, self.of(link.right))
            return left
        match node:
            case Unary("+" | "()", inner):
                return self.of(inner)
            case Unary("-", inner):
                return _lifted(partial(self.steps.operate, "-", 0.0), self.of(inner))
            case Unary("%", inner):
                return _lifted(partial(self.steps.operate, "/"), self.of(inner), [[100.0]])
        formula = self.formula
        if isinstance(node, Call) and (rows := self._call(node)):
            return rows
        try:
            return self._rows(formula.operand(node))
        except Inexpressible:
            return self._rows(formula.cells.general_array(formula.place, node, formula.mode))

    def _rows(self, operand: Any) -> Rows:
        if type(operand) is Term or type(operand) in KIND_OF_TYPE:
            return [[operand]]
        if not isinstance(operand, Matrix) or operand.size > self.most:
            raise Inexpressible
        if any(map(callable, values := self.formula.values_of(operand))):
            raise Inexpressible
        return [values[start : start + operand.width] for start in range(0, len(values), operand.width)]

    def _call(self, call: Call) -> Rows | None:
        function, steps, arguments = self.formula.function(call), self.steps, call.arguments
        if function is None:
            with suppress(Inexpressible):
                return Elements(self.formula.in_mode(Mode.ARRAY), self.most).of(self.formula.inlined(call))
        # In an ordinary formula, as inside SUMPRODUCT, these have rules of their own for ranges.
        is_forced = self.formula.mode is Mode.FORCED
        if function is None or Missing() in arguments or (is_forced and call.name in _ONLY_IN_ARRAY_FORMULAS):
            return None
        if call.name in ("BYROW", "BYCOL", "INDEX", "SUMIF", "SUMIFS"):
            with suppress(Inexpressible):
                return self._part_by_part(call, function)
        if call.name == "TRANSPOSE" and isinstance(arguments[0], Reference | Unary | Binary):
            return [list(column) for column in zip(*self.of(arguments[0]), strict=True)]
        if call.name == "IF":
            return self._if(self.of(arguments[0]), arguments[1:])
        if call.name in ops.IF_ERROR:
            value, otherwise = map(self.of, arguments)
            if _shape(value) == (1, 1) != _shape(otherwise):
                raise Inexpressible
            return _lifted(lambda *pair: steps.choice(ops.IF_ERROR[call.name], pair, pair), value, otherwise)
        readings = [function.signature.parameter(position).reading for position in range(len(arguments))]
        operation = call_of(function, (False,) * len(arguments))
        if operation is None or call.name in ("IFS", "SWITCH", "CHOOSE") or not arguments:
            return None
        if any(not r.scalar or r.toolpak or r.lifts_alone or (is_forced and r.always_intersects) for r in readings):
            return None
        return _lifted(lambda *values: steps.add(operation, values), *map(self.of, arguments))

    def _part_by_part(self, call: Call, function: Function) -> Rows:
        """The call once for each row, column or cell of the one range that it takes in parts."""
        formula, arguments, parameter = self.formula, call.arguments, function.signature.parameter
        by_line = call.name.startswith("BY")
        places = [0] if by_line else [n for n in range(len(arguments)) if parameter(n).reading.scalar]
        ranges = [(n, c) for n in places if isinstance(c := formula.operand(arguments[n]), Range) and c.size > 1]
        is_lambda = isinstance(callback := arguments[1], Call) and callback.name == "LAMBDA"
        if len(ranges) != 1 or ranges[0][1].size > self.most or by_line != is_lambda:
            raise Inexpressible
        ((at, cells),) = ranges
        height, width = cells.height if call.name == "BYCOL" else 1, cells.width if call.name == "BYROW" else 1

        def of_part(top: int, left: int) -> Traced:
            part = Reference.to(cells.part(top, left, height, width).area, cells.sheet.name)
            whole = Call(call.name, (*arguments[:at], part, *arguments[at + 1 :]))
            return formula.single(formula.operand(formula.inlined(cast(Call, callback), part) if by_line else whole))

        return [[of_part(top, left) for left in range(0, cells.width, width)] for top in range(0, cells.height, height)]

    def _if(self, tests: Rows, branches: tuple[Node, ...]) -> Rows:
        steps, is_single = self.steps, _shape(tests) == (1, 1)
        if is_single and type(test := steps.logical(tests[0][0])) is not Term:
            if type(test) is not bool or (not test and len(branches) < 2):
                return [[test]]
            return self.of(branches[not test])
        options = [*map(self.of, branches), [[False]]][:2]
        if is_single and _shape(options[0]) != _shape(options[1]):
            raise Inexpressible
        if is_single and _shape(options[0]) != (1, 1):  # an error would give one value in place of the array
            tests = [[steps.add(ops.IF_ERROR["IFERROR"], (steps.logical(tests[0][0]), NAN), Kind.LOGICAL)]]

        def chosen(test: Traced, *pair: Traced) -> Traced:
            test, pair = steps.logical(test), pair if is_single else tuple(map(steps.shown, pair))
            return pair[not test] if type(test) is bool else steps.choice(ops.IF, (test, *pair), pair)

        return _lifted(chosen, tests, *options)


def _shape(rows: Rows) -> tuple[int, int]:
    return len(rows), len(rows[0])


def _lifted(function: Callable[..., Traced], *arrays: Rows) -> Rows:
    height, width = max(map(len, arrays)), max(len(rows[0]) for rows in arrays)
    if height * width > MOST_ELEMENTS or any(
        len(rows) not in (1, height) or len(rows[0]) not in (1, width) for rows in arrays
    ):
        raise Inexpressible
    stretched = ([row * (width // len(row)) for row in rows] * (height // len(rows)) for rows in arrays)
    return [list(map(function, *rows)) for rows in zip(*stretched, strict=True)]
