"""Meshes, files and pictures, of feature models and of bare cells alike."""

from __future__ import annotations

import os
import tempfile
import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from ._native import write_file
from .errors import Error, ExportWarning

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from typing_extensions import Unpack

    from ._native import MeshArrays

StrPath = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Mesh:
    """A closed triangle mesh. Triangles run counter-clockwise seen from outside."""

    points: NDArray[np.float64]
    """Of shape (points, 3)."""
    triangles: NDArray[np.int64]
    """Indices of points, of shape (triangles, 3)."""
    normals: NDArray[np.float64]
    """The true surface's normal at each corner, of shape (triangles, 3, 3)."""
    faces: NDArray[np.int64]
    """For each triangle, its place in `face_names`."""
    face_names: Sequence[str]


class FileOptions(TypedDict, total=False):
    """As the options of `cellform export`."""

    cells: bool
    chord: float
    angle: float
    size: tuple[int, int]
    view: tuple[float, float]
    section: str


class Exportable(ABC):
    """Something that has material."""

    @abstractmethod
    def _mesh(self, chord: float | None, angle: float | None) -> MeshArrays: ...

    @abstractmethod
    def _export(self, options: dict[str, Any]) -> tuple[bytes, list[str]]: ...

    def _file(self, path: StrPath, options: FileOptions) -> tuple[bytes, list[str]]:
        if unknown := options.keys() - FileOptions.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        return self._export({**dict.fromkeys(FileOptions.__optional_keys__), "cells": False, "path": path, **options})

    def mesh(self, chord: float | None = None, angle: float | None = None) -> Mesh:
        """The boundary of the material, within `chord` mm of the true surface and `angle` degrees round a circle."""
        # Here, so that the command starts without it.
        import numpy as np

        points, triangles, normals, faces, names = self._mesh(chord, angle)
        return Mesh(
            np.frombuffer(points, np.float64).reshape(-1, 3),
            np.frombuffer(triangles, np.int64).reshape(-1, 3),
            np.frombuffer(normals, np.float64).reshape(-1, 3, 3),
            np.frombuffer(faces, np.int64),
            names,
        )

    def to_bytes(
        self, format: Literal["step", "stl", "3mf", "glb", "png", "dxf", "svg"], **options: Unpack[FileOptions]
    ) -> bytes:
        """What `export` would write."""
        return self._file(f"file.{format}", options)[0]

    def export(self, path: StrPath, **options: Unpack[FileOptions]) -> None:
        """Writes .step, .stl, .3mf, .glb, .png, .dxf or .svg. An invalid model gets an `ExportWarning`."""
        contents, remarks = self._file(path, options)
        write_file(path, contents)
        for remark in remarks:
            warnings.warn(remark, ExportWarning, stacklevel=2)

    def _through_step(self, read: Any) -> Any:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "part.step")
            path.write_bytes(self.to_bytes("step"))
            return read(str(path))

    def to_build123d(self) -> Any:
        """The material as a build123d shape, with exact surfaces."""
        import build123d

        return self._through_step(build123d.import_step)

    def to_cadquery(self) -> Any:
        """The material as a CadQuery `Workplane`, with exact surfaces."""
        import cadquery

        return self._through_step(cadquery.importers.importStep)

    def _repr_png_(self) -> bytes | None:
        """The picture in a notebook, which falls back on text where there is nothing to draw."""
        try:
            return self.to_bytes("png", size=(640, 440))
        except Error:
            return None
