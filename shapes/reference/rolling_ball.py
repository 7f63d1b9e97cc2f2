#!/usr/bin/env python3
"""Gives the pipe blends among the cases of blends.py their exact volumes. Needs only Python 3.11.

Usage: rolling_ball.py CASES.jsonl > exact.jsonl

Open CASCADE's blend is no true rolling ball where the ball's path is not parallel to the edge: flat_disc.py shows what
it is. At the mouth of a cross hole it is up to 0.05 mm off, which takes its volume out of the cases' tolerance. Here
the centre of the ball runs along the section of the two offset surfaces, in closed form, and the volume between the
ball and the faces is integrated in the planes across that spine. Other cases pass through unchanged.
"""

import json
import math
import sys
import tomllib
from collections.abc import Callable
from pathlib import Path

Vector = tuple[float, ...]
STATIONS = 32
TOLERANCE = 1e-8
PANELS = 3
# The five-point rule of Gauss and Legendre, from -1 to 1.
GAUSS = [(0.0, 128 / 225)] + [
    (side * math.sqrt(5 + k * 2 * math.sqrt(10 / 7)) / 3, (322 - k * 13 * math.sqrt(70)) / 900)
    for k in (-1, 1)
    for side in (-1, 1)
]


def dot(a: Vector, b: Vector) -> float:
    return sum(x * y for x, y in zip(a, b, strict=True))


def combine(*terms: tuple[float, Vector]) -> Vector:
    return tuple(sum(weight * vector[k] for weight, vector in terms) for k in range(3))


def unit(vector: Vector) -> Vector:
    return combine((1 / math.hypot(*vector), vector))


def across(vector: Vector, axis: Vector) -> Vector:
    return combine((1, vector), (-dot(vector, axis), axis))


def integral(f: Callable[[float], float], start: float, end: float) -> float:
    half = (end - start) / (2 * PANELS)
    return half * sum(weight * f(start + half * (2 * k + 1 + place)) for k in range(PANELS) for place, weight in GAUSS)


def to_cylinder(axis: Vector, radius: float, start: Vector, way: Vector) -> float:
    """How far a ray goes before it meets a cylinder about the origin."""
    p, q = across(start, axis), across(way, axis)
    square = dot(p, q) ** 2 - dot(q, q) * (dot(p, p) - radius**2)
    roots = [(-dot(p, q) + sign * math.sqrt(square)) / dot(q, q) for sign in (-1, 1)] if square > 0 else []
    return min((root for root in roots if root > 0), default=math.inf)


def volume(text: str) -> float:
    host, guest, blend = tomllib.loads(text)["feature"]
    r, b, axis, up = float(blend["radius"]), float(guest["radius"]), tuple(guest["axis"]), (0, 0, 1)
    sign = -1 if guest.get("nature") == "remove" else 1
    on_shaft = host["class"] == "cylinder"

    def spine(angle: float) -> Vector:
        y, w = (b + r) * math.cos(angle), (b + r) * math.sin(angle)
        if on_shaft:
            return (math.sqrt((host["radius"] + sign * r) ** 2 - y * y), y, w)
        return combine((1, (w * axis[2], y, -w * axis[0])), ((r + w * axis[0]) / axis[2], axis))

    def slice_at(angle: float, step: float = 1e-4) -> float:
        before, centre, after = (spine(angle + k * step) for k in (-1, 0, 1))
        speed = math.dist(before, after) / (2 * step)
        bend = combine(*((k / (step * speed) ** 2, point) for k, point in ((1, before), (-2, centre), (1, after))))
        first = combine((-sign, unit(across(centre, up)))) if on_shaft else (0, 0, -1)
        last = combine((-1, unit(across(centre, axis))))
        onward, sweep = unit(across(last, first)), math.acos(dot(first, last))

        def ray(turn: float) -> tuple[Vector, float, float]:
            way = combine((math.cos(turn), first), (math.sin(turn), onward))
            to_plane = -r / way[2] if way[2] < 0 else math.inf
            to_host = to_cylinder(up, host["radius"], centre, way) if on_shaft else to_plane
            return way, to_host, to_cylinder(axis, b, centre, way)

        def strip(turn: float) -> float:
            way, *lengths = ray(turn)
            return (min(lengths) ** 2 - r**2) / 2 - dot(bend, way) * (min(lengths) ** 3 - r**3) / 3

        low, high = 0.0, sweep
        for _ in range(24):
            _, to_host, to_guest = ray(middle := (low + high) / 2)
            low, high = (middle, high) if to_host < to_guest else (low, middle)
        return speed * (integral(strip, 0, low) + integral(strip, low, sweep))

    angles = [2 * math.pi * k / STATIONS for k in range(STATIONS)]
    change = sum(map(slice_at, angles)) * 2 * math.pi / STATIONS
    if not on_shaft:
        above = guest["height"] - (host["height"] - guest["at"][2]) / axis[2]
        return float(host["length"] * host["width"] * host["height"] + math.pi * b * b * above + change)
    chords = ((b * math.cos(t)) ** 2 * math.sqrt(host["radius"] ** 2 - (b * math.sin(t)) ** 2) for t in angles)
    shared = sum(chords) * 2 * math.pi / STATIONS
    shaft = math.pi * host["radius"] ** 2 * host["height"]
    return float(shaft + (math.pi * b * b * guest["height"] - shared + change if sign > 0 else -2 * shared - change))


if __name__ == "__main__":
    with Path(sys.argv[1]).open() as lines:
        for case in map(json.loads, lines):
            if case["name"].split("-")[0] in ("leaning_boss", "tee", "cross_hole"):
                case |= {"volume": volume(case["models"][0]), "tolerance": TOLERANCE}
            print(json.dumps(case))
