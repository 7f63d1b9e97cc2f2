"""Models that can be made in any size, to see how time and memory grow."""

import itertools
import math
from collections.abc import Callable, Iterator


def feature(shape: str, adds: bool, **keys: object) -> str:
    lines = [f'class = "{shape}"', f'nature = "{"add" if adds else "remove"}"']
    return "\n".join(lines + [f"{key} = {value}" for key, value in keys.items()])


def text(features: Iterator[str]) -> str:
    entries = (f'[[feature]]\nname = "f{k}"\n{keys}\n' for k, keys in enumerate(features))
    return "\n".join(["format = 1\n", *entries])


def hole_places(holes: int) -> list[tuple[float, float]]:
    columns = math.ceil(math.sqrt(holes))
    return [(12.5 + 15 * (k // columns), 12.5 + 15 * (k % columns)) for k in range(holes)]


def plate(holes: int) -> Iterator[str]:
    side = 15 * math.ceil(math.sqrt(holes)) + 10
    yield feature("block", True, length=side, width=side, height=8)
    for place in hole_places(holes):
        yield feature("cylinder", False, radius=2.5, height=8, at=[*place, 0])


def plate_additions(holes: int) -> dict[str, str]:
    """What follows the text of a plate to give it a check that is about more than one feature."""
    # One of these is in the hole that `cellform bench` moves, with room for the move.
    pins = (
        f'[[part]]\nname = "pin{k}"\nclass = "cylinder"\nradius = 2.4\nheight = 20\nat = {[*place, -6]}\n'
        for k, place in enumerate(hole_places(holes)[holes // 2 : holes // 2 + 3])
    )
    return {
        "nothing": "",
        "a `min_wall`": "[[constraint]]\nmin_wall = 3\n",
        "a void": f'[[feature]]\nname = "bubble"\n{feature("sphere", False, radius=2, at=[5, 5, 4])}\n',
        "pins as other parts": "".join(pins),
    }


def waffle(slots: int) -> Iterator[str]:
    side = 10 * slots + 10
    yield feature("block", True, length=side, width=side, height=20)
    for offset in range(8, side - 10, 10):
        yield feature("block", False, length=side, width=4, height=8, at=[0, offset, 12])
        yield feature("block", False, length=4, width=side, height=8, at=[offset, 0, 12])


def muffler(rows: int) -> Iterator[str]:
    yield feature("cylinder", True, radius=25, height=8 * rows + 8)
    yield feature("cylinder", False, radius=23, height=8 * rows + 8)
    for row, k in itertools.product(range(rows), range(16)):
        x, y = math.cos((k + row % 2 / 2) * math.pi / 8), math.sin((k + row % 2 / 2) * math.pi / 8)
        at = [20 * x, 20 * y, 8 * row + 8]
        yield feature("cone", False, radius=1.5, top_radius=3, height=6, at=at, axis=[x, y, 0])


def lattice(nodes: int) -> Iterator[str]:
    for x, y in itertools.product(range(0, 10 * nodes, 10), repeat=2):
        yield feature("sphere", True, radius=2, at=[x, y, 0])
        for axis in ([1, 0, 0], [0, 1, 0], [1, 1, 0]):
            yield feature("cylinder", True, radius=1, height=10 * math.hypot(*axis), at=[x, y, 0], axis=axis)


def grooves(rings: int) -> Iterator[str]:
    yield feature("cylinder", True, radius=3 * rings + 5, height=8)
    for k in range(rings):
        yield feature("torus", False, major_radius=3 * k + 3, minor_radius=1, at=[0, 0, 8])


# Each with two sizes, the second of which has about ten times the cells.
FAMILIES: dict[str, tuple[Callable[[int], Iterator[str]], tuple[int, int]]] = {
    "plate": (plate, (1000, 10000)),
    "waffle": (waffle, (15, 49)),
    "muffler": (muffler, (10, 100)),
    "lattice": (lattice, (5, 15)),
    "grooves": (grooves, (100, 1000)),
}
