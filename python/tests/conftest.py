"""What the tests share. They test the installed package, and its command."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

import cellform


@pytest.fixture(scope="session")
def checkout() -> Path:
    return Path(__file__).parents[2]


@pytest.fixture
def bracket(checkout: Path) -> cellform.Model:
    return cellform.open(checkout / "examples/bracket.toml")


@pytest.fixture
def plate() -> cellform.Model:
    """A boss stands on a hole until `x` is 43 or more."""
    return cellform.build(
        cellform.Feature("base", "block", length=100, width=60, height=30),
        cellform.Feature(
            "hole",
            "blind_hole",
            diameter=10,
            depth=20,
            attach={"top": "base.top"},
            position={"base.left": 30, "base.front": 30},
        ),
        cellform.Feature(
            "boss",
            "boss",
            diameter=16,
            height=10,
            attach={"bottom": "base.top"},
            position={"base.left": "x", "base.front": 30},
        ),
        parameters={"x": cellform.variant(38, 10, 90)},
    )


@pytest.fixture(scope="session")
def command() -> Callable[..., str]:
    """Runs the command that the package installs, and gives its standard output."""

    def run(*arguments: object) -> str:
        program = Path(sys.executable).with_name("cellform")
        return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=False).stdout

    return run
