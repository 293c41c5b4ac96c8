"""Open a model from a workbook, a folder of sheet modules, or the short name of a bundled one."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from .. import xlsx
from ..calc.state.book import NumberFormats
from ..formula.records import record
from ..model import Model, WorkbookError
from ..system.progress import stage
from ..system.streams import Readable, as_path, name_of, read_all
from ..xlsx import Package, read_workbook

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

StrPath = str | os.PathLike[str]

ENTRY_POINT_GROUP = "workbook_engine.models"


@record
class Template:
    """A workbook as it was when it was read, so that a model can be written into it."""

    path: Path | None  # None if it came as bytes
    package: Package
    model: Model
    own_saves: set[bytes] = field(default_factory=set)  # the SHA-256 of what we have since saved over it


@record
class Source:
    model: Model
    package: Package | None = None  # for a workbook, its file
    bundled: bool = False
    inputs: Template | None = None  # the workbook that gave the model its inputs; `package` is then its file

    def __reduce__(self) -> tuple[Callable[..., Source], tuple[object, ...]]:
        """A workbook goes to another process as its bytes, which are far smaller than its model."""
        if self.package is None:
            return Source, (self.model, None, self.bundled)
        return _of_bytes, (self.package.data, self.package.source, self.model if self.inputs else None)

    def number_formats(self) -> NumberFormats | None:
        """A workbook's styles are read only for the sheets that are asked about."""
        package = self.package
        if package is None:
            return None
        of_sheet = cache(lambda sheet: xlsx.read_number_formats(package, sheet))
        return lambda sheet, row, column: of_sheet(sheet)(row, column) if sheet in package.sheet_parts else "General"


def _of_bytes(data: bytes, name: str, model: Model | None) -> Source:
    package = Package(data, name)
    return Source(model or read_workbook(package), package)


def open_template(given: Readable) -> Template:
    path = as_path(given)
    with stage(f"Reading {Path(name_of(given)).name}"):
        package = Package.open(path) if path else Package(read_all(given), name_of(given))
        return Template(path and path.absolute(), package, read_workbook(package))


def bundled_models() -> dict[str, EntryPoint]:
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group=ENTRY_POINT_GROUP)}


def open_source(given: Readable) -> Source:
    path, source = as_path(given), name_of(given)
    if path is None or path.is_file():
        opened = open_template(given)
        return Source(opened.model, opened.package)
    from difflib import get_close_matches

    from ..modules import load_modules

    if path.is_dir() and any(path.glob("*.py")):
        return Source(load_modules(path))
    bundled = bundled_models()
    if source in bundled:
        model = load_modules(bundled[source].load())
        model.source = source
        return Source(model, bundled=True)
    if path.is_dir():
        raise WorkbookError(f"{source}: this folder holds no sheet modules")
    neighbours = [str(other) for other in path.parent.iterdir()] if path.parent.is_dir() else []
    near = get_close_matches(source, [*bundled, *neighbours], n=1, cutoff=0.8)
    hint = f" Did you mean {near[0]}?" if near else ""
    raise WorkbookError(f"{source}: there is no such workbook, folder or bundled model.{hint}")
