"""Times SolveSpace's solver on the problems that `cargo bench --bench constraints peer` times.

It needs `pip install slvs`. Only the solve is timed, and its result is checked against the closed form.
"""

import math
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import slvs  # type: ignore[import-untyped, import-not-found, unused-ignore]

Point = tuple[float, float, float]
Entity = Any
# Each free point, and where it belongs.
Problem = list[tuple[Entity, Point]]

EDGE = 10.0
FIXED, FREE = 1, 2
TOLERANCE = 1e-4
SECONDS = 1.0


def corner(k: int) -> Point:
    """Corner `k` of a helix of regular tetrahedra."""
    angle, radius = k * math.acos(-2 / 3), EDGE * math.sqrt(0.27)
    return radius * math.cos(angle), radius * math.sin(angle), EDGE * k * math.sqrt(0.1)


def disturbed(point: Point, k: int) -> Point:
    x, y, z = point
    return x + 0.1 * math.sin(k), y + 0.1 * math.sin(2 * k), z + 0.1 * math.sin(3 * k)


def helix(points: int) -> Problem:
    """Each point is an edge away from the three before it."""
    corners = [slvs.add_point_3d(FIXED, *corner(k)) for k in range(3)]
    for k in range(3, points + 3):
        corners.append(slvs.add_point_3d(FREE, *disturbed(corner(k), k)))
        for back in (1, 2, 3):
            slvs.distance(FREE, corners[k - back], corners[k], EDGE, slvs.E_FREE_IN_3D)
    return [(corners[k], corner(k)) for k in range(3, points + 3)]


def ring(turn: float, z: float) -> list[Point]:
    radius = EDGE / math.sqrt(3)
    angles = [math.radians(turn + angle) for angle in (0, 120, 240)]
    return [(radius * math.cos(angle), radius * math.sin(angle), radius * z) for angle in angles]


def platform() -> Problem:
    """A triangle on six struts, the top of a regular octahedron."""
    feet = [slvs.add_point_3d(FIXED, *point) for point in ring(0, 0)]
    joints = [slvs.add_point_3d(FREE, *disturbed(point, 1)) for point in ring(65, math.sqrt(2))]
    for k, joint in enumerate(joints):
        for other in (feet[k], feet[(k + 1) % 3], joints[(k + 1) % 3]):
            slvs.distance(FREE, other, joint, EDGE, slvs.E_FREE_IN_3D)
    return list(zip(joints, ring(60, math.sqrt(2)), strict=True))


def solve_once(build: Callable[[], Problem]) -> tuple[float, float]:
    """The seconds that a solve takes, and the farthest that it leaves a point from its place."""
    slvs.clear_sketch()
    problem = build()
    start = time.process_time()
    result = slvs.solve_sketch(FREE, False)
    seconds = time.process_time() - start
    found = [[slvs.get_param_value(handle) for handle in point["param"][:3]] for point, _ in problem]
    error = max(math.dist(point, place) for point, (_, place) in zip(found, problem, strict=True))
    if error > TOLERANCE:
        raise SystemExit(f"SolveSpace missed the solution by {error}: {result}")
    return seconds, error


def main() -> None:
    problems: dict[str, Callable[[], Problem]] = {f"helix/{n}": partial(helix, n) for n in (10, 100, 500)}
    for name, build in (problems | {"platform": platform}).items():
        runs: list[tuple[float, float]] = []
        end = time.monotonic() + SECONDS
        while len(runs) < 3 or time.monotonic() < end:
            runs.append(solve_once(build))
        median = statistics.median(seconds for seconds, _ in runs)
        print(f"{name:10} {median * 1e6:12.1f} µs   error {runs[0][1]:.0e} mm")


if __name__ == "__main__":
    main()
