"""The kernel alone: exact cellular models of solids, with no classes, names or files."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from .files import Exportable

if TYPE_CHECKING:
    from ._native import Axes, MeshArrays

Vector = Sequence[float]
Outline = Iterable[Sequence[float]]
"""Corners as (x, y) or (x, y, bulge), where the side that leaves one sweeps 4 atan(bulge) counter-clockwise."""

_NEARLY_ALONG_X = 0.9


@dataclass(frozen=True)
class Frame:
    """A place. As in a model file, x is that of the world unless given, or its y where the axis runs along x."""

    origin: Vector = (0.0, 0.0, 0.0)
    axis: Vector = (0.0, 0.0, 1.0)
    x_axis: Vector | None = None

    def _axes(self) -> Axes:
        along_x = self.axis[0] ** 2 >= _NEARLY_ALONG_X**2 * sum(part**2 for part in self.axis)
        usual = (0.0, 1.0, 0.0) if along_x else (1.0, 0.0, 0.0)
        return [list(self.origin), list(self.axis), list(usual if self.x_axis is None else self.x_axis)]

    def __matmul__(self, inner: Frame) -> Frame:
        """Where a frame that is given in this one's coordinates is in the world."""
        return Frame(*map(tuple, _native.compose(self._axes(), inner._axes())))

    def inverse(self) -> Frame:
        return Frame(*map(tuple, _native.inverse(self._axes())))


class Solid:
    """A placed shape, which adds material. `-solid` removes it."""

    def __init__(self, native: _native.Solid) -> None:
        self._native = native

    @property
    def frame(self) -> Frame:
        return Frame(*map(tuple, self._native.frame()))

    @property
    def removes(self) -> bool:
        return self._native.removes()

    @property
    def volume(self) -> float:
        return self._native.volume()

    def at(self, place: Frame | Vector) -> Solid:
        """The same shape in a frame, or upright at a point."""
        frame = place if isinstance(place, Frame) else Frame(place)
        return Solid(self._native.placed(frame._axes(), self.removes))

    def __neg__(self) -> Solid:
        return Solid(self._native.placed(self._native.frame(), not self.removes))


def _solid(kind: str, *sizes: float, outline: Outline = ()) -> Solid:
    return Solid(_native.Solid(kind, sizes, [[*corner, 0.0] if len(corner) == 2 else [*corner] for corner in outline]))


def block(length: float, width: float, height: float) -> Solid:
    """From the origin along +x, +y and +z."""
    return _solid("block", length, width, height)


def cylinder(radius: float, height: float) -> Solid:
    """On the z axis, from 0 up."""
    return _solid("cylinder", radius, height)


def cone(radius: float, top_radius: float, height: float) -> Solid:
    return _solid("cone", radius, top_radius, height)


def sphere(radius: float) -> Solid:
    return _solid("sphere", radius)


def torus(major_radius: float, minor_radius: float) -> Solid:
    return _solid("torus", major_radius, minor_radius)


def prism(outline: Outline, height: float) -> Solid:
    """An outline in xy, from 0 up."""
    return _solid("prism", height, outline=outline)


def revolve(outline: Outline) -> Solid:
    """An outline of (radius, z), turned once about z."""
    return _solid("revolve", outline=outline)


def sheet(outline: Outline) -> Solid:
    """An outline in xy with no volume, which divides the cells that it crosses."""
    return _solid("sheet", outline=outline)


@dataclass(frozen=True)
class Cell:
    id: int
    owners: Sequence[int]
    """The places of the solids that hold it. The last decides whether it is material."""
    material: bool
    volume: float
    faces: Sequence[int]


@dataclass(frozen=True)
class Face:
    id: int
    surface: str
    """`plane`, `cylinder`, `cone`, `sphere`, `torus` or `free_form`."""
    area: float
    boundary: bool
    """Whether exactly one side is material."""
    sources: Sequence[Sequence[int]]
    """For each solid that it lies on, its place and the number of its face."""
    cells: Sequence[int]
    """Behind it and in front of it, by its surface's normal. One may be the outside."""
    edges: Sequence[int]


@dataclass(frozen=True)
class Edge:
    id: int
    curve: str
    """`line`, `circle`, `ellipse` or `other`."""
    length: float
    points: Sequence[Vector]
    """Exactly on it, from end to end."""


@dataclass(frozen=True)
class Hit:
    """A point of a face, with the normal of its surface, which says nothing of the material."""

    distance: float
    point: Vector
    normal: Vector
    face: Face


