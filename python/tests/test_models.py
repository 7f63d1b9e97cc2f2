"""Building, opening, editing, checking and repairing."""

import json
import math
import pickle
import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

import cellform
from cellform import Edit, Feature, Model, Part


def test_a_built_model_has_its_closed_form_volume(plate: Model) -> None:
    cells = plate.with_values(x=70).cells()
    assert cells.volume == pytest.approx(180_000 - math.pi * 25 * 20 + math.pi * 64 * 10, rel=1e-12)
    assert sorted((cell.owners, cell.material) for cell in cells) == [
        (["base"], True),
        (["base", "hole"], False),
        (["boss"], True),
    ]
    assert (len(cells), cells.lumps, cells.voids) == (3, 1, 0)
    assert plate.features["boss"].origin == [38, 30, 30]
    assert (plate.variants, plate.parameters, plate.value("x + hole.depth")) == ({"x": (10, 90)}, {"x": 38}, 58)


def test_an_assembly_has_cells_for_each_part() -> None:
    def cube(name: str, x: float) -> Part:
        return Part(
            name, members=[Feature("body", "block", length=2, width=np.int64(2), height=2, at=np.array([x, 0, 0]))]
        )

    model = cellform.build(cube("left", 0), cube("right", 1.5))
    assert list(model.cells().parts) == ["left", "right"]
    assert [found.kind for found in model.check().errors] == ["interference"]
    assert model.mesh().points[:, 0].max() == 3.5


def test_a_repair_gives_a_valid_model(plate: Model) -> None:
    report = plate.check()
    assert not report.valid and not report
    assert "the `top` opening of `hole` is blocked by `boss`" in [found.message for found in report.errors]
    outcome = plate.repair(alternatives=2)
    assert [repair.changes for repair in outcome.repairs] == [{"x": (38, 43)}, {"x": (38, 17)}]
    assert outcome.model.check().valid
    assert plate.repair(minimize="-x").changes == {"x": (38, 90)}
    assert plate.demanding(rules="x <= 40").repair().changes == {"x": (38, 17)}
    assert [(each.low, each.high) for each in plate.map("x") if each.status == "valid"] == [(10, 17), (43, 90)]


def test_finding_no_repair_is_an_outcome(plate: Model) -> None:
    outcome = plate.repair(ranges={"x": (30, 40)}, max_samples=50)
    assert not outcome.found and outcome.closest is not None
    with pytest.raises(cellform.NoRepairError):
        _ = outcome.model


def test_results_are_those_of_the_command(bracket: Model, command: Callable[..., str]) -> None:
    file = bracket.files[0]
    assert bracket.check(advice=True).json == json.loads(command("check", file, "--json"))
    assert bracket.measure() == json.loads(command("measure", file, "--json"))
    assert bracket.dof() == json.loads(command("dof", file, "--json"))
    assert bracket.repair().json == {**json.loads(command("repair", file, "--json")), "with_margin": None}


def test_edits_keep_comments_and_leave_the_old_model(bracket: Model, tmp_path: Path) -> None:
    pad = Feature("pad", "block", length=5, width=5, height="2 * lift", at=[-5, 0, 0])
    edited = bracket.edited(Edit.add_parameter("lift", 3), Edit.add(pad), Edit.add_constraint("lift <= 2"))
    assert edited.cells().volume == pytest.approx(bracket.cells().volume + 150)
    assert "constraint" in [found.kind for found in edited.check().errors]
    back = edited.edited(Edit.remove_constraint("lift <= 2"), Edit.remove("pad"), Edit.remove_parameter("lift"))
    back.save(tmp_path / "back.toml")
    assert cellform.open(tmp_path / "back.toml").text == bracket.text


