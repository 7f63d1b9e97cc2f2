"""Writes the results as a table and as a plot."""

import math
import statistics
from dataclasses import dataclass

COLOURS = {"Cellform": "#0072b2", "Whole process": "#56b4e9", "Open CASCADE": "#d55e00", "Manifold": "#009e73"}


@dataclass(frozen=True)
class Entry:
    """What one peer made of one model."""

    seconds: float
    # The share by which its volume differs from Cellform's.
    difference: float
    agrees: bool


@dataclass(frozen=True)
class Row:
    kind: str
    name: str
    kernel: float
    process: float
    # In words, where a peer has no result.
    peers: dict[str, Entry | str]


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:,.{max(0, -1 - math.floor(math.log10(seconds)))}f}"


def table(names: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [names, ["---"] * len(names), *rows])


def heading(peers: list[str]) -> str:
    names = ["Kind", "Model", "Kernel, ms", "Whole process, ms", *(f"{peer}, ms" for peer in peers)]
    return table(names, []).rstrip()


def line(row: Row) -> str:
    def cell(entry: Entry | str) -> str:
        if isinstance(entry, str):
            return entry
        doubt = "" if entry.agrees else f", **volume off by {entry.difference:.1e}**"
        ratio = entry.seconds / row.kernel
        return f"{milliseconds(entry.seconds)} ({ratio:,.{int(ratio < 10)}f}\N{MULTIPLICATION SIGN}){doubt}"

    cells = [row.kind, f"`{row.name}`", milliseconds(row.kernel), milliseconds(row.process)]
    return f"| {' | '.join([*cells, *map(cell, row.peers.values())])} |"


def summary(rows: list[Row], peers: list[str]) -> str:
    """How many times as fast as each peer the kernel is on each kind of model, where the peer has a result."""
    lines = []
    for kind in dict.fromkeys(row.kind for row in rows):
        for peer in peers:
            entries = [(row.peers[peer], row.kernel) for row in rows if row.kind == kind]
            ratios = [entry.seconds / kernel for entry, kernel in entries if isinstance(entry, Entry)]
            if ratios:
                figures = (f"{ratio:,.1f}" for ratio in (min(ratios), statistics.geometric_mean(ratios)))
                lines.append([kind, peer, f"{len(ratios)} of {len(entries)}", *figures])
    return table(["Kind", "Against", "Models", "Least ratio", "Geometric mean"], lines)


def plot(rows: list[Row]) -> str:
    """An SVG with a row of dots for each model, from 0.1 ms to 100 s."""
    left, decade, top, step = 190, 100, 50, 22
    width, bottom = left + 6 * decade + 30, top + step * len(rows)

    def text(x: float, y: float, words: str, anchor: str, colour: str = "black") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{words}</text>'

    marks = [f'<rect width="{width}" height="{bottom + 30}" fill="white"/>']
    marks += [text(left + 150 * k, 20, f"● {name}", "start", own) for k, (name, own) in enumerate(COLOURS.items())]
    for k, label in enumerate(("0.1 ms", "1 ms", "10 ms", "0.1 s", "1 s", "10 s", "100 s")):
        x = left + decade * k
        marks += [f'<path d="M{x} {top - 15}V{bottom}" stroke="#ddd"/>', text(x, bottom + 16, label, "middle")]
    for k, row in enumerate(rows):
        y = top + step * k
        marks.append(text(left - 10, y + 4, f"{row.name}, {row.kind}", "end"))
        times = {"Cellform": row.kernel, "Whole process": row.process}
        times |= {peer: entry.seconds for peer, entry in row.peers.items() if isinstance(entry, Entry)}
        for name, seconds in times.items():
            place = left + decade * (math.log10(seconds) + 4)
            marks.append(f'<circle cx="{place:.1f}" cy="{y}" r="5" fill="{COLOURS[name]}"/>')
    size = f'width="{width}" height="{bottom + 30}" font-family="sans-serif" font-size="12"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *marks, "</svg>\n"])
