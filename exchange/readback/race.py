#!/usr/bin/env python3
"""Times Cellform against Open CASCADE on STEP files, on one core: reading the analytic ones, or drilling the rest."""

import argparse
import json
import os
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any

from OCP.BOPAlgo import BOPAlgo_Builder
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.STEPControl import STEPControl_Reader
from OCP.TopoDS import TopoDS_Shape


def occt_read(file: Path) -> TopoDS_Shape:
    reader = STEPControl_Reader()
    reader.ReadFile(str(file))
    reader.TransferRoots()
    return reader.OneShape()


def own_output(*command: str | Path) -> list[str]:
    environment = os.environ | {"RAYON_NUM_THREADS": "1"}
    return subprocess.run(command, capture_output=True, text=True, check=True, env=environment).stdout.split("\t")


def reading(examples: Path, file: Path) -> tuple[float, float]:
    seconds, _, volume = own_output(examples / "read", file)
    if not volume[0].isdigit():
        raise SystemExit(f"{file}: {volume}")
    start = time.perf_counter()
    occt_read(file)
    return float(seconds), time.perf_counter() - start


def drilling(examples: Path, file: Path, drill: dict[str, Any]) -> tuple[float, float]:
    numbers = [drill["radius"], drill["height"], *drill["at"], *drill["axis"]]
    seconds, _ = own_output(examples / "drill", file, *map(str, numbers))
    place = gp_Ax2(gp_Pnt(*drill["at"]), gp_Dir(*drill["axis"]))
    fuse = BOPAlgo_Builder()
    fuse.AddArgument(occt_read(file))
    fuse.AddArgument(BRepPrimAPI_MakeCylinder(place, drill["radius"], drill["height"]).Shape())
    fuse.SetCheckInverted(False)
    start = time.perf_counter()
    fuse.Perform()
    return float(seconds), time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("examples", type=Path, help="the folder with the examples of cellform-step, built for release")
    parser.add_argument("manifest", type=Path, help="a .jsonl file, with a `file` and `analytic` on each line")
    parser.add_argument("--drill", action="store_true", help="race General Fuse, where it has given a `drilled_mm3`")
    options = parser.parse_args()
    rows = [json.loads(line) for line in options.manifest.read_text().splitlines()]
    files = [(options.manifest.parent / row["file"], row) for row in rows if row["analytic"] != options.drill]
    # OCCT sets itself up on its first file.
    occt_read(files[0][0])
    if options.drill:
        pairs = [drilling(options.examples, file, row["drill"]) for file, row in files if row.get("drilled_mm3")]
    else:
        pairs = [reading(options.examples, file) for file, _ in files]
    own, theirs = (sum(column) for column in zip(*pairs, strict=True))
    ratios = [occt / cellform for cellform, occt in pairs]
    print(f"{len(pairs)} files: Cellform {own:.2f} s, OCCT {theirs:.2f} s, {theirs / own:.1f} times as fast in all")
    print(f"by file: {statistics.geometric_mean(ratios):.1f} in the geometric mean, and {min(ratios):.2f} at least")


if __name__ == "__main__":
    main()
