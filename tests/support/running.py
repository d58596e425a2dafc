"""Run the command line as users do."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
INSTANCES = ROOT / "instances"
SEPARATION = INSTANCES / "paper-separation.json"
FROZEN = ROOT / "tests" / "frozen"
COMMAND = [sys.executable, "-m", "eic_sat"]


def run(*arguments, stdin=None, env=None, cwd=None, timeout=120):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, "PYTHONIOENCODING": "utf-8", **(env or {})},
        cwd=cwd,
        timeout=timeout,
    )
