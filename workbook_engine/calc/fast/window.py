"""The cells that a vectorised formula is evaluated for, and how it reads others."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...formula import MAX_COLUMN, MAX_ROW, Area
from ...formula.tree import Reference, Span
from ..state.grid import Grid
from .lanes import Lanes, Unsupported, from_planes

MAX_STACK_CELLS = 8_000_000
_LONGEST_UNTRIMMED = 2_000


class Source(Protocol):
    """Where values come from: the grids, or a sweep's scenarios laid over them."""

    def cells(self, grid: Grid, area: Area) -> Lanes:
        """In the shape (rows, columns, 1) or (rows, columns, scenarios)."""

    def varies(self, grid: Grid, area: Area) -> bool:
        """Whether scenarios differ there."""


class Grids:
    def cells(self, grid: Grid, area: Area) -> Lanes:
        kinds, numbers = grid.planes(area)
        return from_planes(kinds[:, :, None], numbers[:, :, None])

    def varies(self, grid: Grid, area: Area) -> bool:
        return False


def moves(span: Span | None, length: int) -> int:
    """How many of a span's two ends differ between the cells of a block."""
    return 0 if span is None or length == 1 else (not span[0].absolute) + (not span[1].absolute)


def is_fixed(reference: Reference, block: Area) -> bool:
    return not moves(reference.rows, block.height) and not moves(reference.columns, block.width)


def swept(reference: Reference, block: Area) -> Area:
    """All that a block reads through a reference whose ends keep their order."""
    first = reference.area_at(block[0], block[1])
    if reference.single and reference.rows and reference.columns:  # the commonest case, more quickly
        bottom = first[0] if reference.rows[0][1] else first[0] + block[2] - block[0]
        right = first[1] if reference.columns[0][1] else first[1] + block[3] - block[1]
        if bottom <= MAX_ROW and right <= MAX_COLUMN:
            return Area(first[0], first[1], bottom, right)
    last = reference.area_at(block[2], block[3])
    if last[0] < first[0] or last[1] < first[1] or last[2] < first[2] or last[3] < first[3]:
        raise Unsupported  # it wraps around the sheet's edge
    return Area(first[0], first[1], last[2], last[3])


def stacked(source: Source, grid: Grid, reference: Reference, block: Area, trims: bool = True) -> Lanes:
    """A range of one size for each cell of a block: (its cells row by row, rows, columns, scenarios)."""
    moving = moves(reference.rows, block.height), moves(reference.columns, block.width)
    if 1 in moving:
        raise Unsupported
    first, whole = reference.area_at(block.top, block.left), swept(reference, block)
    used = grid.used(first) if trims or first.size > _LONGEST_UNTRIMMED else first
    if not trims and used != first:
        raise Unsupported
    height, width = (first.height if moving[0] else used.height), (first.width if moving[1] else used.width)
    whole = Area(
        whole.top, whole.left, whole.bottom if moving[0] else used.bottom, whole.right if moving[1] else used.right
    )
    if height * width * (whole.height - height + 1) * (whole.width - width + 1) > MAX_STACK_CELLS:
        raise Unsupported

    def stack(plane: Any) -> Any:
        if type(plane) is int:
            return plane
        if not any(moving):
            return plane.reshape(height * width, 1, 1, -1)
        windows = sliding_window_view(plane, (height, width), axis=(0, 1))
        return np.moveaxis(windows.reshape(*windows.shape[:3], -1), -1, 0)

    return Lanes(*map(stack, source.cells(grid, whole)))
