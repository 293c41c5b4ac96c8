"""One cell's formula as steps. It mirrors `general.compiler`, and hands that whatever involves an array."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from itertools import islice
from typing import TYPE_CHECKING, Any, cast

from ...formula import MAX_COLUMN, MAX_ROW
from ...formula import tree as nodes
from ...formula.tree import Binary, Call, Missing, Node, Parameter, Reference, Unary, transform, walk
from ...functions.lifting import first_value
from ...functions.matrix import Array, Matrix, Range, Ranges
from ...functions.operators import BINARY
from ...functions.parameters import Reading
from ...functions.registry import Form, Function, all_functions
from ...functions.values import KIND_OF_TYPE, VALUE, ExcelError, Failure
from ...model import Entry
from ..general.compiler import Mode, literal_value
from ..general.frame import Frame
from ..general.references import combine
from ..state.frozen import bare_name, expanded
from ..state.grid import Grid, Pending
from ..state.site import Place, Site
from .arrays import FEW_ELEMENTS, MOST_ELEMENTS, Elements
from .calls import trace_call
from .steps import Inexpressible
from .tape import Term, Traced

if TYPE_CHECKING:
    from .cells import Cells


_LARGEST_INLINED = 2_000  # nodes
_ALL = nodes.Number(0.0)  # the rows or columns, to INDEX


class Formula:
    __slots__ = ("cells", "column", "generals", "mode", "row", "site", "steps")

    def __init__(self, cells: Cells, site: Site, row: int, column: int) -> None:
        self.cells, self.steps, self.site, self.row, self.column = cells, cells.steps, site, row, column
        self.mode = Mode.INTERSECT if site.entry is Entry.PLAIN else Mode.ARRAY
        self.generals: list[Node] = []  # its parts that have become general steps

    def in_mode(self, mode: Mode) -> Formula:
        """For a part of it. Within an array formula, all is evaluated as arrays."""
        if self.mode in (mode, Mode.ARRAY):
            return self
        part = copy(self)
        part.mode = mode
        return part

    def reading(self, reading: Reading) -> Formula:
        if reading.forces_arrays or reading.always_intersects:
            return self.in_mode(Mode.FORCED if reading.forces_arrays else Mode.INTERSECT)
        return self

    @contextmanager
    def if_taken(self) -> Iterator[None]:
        """A program works out every branch. If one is costly, the whole choice is left to the general path."""
        before = len(self.generals)
        yield
        if len(self.generals) > before:
            raise Inexpressible

    @property
    def place(self) -> Place:
        return self.site, self.row, self.column

    def function(self, call: Call) -> Function | None:
        """One of Excel's own that depends on nothing but its arguments and its place."""
        function, registered = all_functions().get(call.name), self.cells.book.registered
        if not function or function.volatile or isinstance(function, Form) or not function.accepts(len(call.arguments)):
            return None
        return None if registered and bare_name(call.name) in registered else function

    def is_steady(self, operand: Any) -> bool:
        """Whether no input moves it, or any of its cells."""
        if isinstance(operand, Range):
            return not self.cells.moving_in(cast(Grid, operand.sheet), operand.area)
        if isinstance(operand, Array):
            return all(map(self.is_steady, operand.values()))
        if isinstance(operand, Ranges):
            return all(map(self.is_steady, operand.ranges))
        return type(operand) is not Term and operand == operand

    def values_of(self, matrix: Matrix) -> list[Traced]:
        if isinstance(matrix, Range):
            return self.cells.values_in(cast(Grid, matrix.sheet), matrix.area)
        return matrix.values()

    def inlined(self, call: Call, *arguments: Node) -> Node:
        """The body of LET, or of a LAMBDA that is called by name or with `arguments`, without its parameters."""
        if call.name == "LET":
            names, arguments = call.arguments[:-1:2], call.arguments[1::2]
        else:
            call, arguments = (call, arguments) if arguments else (self._named_lambda(call.name), call.arguments)
            names = call.arguments[:-1]
        if len(names) != len(arguments) or {*map(type, names)} != {Parameter} or Missing() in arguments:
            raise Inexpressible
        bound: dict[str, Node] = {}

        def resolved(node: Node) -> Node:
            if isinstance(node, Call) and node.name in ("LET", "LAMBDA", "ISOMITTED"):
                raise Inexpressible  # these need the names themselves
            return bound.get(node.name.upper(), node) if isinstance(node, Parameter) else node

        for name, argument in zip(names, arguments, strict=True):
            bound[cast(Parameter, name).name.upper()] = transform(argument, resolved)
        body = transform(call.arguments[-1], resolved)
        if any(islice(walk(body), _LARGEST_INLINED, None)) or not self.cells.stands_alone(self.site, body):
            raise Inexpressible
        return body

    def _named_lambda(self, name: str) -> Call:
        """One that does not call itself."""
        book, sheet = self.cells.book, self.site.sheet.name
        is_function = name in all_functions() or bare_name(name) in book.registered
        defined = None if is_function else book.model.find_name(name, sheet)
        if not defined or defined.sheet not in (None, sheet) or not isinstance(tree := defined.tree, Call):
            raise Inexpressible
        called = {node.name.upper() for node in expanded(tree, book.model, sheet) if isinstance(node, Call)}
        if tree.name != "LAMBDA" or name.upper() in called:
            raise Inexpressible
        return tree

    def listed(self, node: Node, reading: Reading) -> Any:
        """An argument that may also be an array of terms."""
        part = self.reading(reading)
        if reading.scalar:
            return self.single(self.operand(node)) if reading.toolpak else part.value(node)
        match node:
            case Call("INDEX", (inner, *rest)) if _is_arithmetic(inner) and rest in ([_ALL], [_ALL, _ALL]):
                part, node = part.in_mode(Mode.FORCED), inner
        if part.mode is not Mode.INTERSECT and (_is_arithmetic(node) or getattr(node, "name", "") == "IF"):
            rows = Elements(part, FEW_ELEMENTS if self.cells.shares(self.place, node) else MOST_ELEMENTS).of(node)
            if len(rows) * len(rows[0]) > 1:
                return Array(rows)
        return part.operand(node)

    def frame(self) -> Frame:
        return Frame(self.cells.compiler, self.site, self.row, self.column)

    def value(self, node: Node, last: bool = False) -> Traced:
        """For a place that wants one value."""
        if type(node) is Reference and node.single and node.rows and node.columns:
            (row, fixed_row), (column, fixed_column) = node.rows[0], node.columns[0]
            return self.cells.value(
                self.site.grid if node.sheet is None else self._grid(node),
                row if fixed_row else (self.row + row - 1) % MAX_ROW + 1,
                column if fixed_column else (self.column + column - 1) % MAX_COLUMN + 1,
            )
        if type(node) is nodes.Number:
            return node.value
        if type(node) is Binary and node.operator in BINARY:
            return self._chain(node, last)
        if type(node) is Unary and node.operator == "+":
            return self.value(node.operand)
        try:
            operand = trace_call(self, node, self.value) if type(node) is Call else self.operand(node)
            if type(operand) is Range and operand.size > 1 and self.mode is Mode.INTERSECT:
                operand = self._intersected(operand)
            return self.single(operand)
        except (Inexpressible, Pending, Failure):
            if type(result := self.cells.general_part(self.place, node, self.mode)) is Term:
                self.generals.append(node)
            return result

    def single(self, operand: Any) -> Traced:
        if type(operand) is Term or type(operand) in KIND_OF_TYPE:
            return operand
        if not isinstance(operand, Matrix) or operand.size > 1:
            raise Inexpressible
        if isinstance(operand, Range) and isinstance(operand.sheet, Grid):
            return self.cells.value(operand.sheet, *operand.area.corner)
        return first_value(operand)

    def operand(self, node: Node) -> Any:
        """For a place that takes anything. A reference that no input moves stays a range, whatever its cells hold."""
        match node:
            case Reference(last_sheet=str()) if len(grids := self.cells.book.grids_of(node, self.site.grid)) > 1:
                return Ranges(tuple(Range(grid, node.area_at(self.row, self.column)) for grid in grids), True)
            case Reference():
                return Range(self._grid(node), node.area_at(self.row, self.column))
            case Binary(":" | ",", left, right):
                ends = self.operand(left), self.operand(right)
                if Term not in map(type, ends):
                    return combine(node.operator, *ends, self.frame())
            case Binary():
                return self._chain(node, False)
            case Call():
                return trace_call(self, node, self.operand)
            case nodes.Number() | nodes.Text() | nodes.Boolean():
                return node.value
            case nodes.Error():
                return ExcelError(node.code)
            case Missing():
                return None
            case Unary("#", Reference(single=True) as anchor):
                grid, cell = self._grid(anchor), anchor.area_at(self.row, self.column)
                site = self.cells.book.site_at(grid, *cell.corner)
                # If its size can change, the program has a guard for that.
                if site and site.entry is Entry.SPILL and site.area == cell and site.filled != cell:
                    return Range(grid, site.filled)
            case nodes.ArrayLiteral(rows) if len(rows) * len(rows[0]) > 1:
                return Array([list(map(literal_value, row)) for row in rows])
            case Unary("+", inner):
                return self.operand(inner)
            case Unary("()", inner):
                return self.value(inner)
            case Unary("-", inner):
                return self.steps.operate("-", 0.0, self.value(inner))
            case Unary("%", inner):
                return self.steps.operate("/", self.value(inner), 100.0)
        raise Inexpressible

    def _intersected(self, source: Range) -> Any:
        row = 0 if source.height == 1 else self.row - source.area.top
        column = 0 if source.width == 1 else self.column - source.area.left
        return source.part(row, column, 1, 1) if 0 <= row < source.height and 0 <= column < source.width else VALUE

    def _grid(self, node: Reference) -> Grid:
        grids = self.cells.book.grids_of(node, self.site.grid)
        if len(grids) != 1 or node.last_sheet:
            raise Inexpressible
        return grids[0]

    def _chain(self, node: Binary, last: bool) -> Traced:
        first, links = node.chain()
        if any(link.operator not in BINARY for link in links):
            raise Inexpressible
        left, operate = self.value(first), self.steps.operate
        for link in links:
            left = operate(link.operator, left, self.value(link.right), last and link is node)
        return left


def _is_arithmetic(node: Node) -> bool:
    return isinstance(node, Binary | Unary) and node.operator not in (":", "#", " ", ",", "@")
