"""SUM, MIN, MAX and their kin on lanes, over sliding ranges and running ones."""

from __future__ import annotations

from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from ...formula.tree import Binary, Call, Missing, Node, Reference, Unary, walk
from ...functions.operators import BINARY
from ...functions.precision import SNAP_REACH
from ...functions.values import ERROR, LOGICAL, NUMBER
from .kernels import KERNELS
from .lanes import NAN, Lanes, Numbers, Unsupported, finite, has_kind, select, unless_nan, with_first_error
from .window import is_fixed, moves, stacked, swept

if TYPE_CHECKING:
    from .vectoriser import Vectoriser

_MOST_TERMS = 1_000_000


def terms_of(vector: Vectoriser, node: Node) -> Lanes:
    """An argument's values along a new first axis. Lanes that are not NUMBER are to be skipped."""
    if isinstance(node, Reference) and not node.single:
        return stacked(vector.source, vector.grid_of(node), node, vector.block)
    lanes = vector.evaluate(node)
    if not isinstance(node, Reference):
        # Whether a logical or a blank counts depends on whether a reference or a value came back.
        is_value = isinstance(node, Missing) or gives_value(node)
        lanes = with_first_error(Lanes(NUMBER, lanes.numeric() if is_value else lanes.only(NUMBER)), [lanes])
    if np.ndim(lanes.numbers) != 3 or (type(lanes.kinds) is not int and lanes.kinds.shape != lanes.numbers.shape):
        lanes = lanes.spread(np.broadcast_shapes(lanes.shape, (1, 1, 1)))
    return lanes.part((None,))


def gives_value(node: Node) -> bool:
    """Whether it is known never to give a reference."""
    if isinstance(node, Call):
        return node.name in KERNELS or node.name in ("SUM", "MIN", "MAX", "AVERAGE")
    return node.operator in "-%" if isinstance(node, Unary) else isinstance(node, Binary) and node.operator in BINARY


def first_errors(terms: Lanes) -> Lanes:
    """The first error along the first axis, where there is one; NaN where a term is undecided."""
    failed = np.broadcast_to(terms.kinds == ERROR, terms.numbers.shape)
    codes = np.take_along_axis(terms.numbers, failed.argmax(axis=0)[None], axis=0)[0]
    return Lanes(
        np.where(failed.any(axis=0), ERROR, NUMBER).astype(np.uint8), unless_nan(codes, terms.numbers.min(axis=0))
    )


def _or_error(kind: int, numbers: Numbers, arguments: list[Lanes]) -> Lanes:
    if not any(has_kind(terms, ERROR) for terms in arguments):
        return Lanes(kind, numbers)
    return with_first_error(Lanes(kind, numbers), [first_errors(terms) for terms in arguments])


def filled(terms: Lanes, skipped: float, counted: tuple[int, ...] = (NUMBER,)) -> Numbers:
    if type(terms.kinds) is int and terms.kinds in counted:
        return terms.numbers
    numbers = np.where(terms.among(*counted), terms.numbers, skipped)
    return np.where(terms.kinds == ERROR, NAN, numbers) if has_kind(terms, ERROR) else numbers


def _count(terms: Lanes, counted: tuple[int, ...] = (NUMBER,)) -> Any:
    return len(terms.numbers) * (terms.kinds in counted) if type(terms.kinds) is int else terms.among(*counted).sum(0)


def accumulate(operation: np.ufunc, terms: Numbers) -> Numbers:
    """Along the first axis, strictly in order."""
    if terms[0].size < 64:
        return operation.accumulate(terms, axis=0)
    result = np.empty(terms.shape)
    result[0] = terms[0]
    for index in range(1, len(terms)):
        operation(result[index - 1], terms[index], out=result[index])
    return result


def add_up(terms: Numbers, start: Numbers = None) -> Numbers:
    """Along the first axis, strictly in order."""
    if len(terms) <= 8 or np.size(start) >= 64 or (terms[0].size >= 64 and not terms.flags.c_contiguous):
        for term in terms:
            start = term if start is None else start + term
        return start
    if start is not None:
        shape = np.broadcast_shapes(np.shape(start), terms.shape[1:])
        terms = np.concatenate((np.broadcast_to(start, (1, *shape)), np.broadcast_to(terms, (len(terms), *shape))))
    if terms[0].size > 1 and terms.flags.c_contiguous:
        return np.add.reduce(terms, axis=0)  # NumPy adds in pairs only along the innermost axis
    return np.add.accumulate(terms, axis=0)[-1]


def _largest(numbers: Numbers) -> float:
    return float(np.fmax(np.fmax.reduce(numbers, None, initial=0.0), -np.fmin.reduce(numbers, None, initial=0.0)))


def _unless_snapping(total: Numbers, largest: float) -> Numbers:
    """A total that all but cancels is for the general path to snap."""
    size = np.abs(total)
    if size.min() >= 2 * SNAP_REACH * largest and size.max() < np.inf:
        return total
    doubtful = (size < 2 * SNAP_REACH * largest) & (size != 0)
    return finite(np.where(doubtful, NAN, total) if doubtful.any() else total)


