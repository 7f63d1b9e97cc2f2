"""The kernel alone, against closed forms."""

import math

import numpy as np
import pytest

import cellform
from cellform import kernel
from cellform.kernel import CellularModel, Frame


@pytest.fixture
def drilled() -> CellularModel:
    return CellularModel([kernel.block(60, 20, 5), *(-kernel.cylinder(4, 5).at((x, 10, 0)) for x in (10, 40))])


def test_every_shape_has_its_volume() -> None:
    square = [(1, 0), (3, 0), (3, 2), (1, 2)]
    shapes = [
        (kernel.cone(2, 0, 3), 4 * math.pi),
        (kernel.sphere(3), 36 * math.pi),
        (kernel.torus(5, 1), 10 * math.pi**2),
        (kernel.prism([(0, 0, 1), (2, 0)], 4), 2 * math.pi),
        (kernel.revolve(square), 16 * math.pi),
    ]
    for solid, volume in shapes:
        assert CellularModel([solid.at(Frame(np.ones(3).tolist(), (1, 2, 2)))]).volume == pytest.approx(volume)
        assert solid.volume == pytest.approx(volume)


def test_queries(drilled: CellularModel) -> None:
    assert [hit.distance for hit in drilled.cast_ray((-1, 10, 2), (2, 0, 0))] == pytest.approx([1, 7, 15, 37, 45, 61])
    nearest = drilled.nearest((11, 10, 9))
    assert nearest and nearest.distance == pytest.approx(5) and nearest.point == pytest.approx([14, 10, 5])
    walls = [face for face in drilled.faces() if face.surface == "cylinder"]
    assert drilled.distance(*walls)[0] == pytest.approx(22)
    assert sum(edge.length for edge in drilled.edges() if edge.curve == "circle") == pytest.approx(32 * math.pi)
    for cell in drilled.cells():
        assert drilled.cell_at(drilled.inner_point(cell) or ()) == cell
    assert drilled.cell_at((0, 0, 99)) is None
    mass = drilled.mass_properties()
    assert mass and mass.centroid[0] == pytest.approx((6000 * 30 - 80 * math.pi * 50) / (6000 - 160 * math.pi))
    assert drilled.bounds == [[0, 0, 0], [60, 20, 5]]
    assert "solid2.face0" in drilled.mesh().face_names and drilled.to_bytes("step").startswith(b"ISO-10303-21")


def test_a_section_is_closed_loops(drilled: CellularModel) -> None:
    section = drilled.cross_section(Frame((0, 0, 2)))
    assert section.area == pytest.approx(1200 - 32 * math.pi) and len(section.loops) == 3
    for loop in section.loops:
        for edge, following in zip(loop, [*loop[1:], loop[0]], strict=True):
            assert edge.points[-1] == pytest.approx(following.points[0])


def test_data_can_follow_an_edit(drilled: CellularModel) -> None:
    _, first, second = drilled.solids
    top = drilled.cast_ray((25, 10, 9), (0, 0, -1))[0].face
    slot, changes = drilled.insert(-kernel.block(2, 20, 1).at((24, 0, 4)), place=1)
    showing = [face.area for face in drilled.faces() if face.id in changes.faces[top.id] and face.boundary]
    assert sorted(showing) == pytest.approx([480 - 16 * math.pi, 680 - 16 * math.pi])
    drilled.remove(first)
    drilled.replace(second, -kernel.cylinder(1, 5).at((50, 10, 0)))
    assert list(drilled.solids)[1:] == [slot, second]
    with pytest.raises(cellform.UsageError, match="no solid"):
        drilled.remove(first)
    with pytest.raises(cellform.ModelError):
        drilled.insert(kernel.sphere(1).at((1e30, 0, 0)))
    assert drilled.volume == pytest.approx(6000 - 40 - 5 * math.pi)
    drilled.update(list(drilled.solids.values())[:1])
    assert drilled.volume == pytest.approx(6000)


def test_a_sheet_divides_a_cell() -> None:
    floor = kernel.sheet([(0, 0), (8, 0), (8, 6), (0, 6)]).at((0, 0, 3))
    assert sorted(cell.volume for cell in CellularModel([kernel.block(8, 6, 5), floor]).cells()) == pytest.approx(
        [96, 144]
    )


def test_frames_compose() -> None:
    wall = Frame((10, 0, 0), axis=(1, 0, 0))
    hole = wall @ Frame((3, 4, 0))
    assert (hole.origin, hole.axis, (wall.inverse() @ hole).origin) == ((10, 3, 4), (1, 0, 0), (3, 4, 0))
    with pytest.raises(cellform.ModelError):
        kernel.sphere(1).at(Frame(axis=(0, 0, 0)))
    with pytest.raises(cellform.ModelError, match="radius"):
        kernel.sphere(-1)
