"""Times what users wait for beside one evaluation: threads, checks, edits, the final solid, and growth."""

import importlib.util
import json
import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from families import FAMILIES, plate, plate_additions, text
from report import milliseconds, table
from timing import median_seconds

CROWDED = ("molecule", "golf_ball", "blades")
HOLES = (1000, 10000)
ROUNDS = 3


def bench(program: Path, model: Path, figures: str, threads: int = 0) -> dict[str, float]:
    """Seconds by figure. With no `threads` it has all."""
    command: list[str | Path] = [program, "bench", model, "--json", "--figures", figures]
    command += ["--threads", str(threads)] if threads else []
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return {figure: found[f"{figure}_seconds"] for figure in figures.split(",")}


def process_seconds(*command: str | Path) -> float:
    """`check` exits with 1 for a model that is not valid, which is timed all the same."""
    return median_seconds(lambda: command, lambda own: subprocess.run(own, stdout=subprocess.DEVNULL, check=False))[0]


def least_of_rounds(measure: Callable[[], list[float]]) -> list[float]:
    """Times that are compared take turns, so that a slow minute of the machine falls on them all."""
    return [min(times) for times in zip(*(measure() for _ in range(ROUNDS)), strict=True)]


def evaluation_seconds(program: Path, models: list[Path], threads: int) -> list[float]:
    return [bench(program, model, "evaluate", threads)["evaluate"] for model in models]


def cells_and_memory(program: Path, model: Path) -> tuple[int, int]:
    """The count, and the peak resident size in the system's unit."""
    with subprocess.Popen([program, "cells", model, "--json"], stdout=subprocess.PIPE) as process:
        cells = len(json.loads(process.stdout.read() if process.stdout else "")["cells"])
        return cells, os.wait4(process.pid, 0)[2].ru_maxrss


def over(seconds: float, base: float) -> str:
    return f"{milliseconds(seconds)} ({seconds / base:.1f}\N{MULTIPLICATION SIGN})"


def job_row(program: Path, model: Path) -> list[str]:
    def measure() -> list[float]:
        processes = [process_seconds(program, verb, model, "--json") for verb in ("cells", "check")]
        own = bench(program, model, "evaluate,replace,edit,set").values()
        return [*processes, *evaluation_seconds(program, [model], 1), *own]

    cells, check, alone, shared, *edits = least_of_rounds(measure)
    kernel = [over(alone, shared), milliseconds(shared), *(over(edit, shared) for edit in edits)]
    return [f"`{model.stem}`", *kernel, milliseconds(cells), over(check, cells)]


def reading_row(program: Path, model: Path) -> list[str]:
    def measure() -> list[float]:
        evaluations = [bench(program, model, "evaluate", threads)["evaluate"] for threads in (1, 0)]
        return [process_seconds(program, "check", model), *evaluations]

    check, *bases = least_of_rounds(measure)
    return [f"`{model.stem}`", milliseconds(check), *(f"{check / base:.1f}" for base in bases)]


def nearby_row(program: Path, addition: str, folder: Path) -> list[str]:
    times = []
    for holes in HOLES:
        model = folder / f"edited_{holes}.toml"
        model.write_text(text(plate(holes)) + plate_additions(holes)[addition])
        times.append(bench(program, model, "edit")["edit"])
    return [addition, milliseconds(times[0]), over(times[1], times[0])]


def solid_row(program: Path, model: Path) -> list[str]:
    own, process = bench(program, model, "solid,evaluate"), process_seconds(program, "cells", model, "--json")
    row = [f"`{model.stem}`", milliseconds(own["solid"]), over(own["evaluate"], own["solid"]), milliseconds(process)]
    if not importlib.util.find_spec("manifold3d"):
        return [*row, "not installed"]
    script = Path(__file__).with_name("manifold.py")
    printed = subprocess.run([sys.executable, "-B", script, model], capture_output=True, check=True).stdout
    return [*row, over(float(printed.split()[0]), own["solid"])]


def growth_row(program: Path, family: str, folder: Path) -> list[str]:
    features, sizes = FAMILIES[family]
    models = [folder / f"{family}_{size}.toml" for size in sizes]
    for model, size in zip(models, sizes, strict=True):
        model.write_text(text(features(size)))
    time, more_time = least_of_rounds(partial(evaluation_seconds, program, models, 1))
    (cells, memory), (more_cells, more_memory) = (cells_and_memory(program, model) for model in models)
    ratios = (f"{10 * ratio * cells / more_cells:.1f}" for ratio in (more_time / time, more_memory / memory))
    return [family, f"{cells:,}, {more_cells:,}", f"{milliseconds(time)}, {milliseconds(more_time)}", *ratios]


def tables(program: Path, models: Path, folder: Path) -> str:
    large = folder / "plate_10000.toml"
    large.write_text(text(plate(10000)))
    jobs = [models / "prismatic" / "plate_1000.toml", large, *sorted((models / "curved").glob("*.toml"))]
    job = ["Model", "One thread", "All threads", "Replace", "Edit", "Set", "`cells --json`", "`check --json`"]
    reading = ["Model", "`check`, ms", "Evaluations on one thread", "On all threads"]
    nearby = ["A plate with", *(f"Edit among {holes:,} holes, ms" for holes in HOLES)]
    solid = ["Model", "Final solid, ms", "All cells, ms", "`cells --json`, ms", "Manifold, ms"]
    growth = ["Family", "Cells", "One thread, ms", "Time for ten times the cells", "Memory"]
    crowded = [next(models.glob(f"*/{name}.toml")) for name in CROWDED]
    return "\n".join(
        [
            table(job, [job_row(program, model) for model in jobs]),
            table(reading, [reading_row(program, large)]),
            table(nearby, [nearby_row(program, addition, folder) for addition in plate_additions(1)]),
            table(solid, [solid_row(program, model) for model in crowded]),
            table(growth, [growth_row(program, family, folder) for family in FAMILIES]),
        ]
    )
