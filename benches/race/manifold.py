"""Manifold does less than Cellform: the final solid alone, as a mesh. Prints its seconds and that volume."""

import math
import sys
from itertools import groupby
from pathlib import Path

from manifold3d import CrossSection, Manifold, OpType

from solids import Point, Solid, on_arc, read, sides
from timing import median_seconds

# To a circle.
SEGMENTS = 64


def polygon(profile: list[list[float]]) -> CrossSection:
    points: list[Point] = []
    for start, end, bulge in sides(profile):
        count = round(SEGMENTS * 4 * abs(math.atan(bulge)) / math.tau)
        points += [start, *(on_arc(start, end, bulge, k / count) for k in range(1, count))]
    area = sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(points, points[1:] + points[:1], strict=True))
    return CrossSection([points if area > 0 else points[::-1]])


def unplaced(solid: Solid) -> Manifold:
    keys = solid.keys
    match solid.kind:
        case "block":
            return Manifold.cube((keys["length"], keys["width"], keys["height"]))
        case "cylinder" | "cone":
            return Manifold.cylinder(keys["height"], keys["radius"], keys.get("top_radius", keys["radius"]), SEGMENTS)
        case "sphere":
            return Manifold.sphere(keys["radius"], SEGMENTS)
        case "torus":
            major, minor = keys["major_radius"], keys["minor_radius"]
            return Manifold.revolve(polygon([[major - minor, 0, 1], [major + minor, 0, 1]]), SEGMENTS)
        case "revolve":
            return Manifold.revolve(polygon(keys["profile"]), SEGMENTS)
    raise SystemExit(f"cannot build a {solid.kind}")


def part(solids: list[Solid]) -> Manifold:
    """Each run of one nature is one batch."""
    result = Manifold()
    for adds, run in groupby(solids, key=lambda solid: solid.adds):
        meshes = [unplaced(solid).transform(solid.motion) for solid in run]
        result = Manifold.batch_boolean([result, *meshes], OpType.Add if adds else OpType.Subtract)
    # It computes nothing until it is asked.
    result.num_tri()
    return result


def main() -> None:
    seconds, result = median_seconds(lambda: read(Path(sys.argv[1])), part)
    print(seconds, result.volume())


if __name__ == "__main__":
    main()
