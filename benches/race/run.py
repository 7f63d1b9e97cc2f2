#!/usr/bin/env python3
"""Times Cellform beside the peers that are installed, checks that their volumes agree, and writes a table and a plot.

Exits 1 if a volume differs.
"""

import argparse
import importlib.util
import json
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import whole_job
from report import Entry, Row, heading, line, plot, summary
from timing import median_seconds

HERE = Path(__file__).resolve().parent
ROOT, MODELS = HERE.parents[1], HERE.parent / "models"
# These are exported as STEP, and drilled at these places from above.
IMPORTED = {"plate_1000": [(23.3, 17.1), (61.7, 48.2)], "valve_block_40": [(23.3, 17.1), (61.7, 48.2)]}


@dataclass(frozen=True)
class Peer:
    module: str
    script: str
    makes_cells: bool
    # The share by which its volume may differ: OCCT integrates roughly, and Manifold has facets.
    slack: float


PEERS = {"Open CASCADE": Peer("OCP", "occt.py", True, 1e-4), "Manifold": Peer("manifold3d", "manifold.py", False, 2e-2)}


def output(*command: str | Path, timeout: float | None = None) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=timeout).stdout


def drilled_import(program: Path, name: str, folder: Path) -> Path:
    output(program, "export", MODELS / "prismatic" / f"{name}.toml", "--output", folder / f"{name}.step")
    features = [f'name = "part"\nclass = "import"\nfile = "{name}.step"']
    for k, (x, y) in enumerate(IMPORTED[name]):
        shape = 'class = "cylinder"\nnature = "remove"\nradius = 4.1\nheight = 500'
        features.append(f'name = "hole{k}"\n{shape}\nat = [{x}, {y}, -250]')
    model = folder / f"{name}.toml"
    model.write_text("\n\n[[feature]]\n".join(["format = 1", *features]) + "\n")
    return model


def models(program: Path, folder: Path, names: list[str]) -> Iterator[tuple[str, Path]]:
    def is_wanted(kind: str, name: str) -> bool:
        return not names or kind in names or name in names

    for kind in ("prismatic", "curved", "blended"):
        yield from ((kind, file) for file in sorted((MODELS / kind).glob("*.toml")) if is_wanted(kind, file.stem))
    yield from (("imported", drilled_import(program, name, folder)) for name in IMPORTED if is_wanted("imported", name))


def entry(peer: Peer, model: Path, volume: float, limit: float) -> Entry | str:
    try:
        seconds, own = map(float, output(sys.executable, "-B", HERE / peer.script, model, timeout=limit).split()[-2:])
    except subprocess.TimeoutExpired:
        return f"no result in {limit:g} s"
    except subprocess.CalledProcessError as error:
        return (str(error.stderr).strip().splitlines() or ["crashed"])[-1]
    difference = abs(own / volume - 1)
    return Entry(seconds, difference, difference <= peer.slack)


def race(program: Path, kind: str, model: Path, peers: list[str], limit: float) -> Row:
    kernel = json.loads(output(program, "bench", model, "--json", "--figures", "evaluate"))["evaluate_seconds"]
    process, text = median_seconds(lambda: model, lambda file: output(program, "cells", file, "--json"))
    result = json.loads(text)
    volumes = {True: sum(cell["volume"] for cell in result["cells"]), False: result["volume"]}
    entries = {name: entry(PEERS[name], model, volumes[PEERS[name].makes_cells], limit) for name in peers}
    return Row(kind, model.stem, kernel, process, entries)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="these models, or kinds: prismatic, curved, blended, imported, job")
    parser.add_argument("--program", type=Path, help="a built `cellform`; without it, one is built")
    parser.add_argument("--out", type=Path, default=ROOT / "target" / "race", help="the folder to write to")
    parser.add_argument("--limit", type=float, default=60, help="the seconds that a peer has for all runs of a model")
    options = parser.parse_args()
    if options.program is None:
        subprocess.run(["cargo", "build", "--release", "--target-dir", ROOT / "target"], cwd=ROOT, check=True)
    program = (options.program or ROOT / "target" / "release" / "cellform").resolve()
    peers = [name for name, peer in PEERS.items() if importlib.util.find_spec(peer.module)]
    if len(peers) < len(PEERS):
        print(f"For all peers: pip install -r {HERE / 'requirements.txt'}", file=sys.stderr)

    options.out.mkdir(parents=True, exist_ok=True)
    rows = []
    print(heading(peers))
    for kind, model in models(program, options.out, options.names):
        rows.append(race(program, kind, model, peers, options.limit))
        print(line(rows[-1]), flush=True)
    if rows:
        ratios = summary(rows, peers)
        print(f"\n{ratios}", flush=True)
        lines = [heading(peers), *map(line, rows), "", ratios]
        (options.out / "race.md").write_text("\n".join(lines), encoding="utf-8")
        (options.out / "race.svg").write_text(plot(rows), encoding="utf-8")
    if not options.names or "job" in options.names:
        tables = whole_job.tables(program, MODELS, options.out)
        (options.out / "job.md").write_text(tables, encoding="utf-8")
        print(tables, flush=True)
    elif not rows:
        raise SystemExit(f"no model or kind is called {' or '.join(options.names)}")
    print(f"Wrote the tables and the plot to {options.out}", file=sys.stderr)
    sys.exit(any(isinstance(own, Entry) and not own.agrees for row in rows for own in row.peers.values()))


if __name__ == "__main__":
    main()
