"""Take scenarios through the lanes: a chunk at a time, and each chunk stage by stage."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...formula import Area
from ...functions.values import NUMBER, Failure, Value
from ...model import Entry, WorkbookError
from ..between import Between, restoring
from ..fast.lanes import NAN, Lanes, Numbers, Unsupported, from_planes, has_nan
from ..fast.loops import Program, Sink
from ..fast.native import run_native
from ..fast.paths import GIVING_UP
from ..fast.recurrence import Inputs
from ..fast.schedule import Stretch
from ..program.range_kernels import SweepVectoriser
from ..state.graph import Change
from ..state.grid import Pending
from ..state.site import Site
from .lane_loop import run_lane_loop
from .overlay import Overlay
from .plan import Plan, Stage

_REPLANS = 6


class ReachGrew(Exception):
    """OFFSET or INDIRECT pointed at new cells, which the plan did not take in."""


class TooWide(Exception):
    """A loop that took in the blocks beside it met text or an error, which those handle better on their own."""


def in_blocks(
    between: Between, scenarios: Mapping[Change, Sequence[Value]], outputs: list[Change]
) -> tuple[list[list[Value]], list[int]]:
    """Each output's value in every scenario, and the scenarios that lanes could not take. Inputs are constants."""
    count, pool = len(next(iter(scenarios.values()))), between.scheduler.book.pool
    results: list[list[Value]] = [[None] * count for _ in outputs]
    left: list[int] = []
    done, widen = 0, True
    # Once it has freed a block this large, glibc keeps freed memory, and each chunk need not be given new pages.
    np.empty(4_000_000)
    for _ in range(_REPLANS):
        try:
            plan = Plan(between, widen)
            plan.choose_loops(count - done)
            with restoring([*plan.inputs, *((site.grid, area) for site, area in plan.areas.items())]):
                while done < count:
                    stop = done + plan.chunk_size(count - done)
                    encoded = [pool.encode(values[done:stop]) for values in scenarios.values()]
                    chunk = Chunk(plan, [from_planes(k.reshape(1, 1, -1), n.reshape(1, 1, -1)) for k, n in encoded])
                    for column, values in zip(results, chunk.run(outputs), strict=True):
                        column[done:stop] = values
                    left += (np.flatnonzero(chunk.failed) + done).tolist()
                    done = stop
            break
        except ReachGrew:
            between = Between(between.scheduler, between.inputs, between.outputs)
        except TooWide:
            widen = False
        except (*GIVING_UP, WorkbookError):
            break
    return results, left + list(range(done, count))


def _sink(stretch: Stretch, area: Area, numbers: Numbers) -> Sink:
    first = min(abs(area[stretch.axis + end] - stretch.start) for end in (0, 2))
    return Sink(first, (numbers[:, 0] if stretch.axis == 0 else numbers[0])[:: stretch.direction])


