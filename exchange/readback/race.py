#!/usr/bin/env python3
"""Times Cellform's reading and certifying of STEP files against Open CASCADE's reading, on one core."""

import argparse
import json
import statistics
import subprocess
import time
from pathlib import Path

from OCP.STEPControl import STEPControl_Reader


def occt_seconds(file: Path) -> float:
    start = time.perf_counter()
    reader = STEPControl_Reader()
    reader.ReadFile(str(file))
    reader.TransferRoots()
    reader.OneShape()
    return time.perf_counter() - start


def own_seconds(reader: Path, file: Path) -> float:
    seconds, _, volume = subprocess.run([reader, file], capture_output=True, text=True, check=True).stdout.split("\t")
    if not volume[0].isdigit():
        raise SystemExit(f"{file}: {volume}")
    return float(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reader", type=Path, help="the `read` example of cellform-step, built for release")
    parser.add_argument("manifest", type=Path, help="a .jsonl file, with a `file` and `analytic` on each line")
    options = parser.parse_args()
    rows = map(json.loads, options.manifest.read_text().splitlines())
    files = [options.manifest.parent / row["file"] for row in rows if row["analytic"]]
    # OCCT sets itself up on its first file.
    occt_seconds(files[0])
    pairs = [(own_seconds(options.reader, file), occt_seconds(file)) for file in files]
    own, theirs = (sum(column) for column in zip(*pairs, strict=True))
    ratios = [occt / cellform for cellform, occt in pairs]
    print(f"{len(files)} files: Cellform {own:.2f} s, OCCT {theirs:.2f} s, {theirs / own:.1f} times as fast in all")
    print(f"by file: {statistics.geometric_mean(ratios):.1f} in the geometric mean, and {min(ratios):.2f} at least")


if __name__ == "__main__":
    main()
