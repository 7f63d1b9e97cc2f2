#!/usr/bin/env python3
"""Has lib3mf judge 3MF files, and ezdxf and svgelements sections, which must be those that Open CASCADE cuts."""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import lib3mf
import numpy as np
import svgelements
from ezdxf.entities import Arc, Circle, DXFGraphic, Ellipse, Line, LWPolyline, Spline
from ezdxf.filemanagement import readfile
from ezdxf.math import Vec3
from numpy.typing import NDArray
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_SOLID

import occt
import stl
from readback import MismatchError, Trial, models, need

Points = NDArray[np.float64]
# By the axis that is cut, those of the drawing.
VIEWS = {"x": [1, 2], "y": [0, 2], "z": [0, 1]}
# Where the plane is within the bounds. It is not round, so that it lies in no face.
SHARE = 0.4371
# Polygons stand in for the curves here, which limits how well a section can be judged.
SAMPLES = 400
SECTION_ERROR = 1e-4
GAP = 1e-6


def placed_meshes(
    model: lib3mf.Model, holder: lib3mf.BuildItem | lib3mf.Component, shift: Points
) -> list[tuple[Points, NDArray[np.int64]]]:
    """The meshes of a build item or a component, which is never turned."""
    is_item = isinstance(holder, lib3mf.BuildItem)
    shift = shift + (holder.GetObjectTransform() if is_item else holder.GetTransform()).Fields[3][:]
    resource = holder.GetObjectResource()
    if resource.IsComponentsObject():
        group = model.GetComponentsObjectByID(resource.GetResourceID())
        members = map(group.GetComponent, range(group.GetComponentCount()))
        return [mesh for member in members for mesh in placed_meshes(model, member, shift)]
    mesh = model.GetMeshObjectByID(resource.GetResourceID())
    need(mesh.IsManifoldAndOriented(), f"{mesh.GetName()} is not manifold")
    points = np.array([vertex.Coordinates[:] for vertex in mesh.GetVertices()])
    return [(points + shift, np.array([triangle.Indices[:] for triangle in mesh.GetTriangleIndices()]))]


def judge_3mf(trial: Trial, exact: dict[str, Any]) -> float:
    path = trial.folder / "part.3mf"
    chord = json.loads(trial.run("export", "-o", str(path), "--json"))["chord"]
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    need(reader.GetWarningCount() == 0 and model.GetUnit() == lib3mf.ModelUnit.MilliMeter, "lib3mf warns")
    items = model.GetBuildItems()
    items.MoveNext()
    corners = np.concatenate([at[triangles] for at, triangles in placed_meshes(model, items.GetCurrent(), np.zeros(3))])
    a, b, c = np.moveaxis(corners - corners[0, 0], 1, 0)
    need(bool(np.cross(b - a, c - a).any(axis=1).all()), "a triangle has no area")
    box = [corners.min(axis=(0, 1)), corners.max(axis=(0, 1))]
    need(np.abs(np.subtract(box, [exact["bounds"]["min"], exact["bounds"]["max"]])).max() <= 2 * chord, "it has moved")
    error = abs((a * np.cross(b, c)).sum() / 6 - exact["volume"])
    need(error <= chord * exact["area"], f"the volume is off by {error}")
    return float(error / exact["volume"])


def judge_stl(trial: Trial, exact: dict[str, Any]) -> float:
    reading = stl.read(trial.export("stl"))
    need(reading.is_closed, "it is not watertight")
    return float(abs(reading.volume / exact["volume"] - 1))


@dataclass(frozen=True)
class Outline:
    """Figures of a section that tell a wrong curve, a missing one and a mirror image."""

    length: float
    centroid: Points
    """Of the curves."""

    @staticmethod
    def of(curves: list[Points]) -> "Outline":
        ends = np.array([curve[end] for curve in curves for end in (0, -1)])
        meetings = (np.linalg.norm(ends[:, None] - ends, axis=2) < GAP).sum(axis=1)
        need(bool((meetings >= 2).all()), "an outline is open")
        starts, stops = np.concatenate([c[:-1] for c in curves]), np.concatenate([c[1:] for c in curves])
        lengths = np.linalg.norm(stops - starts, axis=1)
        return Outline(float(lengths.sum()), np.average((starts + stops) / 2, axis=0, weights=lengths))

    def error(self, other: "Outline", size: float) -> float:
        return max(abs(self.length / other.length - 1), float(np.linalg.norm(self.centroid - other.centroid)) / size)


