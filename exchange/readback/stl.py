"""Measures a binary STL file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


@dataclass(frozen=True)
class Reading:
    is_closed: bool
    volume: float
    rounding: float
    """How far single precision may have moved a corner."""


def read(path: Path) -> Reading:
    """With corners joined by position, a closed mesh runs along each side once each way, and has no flat triangle."""
    corners = np.frombuffer(path.read_bytes(), RECORD, offset=84)["corners"] + np.float32(0)
    if not len(corners):
        return Reading(is_closed=False, volume=0.0, rounding=0.0)
    keys = np.ascontiguousarray(corners).reshape(-1, 3).view("V12")
    starts = np.unique(keys, return_inverse=True)[1].reshape(-1, 3).astype(np.int64)
    ends = np.roll(starts, 1, axis=1)
    forth, back = np.sort(starts << 32 | ends, axis=None), np.sort(ends << 32 | starts, axis=None)
    a, b, c = np.moveaxis(corners.astype(np.float64) - corners[0, 0], 1, 0)
    return Reading(
        is_closed=bool((forth == back).all() and np.diff(forth).all() and np.cross(b - a, c - a).any(axis=1).all()),
        volume=float((a * np.cross(b, c)).sum() / 6),
        rounding=float(np.spacing(np.abs(corners).max())),
    )
