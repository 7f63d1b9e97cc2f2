"""Sweeps, and checks of whole folders, on a Dask cluster.

Results do not depend on the number of workers. A task that a dead worker held is run again by another.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

try:
    import dask.dataframe as dd
    import pandas as pd
    from distributed import Client
except ImportError as cause:
    raise ImportError("cellform.distributed needs Dask: pip install 'cellform[distributed]'") from cause

from .. import model as models
from ..errors import Error, FileError, RefusalError, UsageError
from ..files import StrPath
from ..model import Model, Ranges
from ..spec import Number
from .cluster import local_client
from .job import Job

__all__ = ["check_folder", "local_client", "sweep"]

_TEXT = "string[pyarrow]"
_CHECK_COLUMNS = {
    "file": _TEXT,
    "status": _TEXT,
    "errors": "int64",
    "warnings": "int64",
    "volume": "float64",
    "findings": _TEXT,
}
_MODEL_SUFFIXES = (".toml", ".step", ".stp")
_LEAST_TASKS = 32
_MOST_POINTS_IN_TASK = 2000
_MOST_FILES_IN_TASK = 16


def _chunk(wanted: int | None, rows: int, most: int) -> int:
    """It does not depend on the cluster, so that a run can resume on another."""
    if wanted is not None and wanted < 1:
        raise UsageError("`chunk` must be 1 or more")
    return wanted or max(1, min(most, -(-rows // _LEAST_TASKS)))


def _sweep_rows(shared: tuple[Model, Mapping[str, Any]], rows: range) -> pd.DataFrame:
    model, options = shared
    columns = model.sweep(len(rows), start=rows.start, threads=1, **options)
    return pd.DataFrame(columns).astype({"status": _TEXT, "violations": _TEXT})


def sweep(
    model: Model,
    samples: int,
    *,
    seed: int = 0,
    lock: str | Iterable[str] = (),
    ranges: Ranges | None = None,
    client: Client | None = None,
    output: StrPath | None = None,
    chunk: int | None = None,
) -> dd.DataFrame:
    """Validates random points of the variant space, and gives the columns of `cellform sweep`.

    Without `output` it returns while the cluster works. With it, the rows go to Parquet files in that folder,
    and a call that was interrupted goes on where it stopped. `chunk` is the number of points in a task.
    """
    if samples < 0:
        raise UsageError("`samples` cannot be negative")
    options = {
        "seed": int(seed),
        "lock": sorted([lock] if isinstance(lock, str) else lock),
        "ranges": {name: (float(low), float(high)) for name, (low, high) in (ranges or {}).items()},
    }
    identity = {"job": "sweep", "model": hashlib.sha256(model._native.pack()).hexdigest(), **options}
    job = Job(_sweep_rows, (model, options), samples, _chunk(chunk, samples, _MOST_POINTS_IN_TASK), identity)
    return job.run(client, output)


def _check_file(folder: Path, name: str, demands: Mapping[str, Any]) -> tuple[str, str, int, int, float, str]:
    try:
        model = models.open(folder / name).demanding(**demands)
        report, volume = model.check(), model.cells().volume
    except Error as error:
        return name, "refused" if isinstance(error, RefusalError) else "unreadable", 1, 0, float("nan"), str(error)
    findings = "; ".join(f"{found.kind}: {found.message}" for found in report.errors + report.warnings)
    return name, "valid" if report.valid else "invalid", len(report.errors), len(report.warnings), volume, findings


def _check_rows(shared: tuple[Path, Sequence[str], Mapping[str, Any]], rows: range) -> pd.DataFrame:
    folder, names, demands = shared
    if not folder.is_dir():
        raise FileError(f"a worker cannot see {folder}")
    checked = [_check_file(folder, names[row], demands) for row in rows]
    return pd.DataFrame(checked, columns=list(_CHECK_COLUMNS)).astype(_CHECK_COLUMNS)


def _models_in(folder: Path, pattern: str) -> list[Path]:
    return sorted(path for path in folder.glob(pattern) if path.suffix.lower() in _MODEL_SUFFIXES and path.is_file())


def _digest_of_models(folder: Path) -> str:
    """Of all of them, since one that is not checked may be included or imported by one that is."""
    digest = hashlib.sha256()
    for path in _models_in(folder, "**/*"):
        try:
            digest.update(hashlib.sha256(path.read_bytes()).digest())
        except OSError:
            digest.update(b"unreadable")
    return digest.hexdigest()


def check_folder(
    folder: StrPath,
    pattern: str = "**/*",
    *,
    strict: bool = False,
    min_wall: Number | None = None,
    client: Client | None = None,
    output: StrPath | None = None,
    chunk: int | None = None,
) -> dd.DataFrame:
    """Checks each model and STEP file that matches a pattern. Every worker must see the folder.

    A row has `file`, `status` (`valid`, `invalid`, `unreadable` or `refused`), `errors`, `warnings`, `volume`
    and `findings`. The other arguments are as for `sweep`.
    """
    root = Path(folder).resolve()
    if not root.is_dir():
        raise FileError(f"{folder} is no folder")
    demands: dict[str, Any] = {"strict": strict, "min_wall": None if min_wall is None else str(min_wall)}
    # A bad thickness is the caller's mistake, and not that of each file.
    models.parse("format = 1").demanding(**demands)
    names = [path.relative_to(root).as_posix() for path in _models_in(root, pattern)]
    identity = {"job": "check", "names": hashlib.sha256(ascii(names).encode()).hexdigest(), **demands}
    if output is not None:
        identity["contents"] = _digest_of_models(root)
    size = _chunk(chunk, len(names), _MOST_FILES_IN_TASK)
    return Job(_check_rows, (root, names, demands), len(names), size, identity).run(client, output)
