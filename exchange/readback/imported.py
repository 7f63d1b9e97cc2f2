#!/usr/bin/env python3
"""Puts an import in the place of each model's first block, and compares the interactions that `check` finds."""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

FACES = ("top", "bottom", "left", "right", "front", "back")
SIZES = re.compile(r'class = "block"\n(?:(?:length|width|height) = .*\n){3}')


def findings(program: Path, model: Path) -> set[tuple[str, str, bool]]:
    done = subprocess.run([program, "check", model, "--json"], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(f"{model}: {done.stderr}")
    return {(each["feature"], each["class"], each["allowed"]) for each in json.loads(done.stdout)["interactions"]}


def with_import(program: Path, text: str, folder: Path) -> Path:
    first = tomllib.loads(text)["feature"][0]
    sizes = "".join(f"{key} = {first[key]}\n" for key in ("length", "width", "height"))
    stock, model = folder / "stock.toml", folder / "model.toml"
    stock.write_text(f'format = 1\n[[feature]]\nname = "stock"\nclass = "block"\n{sizes}')
    subprocess.run([program, "export", stock, "-o", folder / "stock.step"], capture_output=True, check=True)
    names = "".join(f'faces.{face} = "stock_{face}"\n' for face in FACES)
    changed, count = SIZES.subn(f'class = "import"\nfile = "stock.step"\n{names}', text, count=1)
    if count != 1:
        raise SystemExit("a model does not start with a block")
    model.write_text(changed)
    return model


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    options = parser.parse_args()
    classes: set[str] = set()
    failed = 0
    for model in options.models:
        with tempfile.TemporaryDirectory() as folder:
            found = findings(options.program, with_import(options.program, model.read_text(), Path(folder)))
        expected = findings(options.program, model)
        classes |= {finding[1] for finding in found}
        if found != expected:
            failed += 1
            print(f"{model.name}: extra {sorted(found - expected)}, missing {sorted(expected - found)}")
    print(f"{len(options.models) - failed} of {len(options.models)} models agree, in {len(classes)} classes")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
