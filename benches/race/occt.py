"""Open CASCADE does the same job as Cellform, with General Fuse. Prints its seconds and the volume of all cells."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from OCP.BOPAlgo import BOPAlgo_Builder
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Transform,
)
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakeRevol,
    BRepPrimAPI_MakeSphere,
    BRepPrimAPI_MakeTorus,
)
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax1, gp_Dir, gp_Pnt, gp_Trsf
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader
from OCP.TopoDS import TopoDS_Shape

from solids import Point, Solid, on_arc, read, sides
from timing import median_seconds

# Whether it runs in parallel, and whether it uses oriented boxes.
SETTINGS = ((False, False), (True, False), (True, True))


def face(profile: list[list[float]], lift: Callable[[Point], gp_Pnt]) -> TopoDS_Shape:
    wire = BRepBuilderAPI_MakeWire()
    for start, end, bulge in sides(profile):
        if bulge:
            arc = GC_MakeArcOfCircle(lift(start), lift(on_arc(start, end, bulge, 0.5)), lift(end))
            wire.Add(BRepBuilderAPI_MakeEdge(arc.Value()).Edge())
        else:
            wire.Add(BRepBuilderAPI_MakeEdge(lift(start), lift(end)).Edge())
    return BRepBuilderAPI_MakeFace(wire.Wire(), True).Face()


def unplaced(solid: Solid) -> TopoDS_Shape:
    keys = solid.keys
    match solid.kind:
        case "block":
            return BRepPrimAPI_MakeBox(keys["length"], keys["width"], keys["height"]).Shape()
        case "cylinder":
            return BRepPrimAPI_MakeCylinder(keys["radius"], keys["height"]).Shape()
        case "cone":
            return BRepPrimAPI_MakeCone(keys["radius"], keys["top_radius"], keys["height"]).Shape()
        case "sphere":
            return BRepPrimAPI_MakeSphere(keys["radius"]).Shape()
        case "torus":
            return BRepPrimAPI_MakeTorus(keys["major_radius"], keys["minor_radius"]).Shape()
        case "revolve":
            outline = face(keys["profile"], lambda point: gp_Pnt(point[0], 0, point[1]))
            return BRepPrimAPI_MakeRevol(outline, gp_Ax1(gp_Pnt(0, 0, 0), gp_Dir(0, 0, 1))).Shape()
        case "import":
            reader = STEPControl_Reader()
            reader.ReadFile(str(keys["file"]))
            reader.TransferRoots()
            return reader.OneShape()
    raise SystemExit(f"cannot build a {solid.kind}")


def placed(solid: Solid) -> TopoDS_Shape:
    motion = gp_Trsf()
    motion.SetValues(*(value for row in solid.motion for value in row))
    return BRepBuilderAPI_Transform(unplaced(solid), motion, True).Shape()


def fuse(setting: tuple[bool, bool], shapes: list[TopoDS_Shape]) -> BOPAlgo_Builder:
    builder = BOPAlgo_Builder()
    for shape in shapes:
        builder.AddArgument(shape)
    builder.SetRunParallel(setting[0])
    builder.SetUseOBB(setting[1])
    builder.SetCheckInverted(False)
    builder.Perform()
    return builder


def main() -> None:
    solids = read(Path(sys.argv[1]))
    runs = [median_seconds(lambda: [placed(solid) for solid in solids], partial(fuse, own)) for own in SETTINGS]
    seconds, builder = min(runs, key=lambda run: run[0])
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(builder.Shape(), properties)
    print(seconds, properties.Mass())


if __name__ == "__main__":
    main()
