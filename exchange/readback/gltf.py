"""Runs Khronos's validator, which Node must find as `gltf-validator`."""

import json
import subprocess
from pathlib import Path

# The package has no command line of its own.
BRIDGE = """
import("node:fs").then(async ({ readFileSync }) => {
  for (const file of JSON.parse(readFileSync(0)))
    console.log(JSON.stringify((await require("gltf-validator").validateBytes(readFileSync(file))).issues));
});
"""
WARNING = 1


def complaints(paths: list[Path]) -> list[str]:
    """For each file its errors and warnings, or an empty string."""
    names = json.dumps([str(path) for path in paths])
    done = subprocess.run(["node", "-e", BRIDGE], input=names, stdout=subprocess.PIPE, text=True, check=True)
    reports = [json.loads(line)["messages"] for line in done.stdout.splitlines()]
    return ["; ".join(issue["message"] for issue in report if issue["severity"] <= WARNING) for report in reports]
