"""Functions of ranges that differ between scenarios, on lanes. They add to those that the vectoriser has for blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ...formula.tree import Call, Missing, Node, Reference, transform, walk
from ...functions.matching.criteria import parse_criterion
from ...functions.matrix import Array, Range
from ...functions.registry import all_functions
from ...functions.values import BLANK, ERROR, NUMBER, Failure
from ..fast.lanes import NAN, Lanes, Numbers, Unsupported, finite, has_nan, select
from ..fast.mapping import completed
from ..fast.totals import add_up, terms_of
from ..fast.vectoriser import Vectoriser
from ..general.frame import Frame
from ..general.invoking import invoker_of
from .kernels import MORE_KERNELS
from .lists import DATED, LIST_KERNELS

_MOST_GROUPS = 100


class SweepVectoriser(Vectoriser):
    """With the functions whose last digits on arrays may differ from an edit's."""

    def _call(self, call: Call) -> Lanes:
        function = all_functions().get(call.name)
        is_usual = function and function.accepts(len(call.arguments)) and call.name not in self.book.registered
        if function and is_usual and Missing() not in call.arguments:
            if call.name in MORE_KERNELS:
                operands = list(map(self.evaluate, call.arguments))
                result = Lanes(NUMBER, MORE_KERNELS[call.name](*(item.only(NUMBER, BLANK) for item in operands)))
                return completed(result, invoker_of(function, call), operands, self.pool)
            with suppress(Unsupported):
                if call.name in _FORMS and (self.block.size == 1 or call.name in LIST_KERNELS) and self.varies(call):
                    return _FORMS[call.name](self, call)
        return super()._call(call)

    def with_offsets(self, node: Node, last: bool) -> Lanes:
        """Once for each place that an OFFSET points at, with a plain reference in its stead."""
        call = next((part for part in walk(node) if isinstance(part, Call) and part.name == "OFFSET"), None)
        if call is None:
            return self.evaluate(node, last)
        function, result = all_functions()["OFFSET"], Lanes(NUMBER, NAN)
        if not function.accepts(len(call.arguments)) or "OFFSET" in self.book.registered:
            raise Unsupported
        start, arguments = self.fixed_range(call.arguments[0]), list(map(self.evaluate, call.arguments[1:]))
        # Only the whole part counts, but a number just short of the next counts as that.
        numbers = [np.ravel(argument.only(NUMBER, BLANK)) for argument in arguments]
        keys = [np.where(np.trunc(n) == np.trunc(n * (1 + 1e-13)), 2 * np.trunc(n) + np.sign(n), NAN) for n in numbers]
        for chosen in _groups(keys):
            values = [float(n[chosen.argmax() % len(n)]) for n in numbers]
            found = invoker_of(function, call)(Frame(self.compiler, self.site, *self.block.corner), start, *values)
            if isinstance(found, Range):
                fixed = Reference.to(found.area, None if found.sheet is self.site.grid else found.sheet.name)
                tree = transform(node, lambda part, fixed=fixed: fixed if part == call else part)  # type: ignore[misc]
                result = select(chosen, self.with_offsets(tree, last), result, 0.0)
        return result


def _groups(keys: list[Numbers]) -> Iterator[Any]:
    """A mask for each set of lanes that agree in all the keys, and are decided."""
    table = np.array(np.broadcast_arrays(*keys))
    waiting = ~np.isnan(table).any(axis=0)
    for _ in range(_MOST_GROUPS):
        if not waiting.any():
            return
        chosen = (table == table[:, waiting.argmax(), None]).all(axis=0)
        waiting &= ~chosen
        yield chosen


def _table(vector: Vectoriser, cells: Range) -> Lanes:
    """In the shape (cells, scenarios or 1)."""
    kinds, numbers = vector.cells_of(cells)
    return Lanes(kinds if type(kinds) is int else kinds.reshape(cells.size, -1), numbers.reshape(cells.size, -1))


def _conditional(vector: Vectoriser, call: Call) -> Lanes:
    """SUMIF and its kin, where the ranges that are tested differ between scenarios, or the criteria do."""
    name, nodes = call.name.removesuffix("S"), call.arguments
    if name == "COUNTIF":
        nodes = (nodes[0], *nodes)
    elif name == call.name:
        nodes = (nodes[2] if len(nodes) > 2 else nodes[0], *nodes[:2])
    ranges = [vector.fixed_range(node) for node in (nodes[0], *nodes[1::2])]
    if any(cells.shape != ranges[0].shape for cells in ranges):
        raise Unsupported
    height, width = map(max, zip(*(cells.used().shape for cells in ranges), strict=True))
    amounts, *tables = (_table(vector, cells.part(0, 0, height, width)) for cells in ranges)
    is_cut = name == "COUNTIF" and (height, width) != ranges[0].shape
    matches: Any = True
    for table, node in zip(tables, nodes[2::2], strict=True):
        matches = matches * _matches(vector, table, vector.evaluate(node), is_cut)
    if name == "COUNTIF":
        return Lanes(NUMBER, matches.sum(axis=0).reshape(1, 1, -1))
    counted = matches * (amounts.kinds == NUMBER)
    numbers = np.where(amounts.kinds == ERROR, NAN, amounts.numbers)
    total = add_up(np.where(matches == 0, 0.0, counted * numbers))
    return Lanes(NUMBER, finite(total / counted.sum(axis=0) if name == "AVERAGEIF" else total).reshape(1, 1, -1))


def _matches(vector: Vectoriser, table: Lanes, criteria: Lanes, is_cut: bool) -> Numbers:
    """1 or 0 for each cell and scenario. `is_cut` says that blanks which would count are left out."""
    if has_nan(table.numbers):
        raise Unsupported
    keys = np.broadcast_arrays(*map(np.ravel, criteria))
    shape = np.broadcast_shapes(table.numbers.shape, keys[0].shape)
    matches = np.full(shape, NAN)
    for chosen in _groups(list(keys)):
        criterion = vector.pool.value(int(keys[0][chosen.argmax()]), float(keys[1][chosen.argmax()]))
        lanes = slice(None) if chosen.all() else chosen
        part = table if table.numbers.shape[1] == 1 else table.part((slice(None), lanes))
        with suppress(Failure):
            if not ((test := parse_criterion(criterion)).matches_blank and is_cut):
                matches[:, lanes] = test.select(Array.of_planes(*part, shape[0], vector.pool))
    return matches


def _of_lists(vector: Vectoriser, call: Call) -> Lanes:
    signature, arguments = all_functions()[call.name].signature, []
    for position, node in enumerate(call.arguments):
        if signature.parameter(position).reading.scalar:
            arguments.append(vector.evaluate(node))
        elif call.name in DATED:
            if 1 not in (cells := vector.fixed_range(node)).shape:
                raise Unsupported
            arguments.append(_table(vector, cells).part((slice(None), None, None)))
        elif position > len(signature.fixed) or not isinstance(node, Reference):
            raise Unsupported
        else:
            arguments.append(terms_of(vector, node))
    return LIST_KERNELS[call.name](*arguments)


_FORMS: dict[str, Callable[[Vectoriser, Call], Lanes]] = {
    **dict.fromkeys(("SUMIF", "SUMIFS", "COUNTIF", "COUNTIFS", "AVERAGEIF", "AVERAGEIFS"), _conditional),
    **dict.fromkeys(LIST_KERNELS.keys() - {"MIN", "MAX", "AVERAGE"}, _of_lists),
}
