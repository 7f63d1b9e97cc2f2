#!/usr/bin/env python3
"""Exports assemblies, and holds the validation properties and colours that OCCT reads against what it measures."""

import math
import subprocess
import sys
import tempfile
from pathlib import Path

from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.Quantity import Quantity_Color
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
from OCP.XCAFDoc import (
    XCAFDoc_Area,
    XCAFDoc_Centroid,
    XCAFDoc_ColorSurf,
    XCAFDoc_DocumentTool,
    XCAFDoc_ShapeTool,
    XCAFDoc_Volume,
)

from occt import INTEGRATION_ERROR, parts
from structure import children, name_of

RELATIVE_ERROR = 1e-6
CENTROID_ERROR = 1e-4


def complaints_about(product: TDF_Label) -> list[str]:
    shape, solid, surface = XCAFDoc_ShapeTool.GetShape_s(product), GProp_GProps(), GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, solid, INTEGRATION_ERROR, False, False)
    BRepGProp.SurfaceProperties_s(shape, surface, INTEGRATION_ERROR, False)
    volume, area, centroid = XCAFDoc_Volume(), XCAFDoc_Area(), gp_Pnt()
    holds = {
        "volume": product.FindAttribute(XCAFDoc_Volume.GetID_s(), volume)
        and math.isclose(volume.Get(), solid.Mass(), rel_tol=RELATIVE_ERROR),
        "area": product.FindAttribute(XCAFDoc_Area.GetID_s(), area)
        and math.isclose(area.Get(), surface.Mass(), rel_tol=RELATIVE_ERROR),
        "centroid": XCAFDoc_Centroid.Get_s(product, centroid)
        and centroid.Distance(solid.CentreOfMass()) <= CENTROID_ERROR,
    }
    return [f"the {what} of {name_of(product)} is missing or wrong" for what, does in holds.items() if not does]


def judge(program: str, model: str) -> list[str]:
    document, reader = TDocStd_Document(TCollection_ExtendedString("XmlXCAF")), STEPCAFControl_Reader()
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "model.step")
        subprocess.run([program, "export", model, "-o", output], check=True, capture_output=True)
        reader.ReadFile(str(output))
    reader.Transfer(document)
    products = children(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()))
    products = [product for product in products if XCAFDoc_ShapeTool.IsShape_s(product)]
    painter, colour, colours = XCAFDoc_DocumentTool.ColorTool_s(document.Main()), Quantity_Color(), set()
    for product in products:
        shape = XCAFDoc_ShapeTool.GetShape_s(product)
        for piece in [*parts(shape, TopAbs_SOLID), *parts(shape, TopAbs_FACE)]:
            if painter.GetColor(piece, XCAFDoc_ColorSurf, colour):
                colours.add((colour.Red(), colour.Green(), colour.Blue()))
    found = [complaint for product in products for complaint in complaints_about(product)]
    return found + ([] if len(colours) > 1 else ["its features do not differ in colour"])


def main() -> int:
    program, *models = sys.argv[1:]
    complaints = [f"{model}: {complaint}" for model in models for complaint in judge(program, model)]
    print("properties:", "\n".join(complaints) or f"sound in {len(models)} models")
    return 1 if complaints or not models else 0


if __name__ == "__main__":
    sys.exit(main())
