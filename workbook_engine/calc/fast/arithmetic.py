"""The operators on lanes. Each mirrors its namesake in `functions.operators`."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ...functions import compounding
from ...functions.operators import BINARY, COMPARISONS, MOST_SQUARED
from ...functions.pool import Pool
from ...functions.precision import SNAP_REACH, compare_arrays
from ...functions.values import BLANK, DIV0, LOGICAL, NUMBER, SMALLEST_NUMBER, TEXT
from .lanes import (
    NAN,
    Lanes,
    Numbers,
    finite,
    has_kind,
    has_nan,
    is_plain,
    one_value,
    select,
    unless_nan,
    with_first_error,
)
from .mapping import map_lanes

# NumPy's SIMD versions of pow, exp and log can differ from the C library's in the last bit,
# so they are used only where the speed is worth that.
SIMD_FROM = 4096
SIMD_FROM_SCENARIOS = 64

_ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


@np.errstate(over="raise", divide="raise")
def _raising(operation: Callable[..., Numbers], operands: tuple[Numbers, ...]) -> Numbers:
    return operation(*operands)


def checked(operation: Callable[..., Numbers], *operands: Numbers) -> Numbers:
    """The processor's flags tell at no cost whether an infinity arose."""
    try:
        return _raising(operation, operands)
    except FloatingPointError:
        return finite(operation(*operands))


def elementary(simd: np.ufunc, exact: Callable[[float], float]) -> Callable[..., Numbers]:
    def one(number: float) -> float:
        try:
            return exact(number)
        except (ValueError, OverflowError):
            return NAN

    def apply(numbers: Numbers) -> Numbers:
        if np.size(numbers) >= SIMD_FROM or (np.ndim(numbers) and numbers.shape[-1] >= SIMD_FROM_SCENARIOS):
            return checked(simd, numbers)
        flat = np.ravel(numbers).tolist()
        try:
            results = np.fromiter(map(exact, flat), np.float64, len(flat))
        except (ValueError, OverflowError):
            results = np.fromiter(map(one, flat), np.float64, len(flat))
        return results.reshape(np.shape(numbers))

    return apply


exp, log = elementary(np.exp, math.exp), elementary(np.log, math.log)
expm1, log1p = elementary(np.expm1, compounding.expm1), elementary(np.log1p, compounding.log1p)


def library_power(base: Numbers, exponent: Numbers) -> Numbers:
    """The C library's `pow`, which NPV uses."""
    result = checked(np.power if np.broadcast(base, exponent).size >= SIMD_FROM else np.float_power, base, exponent)
    # NaN to the power 0, and 1 to the power NaN, are 1.
    return unless_nan(unless_nan(result, base), exponent)


def raw_power(base: Numbers, exponent: Numbers) -> Numbers:
    size = np.abs(exponent)
    whole = size == np.floor(size)
    if np.all(whole) and np.max(size) < MOST_SQUARED:
        result = unless_nan(checked(_squarings, base, size), base)  # NaN to the power 0 is 1
    else:
        result = np.asarray(exp(size * log(base)))
        for special, rule in ((whole, _whole_power), (size == 0.5, lambda base, size: np.sqrt(base))):
            if np.any(special):
                _overwrite(result, special, rule, base, size)
    if np.any(negative := exponent < 0):
        result = np.where(negative, 1 / np.where(np.abs(result) < SMALLEST_NUMBER, NAN, result), result)
    return result


def _overwrite(result: Numbers, special: Numbers, rule: Callable[..., Numbers], base: Numbers, size: Numbers) -> None:
    if not (result.ndim == np.ndim(special) == 3 and special.shape[2] == 1):
        chosen = np.broadcast_to(special, result.shape)
        result[chosen] = rule(np.broadcast_to(base, result.shape)[chosen], np.broadcast_to(size, result.shape)[chosen])
        return
    # Exponents seldom differ by scenario, and picking whole rows of scenarios by position is much quicker.
    height, width, _ = result.shape
    cells = np.divmod(np.flatnonzero(np.broadcast_to(special, (height, width, 1))), width)
    bases = base[0] if np.shape(base)[:2] == (1, 1) else np.broadcast_to(base, result.shape)[cells]
    result[cells] = rule(bases, np.broadcast_to(size, (height, width, 1))[cells])


def _whole_power(base: Numbers, size: Numbers) -> Numbers:
    size = np.where(size < MOST_SQUARED, size, NAN)
    return unless_nan(unless_nan(checked(_squarings, base, np.nan_to_num(size)), base), size)


