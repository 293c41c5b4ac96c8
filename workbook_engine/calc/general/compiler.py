"""The general path: each tree becomes nested closures that have all of Excel's semantics."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable
from dataclasses import replace
from enum import Enum

from ...formula import Area
from ...formula import tree as nodes
from ...formula.records import record
from ...formula.tree import Binary, Call, Name, Node, Reference, TableReference, Unary
from ...functions.lifting import first_value
from ...functions.matrix import Array, Lambda, Matrix, Operand, Range, Ranges
from ...functions.operators import BINARY, SNAPPING, UNARY, Operation
from ...functions.precision import snapped_sum
from ...functions.values import NAME, NUM, REF, VALUE, ExcelError, Value
from ...model import Entry
from ...model.tables import resolve_structured
from ..fast.arrays import operate
from ..state.binding import REFERENCE_OPERATORS
from ..state.book import Book
from ..state.frozen import find_link, linked_name
from ..state.grid import Grid
from ..state.site import Site
from . import calls, lambdas, sharing
from .frame import Frame
from .references import Run, cell_reader, combined, constant, range_maker

_NAMES_AT_ONCE = 8  # the rest of a longer chain of names is compiled when it runs, to spare Python's stack
_TREES_KEPT = 5000


class Mode(Enum):
    """What a range means where one value is wanted."""

    INTERSECT = "the cell in the formula's row or column"
    FORCED = "all its cells, as in an argument of SUMPRODUCT; but IF and its kin intersect again"
    ARRAY = "all its cells"


def literal_value(node: nodes.Literal) -> Value:
    return ExcelError(node.code) if isinstance(node, nodes.Error) else node.value


class Compiler:
    def __init__(self, book: Book, shares: bool = True) -> None:
        self.book, self._shares = book, shares
        self.met_range = False  # a large one, that does not move along with its formula
        self.parts: sharing.Parts | None = None  # while a formula that may have shared ones is compiled
        self._keys: dict[Hashable, object] = {}
        self._compiled: dict[tuple[int, Grid, bool], tuple[Node, Run, Area | None]] = {}
        self._names: dict[tuple[int, Grid], Run] = {}
        self._names_open = 0
        self._resolvers: dict[tuple[Node, Grid], Run] = {}

    def scope(self, site: Site) -> Scope:
        return Scope(self, site.grid, Mode.INTERSECT if site.entry is Entry.PLAIN else Mode.ARRAY)

    def formula(self, site: Site) -> Run:
        """Gives one value, or a matrix."""
        if site.run is None:
            # Blocks that lie apart often have one tree. What its cells share depends on the block.
            key = id(site.tree), site.grid, site.entry is Entry.PLAIN
            _, run, family = self._compiled.get(key, (None, None, None))
            if site.entry is Entry.ARRAY and site.area.size > 1:
                run = replace(self.scope(site), extent=site.area).value(site.tree, last=True)
            elif run is None or family not in (None, site.family):
                run = self._for_each_cell(site)
                if len(self._compiled) > _TREES_KEPT:
                    self._compiled.clear()
                self._compiled[key] = site.tree, run, site.family if self.met_range else None
            site.run = run
        return site.run

    def _for_each_cell(self, site: Site) -> Run:
        scope, self.met_range = self.scope(site), False
        run = scope.value(site.tree, last=True)
        # Most formulas have nothing to share, and this spares them the search.
        if not (self.met_range and self._shares and site.family.size >= sharing.FEWEST_CELLS):
            return run
        self.parts = sharing.Parts(site.tree, site.family, site.grid, self.book)
        try:
            return scope.value(site.tree, last=True)
        finally:
            self.parts = None

    def shared(self, node: Node, compile_it: Callable[[], Run], *how: Hashable) -> Run:
        """A part that is worked out once. `how` tells apart the ways in which the same tree is compiled."""
        parts, self.parts = self.parts, None
        assert parts is not None
        try:
            key = self._keys.setdefault((parts.identity(node), how), object())
            return sharing.shared(compile_it(), key, parts.grids_read([node]))
        finally:
            self.parts = parts

    def name(self, node: Name, home: Grid) -> Run | None:
        model = self.book.model
        if node.book not in (None, "0"):
            link = find_link(model, node.book or "")
            if isinstance(target := link and linked_name(node, link), Reference):
                return Scope(self, home, Mode.ARRAY).operand(replace(target, book=node.book))
            return constant(NAME if link and not target else REF)
        defined = model.find_name(node.name, None if node.book else node.sheet or home.name)
        if defined is None:
            table = model.find_table(node.name)
            return Scope(self, home, Mode.ARRAY).operand(TableReference(table.name)) if table else None
        key, names = (id(defined), home), self._names
        if key not in names:
            if self._names_open >= _NAMES_AT_ONCE:
                return lambdas.nested(lambda frame: (self.name(node, home) or constant(NAME))(frame))
            names[key] = lambdas.nested(lambda frame: names[key](frame))  # for names that use themselves
            scope = Scope(self, self.book.grids.get((defined.sheet or "").lower(), home), Mode.ARRAY)
            self._names_open += 1
            try:
                names[key] = scope.operand(defined.tree, last=True)
            finally:
                self._names_open -= 1
        return names[key]

    def resolve(self, node: Node, frame: Frame) -> Operand:
        """Evaluate a reference that INDIRECT has read from text."""
        key = node, frame.site.grid
        run = self._resolvers.get(key)
        if run is None:
            if len(self._resolvers) > 50_000:
                self._resolvers.clear()
            run = self._resolvers[key] = Scope(self, frame.site.grid, Mode.ARRAY).operand(node)
        result = run(frame)
        for source in result.ranges if isinstance(result, Ranges) else [result] if isinstance(result, Range) else ():
            frame.reach(source.sheet, source.area)
        return result


@record
class Scope:
    compiler: Compiler
    home: Grid
    mode: Mode
    # An array formula runs its outermost functions once for each of its cells, so ISNA sees where an argument ends.
    extent: Area | None = None

    @property
    def intersects(self) -> bool:
        return self.mode is Mode.INTERSECT

    def forcing_arrays(self) -> Scope:
        return Scope(self.compiler, self.home, Mode.FORCED) if self.mode is Mode.INTERSECT else self

    def branching(self) -> Scope:
        return Scope(self.compiler, self.home, Mode.INTERSECT) if self.mode is Mode.FORCED else self

    def whole(self) -> Scope:
        return Scope(self.compiler, self.home, self.mode) if self.extent else self

    def with_arrays(self) -> Scope:
        return Scope(self.compiler, self.home, Mode.ARRAY)

    def value(self, node: Node, last: bool = False) -> Run:
        """Compile for a place that wants one value. The closure gives one, or a matrix to lift over."""
        if type(node) is nodes.Number:
            return constant(node.value)
        if type(node) is Reference and node.single and not node.last_sheet:
            if node.sheet is None:
                return cell_reader(node, self.home)
            grids = self.compiler.book.grids_of(node, self.home)
            return cell_reader(node, grids[0]) if grids else constant(REF)
        if (parts := self.compiler.parts) and parts.is_worth_sharing(node):
            return self.compiler.shared(node, lambda: self.value(node, last), self.mode, last, "value")
        if self.extent and not calls.runs_for_each_cell(self, node):
            return self.whole().value(node, last)
        if isinstance(node, Binary) and node.operator in BINARY:
            return self._chain(node, last)
        run = self.operand(node, last)
        return run if isinstance(node, nodes.Literal) else _reduced(run, self.reducer())

    def reducer(self) -> Callable[[Operand, Frame], Operand]:
        return _intersected if self.intersects else _unwrapped

    def operand(self, node: Node, last: bool = False) -> Run:
        """Compile for a place that takes anything. `last` marks the formula's last operation."""
        if (parts := self.compiler.parts) and parts.is_worth_sharing(node):
            return self.compiler.shared(node, lambda: self.operand(node, last), self.mode, last, "operand")
        match node:
            case Reference():
                self.compiler.met_range = self.compiler.met_range or sharing.may_be_shared(node)
                return range_maker(node, self.compiler.book.grids_of(node, self.home))
            case Binary():
                return self._chain(node, last)
            case Call():
                return calls.compile_call(self, node)
            case nodes.Number() | nodes.Text() | nodes.Boolean() | nodes.Error():
                return constant(literal_value(node))
            case Unary():
                return self._unary(node)
            case Name():
                return self.compiler.name(node, self.home) or lambdas.function_as_value(node.name) or constant(NAME)
            case TableReference():
                return self._structured(node)
            case nodes.ArrayLiteral(rows):
                return constant(Array([[literal_value(item) for item in row] for row in rows]))
            case nodes.Parameter():
                return lambdas.compile_parameter(node)
            case nodes.Invoke():
                return lambdas.compile_invoke(self, self.operand(node.callee), node.arguments)
            case nodes.Missing():
                return constant(None)
        return constant(NAME)

    def _chain(self, node: Binary, last: bool) -> Run:
        first, links = node.chain()
        if node.operator in REFERENCE_OPERATORS:
            while any(link.operator not in REFERENCE_OPERATORS for link in links):
                first = links.pop(0)
            return combined(self.operand(first), [(link.operator, self.operand(link.right)) for link in links])
        for index in range(len(links) - 2, -1, -1) if len(links) > 1 else ():
            if links[index].operator in REFERENCE_OPERATORS:
                first, links = links[index], links[index + 1 :]
                break
        start, steps = self.value(first), []
        for link in links:
            symbol = "snap" + link.operator if last and link is node and link.operator in SNAPPING else link.operator
            steps.append((symbol, _OPERATIONS[symbol], _ON_FLOATS.get(symbol), self.value(link.right)))

        def run(frame: Frame) -> Operand:
            left = start(frame)
            for symbol, operation, on_floats, next_operand in steps:
                right = next_operand(frame)
                if on_floats and type(left) is float and type(right) is float and (right or symbol != "/"):
                    left = on_floats(left, right)
                    if left - left:
                        left = NUM
                elif type(left) in _SINGLE and type(right) in _SINGLE:
                    left = operation(left, right)  # type: ignore[arg-type]
                else:
                    left = operate(symbol, operation, left, right, frame.site.grid.pool)
            return left

        return run

    def _unary(self, node: Unary) -> Run:
        if node.operator in ("()", "+"):
            return self.value(node.operand) if node.operator == "()" else self.operand(node.operand)
        if node.operator == "#":
            return self._spill_range(self.operand(node.operand))
        if node.operator == "@":
            whole = self.operand(node.operand)
            return lambda frame: _single(whole(frame), frame)
        operation, operand = UNARY[node.operator], self.value(node.operand)
        symbol, arguments = ("-", (0.0, None)) if node.operator == "-" else ("/", (None, 100.0))

        def run(frame: Frame) -> Operand:
            value = operand(frame)
            if type(value) in _SINGLE:
                return operation(value)  # type: ignore[arg-type]
            left, right = (value if given is None else given for given in arguments)
            return operate(symbol, BINARY[symbol], left, right, frame.site.grid.pool)

        return run

    def _spill_range(self, anchor: Run) -> Run:
        book = self.compiler.book

        def run(frame: Frame) -> Operand:
            cell = anchor(frame)
            if not isinstance(cell, Range) or cell.size > 1 or not isinstance(cell.sheet, Grid):
                return cell if isinstance(cell, ExcelError) else REF
            value = cell.at(0, 0)  # the anchor must be calculated before its extent is known
            site = book.site_at(cell.sheet, *cell.area.corner)
            if site is None or site.area.corner != cell.area.corner or value is ExcelError.SPILL:
                return REF
            return frame.reach(cell.sheet, site.filled if site.is_one_formula else cell.area)

        return run

    def _structured(self, node: TableReference) -> Run:
        book, home = self.compiler.book, self.home

        def run(frame: Frame) -> Operand:
            found = resolve_structured(book.model, node, home.name, Area.of_cell(frame.row, frame.column))
            if isinstance(found, nodes.Error) or node.book:
                return ExcelError(found.code) if isinstance(found, nodes.Error) else REF
            return Range(book.grids_of(found, home)[0], found.area_at(frame.row, frame.column))

        return run