@dataclass(frozen=True)
class CrossSection:
    area: float
    loops: Sequence[Sequence[Edge]]
    """Seen from the plane's front, outlines run counter-clockwise and holes clockwise."""


@dataclass(frozen=True)
class MassProperties:
    """At a density of 1."""

    volume: float
    centroid: Vector
    inertia: Sequence[Vector]
    """About the centroid."""


@dataclass(frozen=True)
class Changes:
    """For an old id, those that stand for it after an edit. An id that is not here stands for itself."""

    cells: Mapping[int, Sequence[int]]
    faces: Mapping[int, Sequence[int]]
    edges: Mapping[int, Sequence[int]]


def _hit(fields: Mapping[str, Any]) -> Hit:
    return Hit(fields["distance"], fields["point"], fields["normal"], Face(**fields["face"]))


def _changes(fields: Mapping[str, Any]) -> Changes:
    return Changes(**{sort: dict(pairs) for sort, pairs in fields.items()})


class CellularModel(Exportable):
    """The regions into which solids cut space. Later solids take precedence. An edit that fails changes nothing."""

    def __init__(self, solids: Iterable[Solid]) -> None:
        self._native = _native.CellularModel([solid._native for solid in solids])

    @staticmethod
    def _of(native: _native.CellularModel) -> CellularModel:
        model = CellularModel.__new__(CellularModel)
        model._native = native
        return model

    @property
    def solids(self) -> dict[int, Solid]:
        """In their order, by keys that last through edits."""
        return {key: Solid(solid) for key, solid in self._native.solids()}

    @property
    def volume(self) -> float:
        return self._native.volume()

    @property
    def area(self) -> float:
        return self._native.area()

    @property
    def lumps(self) -> int:
        return self._native.lumps()

    @property
    def voids(self) -> int:
        return self._native.voids()

    @property
    def bounds(self) -> Sequence[Vector] | None:
        """The least and the greatest coordinates of the material."""
        return self._native.bounds()

    def mass_properties(self) -> MassProperties | None:
        fields = self._native.mass_properties()
        return MassProperties(**fields) if fields else None

    def cells(self) -> list[Cell]:
        """All but the outside."""
        return [Cell(**fields) for fields in self._native.cells()]

    def faces(self) -> list[Face]:
        return [Face(**fields) for fields in self._native.faces()]

    def edges(self) -> list[Edge]:
        return [Edge(**fields) for fields in self._native.edges()]

    def cell_at(self, point: Vector) -> Cell | None:
        """None in the outside."""
        fields = self._native.cell_at(list(point))
        return Cell(**fields) if fields else None

    def inner_point(self, cell: Cell) -> Vector | None:
        """A point in a cell, as its centroid need not be."""
        return self._native.inner_point(cell.id)

    def cast_ray(self, origin: Vector, direction: Vector) -> list[Hit]:
        """Every face that a ray passes through, nearest first."""
        return [_hit(fields) for fields in self._native.cast_ray(list(origin), list(direction))]

    def nearest(self, point: Vector) -> Hit | None:
        """The nearest point of the material's boundary."""
        fields = self._native.nearest(list(point))
        return _hit(fields) if fields else None

    def distance(self, first: Face, second: Face) -> tuple[float, Sequence[Vector]]:
        """The least distance between two faces, and its ends."""
        return self._native.distance([first.id, second.id])

    def cross_section(self, plane: Frame) -> CrossSection:
        """The material in a frame's xy plane."""
        area, loops = self._native.cross_section(plane._axes())
        return CrossSection(area, [[Edge(**fields) for fields in loop] for loop in loops])

    def insert(self, solid: Solid, place: int | None = None) -> tuple[int, Changes]:
        """Adds a solid, last unless told otherwise, and gives its key."""
        key, changes = self._native.insert(place, solid._native)
        return key, _changes(changes)

    def remove(self, key: int) -> Changes:
        return _changes(self._native.remove(key))

    def replace(self, key: int, solid: Solid) -> Changes:
        return _changes(self._native.replace(key, solid._native))

    def update(self, solids: Iterable[Solid]) -> Changes:
        """Goes to another list of solids, and redoes only what differs."""
        return _changes(self._native.update([solid._native for solid in solids]))

    def _mesh(self, chord: float | None, angle: float | None) -> MeshArrays:
        return self._native.mesh(chord, angle)

    def _export(self, options: dict[str, Any]) -> tuple[bytes, list[str]]:
        return self._native.export(options)
