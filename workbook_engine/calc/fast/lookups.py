"""INDEX, MATCH, VLOOKUP and HLOOKUP on lanes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...formula import MAX_COLUMN, MAX_ROW
from ...formula.tree import Call
from ...functions.matrix import Matrix, Range
from ...functions.pool import Pool
from ...functions.registry import all_functions
from ...functions.values import ERROR, LOGICAL, NA, NUMBER
from ..general.invoking import invoker
from .arithmetic import coerced
from .lanes import NAN, Lanes, Unsupported, has_kind, has_nan, one_value, select, unless_nan, with_first_error
from .mapping import map_lanes

if TYPE_CHECKING:
    from .vectoriser import Vectoriser

_LARGEST_TABLE = 1_000_000
_LONGEST_VARYING_LINE = 2_000


def _pick(vector: Vectoriser, table: Range, rows: Any, columns: Any) -> Lanes:
    """Each lane's own cell of a table, counted from 1; NaN for a position that is not plainly within it."""
    table = table.used()
    if table.size > _LARGEST_TABLE:
        raise Unsupported
    cells = vector.cells_of(table)
    inside: Any = True
    index: list[Any] = []
    for position, length in ((rows, table.height), (columns, table.width)):
        sound = (position >= 1) & (position <= length) & (position == np.floor(position))
        index.append(np.where(sound, position - 1, 0).astype(np.intp))
        inside = inside & sound
    depth = cells.numbers.shape[2]
    picked = cells.part((*index, np.arange(depth).reshape(1, 1, -1) if depth > 1 else 0))
    if isinstance(picked.kinds, np.generic):
        picked = Lanes(int(picked.kinds), picked.numbers)
    return picked if np.all(inside) else Lanes(picked.kinds, np.where(inside, picked.numbers, NAN))


def index(vector: Vectoriser, call: Call) -> Lanes:
    table = vector.fixed_range(call.arguments[0])
    arguments = [vector.evaluate(node) for node in call.arguments[1:]]
    positions = [argument.only(NUMBER) for argument in arguments]
    if len(positions) == 1 and 1 in table.shape:
        positions.insert(table.width == 1, 1.0)
    if len(positions) != 2 or any(np.any(position == 0) for position in positions):
        raise Unsupported
    return with_first_error(_pick(vector, table, *positions), [coerced(item, vector.pool) for item in arguments])


class NumberIndex:
    """The numbers of a row or column in order, each with its position from 1."""

    def __init__(self, line: Matrix) -> None:
        kinds, numbers = (np.ravel(plane) for plane in line.planes())
        places = np.flatnonzero(kinds == NUMBER)
        keys: Any = numbers[places]
        # Where equal numbers lie apart, or any are out of order, Excel's answer depends on its probes.
        self.ascending = bool(np.all((keys[1:] > keys[:-1]) | ((keys[1:] == keys[:-1]) & (np.diff(places) == 1))))
        order = np.argsort(keys, kind="stable")
        self.keys = np.concatenate(([-np.inf], keys[order], [np.inf]))
        self.positions = np.concatenate(([0.0], places[order] + 1.0, [0.0, 0.0]))

    def find(self, wanted: Any, exact: bool) -> Any:
        """0 where there is no match."""
        if not exact:
            return self.positions[self.keys.searchsorted(wanted, "right") - 1]
        places = self.keys.searchsorted(wanted)
        return np.where(self.keys.take(places, mode="clip") == wanted, self.positions[places], 0.0)


def search(wanted: Lanes, keys: Lanes, order: int, nearest: bool = False) -> Lanes:
    """MATCH with 0 or 1 or, if `nearest`, XMATCH with a mode. The keys lie along a first axis. Text is left open."""
    target = wanted.only(NUMBER, LOGICAL)
    gaps = np.where(keys.kinds == wanted.kinds, keys.numbers - target, NAN)
    found = np.where((equal := gaps == 0).any(axis=0), equal.argmax(axis=0) + 1.0, 0.0)
    if order and nearest:
        beyond = np.where(gaps * order >= 0, keys.numbers * order, np.inf)
        found = np.where(beyond.min(axis=0) < np.inf, beyond.argmin(axis=0) + 1.0, unless_nan(0.0, gaps.min(axis=0)))
    elif order:
        found = _halved(gaps) + 1.0
    return select(found == 0, one_value(NA, Pool()), Lanes(NUMBER, found), target + keys.numbers.min(axis=0))