def test_every_edit_reaches_the_text(plate: Model) -> None:
    edited = plate.edited(
        Edit.change_class("hole", "through_hole"),
        Edit.unset("hole", "depth"),
        Edit.attach("hole", "bottom", "base.bottom"),
        Edit.set("hole", "position[1]", 20.5),
        Edit.set_parameter("x", "35 * 2"),
        Edit.add_constraint({"min_wall": 20}),
    )
    assert edited.features["hole"].dimensions == {"diameter": 10, "depth": 30}
    assert edited.parameters == {"x": 70}
    assert [found.kind for found in edited.check().errors] == ["min_wall"]
    assert "meets" in [found.kind for found in edited.edited(Edit.meet("hole", "boss")).check().errors]
    assert "base.bottom" not in edited.edited(Edit.detach("hole", "bottom")).text


def test_exceptions_carry_file_and_line(tmp_path: Path) -> None:
    file = tmp_path / "typo.toml"
    file.write_text("format = 1\n[[feature]]\nname = 'ball'\nclass = 'sphere'\nraduis = 3\n")
    with pytest.raises(cellform.ModelError) as caught:
        cellform.open(file)
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.file, error.line, error.kind, error.suggestion) == (str(file), 5, "unknown", "radius")
        assert str(error).startswith(f"{file}:5: ")
    with pytest.raises(OSError, match=r"missing\.toml"):
        cellform.open(tmp_path / "missing.toml")


def test_bad_arguments_raise_and_never_crash(plate: Model) -> None:
    endless: list[object] = []
    endless.append(endless)
    attempts: list[Callable[[], object]] = [
        lambda: plate.repair(margin=math.nan),
        lambda: plate.repair(max_seconds=-1),
        lambda: plate.repair(threads=0),
        lambda: plate.repair(lock="y"),
        lambda: plate.sweep(-1),
        lambda: plate.sweep(5, lock="x"),
        lambda: plate.with_values(x=math.inf),
        lambda: plate.edited(Edit.remove("base")),
        lambda: plate.edited(Edit.set("boss", "height", endless)),
        lambda: plate.mesh(chord=0),
        lambda: cellform.build().cells(),
    ]
    for attempt in attempts:
        with pytest.raises(ValueError, match=r"\w"):
            attempt()
    with pytest.raises(TypeError, match="cannot hold None"):
        plate.edited(Edit.set("boss", "height", None))


def test_a_pickle_holds_includes_and_imports(checkout: Path, tmp_path: Path) -> None:
    folder = tmp_path / "gone"
    shutil.copytree(checkout / "examples/parts", folder / "parts")
    (folder / "pins.toml").write_text("format = 1\n[class.pin]\nextends = 'cylinder'\n")
    text = (checkout / "examples/ports.toml").read_text().replace("format = 1", "format = 1\ninclude = ['pins.toml']")
    (folder / "ports.toml").write_text(text)
    model = cellform.open(folder / "ports.toml").demanding(rules="drain_x >= 64")
    pickled = pickle.dumps(model)
    shutil.rmtree(folder)

    copy: Model = pickle.loads(pickled)
    assert copy.cells().volume == model.cells().volume
    assert pickle.loads(pickle.dumps(copy.repair())).changes == {"drain_x": (63, 64)}
    pinned = copy.edited(Edit.add(Feature("pin", "pin", radius=1, height=1, at=[-50, 0, 0])))
    assert pinned.cells().volume == pytest.approx(model.cells().volume + math.pi)


def test_a_pickle_holds_drawings(checkout: Path, tmp_path: Path) -> None:
    shutil.copy(checkout / "tests/frozen/plate.dxf", tmp_path)
    (tmp_path / "plate.toml").write_text(
        'format = 1\n[[feature]]\nname = "plate"\nclass = "prism"\nheight = 2\n'
        'profile = { file = "plate.dxf", layer = "cut" }\n'
    )
    model = cellform.open(tmp_path / "plate.toml")
    pickled = pickle.dumps(model)
    (tmp_path / "plate.dxf").unlink()
    assert pickle.loads(pickled).files == model.files
