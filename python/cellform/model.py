"""Feature models."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from .errors import FileError, UsageError
from .files import Exportable, StrPath
from .kernel import CellularModel
from .results import Candidate, Cells, Outcome, Recognition, Report, SolvedFeature, Stretch
from .spec import Constraint, Edit, Feature, Number, constraint_keys

if TYPE_CHECKING:
    from ._native import MeshArrays

Ranges = Mapping[str, tuple[float, float]]


def _listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _space(seed: int, lock: str | Iterable[str], ranges: Ranges | None, threads: int | None) -> dict[str, Any]:
    ends = [(name, low, high) for name, (low, high) in (ranges or {}).items()]
    return {"seed": seed, "lock": _listed(lock), "ranges": ends, "threads": threads}


def _unpickled(packed: bytes) -> Model:
    return Model(_native.Model.unpack(packed))


class Model(Exportable):
    """A feature model, from `open`, `parse` or `build`. It never changes: an edit or a repair gives a new one."""

    def __init__(self, native: _native.Model) -> None:
        self._native = native

    @property
    def text(self) -> str:
        """The TOML of its own file."""
        return self._native.text()

    @property
    def files(self) -> list[Path]:
        """The files that it was read from, its own first."""
        return self._native.files()

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter, once the equations are solved."""
        return self._native.parameters()

    @property
    def variants(self) -> dict[str, tuple[float, float]]:
        """The range of each parameter that repair may change."""
        return {name: (low, high) for name, (low, high) in self._native.variants().items()}

    @property
    def features(self) -> dict[str, SolvedFeature]:
        """The features that are present, by their full names and in their order of precedence."""
        return {fields["name"]: SolvedFeature(**fields) for fields in self._native.features()}

    def value(self, expression: str) -> float:
        """The value of an expression over parameters and dimensions, such as `hole.diameter / 2`."""
        return self._native.value(expression)

    def edited(self, *edits: Edit) -> Model:
        """The model after all the edits, with its comments and layout kept. It must solve, but need not be valid."""
        return Model(self._native.edited(edits))

    def with_values(self, values: Mapping[str, float] | None = None, /, **parameters: float) -> Model:
        """The model with other values in its text, for parameters or for numbers such as `hole.position[1]`."""
        return Model(self._native.with_values(list({**(values or {}), **parameters}.items())))

    def demanding(
        self, *, strict: bool = False, rules: str | Iterable[str] = (), min_wall: Number | None = None
    ) -> Model:
        """The model with more asked of it, as by `--strict`, `--constraint` and `--min-wall`. Its text stays."""
        return Model(self._native.demanding(strict, _listed(rules), None if min_wall is None else str(min_wall)))

    def save(self, path: StrPath) -> None:
        """Writes the text atomically, with the paths of includes and imports made to lead to the same files."""
        for needed in self.files:
            if needed.parent == _NO_FOLDER:
                raise FileError(f"cannot write {path}: it imports a solid that is in no file; give that a `path`")
        self._native.save(path)

    def cells(self) -> Cells:
        """Evaluates the model."""
        parts = self._native.parts()
        return Cells(
            {name: CellularModel._of(cells) for name, cells, _ in parts}, {name: owners for name, _, owners in parts}
        )

    def check(self, *, advice: bool = False) -> Report:
        """Finds what is wrong. With `advice` it takes longer, and `json` also has causes, advice and relations."""
        return Report(self._native.check(advice))

    def measure(self) -> dict[str, Any]:
        """The mass, centroid, inertia and bounds of each part and of all, as `cellform measure --json` prints them."""
        return self._native.measure()

    def dof(self) -> dict[str, Any]:
        """What the constraints leave free, say twice or contradict, as `cellform dof --json` prints it."""
        return self._native.diagnose()

    def repair(
        self,
        *,
        lock: str | Iterable[str] = (),
        ranges: Ranges | None = None,
        weights: Mapping[str, float] | None = None,
        margin: float = 0.0,
        minimize: str | None = None,
        alternatives: int = 1,
        strategy: Literal["guided", "shells"] = "guided",
        seed: int = 0,
        max_samples: int = 10_000,
        max_seconds: float | None = None,
        threads: int | None = None,
    ) -> Outcome:
        """Searches for the nearest valid model. The arguments are the options of `cellform repair`."""
        search = {
            "weights": list((weights or {}).items()),
            "margin": margin,
            "minimize": minimize,
            "alternatives": alternatives,
            "strategy": strategy,
            "max_samples": max_samples,
            "max_seconds": max_seconds,
        }
        json, models, closest = self._native.repair(_space(seed, lock, ranges, threads), search)
        repairs = [Candidate.of_json(Model(own), of) for own, of in zip(models, json["alternatives"], strict=True)]
        return Outcome(repairs, Candidate.of_json(Model(closest), json["closest"]) if closest else None, json)

    def map(
        self, parameter: str, range: tuple[float, float] | None = None, *, threads: int | None = None
    ) -> list[Stretch]:
        """Where the model is valid along one number, with the others as they are."""
        stretches = self._native.map(parameter, _space(0, (), None if range is None else {parameter: range}, threads))
        return [Stretch(each["from"], each["to"], each["status"], each["violations"]) for each in stretches]

    def sweep(
        self,
        samples: int,
        *,
        seed: int = 0,
        start: int = 0,
        lock: str | Iterable[str] = (),
        ranges: Ranges | None = None,
        threads: int | None = None,
    ) -> dict[str, Any]:
        """Validates random points from number `start` on, and gives the columns of `cellform sweep`.

        A parameter that is called as one of the other columns is goes under `parameters.NAME`.
        """
        import numpy as np

        if min(samples, start) < 0:
            raise UsageError("`samples` and `start` cannot be negative")
        space = _space(seed, lock, ranges, threads)
        names, values, statuses, violations = self._native.sweep(start, start + samples, space)
        names = [f"parameters.{name}" if name in ("index", "status", "violations") else name for name in names]
        columns = dict(zip(names, np.frombuffer(values, np.float64).reshape(-1, len(names)).T, strict=True))
        return {"index": np.arange(start, start + samples), **columns, "status": statuses, "violations": violations}

    def _mesh(self, chord: float | None, angle: float | None) -> MeshArrays:
        return self._native.mesh(chord, angle)

    def _export(self, options: dict[str, Any]) -> tuple[bytes, list[str]]:
        target = Path(options["path"])
        if target.exists() and any(own.exists() and own.samefile(target) for own in self.files):
            raise UsageError(f"{target} is a file of the model itself: name another")
        return self._native.export(self.files[0].stem if self.files else "model", options)

    def __reduce__(self) -> tuple[Callable[[bytes], Model], tuple[bytes]]:
        return _unpickled, (self._native.pack(),)

    def __repr__(self) -> str:
        return f"<cellform.Model {self.files[0]}>" if self.files else "<cellform.Model>"


