"""The stubs of the native module have its functions, with their arguments."""

import ast
import inspect
from pathlib import Path

from cellform import _native


def stubbed(body: list[ast.stmt]) -> dict[str, list[str]]:
    functions = [node for node in body if isinstance(node, ast.FunctionDef) and not node.name.startswith("_")]
    return {node.name: [argument.arg for argument in node.args.args] for node in functions}


def actual(owner: object) -> dict[str, list[str]]:
    functions = inspect.getmembers(owner, inspect.isroutine)
    return {name: list(inspect.signature(own).parameters) for name, own in functions if not name.startswith("_")}


def test_the_stubs_match() -> None:
    stubs = ast.parse(Path(_native.__file__).with_name("_native.pyi").read_text()).body
    classes = {node.name: node.body for node in stubs if isinstance(node, ast.ClassDef)}
    assert stubbed(stubs) == actual(_native)
    assert {name: stubbed(body) for name, body in classes.items()} == {
        name: actual(own) for name, own in inspect.getmembers(_native, inspect.isclass)
    }
