"""Functions of lists of numbers on lanes. A list has its cells along a first axis."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np

from ...functions.matrix import Array
from ...functions.pool import Pool
from ...functions.rate_search import FIRST_STEP, PRECISION
from ...functions.values import BLANK, ERROR, NUM, NUMBER
from ..fast.arithmetic import library_power
from ..fast.lanes import NAN, Lanes, Numbers, finite, from_planes, one_value, select, unless_nan
from ..fast.totals import add_up
from .tape import Kind, Operation

Kernel = Callable[..., Lanes]

DATED = ("XNPV", "XIRR")  # in their lists every cell counts
_SECANT_STEPS = 25
_XIRR_PRECISION = 1e-8
_NO_RATE = one_value(NUM, Pool())


def of_lists(invoke: Callable[..., Any], kernel: Kernel, lengths: Sequence[int | None]) -> Operation:
    """Its operands are the arguments, with the cells of each that has a length in its place."""

    def split(operands: Iterable[Any], join: Callable[[list[Any]], Any]) -> list[Any]:
        rest = iter(operands)
        return [join(list(islice(rest, length))) if length else next(rest) for length in lengths]

    def stacked(cells: list[Lanes]) -> Lanes:
        numbers = np.empty((len(cells), max(cell.numbers.size for cell in cells)))
        kinds = np.empty(numbers.shape, np.uint8)
        for position, cell in enumerate(cells):
            kinds[position], numbers[position] = cell
        return from_planes(kinds, numbers)

    return Operation(
        lambda *values: invoke(*split(values, Array.of_row)),
        Kind.NUMBER,
        lanes=lambda pool, *operands: kernel(*split(operands, stacked)),
    )


def _skipping(function: Callable[..., Any], at: int = 0) -> Kernel:
    """The function gets the numbers of the list alone. A lane with none, or with an error, is left open."""

    def apply(*arguments: Lanes) -> Lanes:
        cells, others = arguments[at], [item.only(NUMBER) for item in (*arguments[:at], *arguments[at + 1 :])]
        numbers, result = cells.only(NUMBER), Lanes(NUMBER, NAN)
        groups = [(True, numbers)]
        if type(cells.kinds) is not int or cells.kinds != NUMBER:
            counted = (cells.among(NUMBER, ERROR) | np.isnan(cells.numbers)).reshape(len(numbers), -1)
            groups = [(True, numbers[counted[:, 0]])]
            if (counted != counted[:, :1]).any():
                order, counts = np.argsort(~counted, axis=0, kind="stable"), counted.sum(0).reshape(numbers.shape[1:])
                numbers = np.take_along_axis(numbers, order.reshape(numbers.shape), 0)
                groups = [(counts == n, np.where(counts == n, numbers[:n], NAN)) for n in np.unique(counts)]
        for chosen, listed in groups:
            if len(listed):
                found = function(listed, *others)
                found = found if type(found) is Lanes else Lanes(NUMBER, finite(found))
                result = select(chosen, found, result, 0.0)
        return result

    return apply


def _variance(numbers: Numbers, lost: int = 1) -> Numbers:
    mean = np.where(numbers.min(axis=0) == numbers.max(axis=0), numbers[0], add_up(numbers) / len(numbers))
    return add_up((numbers - mean) ** 2) / (len(numbers) - lost)


def _ranked(numbers: Numbers, position: Numbers, is_usual: Any = True) -> Numbers:
    """What lies at a position in their order, which counts from 0 and is the same in all lanes."""
    if np.size(position) > 1 or not (is_usual and 0 <= position <= len(numbers) - 1):
        return NAN
    index, share = divmod(np.ravel(position)[0], 1)
    below, *above = np.sort(numbers, axis=0)[int(index) : int(index) + 2]
    return unless_nan(below + share * (above[0] - below) if share else below, numbers.min(axis=0))


def _periods(flows: Numbers) -> Numbers:
    return np.arange(float(len(flows))).reshape(-1, *[1] * (flows.ndim - 1))


def _npv(flows: Numbers, rate: Numbers) -> Numbers:
    discounts = library_power(finite(np.divide(1, 1 + rate)), _periods(flows))
    return np.einsum("i...,i...->...", flows, discounts) / (1 + rate)


def _mirr(flows: Numbers, finance_rate: Numbers, reinvest_rate: Numbers) -> Numbers:
    gained, spent = _npv(np.maximum(flows, 0), reinvest_rate), -_npv(np.minimum(flows, 0), finance_rate)
    growth = gained * (1 + reinvest_rate) ** len(flows) / (spent * (1 + finance_rate))
    return np.where(growth > 0, growth, NAN) ** np.divide(1, len(flows) - 1) - 1 if len(flows) > 1 else NAN


def _unless_one_sided(flows: Numbers, rates: Numbers, witness: Numbers) -> Lanes:
    lowest, highest = flows.min(axis=0), flows.max(axis=0)
    return select((lowest < 0) & (highest > 0), Lanes(NUMBER, rates), _NO_RATE, lowest + witness)


def _irr(flows: Numbers, guess: Numbers = 0.1) -> Lanes:
    """The steps of `rate_search.secant` in the discount factor or, if those stray, the only root that there is."""

    def curve(discount: Numbers) -> Numbers:
        value = 0.0
        for flow in flows[::-1]:
            value = value * discount + flow
        return value

    start = np.where(guess > -1, np.divide(1, 1 + guess), NAN)
    previous = np.where((flows.min(axis=0) < 0) & (flows.max(axis=0) > 0), start, NAN)
    previous_height = curve(previous)
    point = previous + np.where(previous_height > 0, FIRST_STEP, -FIRST_STEP)
    height, root, is_wanted = curve(point), np.full(point.shape, NAN), np.isfinite(point)
    for _ in range(_SECANT_STEPS):
        move = np.where(height != previous_height, height * (point - previous) / (height - previous_height), 0.0)
        previous, previous_height, point = point, height, point - move
        height = curve(point)
        root = np.where(np.isnan(root) & (np.abs(move) < PRECISION) & (np.abs(height) < PRECISION), point, root)
        if not (np.isnan(root) & np.isfinite(point)).any():
            break
    if (is_wanted & ~(root > 1e-3)).any():
        # Each root takes a change of sign in the running totals, from the one end or from the other.
        signs = (np.sign(np.cumsum(way, axis=0)) for way in (flows, flows[::-1]))
        changes = sum((way[1:] * way[:-1] < 0).sum(0) + 2 * ((way[1:] == 0) & (way[:-1] != 0)).sum(0) for way in signs)
        low, high, side = np.full(root.shape, 1e-3), np.full(root.shape, 1e3), np.sign(flows[0])
        is_alone = (changes == 1) & (side * curve(low) > 0) & (side * curve(high) < 0)
        for _ in range(58):
            beyond = side * curve(middle := np.sqrt(low * high)) > 0
            low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
        root = np.where(root > 1e-3, root, np.where(is_alone, low, NAN))
    return _unless_one_sided(flows, 1 / root - 1, start)


def _years(values: Lanes, dates: Lanes) -> Numbers:
    """Since the first date."""
    days = np.floor(dates.only(NUMBER))
    if not len(values.numbers) == len(days) > 1:
        return days[:1] * NAN
    return np.where((days >= days[0]) & (days > 0) & (days < 2_900_000), (days - days[0]) / 365, NAN)


def _discounted(flows: Numbers, years: Numbers, rate: Numbers) -> Numbers:
    return flows * np.exp(years * -np.log1p(rate))


def _xnpv(rate: Lanes, values: Lanes, dates: Lanes) -> Lanes:
    rates = np.where(rate.numbers > 0, rate.only(NUMBER), NAN)
    return Lanes(NUMBER, finite(add_up(_discounted(values.only(NUMBER), _years(values, dates), rates))))


def _xirr(values: Lanes, dates: Lanes, first_guess: Lanes | None = None) -> Lanes:
    """The halvings of the function itself, where it starts from a usual guess and a first flow."""
    given, years = values.only(NUMBER, BLANK), _years(values, dates)
    guess = first_guess.only(NUMBER) if first_guess else 0.1
    flows = given * np.sign(given[0])
    usual = (flows.min(axis=0) < 0) & (flows[0] > 0) & (guess > 0) & (guess < 1) & ~np.isnan(years).any(axis=0)
    witness, guess = guess + years.min(axis=0), np.where(usual, guess, NAN)

    def imbalance(rate: Numbers) -> Numbers:
        terms = _discounted(flows, years, rate)
        return terms.sum(axis=0) / np.abs(terms).sum(axis=0)

    low, high = np.where(usual, -1.0, NAN), np.full(usual.shape, np.inf)
    for edge in (guess, 0 * guess, -guess, *(guess * 2**power for power in range(1, 12))):
        if (inside := (low < edge) & (edge < high)).any():
            miss = imbalance(edge)
            low = np.where(inside & np.isnan(miss), NAN, np.where(inside & (miss < 0), edge, low))
            high = np.where(inside & (miss >= 0), edge, high)
    root = np.full(usual.shape, NAN)
    for _ in range(60):
        miss = imbalance(middle := (low + high) / 2)
        if not (waiting := np.isnan(root) & np.isfinite(middle + miss)).any():
            break
        narrow = high - low < _XIRR_PRECISION * (1 + np.abs(low) + np.abs(high))
        root = np.where(waiting & narrow & ((middle > 0) | (np.abs(miss) < _XIRR_PRECISION)), middle, root)
        low, high = np.where(miss >= 0, low, np.where(miss < 0, middle, NAN)), np.where(miss >= 0, middle, high)
    return _unless_one_sided(given, root, witness)


_OF_NUMBERS: dict[str, Callable[..., Any]] = {
    "MIN": lambda numbers: numbers.min(axis=0),
    "MAX": lambda numbers: numbers.max(axis=0),
    "AVERAGE": lambda numbers: add_up(numbers) / len(numbers),
    "COUNT": lambda numbers: numbers.min(axis=0) * 0 + len(numbers),
    "MEDIAN": lambda numbers: np.median(numbers, axis=0),
    "SMALL": lambda numbers, rank: _ranked(numbers, rank - 1, np.all(rank % 1 == 0)),
    "LARGE": lambda numbers, rank: _ranked(numbers, len(numbers) - rank, np.all(rank % 1 == 0)),
    **dict.fromkeys(("PERCENTILE", "PERCENTILE.INC"), lambda n, k: _ranked(n, k * (len(n) - 1), len(n) > 1)),
    **dict.fromkeys(
        ("QUARTILE", "QUARTILE.INC"), lambda n, k: _ranked(n, k / 4 * (len(n) - 1), len(n) > 1 and np.all(k % 1 == 0))
    ),
    **dict.fromkeys(("VAR", "VAR.S"), _variance),
    **dict.fromkeys(("STDEV", "STDEV.S"), lambda numbers: np.sqrt(_variance(numbers))),
    **dict.fromkeys(("STDEVP", "STDEV.P"), lambda numbers: np.sqrt(_variance(numbers, 0))),
    "IRR": _irr,
    "MIRR": _mirr,
}
LIST_KERNELS: dict[str, Kernel] = {name: _skipping(function) for name, function in _OF_NUMBERS.items()}
LIST_KERNELS |= {"NPV": _skipping(_npv, at=1), "XNPV": _xnpv, "XIRR": _xirr}
