"""A table whose rows are made chunk by chunk, in memory or in a folder of Parquet files."""

from __future__ import annotations

import json
import os
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import dask.dataframe as dd
import fsspec
import pandas as pd
from dask.delayed import delayed
from distributed import Client

from .._native import VERSION
from ..errors import UsageError
from ..files import StrPath
from .cluster import current_client

Make = Callable[[Any, range], pd.DataFrame]


class _Folder:
    """Holds only whole files. Readers of Parquet pass over names that start with a dot or an underscore."""

    _MANIFEST = "_cellform.json"

    def __init__(self, url: StrPath) -> None:
        self._system, self._root = fsspec.core.url_to_fs(os.fspath(url))

    def _write(self, name: str, contents: bytes) -> None:
        new = f"{self._root}/.{uuid.uuid4().hex}.partial"
        self._system.pipe_file(new, contents)
        self._system.mv(new, f"{self._root}/{name}")

    def names(self) -> set[str]:
        self._system.invalidate_cache()
        return {path.rsplit("/", 1)[-1] for path in self._system.ls(self._root, detail=False)}

    def claim(self, identity: Mapping[str, Any]) -> None:
        """Refuses to mix the rows of two runs."""
        self._system.makedirs(self._root, exist_ok=True)
        wanted, names = json.loads(json.dumps(identity)), self.names()
        if self._MANIFEST in names:
            try:
                held = json.loads(self._system.cat_file(f"{self._root}/{self._MANIFEST}"))
            except ValueError:
                held = {}
            if differing := [key for key in wanted if held.get(key) != wanted[key]]:
                raise UsageError(
                    f"{self._root} holds a run that differs in {', '.join(differing)}: name another folder"
                )
        elif any(not name.startswith(".") for name in names):
            raise UsageError(f"{self._root} holds other files: name an empty folder")
        else:
            self._write(self._MANIFEST, json.dumps(wanted, indent=2).encode())

    @staticmethod
    def name_of(rows: range) -> str:
        return f"rows-{rows.start:012}.parquet"

    def store(self, make: Make, shared: Any, rows: range) -> None:
        self._write(self.name_of(rows), make(shared, rows).to_parquet(index=False))

    def load(self, types: Mapping[str, Any], rows: range) -> pd.DataFrame:
        with self._system.open(f"{self._root}/{self.name_of(rows)}") as file:
            return pd.read_parquet(file).astype(types)


class _Opaque:
    """Keeps Dask from searching a value for tasks, and from copying it into each of them."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _numbered(make: Make, shared: _Opaque, rows: range) -> pd.DataFrame:
    return make(shared.value, rows).set_axis(pd.RangeIndex(rows.start, rows.stop))


def _stored(folder: _Folder, make: Make, shared: _Opaque, rows: range) -> None:
    folder.store(make, shared.value, rows)


@dataclass(frozen=True)
class Job:
    """`make(shared, rows)` gives some rows of the table, and depends on nothing else."""

    make: Make
    shared: Any
    rows: int
    chunk: int
    identity: Mapping[str, Any]
    """All that the rows depend on, as JSON."""

    def run(self, client: Client | None, output: StrPath | None) -> dd.DataFrame:
        # Bad arguments fail here, before any cluster starts.
        empty = _numbered(self.make, _Opaque(self.shared), range(0))
        chunks = [range(first, min(first + self.chunk, self.rows)) for first in range(0, self.rows, self.chunk)]
        chunks = chunks or [range(0)]
        # Part of the graph and not scattered, so that it outlives the workers that hold it.
        make, shared = self.make, delayed(_Opaque(self.shared), traverse=False)
        if output is not None:
            folder = self._filled(_Folder(output), client, shared, chunks)
            make, shared = folder.load, delayed(_Opaque(dict(empty.dtypes)), traverse=False)
        parts = [delayed(_numbered)(make, shared, rows) for rows in chunks]
        table: dd.DataFrame = dd.from_delayed(parts, meta=empty, verify_meta=False)
        if output is None:
            table = (client or current_client()).persist(table)
        return table

    def _filled(self, folder: _Folder, client: Client | None, shared: Any, chunks: list[range]) -> _Folder:
        folder.claim({**self.identity, "rows": self.rows, "chunk": self.chunk, "version": VERSION})
        done = folder.names()
        tasks = [
            delayed(_stored)(folder, self.make, shared, rows) for rows in chunks if folder.name_of(rows) not in done
        ]
        if tasks:
            client = client or current_client()
            futures = client.compute(tasks)
            try:
                client.gather(futures)
            except BaseException:
                client.cancel(futures)
                raise
        return folder
