"""The entries of a model file, and edits of them, stated in Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

Number = float | str
"""A number, or an expression such as `"base.length / 2"` or `"1 in"`."""


class Feature:
    """A `[[feature]]`. Its keyword arguments are the keys of the file format, with dicts for tables."""

    is_part = False

    def __init__(
        self, name: str, class_name: str | None = None, /, *, members: Iterable[Feature] = (), **keys: Any
    ) -> None:
        self.name = name
        self.members = tuple(members)
        self.keys: dict[str, Any] = keys if class_name is None else {"class": class_name, **keys}
        if isinstance(position := keys.get("position"), Mapping) and "from" not in position:
            self.keys["position"] = [{"from": face, "distance": distance} for face, distance in position.items()]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r}, **{self.keys!r})"


class Part(Feature):
    """A `[[part]]` of an assembly."""

    is_part = True


def variant(value: Number, min: Number | None = None, max: Number | None = None, **keys: Number) -> dict[str, Any]:
    """A parameter that repair may change. Further keys are `precision`, `interval` and `weight`."""
    ends = {key: end for key, end in (("min", min), ("max", max)) if end is not None}
    return {"value": value, "variant": True, **ends, **keys}


Constraint = str | Mapping[str, Any]
"""A rule such as `"x <= 40"`, or the keys of a `[[constraint]]`, such as `{"min_wall": 2}`."""


def constraint_keys(constraint: Constraint) -> dict[str, Any]:
    return {"rule": constraint} if isinstance(constraint, str) else dict(constraint)


@dataclass(frozen=True)
class Edit:
    """One change, for `Model.edited`. A `feature` is the full name of an entry of the model's own file."""

    kind: str
    arguments: tuple[Any, ...]

    @staticmethod
    def add(feature: Feature, inside: str | None = None) -> Edit:
        """Adds a feature or part after the others, or inside a group or part."""
        return Edit("add", (feature,)) if inside is None else Edit("add_member", (inside, feature))

    @staticmethod
    def remove(feature: str) -> Edit:
        """Fails if anything still refers to the feature once all edits are made."""
        return Edit("remove", (feature,))

    @staticmethod
    def set(feature: str, key: str, value: Any) -> Edit:
        """Sets any key, or one number such as `position[2]` or `pattern.count`."""
        return Edit("set", (feature, key, value))

    @staticmethod
    def unset(feature: str, key: str) -> Edit:
        return Edit("unset", (feature, key))

    @staticmethod
    def change_class(feature: str, class_name: str) -> Edit:
        """Also drops the dimensions that the new class lacks."""
        return Edit("change_class", (feature, class_name))

    @staticmethod
    def attach(feature: str, face: str, target: str) -> Edit:
        """Lays a face on `target`, which is written `feature.face`."""
        return Edit("attach", (feature, face, target))

    @staticmethod
    def detach(feature: str, face: str) -> Edit:
        return Edit("detach", (feature, face))

    @staticmethod
    def meet(feature: str, *others: str) -> Edit:
        """Says that the feature must run into the others."""
        return Edit("meet", (feature, others))

    @staticmethod
    def add_parameter(name: str, value: Number | dict[str, Any]) -> Edit:
        return Edit("add_parameter", (name, value))

    @staticmethod
    def set_parameter(name: str, value: Number) -> Edit:
        """Keeps the parameter's other keys."""
        return Edit("set_parameter", (name, value))

    @staticmethod
    def remove_parameter(name: str) -> Edit:
        return Edit("remove_parameter", (name,))

    @staticmethod
    def add_constraint(constraint: Constraint) -> Edit:
        return Edit("add_constraint", (constraint_keys(constraint),))

    @staticmethod
    def remove_constraint(name_or_rule: str) -> Edit:
        return Edit("remove_constraint", (name_or_rule,))