def _halved(gaps: Any) -> Any:
    """The probes of `searching.find_sorted`. A key of another kind has no gap to what is wanted."""
    last = len(gaps) - 1
    places = np.arange(last + 1).reshape(-1, *[1] * (gaps.ndim - 1))
    following = np.minimum.accumulate(np.where(np.isnan(gaps), last, places)[::-1])[::-1] if has_nan(gaps) else None
    low, high, best = (np.full((1, *gaps.shape[1:]), start) for start in (0, last, -1))
    while (waiting := low <= high).any():
        middle = (low + high).clip(0, 2 * last) // 2
        probe = middle if following is None else np.take_along_axis(following, middle, 0)
        gap = np.take_along_axis(gaps, probe, 0)
        below = waiting & (probe <= high) & (gap <= 0)
        best, low = np.where(below, probe, best), np.where(below, np.where(gap == 0, last, probe) + 1, low)
        high = np.where(waiting & ~below, middle - 1, high)
    return np.maximum(best[0], np.logical_and.accumulate((gaps == 0) | (places < best)).sum(axis=0) - 1)


def _match(vector: Vectoriser, wanted: Lanes, line: Range, exact: bool) -> Lanes:
    if 1 not in line.shape:
        raise Unsupported
    if vector.varies_in(line):
        line = line.used() if exact or line.size in (MAX_ROW, MAX_COLUMN) else line
        if line.size > _LONGEST_VARYING_LINE:
            raise Unsupported
        keys = (plane if type(plane) is int else plane.reshape(line.size, 1, 1, -1) for plane in vector.cells_of(line))
        return with_first_error(search(wanted, Lanes(*keys), not exact), [wanted])
    if not (np.all(wanted.among(NUMBER, ERROR)) and ((numbers := line.used().cached(NumberIndex)).ascending or exact)):
        return map_lanes(invoker(all_functions()["MATCH"], (False,) * 3), [wanted, line, float(not exact)], vector.pool)
    found = numbers.find(wanted.numbers, exact)
    result = Lanes(NUMBER, found)
    if has_nan(wanted.numbers) or not np.all(found):
        result = select(found == 0, one_value(NA, vector.pool), result, wanted.numbers)
    return with_first_error(result, [wanted])


def _is_exact(vector: Vectoriser, call: Call, position: int) -> bool:
    if len(call.arguments) <= position:
        return False
    value = vector.evaluate(call.arguments[position]).numeric()
    if np.size(value) > 1 or not value >= 0:
        raise Unsupported
    return not value


def match(vector: Vectoriser, call: Call) -> Lanes:
    line, exact = vector.fixed_range(call.arguments[1]), _is_exact(vector, call, 2)
    wanted = vector.evaluate(call.arguments[0])
    return vector.remembered(call, [wanted], [line], lambda: _match(vector, wanted, line, exact), exact)


def lookup(vector: Vectoriser, call: Call) -> Lanes:
    table, exact, down = vector.fixed_range(call.arguments[1]), _is_exact(vector, call, 3), call.name == "VLOOKUP"
    wanted, offset = vector.evaluate(call.arguments[0]), vector.evaluate(call.arguments[2])
    if has_kind(offset, ERROR) or np.size(number := offset.only(NUMBER)) > 1:
        raise Unsupported
    number = float(np.ravel(number)[0])
    if not (1 <= number <= table.shape[down] and number.is_integer()):
        raise Unsupported
    keys, results = (
        table.part(0, at, table.height, 1) if down else table.part(at, 0, 1, table.width) for at in (0, int(number) - 1)
    )

    def look_up() -> Lanes:
        found = _match(vector, wanted, keys, exact)
        positions = found.only(NUMBER)
        return with_first_error(_pick(vector, results, *((positions, 1.0) if down else (1.0, positions))), [found])

    return vector.remembered(call, [wanted], [keys, results], look_up, exact)
