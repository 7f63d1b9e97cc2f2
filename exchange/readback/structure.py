#!/usr/bin/env python3
"""Exports an assembly with awkward names, and checks the tree and the names that OCCT finds."""

import subprocess
import sys
import tempfile
from pathlib import Path

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator, TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

NAME = "l'étau \\ 治具"
MODEL = """
format = 1

[[part]]
name = "größe"
feature = [{ name = "plate", class = "block", length = 60, width = 40, height = 10 }]

[[part]]
name = "clamp"

[[part.part]]
name = "pin"
class = "block"
length = 2
width = 4
height = 30
at = [10, 0, 20]
axis = [0, 1, 0]
pattern = { kind = "linear", count = 3, spacing = 20 }
"""
# Each product, or each instance with its product and its centre of mass in its parent.
EXPECTED = [
    NAME,
    "  größe: größe at 30 20 5",
    "  clamp: clamp at 31 15 18",
    "    pin: pin at 11 15 18",
    "    pin[2]: pin at 31 15 18",
    "    pin[3]: pin at 51 15 18",
]


def name_of(label: TDF_Label) -> str:
    name = TDataStd_Name()
    return str(name.Get().ToExtString()) if label.FindAttribute(TDataStd_Name.GetID_s(), name) else ""


def children(label: TDF_Label) -> list[TDF_Label]:
    found, iterator = [], TDF_ChildIterator(label)
    while iterator.More():
        found.append(iterator.Value())
        iterator.Next()
    return found


def instances(assembly: TDF_Label, indent: str) -> list[str]:
    lines = []
    for instance in filter(XCAFDoc_ShapeTool.IsComponent_s, children(assembly)):
        product, properties = TDF_Label(), GProp_GProps()
        XCAFDoc_ShapeTool.GetReferredShape_s(instance, product)
        BRepGProp.VolumeProperties_s(XCAFDoc_ShapeTool.GetShape_s(instance), properties)
        centre = " ".join(f"{coordinate:.6g}" for coordinate in properties.CentreOfMass().Coord())
        lines += [f"{indent}{name_of(instance)}: {name_of(product)} at {centre}", *instances(product, indent + "  ")]
    return lines


def main() -> int:
    document, reader = TDocStd_Document(TCollection_ExtendedString("XmlXCAF")), STEPCAFControl_Reader()
    with tempfile.TemporaryDirectory() as folder:
        model, output = Path(folder, f"{NAME}.toml"), Path(folder, "assembly.step")
        model.write_text(MODEL, encoding="utf-8")
        subprocess.run([sys.argv[1], "export", model, "-o", output], check=True, stdout=subprocess.DEVNULL)
        reader.ReadFile(str(output))
    reader.Transfer(document)
    roots = filter(XCAFDoc_ShapeTool.IsFree_s, children(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main())))
    found = [line for root in roots for line in [name_of(root), *instances(root, "  ")]]
    print("structure:", "sound" if found == EXPECTED else "\n".join(["OCCT finds", *found]))
    return 0 if found == EXPECTED else 1


if __name__ == "__main__":
    sys.exit(main())
