"""Compares a sweep on two Dask worker processes with the program on two threads.

Usage: python sweep_rate.py MODEL POINTS [ROUNDS]
"""

import subprocess
import sys
import time

import cellform
from cellform.distributed import local_client, sweep

WORKERS = 2


def main(file: str, points: int, rounds: int = 3) -> None:
    model = cellform.open(file)
    program = [sys.executable, "-m", "cellform", "sweep", file, "--threads", str(WORKERS), "-n"]

    def seconds_of_program(count: int) -> float:
        started = time.perf_counter()
        subprocess.run([*program, str(count)], stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - started

    with local_client(WORKERS) as client:
        # Neither side is charged for starting.
        sweep(model, 100, client=client).compute()
        start = seconds_of_program(0)
        for _ in range(rounds):
            own = points / (seconds_of_program(points) - start)
            started = time.perf_counter()
            rows = len(sweep(model, points, client=client).compute())
            on_dask = rows / (time.perf_counter() - started)
            print(f"program {own:.0f}/s, Dask {on_dask:.0f}/s: {on_dask / own:.0%}")


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
