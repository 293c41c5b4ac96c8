"""NumPy versions of common functions of numbers. They give NaN wherever the function has a special case."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...functions.precision import EDGE_REACH, EQUAL_REACH, FLOAT_ROUNDING_LIMIT
from .arithmetic import checked, exp, expm1, log, log1p, power, raw_power
from .lanes import NAN, Numbers, finite, unless_nan

_POWERS_OF_TEN = np.array([10.0**digits for digits in range(16)])


def _near_edge(scaled: Numbers, edge: float, rounded: Numbers) -> Numbers:
    nearest = np.rint(scaled + edge)
    distance = np.abs(scaled + edge - nearest)
    decided = np.where(
        distance <= EDGE_REACH * scaled, nearest, np.where(distance <= EQUAL_REACH * scaled, NAN, rounded)
    )
    return np.where(scaled < FLOAT_ROUNDING_LIMIT, decided, NAN)


def _rounding(whole: np.ufunc, edge: float) -> Callable[[Numbers, Numbers], Numbers]:
    """Rounding is left to the general path within 15 digits of the `edge` where its result jumps."""

    def apply(number: Numbers, digits: Numbers) -> Numbers:
        if np.ndim(digits) == 0 and digits in range(-9, 0):
            return apply(number / 10.0 ** -int(digits), np.float64(0)) * 10.0 ** -int(digits)
        usual = (digits >= 0) & (digits <= 15) & (digits == np.floor(digits))
        scale = np.where(usual, _POWERS_OF_TEN[np.where(usual, digits, 0).astype(np.intp)], NAN)
        # Arrays are reused, since on large blocks the time goes in fetching new memory.
        scaled = np.asarray(np.multiply(number, scale))
        np.abs(scaled, out=scaled)
        result = np.asarray(scaled + edge)
        distance = np.asarray(np.rint(result))
        np.abs(np.subtract(distance, result, out=distance), out=distance)
        whole(result, out=result)
        largest = np.fmax.reduce(scaled, None)
        suspect = np.flatnonzero(distance <= EQUAL_REACH * largest if largest < FLOAT_ROUNDING_LIMIT else scaled)
        if len(suspect):
            result.flat[suspect] = _near_edge(scaled.flat[suspect], edge, result.flat[suspect])
        result /= scale
        return np.copysign(result, number, out=result)[()]

    return apply


def _int(number: Numbers) -> Numbers:
    whole = np.floor(number)
    return np.where((whole != number) & (whole + 1 - number <= EQUAL_REACH * np.abs(number)), NAN, whole)


def _mod(number: Numbers, divisor: Numbers) -> Numbers:
    return np.where(np.abs(number / divisor) < 1e11, np.mod(number, divisor), NAN)


def _timing(rate: Numbers, type: Numbers) -> Numbers:
    return 1.0 if np.ndim(type) == 0 and type == 0 else unless_nan(np.where(type != 0, 1 + rate, 1.0), type)


def _annuity(rate: Numbers, usual: Numbers, without_interest: Callable[[], Numbers]) -> Numbers:
    if np.min(rate) > 0:
        return finite(usual)
    return finite(np.where(rate == 0, without_interest(), np.where(rate > -1, usual, NAN)))


def _pmt(rate: Numbers, nper: Numbers, pv: Numbers, fv: Numbers = 0.0, type: Numbers = 0.0) -> Numbers:
    usual = (pv + fv) / expm1(checked(np.multiply, -nper, log1p(rate))) + fv
    if np.ndim(type) or type != 0:
        usual = usual * unless_nan(np.where(type != 0, 1 / (np.divide(1, rate) + 1), rate), type)
    else:
        usual = usual * rate
    return _annuity(rate, usual, lambda: np.divide(-(pv + fv), nper) + type * 0)


def _fv(rate: Numbers, nper: Numbers, pmt: Numbers, pv: Numbers = 0.0, type: Numbers = 0.0) -> Numbers:
    growth = raw_power(1 + rate, nper)
    usual = -(pv * growth + pmt * (_timing(rate, type) * ((growth - 1) / rate)))
    return _annuity(rate, usual, lambda: -(pv + pmt * nper) + type * 0)


def _pv(rate: Numbers, nper: Numbers, pmt: Numbers, fv: Numbers = 0.0, type: Numbers = 0.0) -> Numbers:
    growth = raw_power(1 + rate, nper)
    usual = -(fv + pmt * (_timing(rate, type) * ((growth - 1) / rate))) / growth
    return _annuity(rate, usual, lambda: -(fv + pmt * nper) + type * 0)


KERNELS: dict[str, Callable[..., Numbers]] = {
    "ABS": np.abs,
    "SIGN": np.sign,
    "SQRT": np.sqrt,
    "EXP": lambda number: np.where(number < -700, NAN, exp(number)),
    "LN": log,
    "POWER": power,
    "INT": _int,
    "MOD": _mod,
    "ROUND": _rounding(np.floor, 0.5),
    "ROUNDDOWN": _rounding(np.floor, 0.0),
    "ROUNDUP": _rounding(np.ceil, 0.0),
    "PMT": _pmt,
    "FV": _fv,
    "PV": _pv,
}
