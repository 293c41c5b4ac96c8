"""Notice which cells are set and read again and again, and answer from a program once that pays."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from itertools import chain
from typing import TYPE_CHECKING

from ..formula import Area
from ..functions.values import Value
from ..model import WorkbookError
from .between import Between
from .fast.lanes import Unsupported
from .scheduler import Scheduler
from .staleness import Frozen
from .state.graph import Change
from .state.grid import Grid

if TYPE_CHECKING:
    from .program import Program

_MOST_CELLS = 5_000  # of the inputs, and of the outputs
_LONG = 20_000  # cells between them
_SWEEPS_KEPT = 3
_MISSES_BORNE = 8  # runs in a row that are undecided

# Work is counted, not timed, so that a busy machine chooses as a quiet one does. The unit is one cell of a program.
_EVALUATING, _READING, _ARRAY, _ELEMENT = 20, 80, 400, 4


class Habits:
    """A round is some edits and the reads after them. Programs leave the grids alone, so all else is as ever."""

    def __init__(
        self, scheduler: Scheduler, working: Callable[[], AbstractContextManager[None]], enabled: bool
    ) -> None:
        self.scheduler, self._working, self.enabled = scheduler, working, enabled
        self.inputs: dict[Change, bool] = {}  # whether each has only ever been set to a number
        self.program: Program | None = None  # from those that are set again and again to what is being read
        self.named: dict[str, int] = {}  # for a name of one cell, its position among the program's results
        self.answers: dict[str, Value] = {}  # by those names, since the last edit
        self.warnings: dict[Change, list[Frozen]] = {}  # for what is read, the frozen cells that it may rest on
        self.typed: dict[str, Change] = {}  # by name, inputs that hold numbers
        self._of_sweeps: list[Program] = []
        self._set_once: dict[Change, int] = {}  # the inputs that a program takes for constants, each with its round
        self._outputs: dict[Change, int] = {}  # areas, each with the last round in which it was read
        self._output_cells = 0
        self._positions: dict[Change, list[list[int]]] = {}  # of those areas' cells among the program's results
        self._results: list[Value] | None = None
        self._is_edited = False  # since the last read
        self._round = self._settled_in = 0  # the present one, and the last with a new input or output
        self._is_wanting, self._misses = False, 0  # whether something has been read that the program lacks
        self._patience = 1

    def forget(self) -> None:
        """After a change of formulas."""
        self._of_sweeps = []
        self._drop_program()

    def _drop_program(self) -> None:
        self._patience *= 2 if self.program else 1
        self.program = self._results = None
        self._settled_in = self._round + 1
        self._positions.clear()
        self.named.clear()
        self.warnings.clear()
        self.answers.clear()

    def written(self, grid: Grid, area: Area, rows: list[list[Value]]) -> None:
        if len(self.inputs) + area.size > _MOST_CELLS:
            self.inputs.clear()
            self._set_once.clear()
            self.typed.clear()
            self.forget()
        # A table with some blanks is likely to have them elsewhere the next time.
        are_numbers = set(map(type, chain(*rows))) == {float}
        for cell in area.cells() if area.size <= _MOST_CELLS else ():
            change = grid, Area.of_cell(*cell)
            if change not in self.inputs:
                self.inputs[change], self._set_once[change] = are_numbers, self._round
                self._drop_program()
            elif self.inputs[change] and not are_numbers:
                self.inputs[change] = False
                self.typed.clear()
                self._drop_program()
            if self._set_once.get(change, self._round) < self._round:
                del self._set_once[change]
                if self.program:
                    self._drop_program()
            self.retyped(change)

    def retyped(self, change: Change) -> None:
        """One of the `inputs` has another value of the kind that is noted there."""
        self._results, self._is_edited = None, True
        self.answers.clear()
        if self._of_sweeps:
            self._of_sweeps = [program for program in self._of_sweeps if change in program.inputs]

    def read(self, grid: Grid, area: Area) -> list[list[Value]] | None:
        """None where the general path must answer."""
        if not self.inputs or not self.enabled or area.size > _MOST_CELLS:
            return None
        self.begin_round()
        if (grid, area) not in self._outputs:
            if self._output_cells + area.size > _MOST_CELLS:
                self._outputs, self._output_cells = {}, 0
                self._drop_program()
            self._output_cells += area.size
            self._settled_in = self._round
        self._outputs[grid, area] = self._round
        positions, results = self._positions.get((grid, area)) or self._placed(grid, area), self._results
        self._is_wanting |= not positions
        return [[results[at] for at in row] for row in positions] if positions and results else None

    def _placed(self, grid: Grid, area: Area) -> list[list[int]] | None:
        if not self.program or any(cell not in self.program.positions for cell in _cells(grid, area)):
            return None
        found = [self.program.positions[cell] for cell in _cells(grid, area)]
        self._positions[grid, area] = [found[start : start + area.width] for start in range(0, area.size, area.width)]
        return self._positions[grid, area]

    def name(self, name: str, cell: Change) -> None:
        """Of a cell that `read` has just answered."""
        assert self.program
        self.named[name] = self.program.positions[cell]

    def name_input(self, name: str, cell: Change) -> None:
        if self.inputs.get(cell) and cell not in self._set_once and not self.scheduler.evaluator.rounds:
            self.typed[name] = cell

    def begin_round(self) -> None:
        if not self._is_edited:
            return
        self._round += 1
        with self._working():
            if self.program and not self.program.is_current:
                self._drop_program()
            if self._is_wanting and self._round - self._settled_in > self._patience:
                self._consider()
            if program := self.program:
                self._results = program.run([grid.value(area[0], area[1]) for grid, area in program.inputs])
                self._misses = 0 if self._results else self._misses + 1
        self._is_edited = False
        if program and self._misses > _MISSES_BORNE:
            self._drop_program()
        elif results := self._results:
            for name, position in self.named.items():
                self.answers[name] = results[position]

    def _consider(self) -> None:
        """Count the work of one more round on the general path, and make a program if that would be quicker."""
        known = self.program.positions if self.program else {}
        areas = [area for area, last in self._outputs.items() if last > self._settled_in]
        outputs = list(dict.fromkeys(chain(known, *(_cells(*area) for area in areas))))
        if len(outputs) == len(known):
            self._is_wanting = False
            return
        inputs = {cell: is_number for cell, is_number in self.inputs.items() if cell not in self._set_once}
        scheduler, rounds = self.scheduler, self._round - self._settled_in - 1
        evaluated, work = scheduler.evaluator.count, self._work()
        self._patience = 2 * rounds
        with suppress(Unsupported, WorkbookError):
            for area in (*areas, *known):
                scheduler.settle(*area)
            evaluated, work = scheduler.evaluator.count - evaluated, self._work() - work + _READING * len(areas)
            between = Between(scheduler, list(inputs), outputs)
            work += sum(_ARRAY + _ELEMENT * site.filled.size for site in between.areas if site.is_one_formula)
            # Blocks of this length are quicker as columns and recurrences.
            if between.is_regular and between.size > max(_LONG, 10 * evaluated):
                return
            if inputs and work > between.size:
                from .program import Program

                # Where many formulas read one long range, a program can cost more than the general path.
                program = Program.of(between, inputs, _MOST_CELLS + 2 * work)
                self._drop_program()
                self.program, self._is_wanting, self._misses, self._patience = program, False, 0, rounds

    def _work(self) -> int:
        scheduler, fast = self.scheduler, self.scheduler.fast
        return _EVALUATING * (scheduler.evaluator.count + scheduler.runs) + (fast.work if fast else 0)

    def find(self, inputs: Mapping[Change, bool], outputs: Sequence[Change]) -> Program | None:
        for program in filter(None, (self.program, *self._of_sweeps)):
            fits = list(program.inputs.items()) == list(inputs.items()) and program.is_current
            if fits and all(output in program.positions for output in outputs):
                return program
        return None

    def keep(self, program: Program) -> None:
        self._of_sweeps = [program, *self._of_sweeps][:_SWEEPS_KEPT]


def _cells(grid: Grid, area: Area) -> list[Change]:
    return [(grid, Area.of_cell(*cell)) for cell in area.cells()]
