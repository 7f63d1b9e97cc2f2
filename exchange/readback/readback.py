#!/usr/bin/env python3
"""Exports models, and has other software judge the files."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import gltf
import occt
import second
import stl

# A torus with no hole is written as a surface of revolution.
ANALYTIC = {"Plane", "Cylinder", "Cone", "Sphere", "Torus", "SurfaceOfRevolution"}
VOLUME_ERROR = 1e-5
CHORDS = (0.05, 0.005)


class MismatchError(Exception):
    """A file is not what it should be."""


def need(holds: bool, complaint: str) -> None:
    if not holds:
        raise MismatchError(complaint)


@dataclass(frozen=True)
class Trial:
    program: Path
    model: Path
    folder: Path
    is_free_form: bool

    def run(self, *arguments: str) -> str:
        done = subprocess.run([self.program, *arguments, self.model, "--threads=1"], capture_output=True, check=False)
        need(done.returncode == 0, done.stderr.decode().strip())
        return done.stdout.decode()

    def export(self, extension: str, *options: str) -> Path:
        output = self.folder / f"part.{extension}"
        self.run("export", "-o", str(output), *options)
        return output


@dataclass(frozen=True)
class Exact:
    """What the kernel says of a model."""

    volume: float
    area: float
    lumps: int
    cell_volumes: list[float]


def judge_solids(trial: Trial, path: Path, solids: int, volume: float) -> float:
    reading = occt.read(path)
    if reading is None:
        raise MismatchError("OCCT finds no shape")
    error = abs(reading.volume / volume - 1)
    need(reading.is_valid, "BRepCheck_Analyzer finds it invalid")
    need(reading.solids == solids, f"{reading.solids} solids in place of {solids}")
    others = reading.surfaces - ANALYTIC - ({"BSplineSurface"} if trial.is_free_form else set())
    need(not others, f"it has {sorted(others)}")
    need(error <= VOLUME_ERROR, f"the volume is off by {error:.1e}")
    return error


def judge_step(trial: Trial, exact: Exact) -> float:
    return judge_solids(trial, trial.export("step"), exact.lumps, exact.volume)


def judge_cells(trial: Trial, exact: Exact) -> float:
    return judge_solids(trial, trial.export("step", "--cells"), len(exact.cell_volumes), sum(exact.cell_volumes))


def judge_second(trial: Trial, exact: Exact) -> float | str:
    reading = second.read(trial.export("step"))
    need(not reading.refusals, "; ".join(reading.refusals))
    need(reading.solids == exact.lumps, f"{reading.solids} solids in place of {exact.lumps}")
    if reading.volume is None:
        return ""
    error = abs(reading.volume / exact.volume - 1)
    need(error <= VOLUME_ERROR, f"the volume is off by {error:.1e}")
    return error


def judge_mesh(trial: Trial, exact: Exact) -> float:
    """A surface that is within the chord of the true one misses at most chord times area."""
    for chord in CHORDS:
        reading = stl.read(trial.export("stl", f"--chord={chord}"))
        error = abs(reading.volume - exact.volume)
        need(reading.is_closed, f"it is open at a chord of {chord}")
        need(error <= (chord + reading.rounding) * exact.area, f"the volume is off by {error} at a chord of {chord}")
    return error / exact.volume


def write_glb(trial: Trial, _: Exact) -> Path:
    return trial.export("glb")


# The relative error in the volume, what is wrong, or a glTF file to be validated with the rest.
Outcome = float | str | Path
JUDGES: dict[str, Callable[[Trial, Exact], Outcome]] = {
    "step": judge_step,
    "cells": judge_cells,
    "arris": judge_second,
    "mesh": judge_mesh,
    "glb": write_glb,
}


def judge(program: Path, checks: list[str], free_form: list[str], scratch: Path, model: Path) -> dict[str, Outcome]:
    """The outcome of each check. There are none if the model has no material."""
    trial = Trial(program, model, Path(tempfile.mkdtemp(dir=scratch)), model.stem in free_form)
    outcomes: dict[str, Outcome] = {}
    try:
        facts = json.loads(trial.run("cells", "--json"))
    except MismatchError as error:
        return dict.fromkeys(checks, str(error))
    exact = Exact(facts["volume"], facts["area"], facts["lumps"], [cell["volume"] for cell in facts["cells"]])
    for check in checks if exact.lumps else []:
        try:
            outcomes[check] = JUDGES[check](trial, exact)
        except MismatchError as error:
            outcomes[check] = str(error)
    for used in [*trial.folder.glob("*.step"), *trial.folder.glob("*.stl")]:
        used.unlink()
    return outcomes


def report(check: str, outcomes: dict[Path, Outcome]) -> bool:
    """Prints what is wrong and a summary, and returns whether all is well."""
    files = {model: outcome for model, outcome in outcomes.items() if isinstance(outcome, Path)}
    if files:
        outcomes = outcomes | dict(zip(files, gltf.complaints(list(files.values())), strict=True))
    faults = {model: outcome for model, outcome in outcomes.items() if isinstance(outcome, str) and outcome}
    errors = [outcome for outcome in outcomes.values() if isinstance(outcome, float)]
    for model, fault in faults.items():
        print(f"{check}: {model.name}: {fault}")
    volumes = f"; volumes off by {statistics.median(errors):.1e} (median), {max(errors):.1e} (most)" if errors else ""
    print(f"{check}: {len(outcomes) - len(faults)} of {len(outcomes)} sound{volumes}")
    return bool(outcomes) and not faults


def models(path: Path, scratch: Path) -> Iterator[Path]:
    """The model files at a path. Those in a list of cases are written out first, and libraries left out."""
    if path.is_dir():
        for child in sorted(path.iterdir()):
            yield from models(child, scratch)
    elif path.suffix == ".jsonl":
        for case in map(json.loads, path.read_text().splitlines()):
            for pose, text in enumerate(case["models"]):
                model = scratch / f"{case['name']}.{pose}.toml"
                model.write_text(text)
                yield model
    elif path.suffix == ".toml" and {"[[feature]]", "[[part]]"} & {*path.read_text().split()}:
        yield path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("paths", type=Path, nargs="+", help="model files, lists of cases (.jsonl) or folders of them")
    parser.add_argument("--checks", nargs="+", choices=JUDGES, default=list(JUDGES))
    parser.add_argument("--free-form", nargs="+", default=[], metavar="NAME", help="models that may have NURBS faces")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth model")
    parser.add_argument("--jobs", type=int, metavar="N", help="the number of processes")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(options.jobs) as pool:
        scratch = Path(folder)
        chosen = [model for path in options.paths for model in models(path, scratch)][:: options.every]
        judge_one = partial(judge, options.program.resolve(), options.checks, options.free_form, scratch)
        results = list(pool.map(judge_one, chosen))
        judged = {model: result for model, result in zip(chosen, results, strict=True) if result}
        verdicts = [report(check, {model: judged[model][check] for model in judged}) for check in options.checks]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
