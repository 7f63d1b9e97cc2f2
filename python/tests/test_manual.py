"""The examples of docs/python.md run, and print what it says."""

import re
import shutil
import subprocess
import sys
from pathlib import Path


def test_the_examples_run(checkout: Path, tmp_path: Path) -> None:
    blocks = re.findall(r"```python\n(.*?)```", (checkout / "docs/python.md").read_text(), re.DOTALL)
    script = "\n".join(blocks)
    expected = re.findall(r"^ *print\(.*\)  # (.*)$", script, re.MULTILINE)
    shutil.copytree(checkout / "examples", tmp_path / "examples")
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    assert expected and ran.stdout.splitlines() == expected
