"""Meshes, exports, pictures, and solids to and from other libraries."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

import cellform
from cellform import Edit, Feature, Model


def test_a_mesh_is_closed_and_names_its_faces(plate: Model) -> None:
    model = plate.with_values(x=70)
    mesh, cells = model.mesh(chord=0.01), model.cells()
    a, b, c = mesh.points[mesh.triangles].transpose(1, 0, 2)
    assert abs(np.einsum("ij,ij", a, np.cross(b, c)) / 6 - cells.volume) < 0.01 * cells.area
    sides = {(p, q) for triangle in mesh.triangles for p, q in zip(triangle, np.roll(triangle, 1), strict=True)}
    assert len(sides) == mesh.triangles.size and all((q, p) in sides for p, q in sides)
    wall = mesh.faces == mesh.face_names.index("hole.side")
    assert np.allclose(mesh.normals[wall][..., :2], ([30, 30] - mesh.points[mesh.triangles[wall]][..., :2]) / 5)


@pytest.mark.parametrize("name", ["part.stp", "part.stl", "part.glb", "part.png", "part.3mf", "part.dxf"])
def test_an_export_is_that_of_the_command(
    bracket: Model, command: Callable[..., str], tmp_path: Path, name: str
) -> None:
    command("export", bracket.files[0], "-o", tmp_path / name)
    expected = (tmp_path / name).read_bytes()
    with pytest.warns(cellform.ExportWarning, match="the model is invalid"):
        bracket.export(tmp_path / name)
    assert (tmp_path / name).read_bytes() == expected
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_bad_export_writes_nothing(plate: Model, tmp_path: Path) -> None:
    with pytest.raises(cellform.UsageError, match="chord is only for"):
        plate.export(tmp_path / "part.step", chord=0.1)
    with pytest.raises(cellform.UsageError, match="cannot tell the format"):
        plate.export(tmp_path / "part.obj")
    with pytest.raises(cellform.FileError):
        plate.export(tmp_path / "nowhere/part.stl")
    assert not list(tmp_path.iterdir())
    plate.with_values(x=70).export(tmp_path / "part.step")
    with pytest.raises(cellform.UsageError, match="the model itself"):
        cellform.open(tmp_path / "part.step").export(tmp_path / "part.step")
    (tmp_path / "part.step").chmod(0o444)
    with pytest.raises(cellform.FileError, match="read-only"):
        plate.export(tmp_path / "part.step")


def test_a_notebook_gets_a_picture(plate: Model) -> None:
    assert (plate._repr_png_() or b"").startswith(b"\x89PNG")
    assert cellform.build()._repr_png_() is None


def test_solids_go_to_and_from_build123d(bracket: Model, tmp_path: Path) -> None:
    import build123d

    assert bracket.to_build123d().volume == pytest.approx(bracket.cells().volume, rel=1e-7)
    washer = build123d.Box(31.7, 20, 4.3) - build123d.Cylinder(3.1, 9)
    drill = Edit.add(Feature("drill", "cylinder", nature="remove", radius=1, height=9, at=[10, 0, -4]))
    drilled = cellform.from_build123d(washer).edited(drill)
    assert drilled.cells().volume == pytest.approx(washer.volume - math.pi * 4.3, rel=1e-9)
    with pytest.raises(cellform.FileError, match="in no file"):
        drilled.save(tmp_path / "washer.toml")
    cellform.from_build123d(washer, tmp_path / "washer.step").edited(drill).save(tmp_path / "washer.toml")
    assert cellform.open(tmp_path / "washer.toml").cells().volume == drilled.cells().volume


def test_solids_go_to_and_from_cadquery(bracket: Model) -> None:
    import cadquery

    assert bracket.to_cadquery().val().Volume() == pytest.approx(bracket.cells().volume, rel=1e-7)
    block = cadquery.Workplane().box(31.7, 20, 4.3).edges("|Z").fillet(2.2).faces(">Z").hole(5.1)
    for shape in block, block.val(), cadquery.Assembly(block):
        assert cellform.from_cadquery(shape).cells().volume == pytest.approx(block.val().Volume(), rel=1e-9)


def test_an_exported_part_is_recognised(plate: Model, tmp_path: Path) -> None:
    model = plate.with_values(x=70)
    model.export(tmp_path / "plate.step")
    found = cellform.recognize(tmp_path / "plate.step")
    assert found.model.cells().volume == pytest.approx(model.cells().volume, rel=1e-9)
    assert "blind_hole" in [feature.class_name for feature in found.model.features.values()]
    assert len(found.faces) == 10
    with pytest.raises(cellform.Error):
        cellform.recognize(tmp_path / "plate.step", solid=2)
