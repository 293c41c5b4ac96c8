"""Move an Excel model into Python, prove it equal cell by cell, and write it back."""

import sys
from typing import TYPE_CHECKING

from .system.collector import importing
from .system.deferring import deferred

if TYPE_CHECKING:
    from .analysis.simulating import simulate
    from .functions.values import ExcelError
    from .model import CircularReferenceError, NoSolutionError, UnknownReferenceError, WorkbookError, WorkbookWarning
    from .modules import Cells, Contents, Formula, Sheet, definition
    from .parity.report import Report
    from .parity.verifying import verify
    from .porting import port
    from .review.explaining import explain
    from .review.linting import lint
    from .review.overview import info
    from .revisions.diffing import diff
    from .storage.open_model import FrozenCells
    from .workbook import Workbook, load
else:
    __getattr__, __dir__ = deferred(
        __name__,
        {
            "Cells": ".modules",
            "CircularReferenceError": ".model",
            "Contents": ".modules",
            "ExcelError": ".functions.values",
            "Formula": ".modules",
            "FrozenCells": ".storage.open_model",
            "NoSolutionError": ".model",
            "Report": ".parity.report",
            "Sheet": ".modules",
            "UnknownReferenceError": ".model",
            "Workbook": ".workbook",
            "WorkbookError": ".model",
            "WorkbookWarning": ".model",
            "definition": ".modules",
            "diff": ".revisions.diffing",
            "explain": ".review.explaining",
            "info": ".review.overview",
            "lint": ".review.linting",
            "load": ".workbook",
            "port": ".porting",
            "simulate": ".analysis.simulating",
            "verify": ".parity.verifying",
        },
    )
    # What opening and calculating need is imported now, unless the program is only asked about itself.
    if getattr(sys, "argv", [])[1:] not in (["--help"], ["--version"]):
        with importing("workbook_engine.workbook"):
            __getattr__("load")

__all__ = [
    "Cells",
    "CircularReferenceError",
    "Contents",
    "ExcelError",
    "Formula",
    "FrozenCells",
    "NoSolutionError",
    "Report",
    "Sheet",
    "UnknownReferenceError",
    "Workbook",
    "WorkbookError",
    "WorkbookWarning",
    "definition",
    "diff",
    "explain",
    "info",
    "lint",
    "load",
    "port",
    "simulate",
    "verify",
]
