"""Evaluate a tree for all the cells of a block at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar, cast

import numpy as np

from ...formula import MAX_ROW, Area
from ...formula import tree as nodes
from ...formula.tree import Binary, Call, Missing, Name, Node, Reference, TableReference, Unary
from ...functions.lifting import first_value
from ...functions.matrix import Matrix, Operand, Range
from ...functions.operators import BINARY
from ...functions.registry import Function, all_functions
from ...functions.values import BLANK, NUMBER
from ..general.calls import find_function
from ..general.compiler import Compiler, Scope, literal_value
from ..general.frame import Frame
from ..general.invoking import invoker_of
from ..general.sharing import Everywhere, may_be_shared
from ..state.frozen import bare_name, expanded
from ..state.grid import Grid
from ..state.reads import references_in
from ..state.site import Site
from . import choices, conditional, lookups, totals
from .arithmetic import calculate, coerced
from .kernels import KERNELS
from .lanes import Lanes, Unsupported, from_planes, one_value, with_first_error
from .mapping import Tables, completed, map_lanes
from .window import Grids, Source, is_fixed, moves, stacked, swept

T = TypeVar("T")

_WORTH_COMPARING = 2000  # cells of a table, for each lane that looks in it

Memory = dict[tuple[int, Area, bool], tuple[Node, list[object], Any]]

_FORMS: dict[str, Callable[[Vectoriser, Call], Lanes]] = {
    "IF": choices.if_,
    "IFERROR": choices.if_error,
    "IFNA": choices.if_error,
    "CHOOSE": choices.choose,
    "NOT": choices.not_,
    **dict.fromkeys(choices.KIND_TESTS, choices.kind_test),
    "SUM": totals.sum_,
    "MIN": totals.extreme,
    "MAX": totals.extreme,
    "AVERAGE": totals.average,
    "AND": totals.all_or_any,
    "OR": totals.all_or_any,
    "SUMPRODUCT": totals.sumproduct,
    "SUMIF": conditional.sum_if,
    "SUMIFS": conditional.sum_if,
    "INDEX": lookups.index,
    "MATCH": lookups.match,
    "VLOOKUP": lookups.lookup,
    "HLOOKUP": lookups.lookup,
}
_UNMAPPABLE = ("LET", "LAMBDA", "ISOMITTED", "SUMPRODUCT")


class Vectoriser:
    def __init__(self, compiler: Compiler, site: Site, block: Area, source: Source, memory: Memory) -> None:
        self.compiler, self.site, self.block, self.source, self.memory = compiler, site, block, source, memory
        self.book, self.pool = compiler.book, compiler.book.pool
        self.scope: Scope = compiler.scope(site)
        self._array_shape: tuple[int, int] | None = None
        self._in_array = False

    def grid_of(self, reference: Reference) -> Grid:
        grids = self.book.grids_of(reference, self.site.grid)
        if len(grids) != 1 or reference.last_sheet:
            raise Unsupported
        return grids[0]

    def evaluate(self, node: Node, last: bool = False) -> Lanes:
        if isinstance(node, Reference):
            return self._reference(node)
        if isinstance(node, nodes.Literal):
            return one_value(literal_value(node), self.pool)
        if isinstance(node, Binary) and node.operator in BINARY:
            return self._chain(node, last)
        if isinstance(node, Unary) and node.operator in ("+", "()"):
            return self.evaluate(node.operand)
        if isinstance(node, Unary) and node.operator in ("-", "%"):
            operand = self.evaluate(node.operand)
            if node.operator == "-":
                return calculate("-", Lanes(NUMBER, np.float64(0)), operand, self.pool, last=False)
            return calculate("/", operand, Lanes(NUMBER, np.float64(100)), self.pool, last=False)
        if isinstance(node, Missing):
            return Lanes(BLANK, np.float64(0))
        if self._in_array:
            return self._constant_array(node)
        if isinstance(node, Call):
            return self._call(node)
        return self._without_lanes(node)

    def arrays(self, arguments: Sequence[Node]) -> list[Lanes]:
        """Operators on ranges of one shape, as SUMPRODUCT evaluates them, with their cells along a first axis."""
        self._in_array, self._array_shape = True, None
        try:
            results = [self.evaluate(argument) for argument in arguments]
        finally:
            self._in_array = False
        if any(len(result.shape) != 4 for result in results):
            raise Unsupported
        return results

    def _constant_array(self, node: Node) -> Lanes:
        """Such as YEAR of a timeline."""
        if not self.is_constant(node):
            raise Unsupported
        found = self.scope.forcing_arrays().value(node)(Everywhere(self.compiler, self.site, *self.block.corner))
        if not isinstance(found, Matrix):
            return one_value(first_value(found), self.pool)
        self._fit(found.shape)
        kinds, numbers = self.pool.encode(found.values())
        return from_planes(kinds.reshape(-1, 1, 1, 1), numbers.reshape(-1, 1, 1, 1))

    def _fit(self, shape: tuple[int, int]) -> None:
        if not self._in_array or self._array_shape not in (None, shape) or shape[0] == MAX_ROW:
            raise Unsupported
        self._array_shape = shape

    def _reference(self, node: Reference) -> Lanes:
        grid = self.grid_of(node)
        if node.single:
            area = swept(node, self.block)
            if area[0] == area[2] and area[1] == area[3] and not self.source.varies(grid, area):
                return one_value(grid.value(area.top, area.left), self.pool)
            return self.source.cells(grid, area)
        first = node.area_at(*self.block.corner)
        self._fit((first.height, first.width))
        return stacked(self.source, grid, node, self.block, trims=False)

    def _chain(self, node: Binary, last: bool) -> Lanes:
        first, links = node.chain()
        if any(link.operator not in BINARY for link in links):
            raise Unsupported
        left = self.evaluate(first)
        for link in links:
            right = self.evaluate(link.right)
            if link.operator == "&":
                left = self._mapped(link, BINARY["&"], [left, right], [])
            elif link.operator == "^":
                left = self.remembered(link, [left, right], [], partial(calculate, "^", left, right, self.pool, False))
            else:
                left = calculate(link.operator, left, right, self.pool, last and link is node)
        return left

    def _call(self, call: Call) -> Lanes:
        function = find_function(self.scope, call.name)
        if function is None or function is not all_functions().get(call.name) or function.volatile:
            return self._without_lanes(call)
        if not function.accepts(len(call.arguments)):
            raise Unsupported
        if call.name in KERNELS and not any(isinstance(node, Missing) for node in call.arguments):
            operands = [coerced(self.evaluate(node), self.pool) for node in call.arguments]
            result = with_first_error(Lanes(NUMBER, KERNELS[call.name](*[item.numbers for item in operands])), operands)
            return completed(result, invoker_of(function, call), operands, self.pool)
        if call.name in _FORMS:
            try:
                return _FORMS[call.name](self, call)
            except Unsupported:
                if _FORMS[call.name].__module__ == choices.__name__:
                    raise
        if function.signature.takes_caller or call.name in _UNMAPPABLE or self._may_read_more(call):
            return self._without_lanes(call)
        return self.general_call(call, function)

    def _may_read_more(self, call: Call) -> bool:
        """Whether the general path would make more of an argument than the function alone does."""
        if call.name in ("N", "T"):
            return isinstance(call.arguments[0], Unary)
        if call.name != "LOOKUP" or len(call.arguments) < 3 or isinstance(call.arguments[2], nodes.ArrayLiteral):
            return False
        keys, results = call.arguments[1:]
        if not (isinstance(keys, Reference) and isinstance(results, Reference)):
            return True
        corners = self.block[:2], self.block[2:]
        return any(results.area_at(*corner).size < keys.area_at(*corner).size for corner in corners)

    def general_call(self, call: Call, function: Function) -> Lanes:
        arguments: list[Lanes | Tables | Operand] = []
        ranges: list[Range] = []
        for position, node in enumerate(call.arguments):
            reading = function.signature.parameter(position).reading
            if reading.scalar and not reading.forces_arrays:
                arguments.append(self.evaluate(node))
            elif isinstance(node, Reference) and not node.last_sheet:
                arguments.append(self._ranges(node))
                ranges.append(Range(self.grid_of(node), swept(node, self.block)))
            elif self.is_constant(node):
                scope = self.scope.forcing_arrays() if reading.forces_arrays else self.scope
                run = scope.value(node) if reading.scalar else scope.operand(node)
                operand = run(Everywhere(self.compiler, self.site, *self.block.corner))
                if reading.scalar and not isinstance(operand, float | str | bool):
                    raise Unsupported
                arguments.append(operand)
                ranges += [Range(grid, ref.area_from(self.block)) for grid, ref in self._references(node)]
            elif totals.gives_value(node) and not reading.forces_arrays:
                arguments.append(self.evaluate(node))
            else:
                return self._without_lanes(call)
        return self._mapped(call, invoker_of(function, call), arguments, ranges)

    def _mapped(
        self,
        node: Node,
        invoke: Callable[..., Operand],
        arguments: list[Lanes | Tables | Operand],
        ranges: list[Range],
    ) -> Lanes:
        lanes = [item for item in arguments if isinstance(item, Lanes)]
        return self.remembered(node, lanes, ranges, lambda: map_lanes(invoke, arguments, self.pool))

    def remembered(
        self, node: Node, lanes: list[Lanes], ranges: list[Range], work: Callable[[], T], *more: object
    ) -> T:
        """Lookups and powers are slow and often untouched by an edit, so the last result is kept with what it read."""
        planes = [np.asarray(plane) for item in lanes for plane in item]
        if any(plane.ndim and plane.shape[-1] > 1 for plane in planes) or any(map(self.varies_in, ranges)):
            return work()
        used = [cells.used() for cells in ranges]
        if sum(cells.size for cells in used) > _WORTH_COMPARING * self.block.size:
            return work()
        inputs: list[object] = [more, *((plane.shape, plane.tobytes()) for plane in planes)]
        inputs += [(cells.area, *(plane.tobytes() for plane in cells.planes())) for cells in used]
        key = id(node), self.block, bool(more)
        if key not in self.memory or self.memory[key][1] != inputs:
            self.memory[key] = node, inputs, work()
        return self.memory[key][2]  # type: ignore[no-any-return]

    def fixed_range(self, node: Node) -> Range:
        """A range that is the same for every cell of the block."""
        if not isinstance(node, Reference) or not is_fixed(node, self.block):
            raise Unsupported
        return Range(self.grid_of(node), node.area_at(self.block.top, self.block.left))

    def varies_in(self, cells: Range) -> bool:
        return self.source.varies(cast(Grid, cells.sheet), cells.area)

    def cells_of(self, cells: Range) -> Lanes:
        return self.source.cells(cast(Grid, cells.sheet), cells.area)

    def _ranges(self, reference: Reference) -> Tables | Range:
        grid, block = self.grid_of(reference), self.block
        if self.source.varies(grid, whole := swept(reference, block)):
            raise Unsupported
        if is_fixed(reference, block):
            return Range(grid, whole)
        height = block.height if moves(reference.rows, block.height) else 1
        width = block.width if moves(reference.columns, block.width) else 1
        lanes = np.arange(float(height * width)).reshape(height, width, 1)
        return Tables(lanes, lambda n: Range(grid, reference.area_at(block.top + n // width, block.left + n % width)))

    def _references(self, node: Node) -> list[tuple[Grid, Reference]]:
        return list(references_in(node, self.book, self.site.grid, self.block))

    def varies(self, node: Node) -> bool:
        return any(self.source.varies(grid, ref.area_from(self.block)) for grid, ref in self._references(node))

    def is_constant(self, node: Node) -> bool:
        """Whether it gives the same in every lane, and leaves no trace."""
        functions = all_functions()
        for part in expanded(node, self.book.model, self.site.sheet.name):
            if isinstance(part, TableReference) or (isinstance(part, Reference) and not is_fixed(part, self.block)):
                return False
            if isinstance(part, Call) and (part.name not in functions or functions[part.name].signature.takes_caller):
                return False
            if isinstance(part, Binary | Unary) and part.operator in (":", "#"):
                return False
        return not self.varies(node)

    def _without_lanes(self, node: Node) -> Lanes:
        """A part that only the general path knows, such as ROW() or a name for a formula."""
        if self.varies(node) or any(self.source.varies(*reached) for reached in self.site.reached):
            raise Unsupported
        # Random numbers are drawn in the order of the whole formula, and users' functions run only when chosen.
        names = [part.name for part in expanded(node, self.book.model, self.site.sheet.name) if isinstance(part, Call)]
        if any("RAND" in name or bare_name(name) in self.book.registered for name in names):
            raise Unsupported
        run, block = self.scope.operand(node), self.block
        if self.is_constant(node):
            return map_lanes(run, [Everywhere(self.compiler, self.site, *block.corner)], self.pool)  # type: ignore[list-item]
        if isinstance(node, Call) and node.name in ("ROW", "COLUMN") and not node.arguments:
            rows, columns = np.ogrid[block.top : block.bottom + 1, block.left : block.right + 1]
            return Lanes(NUMBER, (rows if node.name == "ROW" else columns)[:, :, None].astype(np.float64))
        # The general path shares work between cells, which is worth more unless there are scenarios to lose.
        shares = "SUMPRODUCT" in names or any(may_be_shared(reference) for _, reference in self._references(node))
        if node is self.site.tree or isinstance(node, Name) or (shares and type(self.source) is Grids):
            raise Unsupported

        def frame(lane: int) -> Any:
            return Frame(self.compiler, self.site, block.top + lane // block.width, block.left + lane % block.width)

        return map_lanes(run, [Tables(np.arange(float(block.size)).reshape(block.height, -1, 1), frame)], self.pool)