class Chunk:
    def __init__(self, plan: Plan, inputs: list[Lanes]) -> None:
        self.plan, self.overlay = plan, Overlay(plan, inputs)
        self.count = self.overlay.count
        self.failed = np.zeros(self.count, bool)  # scenarios whose results must not be used

    def run(self, outputs: list[Change]) -> list[list[Value]]:
        plan, overlay = self.plan, self.overlay
        for stage in plan.stages:
            if stage.cyclic:
                self._cyclic(stage)
            else:
                ((site, area),) = stage.areas.items()
                overlay.put(site, area, self._calculate(site, area))
            for site in stage.last_use_of:
                overlay.patches.pop(site, None)
        results = []
        for grid, area in outputs:
            lanes = overlay.cells(grid, area)
            kinds, numbers = (np.broadcast_to(plane, (1, 1, self.count)) for plane in lanes)
            self.failed |= np.isnan(numbers[0, 0])
            results.append(plan.book.pool.decode(kinds.astype(np.uint8), np.nan_to_num(numbers) + 0.0))
        return results

    def _calculate(self, site: Site, area: Area) -> Lanes:
        lanes = Lanes(NUMBER, NAN)
        if site.entry is Entry.PLAIN and site not in self.plan.general:
            try:
                vector = SweepVectoriser(self.plan.fast.compiler, site, area, self.overlay, self.plan.fast.memory)
                lanes = vector.evaluate(site.tree, True).results()
            except (Unsupported, Failure):
                self.plan.general.add(site)
        if has_nan(lanes.numbers):
            lanes = self._by_general_path(site, area, lanes)
        if self.plan.book.reach_changed:
            raise ReachGrew
        return lanes

    def _by_general_path(self, site: Site, area: Area, lanes: Lanes) -> Lanes:
        """Put each scenario that has undecided lanes into the grids, and evaluate those cells there."""
        shape, grid = (area.height, area.width, self.count), site.grid
        kinds, numbers = np.full(shape, lanes.kinds, np.uint8), np.full(shape, lanes.numbers)
        undecided = np.isnan(numbers)
        kinds[undecided] = NUMBER
        origins = site.origins if site.is_one_formula else area
        pieces = []
        for source, whole, reference in self.plan.graph.all_reads(site):
            read = reference.area_from(origins) if reference else whole
            found = list(self.overlay.pieces(source, read))
            if sum(part.size for part, _ in found) < sum(part.size for _, part in self.plan.overlaps(source, read)):
                self.overlay.cells(source, source.used(read))  # raises Pending for what is missing
            for part, values in found:
                pieces.append((source, part, values.spread((part.height, part.width, self.count))))
                self.failed |= np.isnan(values.numbers).any(axis=(0, 1))
        evaluate = self.plan.scheduler.evaluator.evaluate
        for scenario in np.flatnonzero(undecided.any(axis=(0, 1)) & ~self.failed).tolist():
            for source, part, values in pieces:
                source.store_planes(part, *values.part((..., scenario)))
                source.epoch += 1
            chosen = undecided[:, :, scenario]
            try:
                for row, column in [(0, 0)] if site.is_one_formula else np.argwhere(chosen).tolist():
                    evaluate(site, area.top + row, area.left + column)
            except Pending:
                raise (ReachGrew if self.plan.book.reach_changed else Unsupported) from None
            np.copyto(kinds[:, :, scenario], grid.kinds.window(area), where=chosen)
            np.copyto(numbers[:, :, scenario], grid.numbers.window(area), where=chosen)
        return from_planes(kinds, numbers)

    def _cyclic(self, stage: Stage) -> None:
        try:
            for stretch, program, kept in stage.stretches:
                if program:
                    self._loop(stretch, program, kept, stage.widened)
                    continue
                lines = tuple(stretch.in_order(self.plan.graph.reads))
                for line, row, column in replace(stretch, lines=lines).cells():
                    self.overlay.put(line.site, cell := Area.of_cell(row, column), self._calculate(line.site, cell))
        except GIVING_UP:
            if stage.widened:
                raise TooWide from None
            raise
        for site, area in stage.areas.items():
            self.overlay.consolidate(site, area)

    def _loop(self, stretch: Stretch, program: Program, kept: list[Area | None], widened: bool) -> None:
        inputs = Inputs(program, stretch, self.plan.fast.compiler, self.overlay, self.plan.fast.memory)
        if self.plan.book.reach_changed:
            raise ReachGrew
        places = [area and (line.site, area) for line, area in zip(program.lines, kept, strict=True)]
        results = {place: self.overlay.room_for(*place) for place in places if place}
        sinks = [place and _sink(stretch, place[1], results[place]) for place in places]
        if program.native:
            run_native(program, stretch.length, self.count, inputs.arrays(), sinks)
        else:
            run_lane_loop(program, stretch.length, self.count, inputs, sinks)
        if widened and any(map(has_nan, results.values())):
            raise TooWide
        for place, numbers in results.items():
            self.overlay.put(*place, Lanes(NUMBER, numbers))
