"""What checks, repairs and maps give. Each `json` is what the command of that name prints with `--json`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from .errors import UsageError

if TYPE_CHECKING:
    from .kernel import CellularModel
    from .model import Model


@dataclass(frozen=True)
class Finding:
    """One thing that a check found."""

    kind: str
    severity: Literal["error", "warning", "note"]
    message: str
    features: Sequence[str]
    """The feature that suffers, and then those that cause it."""
    size: float
    """How much offends. It shrinks as the model nears one without the finding."""
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.severity}: {self.message} [{self.kind}]"


@dataclass(frozen=True, repr=False)
class Report:
    """The findings in a model, and the verdict."""

    json: Mapping[str, Any]

    @property
    def valid(self) -> bool:
        return bool(self.json["valid"])

    @property
    def findings(self) -> list[Finding]:
        return [Finding(*(found[key] for key in Finding.__match_args__)) for found in self.json["findings"]]

    @property
    def errors(self) -> list[Finding]:
        return [found for found in self.findings if found.severity == "error"]

    @property
    def warnings(self) -> list[Finding]:
        return [found for found in self.findings if found.severity == "warning"]

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        verdict = "The model is valid." if self.valid else "The model is invalid."
        return "\n".join([*map(str, self.errors + self.warnings), verdict])


@dataclass(frozen=True)
class Candidate:
    """A model with some values changed."""

    model: Model = field(repr=False)
    changes: Mapping[str, tuple[float, float]]
    """The old and the new value of each parameter that changes."""
    objective: float | None
    """The value of `minimize`."""

    @staticmethod
    def of_json(model: Model, fields: Mapping[str, Any]) -> Candidate:
        changes = {name: (change["from"], change["to"]) for name, change in fields["changes"].items()}
        return Candidate(model, changes, fields.get("objective"))


class NoRepairError(UsageError):
    """The model or the changes of a search that found nothing were asked for."""


@dataclass(frozen=True)
class Outcome:
    """The result of a repair. Finding nothing is an outcome too, which is false."""

    repairs: Sequence[Candidate]
    """Valid models, best first."""
    closest: Candidate | None
    """If there are none, the attempt with the fewest and smallest violations."""
    json: Mapping[str, Any] = field(repr=False)

    @property
    def found(self) -> bool:
        return bool(self.repairs)

    @property
    def samples(self) -> int:
        return int(self.json["samples"])

    @property
    def best(self) -> Candidate:
        if not self.repairs:
            raise NoRepairError(f"no repair was found in {self.samples} samples; see `found` and `closest`")
        return self.repairs[0]

    @property
    def model(self) -> Model:
        """The model of the best repair."""
        return self.best.model

    @property
    def changes(self) -> Mapping[str, tuple[float, float]]:
        return self.best.changes

    def __bool__(self) -> bool:
        return self.found


@dataclass(frozen=True)
class Recognition:
    """A model of features that is certified to be the same solid as a STEP file."""

    model: Model
    json: Mapping[str, Any] = field(repr=False)

    @property
    def faces(self) -> dict[int, tuple[str, str]]:
        """The feature and the kind of each face of the file, by the number of its `ADVANCED_FACE`."""
        return {face["entity"]: (face["feature"], face["kind"]) for face in self.json["faces"]}


@dataclass(frozen=True)
class Stretch:
    """Values of one parameter over which the verdict stays the same."""

    low: float
    high: float
    status: Literal["valid", "invalid", "unsolvable", "refused"]
    violations: Sequence[str]


@dataclass(frozen=True)
class SolvedFeature:
    """A feature with its size and place."""

    name: str
    class_name: str
    part: str
    adds: bool
    dimensions: Mapping[str, float]
    origin: Sequence[float]
    axis: Sequence[float]
    faces: Sequence[str]
    line: int


@dataclass(frozen=True)
class NamedCell:
    """A region of space, with the features that hold it in their order of precedence."""

    owners: Sequence[str]
    material: bool
    volume: float
    part: str


@dataclass(frozen=True, repr=False)
class Cells:
    """The cellular model of each part of a model. Iterating gives the cells that have owners."""

    parts: Mapping[str, CellularModel]
    """By name, which is empty for a model that is no assembly."""
    features: Mapping[str, Sequence[str]]
    """For each part, the feature that each of its solids belongs to."""

    @property
    def volume(self) -> float:
        return sum(part.volume for part in self.parts.values())

    @property
    def area(self) -> float:
        return sum(part.area for part in self.parts.values())

    @property
    def lumps(self) -> int:
        return sum(part.lumps for part in self.parts.values())

    @property
    def voids(self) -> int:
        return sum(part.voids for part in self.parts.values())

    def __iter__(self) -> Iterator[NamedCell]:
        for name, part in self.parts.items():
            for cell in part.cells():
                if owners := list(dict.fromkeys(self.features[name][owner] for owner in cell.owners)):
                    yield NamedCell(owners, cell.material, cell.volume, name)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"Cells(volume={self.volume}, area={self.area}, lumps={self.lumps}, voids={self.voids})"