def _running(vector: Vectoriser, call: Call, operation: np.ufunc, skipped: float) -> Lanes | None:
    """For a lone range that grows with the block, as in SUM($B2:B2)."""
    reference, block = call.arguments[0], vector.block
    if len(call.arguments) > 1 or not isinstance(reference, Reference):
        return None
    moving = moves(reference.rows, block.height), moves(reference.columns, block.width)
    if 1 not in moving:
        return None
    axis = moving.index(1)
    first, last = (reference.area_at(*corner) for corner in (block[:2], block[2:]))
    length = (block.height, block.width)[axis]
    grows = first[axis] == last[axis] and last[axis + 2] - first[axis + 2] == length - 1
    if not grows or moving[1 - axis] == 1 or first[1 - axis] != first[3 - axis]:
        raise Unsupported
    cells = vector.source.cells(vector.grid_of(reference), swept(reference, block))
    cells = Lanes(*(plane if type(plane) is int else plane.swapaxes(0, axis) for plane in cells))
    terms = filled(cells, skipped)
    numbers = accumulate(operation, terms)
    if operation is np.add:
        result = Lanes(NUMBER, _unless_snapping(numbers, _largest(terms)))
    else:
        result = Lanes(NUMBER, np.where(numbers == skipped, 0.0, numbers))
    if has_kind(cells, ERROR):
        failed = np.logical_or.accumulate(np.broadcast_to(cells.kinds == ERROR, terms.shape), axis=0)
        result = select(failed, Lanes(ERROR, first_errors(cells).numbers), result, 0.0)
    return Lanes(*(plane if type(plane) is int else plane[-length:].swapaxes(0, axis) for plane in result))


def sum_(vector: Vectoriser, call: Call) -> Lanes:
    if running := _running(vector, call, np.add, 0.0):
        return running
    arguments = [terms_of(vector, node) for node in call.arguments]
    total, largest = None, 0.0
    for terms in arguments:
        numbers = filled(terms, 0.0)
        total, largest = add_up(numbers, total), max(largest, _largest(numbers))
    return _or_error(NUMBER, _unless_snapping(total, largest), arguments)


def extreme(vector: Vectoriser, call: Call) -> Lanes:
    operation, skipped = (np.minimum, np.inf) if call.name == "MIN" else (np.maximum, -np.inf)
    if running := _running(vector, call, operation, skipped):
        return running
    arguments = [terms_of(vector, node) for node in call.arguments]
    stacks = (filled(terms, skipped) for terms in arguments)
    result = reduce(operation, (stack[0] if len(stack) == 1 else operation.reduce(stack, axis=0) for stack in stacks))
    if not any(type(terms.kinds) is int and terms.kinds == NUMBER for terms in arguments):
        result = np.where(result == skipped, 0.0, result)
    return _or_error(NUMBER, result, arguments)


def average(vector: Vectoriser, call: Call) -> Lanes:
    arguments = [terms_of(vector, node) for node in call.arguments]
    total: Numbers = None
    for terms in arguments:
        total = add_up(filled(terms, 0.0), total)
    return _or_error(NUMBER, finite(np.divide(total, sum(map(_count, arguments)))), arguments)


def _truths(vector: Vectoriser, node: Node) -> Lanes:
    if isinstance(node, Reference):
        return terms_of(vector, node)
    lanes = vector.evaluate(node)
    lanes = with_first_error(Lanes(LOGICAL, lanes.only(NUMBER, LOGICAL)), [lanes])
    return lanes.spread(np.broadcast_shapes(lanes.shape, (1, 1, 1))).part((None,))


def all_or_any(vector: Vectoriser, call: Call) -> Lanes:
    operation, skipped = (np.minimum, 1.0) if call.name == "AND" else (np.maximum, 0.0)
    arguments, counted = [_truths(vector, node) for node in call.arguments], (NUMBER, LOGICAL)
    result = reduce(
        operation, (operation.reduce(np.abs(filled(terms, skipped, counted)), axis=0) for terms in arguments)
    )
    count = sum(_count(terms, counted) for terms in arguments)
    return _or_error(LOGICAL, np.where(count == 0, NAN, np.sign(result)), arguments)


def sumproduct(vector: Vectoriser, call: Call) -> Lanes:
    references = [node for node in walk(call) if isinstance(node, Reference)]
    if not all(is_fixed(node, vector.block) for node in references):
        largest = max(node.area_at(*vector.block.corner).size for node in references)
        if largest * vector.block.size > _MOST_TERMS:
            raise Unsupported  # the general path looks only at the rows that count
    arguments = [terms.spread(terms.shape) for terms in vector.arrays(call.arguments)]
    products = reduce(np.multiply, (unless_nan(filled(terms, 0.0), terms.numbers) for terms in arguments))
    return _or_error(NUMBER, finite(add_up(products)), arguments)
