#!/usr/bin/env python3
"""Prints the volume of a STEP file by Open CASCADE's two rules of integration, and by its ever finer meshes."""

import sys

from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader

from occt import INTEGRATION_ERROR

CHORDS = (0.01, 0.002)
ANGLE = 0.1


def main() -> None:
    reader, properties = STEPControl_Reader(), GProp_GProps()
    reader.ReadFile(sys.argv[1])
    reader.TransferRoots()
    shape = reader.OneShape()
    BRepGProp.VolumeProperties_s(shape, properties)
    print(f"fixed rule: {properties.Mass():.2f}")
    BRepGProp.VolumeProperties_s(shape, properties, INTEGRATION_ERROR, False, False)
    print(f"adaptive rule: {properties.Mass():.2f}")
    for chord in CHORDS:
        BRepMesh_IncrementalMesh(shape, chord, False, ANGLE)
        BRepGProp.VolumeProperties_s(shape, properties, False, False, True)
        print(f"mesh at {chord} mm: {properties.Mass():.2f}")


if __name__ == "__main__":
    main()
