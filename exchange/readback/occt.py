"""What Open CASCADE (OCCT) makes of a STEP file."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE, TopAbs_ShapeEnum, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Shape

# OCCT's default rule of integration is only good to about 1e-4 along splines.
INTEGRATION_ERROR = 1e-9
SPLINE_INTEGRATION_ERROR = 1e-6


@dataclass(frozen=True)
class Reading:
    is_valid: bool
    solids: int
    surfaces: frozenset[str]
    volume: float


def parts(shape: TopoDS_Shape, kind: TopAbs_ShapeEnum) -> Iterator[TopoDS_Shape]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def read(path: Path) -> Reading | None:
    """None if OCCT finds no shape in the file."""
    reader = STEPControl_Reader()
    if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.TransferRoots():
        return None
    shape, properties = reader.OneShape(), GProp_GProps()
    kinds = {BRepAdaptor_Surface(TopoDS.Face(face)).GetType().name for face in parts(shape, TopAbs_FACE)}
    if "GeomAbs_BSplineSurface" in kinds:
        # Only the Gauss-Kronrod rule goes span by span. The other misses a thread's volume by 0.4%.
        BRepGProp.VolumePropertiesGK_s(shape, properties, SPLINE_INTEGRATION_ERROR, False, True)
    else:
        BRepGProp.VolumeProperties_s(shape, properties, INTEGRATION_ERROR, False, False)
    return Reading(
        is_valid=BRepCheck_Analyzer(shape).IsValid(),
        solids=sum(1 for _ in parts(shape, TopAbs_SOLID)),
        surfaces=frozenset(kind.removeprefix("GeomAbs_") for kind in kinds),
        volume=properties.Mass(),
    )
