"""Any function on lanes: the general path's own body, called once for each distinct set of arguments."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...functions.matrix import Matrix, Operand
from ...functions.pool import Pool
from ...functions.values import KIND_OF_TYPE, NUMBER, Value
from .lanes import NAN, Lanes, Unsupported, from_planes, has_nan


class Tables:
    """An argument that is another matrix in each lane: `numbers` says which, and `make` builds it."""

    def __init__(self, numbers: Any, make: Callable[[int], Operand]) -> None:
        self.numbers, self.make = numbers, make


def _one_value(result: Operand) -> Value:
    if isinstance(result, Matrix) and result.size == 1:
        return result.at(0, 0)
    if type(result) not in KIND_OF_TYPE:
        raise Unsupported  # what a range or array means depends on where it is used
    return result  # type: ignore[return-value]


def distinct(varying: list[Lanes], shape: tuple[int, ...]) -> tuple[Any, Any]:
    """One lane for each distinct combination of values, and for every lane which combination it has."""
    keys = None
    for plane in (plane for lanes in varying for plane in lanes if np.size(plane) > 1):
        values, codes = np.unique(plane, return_inverse=True)
        codes = codes.reshape(np.shape(plane))
        if keys is not None and int(keys.max()) * len(values) > 2**62:
            keys = np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
        keys = codes if keys is None else keys * len(values) + codes
    assert keys is not None
    which = np.broadcast_to(keys, shape).ravel()
    if len(varying) > 1 or type(varying[0].kinds) is not int:
        which = np.unique(which, return_inverse=True)[1]
    examples = np.empty(int(which.max()) + 1, np.intp)
    examples[which] = np.arange(len(which))
    return examples, which


def map_lanes(invoke: Callable[..., Operand], arguments: Sequence[Lanes | Tables | Operand], pool: Pool) -> Lanes:
    lanes = {
        position: Lanes(NUMBER, item.numbers) if isinstance(item, Tables) else item
        for position, item in enumerate(arguments)
        if isinstance(item, Lanes | Tables)
    }
    shape = np.broadcast_shapes(*(item.shape for item in lanes.values()))
    varying = [item for item in lanes.values() if np.prod(item.shape) > 1]
    examples, which = distinct(varying, shape) if varying else (np.zeros(1, np.intp), np.zeros(1, np.intp))
    index = np.unravel_index(examples, shape or (1,))
    known = np.ones(len(examples), bool)
    streams: list[list[Any]] = []
    for position, item in enumerate(arguments):
        if position not in lanes:
            streams.append([item] * len(examples))
            continue
        kinds, numbers = (np.broadcast_to(plane, shape or (1,))[index] for plane in lanes[position])
        known &= ~np.isnan(numbers)
        if isinstance(item, Tables):
            streams.append([item.make(int(number)) for number in numbers.tolist()])
        else:
            streams.append(pool.decode(kinds.astype(np.uint8), np.nan_to_num(numbers)))
    rows = zip(known.tolist(), *streams, strict=True)
    kinds, numbers = pool.encode([_one_value(invoke(*values)) if is_known else NAN for is_known, *values in rows])
    result = from_planes(kinds, numbers)
    return Lanes(*(plane if type(plane) is int else plane[which].reshape(shape) for plane in result))


def completed(result: Lanes, invoke: Callable[..., Operand], operands: Sequence[Lanes], pool: Pool) -> Lanes:
    """A kernel's result, with the special cases that it left open decided by the function itself."""
    if not has_nan(result.numbers) or not result.shape:
        return result
    shape = result.shape
    numbers = np.array(np.broadcast_to(result.numbers, shape))
    chosen = np.nonzero(np.isnan(numbers))
    decided = map_lanes(invoke, [operand.spread(shape).part(chosen) for operand in operands], pool)
    numbers[chosen] = decided.numbers
    if type(decided.kinds) is int and decided.kinds == NUMBER:
        return Lanes(result.kinds, numbers)
    kinds = np.full(shape, result.kinds, np.uint8)
    kinds[chosen] = decided.kinds
    return Lanes(kinds, numbers)