def _squarings(base: Numbers, exponent: Numbers) -> Numbers:
    bits = np.asarray(exponent).astype(np.int64)
    result = np.ones(np.broadcast(base, bits).shape)
    for place in range(int(bits.max()).bit_length()):
        if place:
            base = np.multiply(base, base)
        taken = (bits >> place & 1).astype(bool)
        if taken.any():
            if taken.shape == result.shape:  # a mask that changes from number to number is slow
                result *= np.where(taken, base, 1.0)
            else:
                np.multiply(result, base, out=result, where=taken)
    return result


def power(base: Numbers, exponent: Numbers) -> Numbers:
    result = raw_power(base, exponent)
    if np.min(base) > 0 and np.min(result) >= SMALLEST_NUMBER:
        return result
    return np.where((base == 0) & (exponent == 0), NAN, np.where(np.abs(result) < SMALLEST_NUMBER, 0.0, result))


def cannot_snap(total: Numbers) -> bool:
    """What is left when numbers all but cancel has at most four bits, so its lower 32 are zero. One pass finds that."""
    halves = total.ravel("K").view(np.uint32)
    return bool(halves[halves.argmin()])


def snapped(total: Numbers, left: Numbers) -> Numbers:
    if getattr(total, "ndim", 0) and cannot_snap(total):
        return total
    size = np.abs(total)
    # One comparison of extremes usually shows that no lane comes near.
    if getattr(left, "size", 1) >= SIMD_FROM and size.min() >= SNAP_REACH * max(left.max(), -left.min()):
        return total
    left = np.abs(left)
    near = size < SNAP_REACH * left
    return np.where(near & (size < 8 * np.spacing(left)), 0.0, total) if np.count_nonzero(near) else total


def calculate(symbol: str, left: Lanes, right: Lanes, pool: Pool, last: bool) -> Lanes:
    if symbol in COMPARISONS:
        return with_first_error(Lanes(LOGICAL, _compare(symbol, left, right, pool)), (left, right))
    plain = type(left.kinds) is type(right.kinds) is int and left.kinds <= NUMBER >= right.kinds
    if not plain:
        left, right = coerced(left, pool), coerced(right, pool)
    a, b = left.numbers, right.numbers
    result = power(a, b) if symbol == "^" else checked(_ARITHMETIC[symbol], a, b)
    lanes = Lanes(NUMBER, snapped(result, a) if last and symbol in "+-" else result)
    if symbol == "/" and np.count_nonzero(b) < np.size(b):
        lanes = select(b == 0, one_value(DIV0, pool), lanes, a)
    return lanes if plain else with_first_error(lanes, (left, right))


def coerced(lanes: Lanes, pool: Pool) -> Lanes:
    """With each text as the number that it spells, or as #VALUE!."""
    if not has_kind(lanes, TEXT):
        return lanes
    texts = lanes.kinds == TEXT
    spelt = map_lanes(partial(BINARY["+"], 0.0), [Lanes(TEXT, np.where(texts, lanes.numbers, 0.0))], pool)
    return select(texts, spelt, lanes, lanes.numbers)


def _compare(symbol: str, left: Lanes, right: Lanes, pool: Pool) -> Numbers:
    holds = COMPARISONS[symbol]
    if is_plain(left) and is_plain(right):
        order = compare_arrays(left.numbers, right.numbers)
        return unless_nan(holds(order, 0), order)
    one_text = type(right.kinds) is int and right.kinds == TEXT and isinstance(right.numbers, float)
    if one_text and right.numbers > 0 and symbol in ("=", "<>"):
        equal = (_folded(left, pool) == pool.folded()[int(right.numbers)]) & (left.kinds == TEXT)
        return unless_nan(equal == (symbol == "="), left.numbers)
    # A blank counts as the other side's kind, and its number, 0, is also the code of the empty text.
    left_kinds = np.where(left.kinds == BLANK, right.kinds, left.kinds)
    right_kinds = np.where(right.kinds == BLANK, left_kinds, right.kinds)
    a, b = (_folded(side, pool) for side in (left, right))
    order = np.where(left_kinds == right_kinds, compare_arrays(a, b), left_kinds.astype(float) - right_kinds)
    undecided = np.isnan(a - b)
    if symbol not in ("=", "<>"):
        undecided = undecided | ((left_kinds == TEXT) & (right_kinds == TEXT) & (order != 0))
    return np.where(undecided, NAN, holds(order, 0))


def _folded(lanes: Lanes, pool: Pool) -> Numbers:
    if not has_kind(lanes, TEXT):
        return lanes.numbers
    if type(lanes.kinds) is int and not has_nan(lanes.numbers):
        return pool.folded()[np.asarray(lanes.numbers, np.intp)].astype(np.float64)
    texts = (lanes.kinds == TEXT) & ~np.isnan(lanes.numbers)
    return np.where(texts, pool.folded()[np.where(texts, lanes.numbers, 0).astype(np.intp)], lanes.numbers)
