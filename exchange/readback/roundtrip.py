#!/usr/bin/env python3
"""Exports models as STEP, reads the files with the same program, and compares the material."""

import argparse
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

RELATIVE_ERROR = {"volume": 1e-8, "area": 1e-7, "lumps": 0, "voids": 0}


def run(program: Path, *arguments: str | Path) -> str:
    done = subprocess.run([program, *arguments, "--threads=1"], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise ValueError(done.stderr.strip())
    return done.stdout


def complaint(program: Path, folder: Path, name: str, text: str) -> str | None:
    model, step = folder / f"{name}.toml", folder / f"{name}.step"
    model.write_text(text)
    try:
        before = json.loads(run(program, "cells", model, "--json"))
        if before["lumps"] == 0:
            return None
        run(program, "export", model, "-o", step)
        after = json.loads(run(program, "cells", step, "--json"))
    except ValueError as error:
        return f"{name}: {error}"
    for key, error_allowed in RELATIVE_ERROR.items():
        if abs(after[key] - before[key]) > error_allowed * before[key]:
            return f"{name}: {key} is {after[key]}, not {before[key]}"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("cases", type=Path, nargs="+", help=".jsonl files, with a `name` and `models` on each line")
    parser.add_argument("--keep", type=Path, help="a folder to leave the files in")
    options = parser.parse_args()
    cases = [json.loads(line) for file in options.cases for line in file.read_text().splitlines()]
    models = [(f"{case['name']}-{place}", text) for case in cases for place, text in enumerate(case["models"])]
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        folder = options.keep or Path(scratch)
        found = [each for each in pool.map(lambda model: complaint(options.program, folder, *model), models) if each]
    print(*found, f"{len(models) - len(found)} of {len(models)} models read back the same", sep="\n")
    return 1 if found or not models else 0


if __name__ == "__main__":
    sys.exit(main())
