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


def plate(holes: int) -> Iterator[str]:
    columns = math.ceil(math.sqrt(holes))
    yield feature("block", True, length=15 * columns + 10, width=15 * columns + 10, height=8)
    for k in range(holes):
        at = [12.5 + 15 * (k // columns), 12.5 + 15 * (k % columns), 0]
        yield feature("cylinder", False, radius=2.5, height=8, at=at)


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


# Each with two sizes, the second of which has about ten times the cells.
FAMILIES: dict[str, tuple[Callable[[int], Iterator[str]], tuple[int, int]]] = {
    "plate": (plate, (1000, 10000)),
    "waffle": (waffle, (15, 49)),
    "muffler": (muffler, (10, 100)),
    "lattice": (lattice, (5, 15)),
}