_OPERATIONS: dict[str, Operation] = BINARY | {"snap" + symbol: operation for symbol, operation in SNAPPING.items()}
# What they come down to for two numbers, but for a division by 0.
_ON_FLOATS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "snap+": snapped_sum,
    "snap-": lambda left, right: snapped_sum(left, -right),
}
_SINGLE = frozenset((float, str, bool, type(None), ExcelError))


def _reduced(run: Run, reduce: Callable[[Operand, Frame], Operand]) -> Run:
    def reduced(frame: Frame) -> Operand:
        result = run(frame)
        return result if type(result) is float else reduce(result, frame)

    return reduced


def _intersected(operand: Operand, frame: Frame) -> Operand:
    if type(operand) is Range:
        return operand.at(0, 0) if operand.height == operand.width == 1 else frame.intersect(operand)
    return _unwrapped(operand, frame)


def _unwrapped(operand: Operand, frame: Frame) -> Operand:
    if type(operand) in _SINGLE:
        return operand
    if isinstance(operand, Matrix):
        return first_value(operand) if operand.height == operand.width == 1 else operand
    return ExcelError.CALC if isinstance(operand, Lambda) else VALUE


def _single(operand: Operand, frame: Frame) -> Operand:
    """The `@` operator. It keeps a reference a reference."""
    if not isinstance(operand, Range):
        return operand.at(0, 0) if isinstance(operand, Matrix) else operand
    row = 0 if operand.height == 1 else frame.row - operand.area.top
    column = 0 if operand.width == 1 else frame.column - operand.area.left
    return operand.part(row, column, 1, 1) if 0 <= row < operand.height and 0 <= column < operand.width else VALUE
