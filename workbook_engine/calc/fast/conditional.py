"""SUMIF and SUMIFS on lanes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...formula.tree import Call
from ...functions.matching.criteria import matching, parse_criterion
from ...functions.values import NUMBER
from .lanes import Lanes, Unsupported, finite, has_nan
from .mapping import map_lanes
from .totals import add_up, filled

if TYPE_CHECKING:
    from .vectoriser import Vectoriser


def sum_if(vector: Vectoriser, call: Call) -> Lanes:
    """Which cells each lane adds up is worked out once, and kept while the criteria stay the same."""
    arguments = call.arguments
    if call.name == "SUMIF":
        arguments = (arguments[2] if len(arguments) > 2 else arguments[0], *arguments[:2])
    amounts, *ranges = (vector.fixed_range(node) for node in (arguments[0], *arguments[1::2]))
    criteria = [vector.evaluate(node) for node in arguments[2::2]]
    if any(cells.shape != amounts.shape or vector.varies_in(cells) for cells in ranges):
        raise Unsupported
    used = amounts.used()
    groups: list[Any] = []

    def group(*values: Any) -> float:
        tests = [(cells, parse_criterion(value)) for cells, value in zip(ranges, values, strict=True)]
        groups.append(matching(tests, used.shape))
        if len(groups) * used.size > 50_000_000:
            raise Unsupported
        return len(groups) - 1.0

    def grouping() -> tuple[Any, ...]:
        which = map_lanes(group, criteria, vector.pool).numbers
        if has_nan(which):
            raise Unsupported
        labels = np.repeat(np.arange(len(groups)), list(map(len, groups)))
        return which.astype(np.intp), groups, np.concatenate(groups), labels

    which, groups, positions, labels = vector.remembered(call, criteria, ranges, grouping, used.shape)
    numbers = filled(vector.cells_of(used), 0.0).reshape(used.size, -1)
    if numbers.shape[1] == 1:
        return Lanes(NUMBER, finite(np.bincount(labels, numbers[:, 0][positions], len(groups))[which] + 0.0))
    nothing = np.zeros(numbers.shape[1])
    totals = np.array([add_up(numbers.take(chosen, axis=0)) if len(chosen) else nothing for chosen in groups])
    return Lanes(NUMBER, finite(totals[which, np.arange(numbers.shape[1])]).reshape(*np.shape(which)[:2] or (1, 1), -1))
