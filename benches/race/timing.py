"""How every contestant is timed."""

import statistics
import time
from collections.abc import Callable
from typing import TypeVar

Input = TypeVar("Input")
Output = TypeVar("Output")

# In seconds. Runs are repeated until they have taken the first. There are at least three, unless they take the second.
ENOUGH, TOO_LONG = 0.3, 3.0


def median_seconds(prepare: Callable[[], Input], work: Callable[[Input], Output]) -> tuple[float, Output]:
    """With the result of the last run. Preparing is not timed."""
    times: list[float] = []
    while True:
        prepared, start = prepare(), time.perf_counter()
        result = work(prepared)
        times.append(time.perf_counter() - start)
        if sum(times) > TOO_LONG or (len(times) >= 3 and (sum(times) > ENOUGH or len(times) >= 15)):
            return statistics.median(times), result
