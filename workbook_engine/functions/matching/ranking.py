"""Rows in the order of their keys, for criteria that are bounds, such as ">"&C2."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ..matrix import Floats
from ..operators import COMPARISONS
from ..precision import EQUAL_REACH, compare_arrays

BOUNDS = ("<", "<=", ">", ">=")
ROWS_FOR_EACH_BOUND = 500  # that has been asked for, before it pays to work out the totals for all


class Ranking:
    def __init__(self, keys: Floats, positions: Any) -> None:
        """Of the rows at these positions."""
        self.positions = positions[keys[positions].argsort(kind="stable")]
        self._keys = keys[self.positions]

    def span(self, operator: str, bound: float) -> range:
        """The part of `positions` that passes."""
        keys, reach = self._keys, 2 * EQUAL_REACH * abs(bound)
        low, high = int(keys.searchsorted(bound - reach)), int(keys.searchsorted(bound + reach, "right"))
        if low < high and keys[low] == keys[high - 1] == bound:
            close = (high - low) * ("=" in operator)
        else:
            close = int(np.count_nonzero(COMPARISONS[operator](compare_arrays(keys[low:high], bound), 0)))
        return range(low + close) if "<" in operator else range(high - close, len(keys))

    def totaller(self, amounts: Floats) -> Callable[[range], float]:
        """It adds up the span of a bound, in the order of the rows."""
        totals = cache(lambda way: _totals(self._keys[::way], self.positions[::way], amounts))
        return lambda span: totals(-1 if span.start else 1).item(len(span))


def _totals(keys: Floats, positions: Any, amounts: Floats) -> Floats:
    """Of the first n positions, for each n that does not part equal keys."""
    ranked = amounts[positions]
    if (np.diff(positions) > 0).all() or ((ranked % 1 == 0).all() and np.abs(ranked).sum() < 2**53):
        return np.concatenate(([0.0], np.add.accumulate(ranked)))
    # Another order would change the last bits, so each row in turn is added to all the totals that it belongs to.
    ranks = np.concatenate(([0, 1], 1 + np.cumsum(keys[1:] != keys[:-1])))
    totals, order = np.zeros(ranks[-1] + 1), positions.argsort()
    for rank, amount in zip(ranks[1:][order].tolist(), ranked[order].tolist(), strict=True):
        totals[rank:] += amount
    found: Floats = totals[ranks]
    return found
