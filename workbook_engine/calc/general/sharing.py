"""Work out once the parts of a formula that are the same in all its cells, such as `MONTH($B$2:$B$9000)`."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any, Generic, TypeVar, cast

from ...formula import Area
from ...formula.tree import ArrayLiteral, Binary, Call, Literal, Missing, Node, Reference, Unary, transform, walk
from ...functions.matrix import Array, Operand, Range
from ...functions.registry import all_functions
from ...functions.values import Value
from ..fast.lanes import Unsupported
from ..fast.window import is_fixed
from ..state.book import Book
from ..state.frozen import bare_name
from ..state.grid import Grid
from .frame import Frame
from .references import Run

T = TypeVar("T")

FEWEST_CELLS = 3  # that have the formula
SMALLEST_RANGE = 16
_BY_ARGUMENT_ALONE = ("ROW", "COLUMN")  # they ask their caller only if they have none
_BINDING = ("LET", "LAMBDA")


class Everywhere(Frame):
    """Stands for all the cells of a block, so it cannot intersect a range with any one of them."""

    __slots__ = ()

    def intersect(self, source: Range) -> Value:
        raise Unsupported


def may_be_shared(reference: Reference) -> bool:
    """Whether it is long in a direction in which it stays put."""
    for span in reference.rows, reference.columns:
        if span is None or (span[0][1] and span[1][1] and abs(span[1][0] - span[0][0]) + 1 >= SMALLEST_RANGE):
            return True
    return False


class Parts:
    """Which parts of one block's formula read the same cells wherever they stand, and nothing else."""

    def __init__(self, tree: Node, block: Area, home: Grid, book: Book) -> None:
        self._block, self._home, self._book = block, home, book
        self._fixed: set[int] = set()
        self._large: set[int] = set()  # those with a large range in them
        for node in reversed(list(walk(tree))):
            self._judge(node)

    def _judge(self, node: Node) -> None:
        below: Sequence[Node] = ()
        if isinstance(node, Reference):
            is_same = is_fixed(node, self._block)
            if node.area_at(*self._block.corner).size >= SMALLEST_RANGE:
                self._large.add(id(node))
        elif isinstance(node, Call):
            function, below = all_functions().get(node.name), node.arguments
            is_same = (
                function is not None
                and not (function.volatile or node.name in _BINDING or bare_name(node.name) in self._book.registered)
                and (not function.signature.takes_caller or (node.name in _BY_ARGUMENT_ALONE and _is_given(below)))
            )
        elif isinstance(node, Binary):
            is_same, below = node.operator != ":", (node.left, node.right)
        elif isinstance(node, Unary):
            is_same, below = node.operator not in "#@", (node.operand,)
        else:
            is_same = isinstance(node, Literal | ArrayLiteral | Missing)
        if is_same and all(map(self.is_fixed, below)):
            self._fixed.add(id(node))
        if any(id(child) in self._large for child in below):
            self._large.add(id(node))

    def is_fixed(self, node: Node) -> bool:
        return id(node) in self._fixed

    def is_worth_sharing(self, node: Node) -> bool:
        return id(node) in self._fixed and id(node) in self._large and not isinstance(node, Reference)

    def grids_read(self, nodes: Sequence[Node]) -> list[Grid]:
        references = (part for node in nodes for part in walk(node) if isinstance(part, Reference))
        found = [grid for reference in references for grid in self._book.grids_of(reference, self._home)]
        return list(dict.fromkeys(found)) or [self._home]

    def outgrown(self, call: Call) -> tuple[Call, Parts, int | None]:
        """If all its ranges grow, as `B$2:B9` does: the call of the last row, and their length less a row's number."""
        inner, functions = list(walk(call))[1:], all_functions()
        ranges = [node for node in inner if isinstance(node, Reference) and not node.single]
        called = [functions.get(getattr(node, "name", "")) for node in inner if isinstance(node, Call | ArrayLiteral)]
        is_by_cell = all(f and all(p.reading.scalar for p in f.signature.fixed + f.signature.repeated) for f in called)
        rows = ranges[0].rows if ranges else None
        if not (rows and rows[0][1] and not rows[1][1] and is_by_cell and all(node.rows == rows for node in ranges)):
            return call, self, None
        last = Reference.to(ranges[0].area_at(*self._block[2:])).rows
        grown = cast(Call, transform(call, lambda node: replace(node, rows=last) if node in ranges else node))
        return grown, Parts(grown, self._block, self._home, self._book), rows[1][0] - rows[0][0] + 1

    def identity(self, node: Node) -> Hashable:
        """Equal for the same part in other blocks of the sheet."""

        def pinned(part: Node) -> Node:
            if not isinstance(part, Reference):
                return part
            fixed = Reference.to(part.area_at(*self._block.corner))
            return replace(part, rows=part.rows and fixed.rows, columns=part.columns and fixed.columns)

        return transform(node, pinned), self._home


def _is_given(arguments: Sequence[Node]) -> bool:
    return len(arguments) == 1 and isinstance(arguments[0], Reference)


class Kept(Generic[T]):
    """Something that was worked out from some sheets, until any of them changes."""

    def __init__(self) -> None:
        self.epochs: list[int] = []
        self.asked = 0
        self.item: T | None = None

    @staticmethod
    def of(key: Hashable, grids: list[Grid]) -> Kept[Any]:
        kept: Kept[Any] = grids[0].memo(key, Kept)
        if kept.epochs != (epochs := [grid.epoch for grid in grids]):
            kept.epochs, kept.asked, kept.item = epochs, 0, None
        kept.asked += 1
        return kept


def everywhere(run: Callable[[Frame], T], frame: Frame) -> T:
    """Raises Unsupported if the result depends on the cell after all."""
    return run(Everywhere(frame.compiler, frame.site, frame.row, frame.column))


def shared(run: Run, key: Hashable, grids: list[Grid]) -> Run:
    def once(frame: Frame) -> Operand:
        kept: Kept[list[Operand]] = Kept.of(key, grids)
        if kept.item is None:
            try:
                result = everywhere(run, frame)
            except Unsupported:
                kept.item = []
            else:
                kept.item = [result]
                grids[0].charge(key, result.leading_height * result.width if isinstance(result, Array) else 0)
        return kept.item[0] if kept.item else run(frame)

    return once
