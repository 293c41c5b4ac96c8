"""Workbook files: read them, save them in place, and build them afresh."""

from typing import TYPE_CHECKING

from ..system.deferring import deferred
from .package import Package
from .read.workbook import read_workbook

if TYPE_CHECKING:
    from .build.workbook import build_workbook
    from .number_formats import read_number_formats
    from .patch.workbook import write_into
    from .read.layout import read_layout
else:
    __getattr__, __dir__ = deferred(
        __name__,
        {
            "build_workbook": ".build.workbook",
            "read_layout": ".read.layout",
            "read_number_formats": ".number_formats",
            "write_into": ".patch.workbook",
        },
    )

__all__ = [
    "Package",
    "build_workbook",
    "read_layout",
    "read_number_formats",
    "read_workbook",
    "write_into",
]