def open(path: StrPath) -> Model:
    """Reads a model with its includes and imports, or a STEP file."""
    return Model(_native.Model.open(path))


def parse(text: str) -> Model:
    """Reads the text of a model. Its includes and imports are looked for in the working directory."""
    return Model(_native.Model.parse(text))


def recognize(path: StrPath, solid: int | None = None) -> Recognition:
    """Turns a STEP file into a model of features. Of several solids, `solid` says which, counted from 1."""
    json, model = _native.Model.recognize(path, solid)
    return Recognition(Model(model), json)


def build(
    *features: Feature,
    parameters: Mapping[str, Number | dict[str, Any]] | None = None,
    constraints: Iterable[Constraint] = (),
    include: Iterable[StrPath] = (),
) -> Model:
    """Puts a model together. The first feature is the base."""
    rules = [constraint_keys(each) for each in ([constraints] if isinstance(constraints, str) else constraints)]
    return Model(_native.Model.build(features, list((parameters or {}).items()), rules, [str(at) for at in include]))


_NO_FOLDER = Path("<memory>")
"""Where a solid that is in no file is said to lie."""


def _imported(write: Callable[[str], object], path: StrPath | None) -> Model:
    if path is not None and Path(path).suffix.lower() not in (".step", ".stp"):
        raise UsageError(f"{path} is to hold a solid, so it must end in .step or .stp")
    with tempfile.TemporaryDirectory() as folder:
        written = Path(folder, "solid.step")
        write(str(written))
        contents = written.read_bytes()
    model = Model(_native.Model.from_bytes(path or _NO_FOLDER / written.name, contents))
    if path is not None:
        _native.write_file(path, contents)
    return model


def from_build123d(shape: Any, path: StrPath | None = None) -> Model:
    """A model that imports a build123d shape or `BuildPart`. To be saved, it needs a STEP file at `path`."""
    import build123d

    solid = shape.part if isinstance(shape, build123d.BuildPart) else shape
    return _imported(lambda file: build123d.export_step(solid, file), path)


def from_cadquery(shape: Any, path: StrPath | None = None) -> Model:
    """As `from_build123d`, for a CadQuery `Workplane`, `Shape` or `Assembly`."""
    import cadquery

    solid = shape.toCompound() if isinstance(shape, cadquery.Assembly) else shape
    return _imported(lambda file: cadquery.exporters.export(solid, file), path)
