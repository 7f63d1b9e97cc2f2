"""Feature models that keep their meaning: exact cells, interaction detection and repair.

Lengths are millimetres and angles degrees. Long calls release the GIL and stop at Ctrl-C.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from . import kernel
from ._native import VERSION
from .errors import Error, ExportWarning, FileError, ModelError, RefusalError, UsageError
from .files import Mesh
from .model import Model, build, from_build123d, from_cadquery, parse, recognize
from .model import open as open
from .results import (
    Candidate,
    Cells,
    Finding,
    NamedCell,
    NoRepairError,
    Outcome,
    Recognition,
    Report,
    SolvedFeature,
    Stretch,
)
from .spec import Edit, Feature, Part, variant

__version__ = VERSION

# Without `open`, so that `import *` leaves the built-in one alone.
__all__ = [
    "Candidate",
    "Cells",
    "Edit",
    "Error",
    "ExportWarning",
    "Feature",
    "FileError",
    "Finding",
    "Mesh",
    "Model",
    "ModelError",
    "NamedCell",
    "NoRepairError",
    "Outcome",
    "Part",
    "Recognition",
    "RefusalError",
    "Report",
    "SolvedFeature",
    "Stretch",
    "UsageError",
    "build",
    "from_build123d",
    "from_cadquery",
    "kernel",
    "parse",
    "recognize",
    "variant",
]

if TYPE_CHECKING:
    from . import distributed as distributed
else:

    def __getattr__(name: str) -> ModuleType:
        # Dask is optional, and slow to import.
        if name == "distributed":
            return importlib.import_module(".distributed", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
