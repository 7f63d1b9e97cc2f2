#!/usr/bin/env python3
"""Scores `cellform recognize` on public parts. Needs only Python 3.11, and OCP for --occt.

    score.py PROGRAM FOLDER/labels.jsonl [--rename-mfcad]    labelled faces
    score.py PROGRAM FOLDER/manifest.jsonl                   any single solids

Every model is compared with its file by `cellform diff`, and checked. A part is whole if its model imports nothing.
"""

import argparse
import json
import math
import re
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# MFCAD numbers its labels in the order of the values here. The table in its viewer has the order of the keys, and
# labels that were named by it call a bevel a slot. --evidence shows that from the faces alone.
MFCAD_NAMES = {
    "rectangular_through_slot": "chamfer",
    "triangular_through_slot": "triangular_passage",
    "rectangular_passage": "rectangular_passage",
    "triangular_passage": "six_sided_passage",
    "six_sided_passage": "triangular_through_slot",
    "rectangular_through_step": "rectangular_through_slot",
    "two_sided_through_step": "rectangular_through_step",
    "slanted_through_step": "two_sided_through_step",
    "rectangular_blind_step": "slanted_through_step",
    "triangular_blind_step": "triangular_pocket",
    "rectangular_blind_slot": "rectangular_pocket",
    "rectangular_pocket": "six_sided_pocket",
    "triangular_pocket": "rectangular_blind_slot",
    "six_sided_pocket": "triangular_blind_step",
    "chamfer": "rectangular_blind_step",
    "stock": "stock",
}


@dataclass
class Result:
    file: str
    is_analytic: bool
    seconds: float = 0.0
    imports: bool = False
    is_whole: bool = False
    faults: list[str] = field(default_factory=list)
    labels: list[tuple[str, str]] = field(default_factory=list)
    imported_area: float = 0.0
    features: int = 0


def call(program: str, *arguments: str | Path) -> dict[str, Any]:
    done = subprocess.run([program, *arguments, "--json"], capture_output=True, check=False)
    return dict(json.loads(done.stdout or "{}"))


def occt_measures(file: Path) -> tuple[float, float]:
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps
    from OCP.STEPControl import STEPControl_Reader
    from OCP.TopAbs import TopAbs_SOLID
    from OCP.TopExp import TopExp_Explorer

    reader, volume, area = STEPControl_Reader(), GProp_GProps(), GProp_GProps()
    reader.ReadFile(str(file))
    reader.TransferRoots()
    solid = TopExp_Explorer(reader.OneShape(), TopAbs_SOLID).Current()
    BRepGProp.VolumeProperties_s(solid, volume, 1e-9)
    BRepGProp.SurfaceProperties_s(solid, area, 1e-9)
    return volume.Mass(), area.Mass()


def judge(options: argparse.Namespace, row: dict[str, Any], folder: Path) -> Result:
    result = Result(row["file"], row.get("analytic", True))
    part, model = folder / "part.step", folder / "part.toml"
    part.write_bytes(
        re.sub(rb"(ADVANCED_FACE\s*\(\s*)'[^']*'", rb"\1''", (options.rows.parent / row["file"]).read_bytes())
    )
    start = time.perf_counter()
    found = call(options.program, "recognize", part, "-o", model)
    result.seconds = time.perf_counter() - start
    kinds = {f"#{face['entity']}": face["kind"] for face in found.get("faces", [])}
    names = MFCAD_NAMES if options.rename_mfcad else {}
    result.labels = [
        (names.get(label, label), kinds.get(face, "none")) for face, label in row.get("labels", {}).items()
    ]
    result.imports = "faces" in found or "volume" in call(options.program, "cells", part)
    if "faces" not in found:
        result.faults += ["no model"] * result.imports
        return result
    result.is_whole = all(feature["class"] != "import" for feature in found["features"])
    result.imported_area, result.features = found["remainder"]["area_share"], len(found["features"]) - 1
    result.faults += ["differs"] * (not call(options.program, "diff", part, model).get("same"))
    result.faults += ["invalid"] * (not call(options.program, "check", model).get("valid"))
    if options.occt:
        is_exported = "error" not in call(options.program, "export", model, "-o", folder / "again.step")
        again = occt_measures(folder / "again.step") if is_exported else (math.inf, math.inf)
        off = max(abs(given / made - 1) for given, made in zip(occt_measures(part), again, strict=True))
        result.faults += [f"off by {off:.1e} in Open CASCADE"] * (off > options.occt)
    return result


def show_evidence(rows: list[dict[str, Any]]) -> None:
    """An MFCAD file is named after the numbers of its features, so a number that comes once tells how many faces
    one such feature has."""
    for number, (given, meant) in enumerate(list(MFCAD_NAMES.items())[:-1]):
        once = [row for row in rows if Path(row["file"]).stem.split("-")[:-1].count(str(number)) == 1]
        faces = statistics.mode(list(row["labels"].values()).count(given) for row in once)
        print(f"{number:2}: one {given} has {faces} faces, as a {meant} has")


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("rows", type=Path)
    parser.add_argument("--rename-mfcad", action="store_true", help="give MFCAD's labels their right names")
    parser.add_argument("--evidence", action="store_true", help="show why, and do no more")
    parser.add_argument("--faces", type=float, default=0, help="the share of faces that must get their label")
    parser.add_argument("--whole", type=float, default=0, help="the share of analytic parts that must be whole")
    parser.add_argument("--most-faces", type=int, default=10**9, help="pass over parts with more")
    parser.add_argument("--occt", type=float, metavar="SHARE", help="how far Open CASCADE's volume and area may differ")
    options = parser.parse_args()
    rows = [json.loads(line) for line in options.rows.read_text().splitlines()]
    if options.evidence:
        show_evidence(rows)
        return True
    rows = [row for row in rows if row.get("solids", 1) == 1 and row.get("faces", 0) <= options.most_faces]
    with tempfile.TemporaryDirectory() as folder:
        results = [judge(options, row, Path(folder)) for row in rows]

    for result in results:
        if result.faults or not result.imports:
            print(f"{result.file}: {', '.join(result.faults) or 'does not import'}")
    pairs = Counter(pair for result in results for pair in result.labels)
    right = sum(count for (label, kind), count in pairs.items() if label == kind) / pairs.total() if pairs else 1.0
    if pairs:
        print(f"{right:.2%} of {pairs.total()} faces right")
    analytic = [result for result in results if result.is_analytic]
    whole = sum(result.is_whole for result in analytic)
    imported = sum(result.imports for result in results)
    print(f"{whole} of {len(analytic)} analytic parts whole; {imported} of {len(results)} import")
    if partial := [result for result in results if result.imports and not result.is_whole]:
        share = statistics.median(result.imported_area for result in partial)
        with_features = sum(result.features > 0 for result in partial)
        print(f"{len(partial)} with a remainder, of {share:.0%} of the area in the median")
        print(f"{with_features} of those have features")
    seconds = [result.seconds for result in results]
    print(f"{1e3 * statistics.median(seconds):.0f} ms a part in the median, and {max(seconds):.2f} s at most")
    is_sound = not any(result.faults for result in results)
    return is_sound and right >= options.faces and whole >= options.whole * len(analytic)


if __name__ == "__main__":
    raise SystemExit(not main())
