"""Long calls release the GIL, stop at Ctrl-C, and work after a fork."""

import multiprocessing
import signal
import threading
import time
from collections.abc import Callable

import psutil
import pytest

import cellform
from cellform import Feature, Model


def endless_repair(plate: Model) -> object:
    hopeless = {"x": (30.0, 40.0), "boss.height": (1.0, 1e4), "hole.depth": (1.0, 29.0)}
    return plate.repair(ranges=hopeless, strategy="shells", max_samples=10**15, threads=1)


def endless_sweep(plate: Model) -> object:
    return plate.sweep(10**12, threads=1)


def long_evaluation(_: Model) -> object:
    rods = (Feature(f"rod{k}", "cylinder", radius=1 + k / 97, height=20, axis=[k % 7, k % 11, 3]) for k in range(400))
    return cellform.build(*rods).cells()


@pytest.mark.parametrize("work", [endless_repair, endless_sweep, long_evaluation])
def test_an_interrupt_ends_the_work(plate: Model, work: Callable[[Model], object]) -> None:
    threads = psutil.Process().num_threads()
    # The timer is a Python thread, so it fires only if the GIL is free.
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            work(plate)
    finally:
        signal.signal(signal.SIGINT, before)
    deadline = time.monotonic() + 60
    while psutil.Process().num_threads() > threads:
        assert time.monotonic() < deadline, "the work goes on"
        time.sleep(0.02)


def repaired_x(model: Model) -> float:
    return model.repair().model.parameters["x"]


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_can_repair(plate: Model) -> None:
    assert repaired_x(plate) == 43
    forks = multiprocessing.get_context("fork")
    answers = forks.Queue()
    child = forks.Process(target=lambda: answers.put(repaired_x(plate)), daemon=True)
    child.start()
    assert answers.get(timeout=60) == 43
    child.join()