def dxf_curves(entity: DXFGraphic) -> list[Points]:
    points: Iterable[Vec3]
    match entity:
        case LWPolyline():
            return [curve for part in entity.virtual_entities() for curve in dxf_curves(part)]
        case Line():
            points = [entity.dxf.start, entity.dxf.end]
        case Arc():
            points = entity.vertices(entity.angles(SAMPLES))
        case Circle():
            points = entity.vertices(np.linspace(0, 360, SAMPLES))
        case Ellipse():
            points = entity.vertices(entity.params(SAMPLES))
        case Spline():
            points = entity.construction_tool().approximate(SAMPLES + 4 * entity.knot_count())
        case _:
            raise MismatchError(f"it has a {entity.dxftype()}")
    return [np.array([[point.x, point.y] for point in points])]


def read_dxf(path: Path) -> Outline:
    drawing = readfile(path)
    audit = drawing.audit()
    need(not audit.errors and not audit.fixes and drawing.units == 4, "ezdxf's audit objects")
    need(all(entity.dxf.layer in drawing.layers for entity in drawing.modelspace()), "a layer is missing")
    return Outline.of([curve for entity in drawing.modelspace() for curve in dxf_curves(entity)])


def read_svg(path: Path) -> Outline:
    page = svgelements.SVG.parse(str(path), reify=False, ppi=25.4)
    need(abs(page.width / page.viewbox.width - 1) < 1e-5, "it is not at full scale")
    paths = [element for element in page.elements() if isinstance(element, svgelements.Path)]
    segments = [each for own in paths for each in own if not isinstance(each, svgelements.Move | svgelements.Close)]
    curves = [np.array(segment.npoint(np.linspace(0, 1, SAMPLES))) for segment in segments]
    corner = np.array([page.viewbox.x, page.viewbox.y])
    is_inside = all(((c > corner) & (c < np.add(corner, [page.width, page.height]))).all() for c in curves)
    need(is_inside, "it runs off the page")
    return Outline.of([curve * [1, -1] for curve in curves])


def cut(path: Path, axis: str, place: float) -> Outline | None:
    """Open CASCADE's section of a STEP file. None if the plane meets nothing."""
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    normal = np.array([float(name == axis) for name in VIEWS])
    plane = BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(*normal * place), gp_Dir(*normal))).Face()
    total = GProp_GProps()
    for solid in occt.parts(reader.OneShape(), TopAbs_SOLID):
        own = GProp_GProps()
        BRepGProp.LinearProperties_s(BRepAlgoAPI_Common(solid, plane).Shape(), own)
        if own.Mass():
            total.Add(own)
    return Outline(total.Mass(), np.array(total.CentreOfMass().Coord())[VIEWS[axis]]) if total.Mass() else None


def judge_sections(trial: Trial, exact: dict[str, Any]) -> float:
    low, high = (np.array(exact["bounds"][end]) for end in ("min", "max"))
    step, errors = trial.export("step"), [0.0]
    for axis, place in zip(VIEWS, low + SHARE * (high - low), strict=True):
        if expected := cut(step, axis, place):
            for extension, read in (("dxf", read_dxf), ("svg", read_svg)):
                drawn = read(trial.export(extension, f"--section={axis}={place}"))
                errors.append(drawn.error(expected, float(np.linalg.norm(high - low))))
                need(errors[-1] <= SECTION_ERROR, f"the {extension} at {axis}={place} is off by {errors[-1]:.1e}")
    return max(errors)


JUDGES: dict[str, Callable[[Trial, dict[str, Any]], float]] = {
    "3mf": judge_3mf,
    "stl": judge_stl,
    "sections": judge_sections,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("paths", type=Path, nargs="+", help="models, STEP files, lists of cases or folders of them")
    parser.add_argument("--checks", nargs="+", choices=JUDGES, default=list(JUDGES))
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth model")
    options = parser.parse_args()
    errors: dict[str, list[float]] = {check: [] for check in options.checks}
    with tempfile.TemporaryDirectory() as folder:
        scratch, count = Path(folder), 0
        found = [[path] if path.suffix in (".step", ".stp") else models(path, scratch) for path in options.paths]
        for model in [model for some in found for model in some][:: options.every]:
            trial = Trial(options.program.resolve(), model, scratch, is_free_form=True)
            exact = json.loads(trial.run("measure", "--json"))
            count += exact["volume"] > 0
            for check in options.checks if exact["volume"] else []:
                try:
                    errors[check].append(JUDGES[check](trial, exact))
                except MismatchError as error:
                    print(f"{check}: {model.name}: {error}")
    for check, own in errors.items():
        print(f"{check}: {len(own)} of {count} sound; off by {max(own, default=0):.1e} at most")
    return 0 if count and all(len(own) == count for own in errors.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
