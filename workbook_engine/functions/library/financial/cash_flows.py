"""Present values and rates of return of uneven cash flows."""

from __future__ import annotations

import math
from functools import lru_cache, partial

import numpy as np

from ...calendar.days import is_serial
from ...coercion import to_strict_number
from ...matrix import Floats, Matrix
from ...operators import power
from ...parameters import ArrayAnything, ArrayNumbers, ArrayTable, Number, Numbers, StrictNumber, joined, to_numbers
from ...precision import running_total
from ...rate_search import FIRST_STEP, Curve, nearest_root, secant
from ...registry import function
from ...values import BLANK, DIV0, NA, NUM, NUMBER, VALUE, Failure, require

_USUAL_GUESS = 0.1
_SMALLEST_DISCOUNT = 1e-6  # flows that start with zero have a false root at 0
_XIRR_PRECISION = 1e-8
_XIRR_SMALLEST_GUESS = 1e-5
_XIRR_MOST_STEPS = 100


@lru_cache(maxsize=64)
def _periods(count: int) -> Floats:
    return np.arange(count, dtype=np.float64)


def _discounted(values: Floats, rate: float, periods: Floats) -> Floats:
    """An overflow is left as it comes: the caller's result is then not finite, which is #NUM!."""
    with np.errstate(all="ignore"):
        return values / (1 + rate) ** periods


def _present_value(values: Floats, discount: float) -> float:
    """The value in the period of the first flow, where `discount` is 1 / (1 + rate)."""
    with np.errstate(all="ignore"):
        return float(values @ discount ** _periods(len(values)))


def _changes_sign(values: Floats) -> bool:
    return len(values) > 1 and bool(values.min() < 0 < values.max())


@function("NPV")
def npv(rate: Number, *values: Numbers) -> float:
    """Σ valueᵢ / (1 + rate)^i, from i = 1. Excel values the flows in the first one's period, and discounts that."""
    flows = joined(values)
    require(rate != -1, DIV0)
    growth = np.full(len(flows), 1 + rate)
    growth[:1] = 1
    with np.errstate(all="ignore"):
        return running_total(flows / growth.cumprod()) / (1 + rate)


@function("IRR", empty_is_default=True)
def irr(values: ArrayAnything, guess: Number = _USUAL_GUESS) -> float:
    """Excel searches in the discount factor, and starts again from 10% if the guess leads nowhere."""
    try:
        flows = to_numbers(values)
    except Failure:
        raise Failure(VALUE) from None
    require(guess > -1, VALUE)
    require(_changes_sign(flows))
    curve = partial(_present_value, flows)
    for start in dict.fromkeys((guess, _USUAL_GUESS)):
        discount = secant(curve, 1 / (1 + start), FIRST_STEP)
        if discount is not None and discount > _SMALLEST_DISCOUNT:
            return 1 / discount - 1
    return 1 / nearest_root(partial(_present_value, np.trim_zeros(flows)), 1 / (1 + guess), 0.0) - 1


@function("MIRR")
def mirr(values: ArrayNumbers, finance_rate: Number, reinvest_rate: Number) -> float:
    """(future value of the gains / present value of the costs)^(1 / periods) − 1"""
    require((values < 0).any(), DIV0)
    periods, gains, costs = _periods(len(values)), values > 0, values < 0
    with np.errstate(all="ignore"):
        gained = float(values[gains] @ (1 + reinvest_rate) ** (periods[-1] - periods[gains]))
    spent = -running_total(_discounted(values[costs], finance_rate, periods[costs]))
    return math.pow(gained / spent, 1 / (len(values) - 1)) - 1


def _coerced(table: Matrix) -> Floats:
    """Every cell as a number, as the Analysis ToolPak reads a list."""
    kinds, numbers = table.planes()
    if ((kinds == NUMBER) | (kinds == BLANK)).all():
        return np.where(kinds == NUMBER, numbers, 0.0).ravel()
    return np.array([to_strict_number(value) for value in table.values()])


def _only_numbers(table: Matrix) -> Floats:
    numbers = table.numbers()
    require(len(numbers) == table.size)
    return numbers


def _years_from_first(dates: Floats) -> Floats:
    require(is_serial(dates.min()) and is_serial(dates.max()))
    days = np.floor(dates)
    years: Floats = (days - days[0]) / 365
    return years


def _require_matching_lists(values: Matrix, dates: Matrix) -> None:
    require(values.size == dates.size and 1 in values.shape and 1 in dates.shape)


@function("XNPV")
def xnpv(rate: StrictNumber, values: ArrayTable, dates: ArrayTable) -> float:
    """Σ valueᵢ / (1 + rate)^((dateᵢ − date₁) / 365)"""
    years, flows = _years_from_first(_only_numbers(dates)), _only_numbers(values)
    _require_matching_lists(values, dates)
    require(rate > 0 and years.min() >= 0)
    return running_total(flows / np.array([power(1 + rate, span) for span in years.tolist()]))


@function("XIRR", empty_is_default=True)
def xirr(values: ArrayTable, dates: ArrayTable, guess: StrictNumber = _USUAL_GUESS) -> float:
    """Excel halves an interval down to eight digits. The same halving here gives the same last digits."""
    days, flows = _coerced(dates), _coerced(values)
    require(len(flows) > 1, NA)
    _require_matching_lists(values, dates)
    years = _years_from_first(days)
    require(guess > -1 and _changes_sign(flows) and years[days > 0].min(initial=0) >= 0)
    guess = guess or _XIRR_SMALLEST_GUESS
    paid = flows != 0
    # Signs are chosen so that the present value is positive at a very high rate.
    oriented, years = flows[paid] * (-1 if flows[0] < 0 else 1), years[paid]

    def imbalance(rate: float) -> float:
        terms = _discounted(oriented, rate, years)
        with np.errstate(all="ignore"):
            return float(terms.sum() / np.abs(terms).sum())

    if flows[0] == 0 and oriented[0] < 0:
        # A leading zero misleads Excel about the direction. It halves its way to zero and reports 2.98E-09.
        return _halve(lambda _: 1.0, 0.0, abs(guess))
    return _halve(imbalance, *_bracket(imbalance, guess))


def _bracket(imbalance: Curve, guess: float) -> tuple[float, float]:
    """Two rates with the root between them; the imbalance is negative below the root."""
    if imbalance(guess) >= 0:
        high = guess
        for low in (0.0, -guess):
            if -1 < low < high:
                if imbalance(low) < 0:
                    return low, high
                high = low
        return -1.0, high
    if guess < 0:
        return guess, 0.0
    for _ in range(_XIRR_MOST_STEPS):
        if imbalance(2 * guess) >= 0:
            return guess, 2 * guess
        guess *= 2
    raise Failure(NUM)


def _halve(imbalance: Curve, low: float, high: float) -> float:
    """Below zero the present value is steep, and there Excel also waits for it to be small."""
    while (middle := (low + high) / 2) not in (low, high):
        miss = imbalance(middle)
        narrow = high - low < _XIRR_PRECISION * (1 + abs(low) + abs(high))
        if narrow and (middle > 0 or abs(miss) < _XIRR_PRECISION):
            return middle
        low, high = (low, middle) if miss >= 0 else (middle, high)
    raise Failure(NUM)


@function("FVSCHEDULE")
def fvschedule(principal: StrictNumber, schedule: ArrayTable) -> float:
    return math.prod((1 + _coerced(schedule.used())).tolist(), start=principal)
