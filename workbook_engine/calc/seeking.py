"""Goal seek: the input at which a result reaches a goal, in a model that may have steps, errors and text."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..functions.values import Value
from ..model import CircularReferenceError, NoSolutionError, WorkbookError
from ..system.progress import stage
from . import Calculator
from .scenarios import Target, run_sweep, without_formulas_in

Interval = tuple[float, float]

_SAMPLES = 128  # across a given range
_CUTS = 16  # of an interval that is looked into
_REACHES = (range(-10, 3), range(3, 11), range(11, 31))  # powers of two, times the start, tried in turn
_MOST_STEPS = 150  # in each reach
_EXACT = 1e-14
_CLOSE = 1e-11  # as a share of the goal
_NEARBY = 1e-7  # as a share of the input
_SHRINKAGE = 1e-3  # of the gap between `_NEARBY` and a root; at a jump it does not shrink at all


class _NoNumber(Exception):
    pass


@stage("Seeking the goal")
def seek_cell(
    calculator: Calculator, by: tuple[str, Target], output: tuple[str, Target], goal: Value, limits: list[Value] | None
) -> float:
    """Each of the two cells comes with the name that the user gave it."""
    source, start = calculator.model.source, calculator.read(*by[1])[0][0]
    ends = sorted(end for end in limits or () if isinstance(end, float))
    if not isinstance(goal, float):
        raise WorkbookError(f"{source}: the goal for {output[0]} must be a number or date, not {goal!r}")
    if limits is not None and (len(limits) != 2 or len(set(ends)) != 2):
        raise WorkbookError(f"{source}: the range for {by[0]} must be two different numbers or dates")
    if not isinstance(start, float | None):
        raise WorkbookError(f"{source}: {by[0]} holds {start!r}, and goal seek can change only a number or date")
    calculator.check_writable(*by[1])
    calculator.read(*output[1])
    if failure := calculator.failure_in(*output[1]):
        raise CircularReferenceError(f"{source}: {failure}")
    calculator = without_formulas_in(calculator, [by[1]])
    try:
        # A loop that fails at some far-off trial value only means that the goal is not there.
        return seek(
            lambda inputs: run_sweep(calculator, {by[1]: inputs}, [output[1]], {})[0],
            goal,
            start or 0.0,
            (ends[0], ends[1]) if ends else None,
        )
    except NoSolutionError as error:
        raise NoSolutionError(f"{source}: found no {by[0]} at which {output[0]} is {goal:.15g}: {error}") from None


def seek(
    calculate: Callable[[list[float]], Sequence[Value]],
    goal: float,
    start: float,
    between: Interval | None,
) -> float:
    """An input, near `start` if there are several. `calculate` gives the result for each of some inputs."""
    search = _Search(calculate, goal, start, between or (-math.inf, math.inf))
    scale = abs(start) or 1.0
    rounds: list[Iterable[float]] = [
        [0.0, *(x for power in reach for x in (start + scale * 2**power, start - scale * 2**power, scale / 2**power))]
        for reach in _REACHES
    ]
    if between:
        rounds = [np.linspace(*between, _SAMPLES + 1).tolist()]
    for inputs in rounds:
        search.sample([start, *inputs])
        if (root := search.explore()) is not None:
            return search.rounded(root)
    raise NoSolutionError(search.explanation())


class _Search:
    def __init__(
        self, calculate: Callable[[list[float]], Sequence[Value]], goal: float, start: float, bounds: Interval
    ) -> None:
        self.calculate, self.goal, self.start, self.bounds = calculate, goal, start, bounds
        self.results: dict[float, Value] = {}
        self.gaps: dict[float, float] = {}  # the result less the goal, where the result is a number
        self.jumps: list[Interval] = []
        self.closed: list[Interval] = []  # nothing more is to be found in these

    def sample(self, inputs: Iterable[float]) -> None:
        low, high = self.bounds
        new = [x for x in dict.fromkeys(inputs) if x not in self.results and low <= x <= high and math.isfinite(x)]
        for x, result in zip(new, self.calculate(new) if new else (), strict=True):
            self.results[x] = result
            if isinstance(result, float):
                self.gaps[x] = result - self.goal

    def gap(self, x: float) -> float:
        self.sample([x])
        if x not in self.gaps:
            raise _NoNumber
        return self.gaps[x]

    def explore(self) -> float | None:
        """Follow the leads among the samples: first where the goal is met or passed, nearest first."""
        for _ in range(_MOST_STEPS):
            leads = [
                lead for lead in self.leads() if not any(a <= lead[1][0] and lead[1][1] <= b for a, b in self.closed)
            ]
            if not leads:
                return None
            _, interval, follow = min(leads, key=lambda lead: (lead[0], abs(sum(lead[1]) / 2 - self.start)))
            if (root := follow(*interval)) is not None:
                return root
        return None

    def leads(self) -> Iterable[tuple[int, Interval, Callable[[float, float], float | None]]]:
        gaps, inputs = self.gaps, sorted(self.results)
        for x, gap in gaps.items():
            if abs(gap) <= _EXACT * abs(self.goal):
                yield 0, (x, x), min
        for a, b in pairwise(inputs):
            if (a in gaps) != (b in gaps):
                yield 1, (a, b), self.follow_edge
            elif a in gaps and (gaps[a] < 0) != (gaps[b] < 0):
                yield 0, (a, b), self.follow_crossing
        for a, x, b in zip(inputs, inputs[1:], inputs[2:], strict=False):
            same_side = all(gaps.get(end, 0) * gaps.get(x, 0) > 0 for end in (a, b))
            if same_side and abs(gaps[a]) > abs(gaps[x]) <= abs(gaps[b]):
                yield 2, (a, b), self.follow_dip

    def follow_crossing(self, low: float, high: float) -> float | None:
        from scipy.optimize import brentq

        width = high - low
        try:
            root: Any = brentq(
                self.gap, low, high, xtol=max(width * 1e-18, 1e-300), rtol=1e-15, maxiter=300, disp=False
            )
        except _NoNumber:
            return None  # the sample that failed makes two edges to follow
        if self.is_root(root, width):
            return float(root)
        step = _step(root, width)
        self.closed.append((root - step, root + step))
        self.jumps.append((max(low, root - step), min(high, root + step)))
        return None

    def follow_edge(self, low: float, high: float) -> float | None:
        """The goal may be passed just before the numbers give way to an error or text."""
        width, edge = high - low, (low, high)
        for _ in range(12):
            cuts = self.cut(*edge)
            edge = next(pair for pair in pairwise(cuts) if (pair[0] in self.gaps) != (pair[1] in self.gaps))
            if len({self.gaps[x] < 0 for x in cuts if x in self.gaps}) > 1:
                return None
        self.closed.append(edge)
        last = edge[0] if edge[0] in self.gaps else edge[1]
        return last if self.is_root(last, width) else None

    def follow_dip(self, low: float, high: float) -> float | None:
        """The result turns back between two samples, and may touch or pass the goal there."""
        best, around = low, (low, high)
        for _ in range(14):
            cuts = [x for x in self.cut(*around) if x in self.gaps]
            if len({self.gaps[x] < 0 for x in cuts}) > 1:
                return None
            index, best = min(enumerate(cuts), key=lambda pair: abs(self.gaps[pair[1]]))
            around = cuts[max(index - 1, 0)], cuts[min(index + 1, len(cuts) - 1)]
        found = self.is_root(best, high - low)
        self.closed.append((low, high))
        return best if found else None

    def cut(self, low: float, high: float) -> list[float]:
        cuts: list[float] = np.linspace(low, high, _CUTS + 1).tolist()
        self.sample(cuts)
        return cuts

    def is_root(self, x: float, width: float) -> bool:
        gap, step = abs(self.gaps[x]), _step(x, width)
        if gap <= _CLOSE * abs(self.goal):
            return True
        self.sample(beside := [x - step, x + step])
        return gap <= _SHRINKAGE * min((abs(self.gaps[other]) for other in beside if other in self.gaps), default=0)

    def rounded(self, root: float) -> float:
        """With the fewest digits that do as well: 5000, not 4999.999999999999."""
        if root == self.start:
            return root
        self.sample(shorter := [float(f"{root:.{digits}g}") for digits in range(1, 16)])
        allowed = max(abs(self.gaps[root]), _EXACT * abs(self.goal))
        return next(x for x in (*shorter, root) if abs(self.gaps.get(x, math.inf)) <= allowed)

    def explanation(self) -> str:
        tried = f"from {min(self.results):.10g} to {max(self.results):.10g}"
        if not self.gaps:
            return f"{tried}, the result is never a number, but for example {self.results[min(self.results)]!r}"
        if self.jumps:
            low, high = self.jumps[0]
            before, after = (self.results[x] for x in (low, high))
            sides = " to ".join(f"{side:.6g}" if isinstance(side, float) else repr(side) for side in (before, after))
            return f"the result jumps over the goal, from {sides}, at about {(low + high) / 2:.6g}"
        nearest = min(self.gaps, key=lambda x: (abs(self.gaps[x]), len(repr(x)), abs(x - self.start)))
        if len(set(self.results.values())) == 1:
            return f"{tried}, the result stays {self.results[nearest]:.10g}"
        return f"{tried}, the result comes no nearer than {self.results[nearest]:.10g}, at {nearest:.10g}"


def _step(x: float, width: float) -> float:
    return max(_NEARBY * abs(x), 1e-12 * width, 1e-290)
