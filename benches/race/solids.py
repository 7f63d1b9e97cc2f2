"""Reads a model file whose features are all plain shapes at fixed places, for the peers to build."""

import math
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Vector = tuple[float, float, float]
Point = tuple[float, float]


@dataclass(frozen=True)
class Solid:
    kind: str
    adds: bool
    keys: dict[str, Any]
    # Three rows of a rotation, each followed by a translation.
    motion: list[list[float]]


def unit(vector: Vector) -> Vector:
    length = math.hypot(*vector)
    return vector[0] / length, vector[1] / length, vector[2] / length


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def read(model: Path) -> list[Solid]:
    solids = []
    for keys in tomllib.loads(model.read_text())["feature"]:
        z = unit(keys.get("axis", (0, 0, 1)))
        y = unit(cross(z, keys.get("x_axis", (1, 0, 0) if abs(z[0]) < 0.9 else (0, 1, 0))))
        motion = [list(row) for row in zip(cross(y, z), y, z, keys.get("at", (0, 0, 0)), strict=True)]
        if "file" in keys:
            keys["file"] = model.parent / keys["file"]
        solids.append(Solid(keys["class"], keys.get("nature", "add") == "add", keys, motion))
    return solids


def sides(profile: list[list[float]]) -> Iterator[tuple[Point, Point, float]]:
    """The start, the end and the bulge of each."""
    for start, end in zip(profile, profile[1:] + profile[:1], strict=True):
        yield (start[0], start[1]), (end[0], end[1]), start[2] if len(start) > 2 else 0.0


def on_arc(start: Point, end: Point, bulge: float, share: float) -> Point:
    first, last = complex(*start), complex(*end)
    centre = (first + last) / 2 + 1j * (last - first) * (1 - bulge * bulge) / (4 * bulge)
    turn = 4 * math.atan(bulge) * share
    point = centre + (first - centre) * complex(math.cos(turn), math.sin(turn))
    return point.real, point.imag
