"""Choose a fast path for a group of blocks, and store what it gives."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

import numpy as np

from ...formula import Area
from ...functions.values import Failure
from ...model import Entry
from ..general.compiler import Compiler
from ..state.graph import Graph, Group, Touched
from ..state.grid import PENDING, Pending
from ..state.site import Place, Site
from .lanes import Unsupported, has_nan
from .loops import Program, translate
from .recurrence import Inputs, run_loop
from .schedule import MAX_LINES, Stretch, stretches
from .vectoriser import Memory, Vectoriser
from .window import Grids

# Below these sizes the general path is as quick.
FEWEST_CELLS = 12
FEWEST_STEPS = 16
_RESTARTS = 6
_KEPT = 512
_SETTING_UP = 300  # a block, in cells of a program

# What makes a fast path give up: a formula it cannot take, a cell that is not ready, or a range too large.
GIVING_UP = (Unsupported, Pending, Failure)


class FastPaths:
    def __init__(self, compiler: Compiler, graph: Callable[[], Graph], settle: Callable[[Place], None]) -> None:
        self.compiler, self.graph, self.settle = compiler, graph, settle
        self.source = Grids()
        self.memory: Memory = {}
        self.programs: dict[Stretch, Program | None] = {}
        self.cells: Counter[str] = Counter()  # how many each path has calculated
        self.work = 0  # what that cost, in cells of a program

    def forget(self) -> None:
        self.memory.clear()
        self.programs.clear()

    def run(self, dirty: Touched, group: Group) -> None:
        if len(self.memory) + len(self.programs) > _KEPT:
            self.forget()
        if any(site.entry is not Entry.PLAIN for site in dirty):
            return
        if not group.cyclic:
            for site, area in dirty.items():
                if area.size >= FEWEST_CELLS:
                    self._column(site, area)
        elif max((max(area.height, area.width) for area in dirty.values()), default=0) >= FEWEST_STEPS:
            for stretch in stretches(dirty, self.graph().reads):
                self._recurrence(stretch)

    def _column(self, site: Site, area: Area) -> None:
        try:
            lanes = Vectoriser(self.compiler, site, area, self.source, self.memory).evaluate(site.tree, last=True)
        except GIVING_UP:
            return
        kinds, numbers = [plane[..., 0] if getattr(plane, "ndim", 0) else plane for plane in lanes.results()]
        if has_nan(numbers):
            kinds = np.where(np.isnan(numbers), PENDING, kinds)
        grid = site.grid
        current = grid.kinds.window(area)
        if current.tobytes("A") != bytes([PENDING]) * area.size:
            # Others have already read the cells that were calculated early.
            kinds = np.where(current == PENDING, kinds, current)
            numbers = np.where(current == PENDING, numbers, grid.numbers.window(area))
        grid.store_planes(area, kinds, numbers + 0.0)
        self.cells["columns"] += area.size
        self.work += _SETTING_UP + area.size // 10

    def program(self, stretch: Stretch) -> Program | None:
        if stretch not in self.programs:
            try:
                self.programs[stretch] = translate(stretch, stretch.in_order(self.graph().reads), self.compiler.book)
            except Unsupported:
                self.programs[stretch] = None
        return self.programs[stretch]

    def _recurrence(self, stretch: Stretch) -> None:
        program = self.program(stretch) if stretch.length >= FEWEST_STEPS and len(stretch.lines) <= MAX_LINES else None
        for _ in range(_RESTARTS if program else 0):
            if program is None or stretch.length < FEWEST_STEPS or not self._all_pending(stretch):
                break
            try:
                steps = run_loop(program, stretch, Inputs(program, stretch, self.compiler, self.source, self.memory))
            except GIVING_UP:
                steps = 0
            self.cells["recurrences"] += steps * len(stretch.lines)
            self.work += (2 * _SETTING_UP + steps) * len(stretch.lines)
            stretch = stretch.after(steps)
            if stretch.length:
                self._step_by_step(stretch.first(1))
                stretch = stretch.after(1)
        self._step_by_step(stretch)

    @staticmethod
    def _all_pending(stretch: Stretch) -> bool:
        return all((line.site.grid.kinds.window(stretch.area(line.across)) == PENDING).all() for line in stretch.lines)

    def _step_by_step(self, stretch: Stretch) -> None:
        for line, row, column in stretch.cells():
            self.settle((line.site, row, column))
