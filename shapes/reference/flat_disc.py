#!/usr/bin/env python3
"""Shows what Open CASCADE builds in the place of a rolling ball, at the mouth of a cross hole. Needs only Python 3.11.

Usage: flat_disc.py CASES.jsonl

In each plane across the edge, a disc of the radius touches the curves that this plane cuts from the two faces. A ball
touches the faces themselves, outside that plane. Prints the case's volume, then that of the disc and that of the ball.
"""

import json
import math
import sys
import tomllib
from pathlib import Path

from rolling_ball import STATIONS, Vector, across, combine, dot, integral, to_cylinder, unit, volume

ROUNDS = 30


def disc_volume(text: str) -> float:
    shaft, hole, blend = tomllib.loads(text)["feature"]
    a, b, r = (float(each["radius"]) for each in (shaft, hole, blend))
    faces = [((0, 0, 1), a), ((1, 0, 0), b)]

    def edge(angle: float) -> Vector:
        return (math.sqrt(a * a - (b * math.cos(angle)) ** 2), b * math.cos(angle), b * math.sin(angle))

    def slice_at(angle: float, step: float = 1e-4) -> float:
        before, corner, after = (edge(angle + k * step) for k in (-1, 0, 1))
        speed, tangent = math.dist(before, after) / (2 * step), unit(combine((1, after), (-1, before)))
        bend = combine(*((k / (step * speed) ** 2, point) for k, point in ((1, before), (-2, corner), (1, after))))
        bend, contacts = across(bend, tangent), [corner, corner]
        for _ in range(ROUNDS):
            ways = [
                unit(across(combine((sign, across(at, axis))), tangent))
                for sign, at, (axis, _) in zip((1, -1), contacts, faces, strict=True)
            ]
            u, v = (dot(combine((1, at), (-1, corner)), way) - r for at, way in zip(contacts, ways, strict=True))
            cos = dot(*ways)
            centre = combine(
                (1, corner), ((u - v * cos) / (1 - cos * cos), ways[0]), ((v - u * cos) / (1 - cos * cos), ways[1])
            )
            contacts = [
                combine((1, centre), (to_cylinder(*face, centre, way), way))
                for face, way in zip(faces, ways, strict=True)
            ]
        to_corner = combine((1, corner), (-1, centre))

        def half(face: tuple[Vector, float], first: Vector) -> float:
            onward = unit(across(to_corner, first))

            def strip(turn: float) -> float:
                way = combine((math.cos(turn), first), (math.sin(turn), onward))
                length = to_cylinder(*face, centre, way)
                return (1 + dot(bend, to_corner)) * (length**2 - r**2) / 2 - dot(bend, way) * (length**3 - r**3) / 3

            return integral(strip, 0, math.acos(dot(first, unit(to_corner))))

        return speed * sum(map(half, faces, ways))

    angles = [2 * math.pi * k / STATIONS for k in range(STATIONS)]
    taken = sum(2 * (b * math.cos(t)) ** 2 * math.sqrt(a * a - (b * math.sin(t)) ** 2) + slice_at(t) for t in angles)
    return math.pi * a * a * float(shaft["height"]) - taken * 2 * math.pi / STATIONS


if __name__ == "__main__":
    with Path(sys.argv[1]).open() as lines:
        for case in map(json.loads, lines):
            if case["name"].startswith("cross_hole"):
                text = case["models"][0]
                print(f"{case['name']:20}{case['volume']:14.4f}{disc_volume(text):14.4f}{volume(text):14.4f}")
