#!/usr/bin/env python3
"""Times the cases of blends.py in Cellform and in Open CASCADE, from placed primitives to the finished solid.

Usage: race.py TOOLS CELLFORM CASES.jsonl

TOOLS is the folder of blends.py, whose requirements must be installed, and CELLFORM the built program.
Open CASCADE's time leaves out picking the edges and checking the result. Cellform's includes both.
The first is CPU time and the second elapsed time, so a busy machine counts only against Cellform.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import defaultdict
from pathlib import Path

sys.path.insert(0, sys.argv[1])
import blends as occt

# As `cellform bench` repeats its own.
LEAST_RUNS, LEAST_SECONDS = 3, 1.0


def occt_seconds(text: str) -> float:
    features = tomllib.loads(text)["feature"]
    operations = [feature for feature in features if feature["class"] in ("blend", "bevel", "shell")]
    solids = occt.load(occt.dump(features[: -len(operations)]))
    start, shape = time.process_time(), occt.occt_solid(solids[0])
    for solid in solids[1:]:
        shape = (occt.BRepAlgoAPI_Fuse if solid.additive else occt.BRepAlgoAPI_Cut)(
            shape, occt.occt_solid(solid)
        ).Shape()
    merged = occt.ShapeUpgrade_UnifySameDomain(shape)
    merged.Build()
    shape, seconds = merged.Shape(), time.process_time() - start
    for operation in operations:
        kind = occt.TopAbs_FACE if "open" in operation else occt.TopAbs_EDGE
        picked = [
            occt.nearest(shape, kind, occt.gp_Pnt(*place["near"]))
            for place in operation.get("edges") or operation["open"]
        ]
        start = time.process_time()
        if "open" in operation:
            faces, maker = occt.List_TopoDS_Shape(), occt.BRepOffsetAPI_MakeThickSolid()
            faces.Append(picked[0])
            maker.MakeThickSolidByJoin(shape, faces, -operation["thickness"], 1e-7)
        else:
            maker = (occt.BRepFilletAPI_MakeFillet if "radius" in operation else occt.BRepFilletAPI_MakeChamfer)(shape)
            for edge in picked:
                maker.Add(operation.get("radius") or operation["size"], occt.TopoDS.Edge(edge))
        shape = maker.Shape()
        seconds += time.process_time() - start
    return seconds


def median_occt_seconds(text: str) -> float:
    runs: list[float] = []
    start = time.perf_counter()
    while len(runs) < LEAST_RUNS or time.perf_counter() - start < LEAST_SECONDS:
        runs.append(occt_seconds(text))
    return statistics.median(runs)


def own_seconds(model: Path) -> float:
    command = [sys.argv[2], "bench", str(model), "--json", "--figures", "build", "--threads", "1"]
    printed = subprocess.run(command, capture_output=True, check=True, timeout=30).stdout
    return float(json.loads(printed)["build_seconds"])


times: dict[str, list[tuple[float, float]]] = defaultdict(list)
with tempfile.TemporaryDirectory() as folder:
    for case in map(json.loads, Path(sys.argv[3]).read_text().splitlines()):
        (path := Path(folder) / "model.toml").write_text(case["models"][0])
        times[case["name"].split("-")[0]].append((own_seconds(path), median_occt_seconds(case["models"][0])))
for family, pairs in [*times.items(), ("all", [pair for each in times.values() for pair in each])]:
    own, theirs = (statistics.geometric_mean(column) for column in zip(*pairs, strict=True))
    print(f"{family:14}{own * 1e3:9.3f} ms{theirs * 1e3:9.2f} ms{theirs / own:7.1f} times")
