"""Runs the program itself, for the benchmarks that measure a whole run."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from cases import Settings


def run(program: Path, case: Path, settings: Settings, ranks: int = 1) -> Any:
    """The summary of a run that writes no fields."""
    launcher = ["mpirun", "-np", str(ranks)] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*launcher, str(program), str(case), "--output", folder,
                        "--set=Output/Fields=none",
                        *(f"--set={key}={value}" for key, value in settings.items())],
                       stdout=subprocess.DEVNULL, check=True)
        return json.loads(Path(folder, "summary.json").read_text())


def solver_seconds(summary: Any) -> float:
    """Returns the time that a run spent on the set-up and the solves of its linear solver."""
    return float(summary["seconds"]["setup"] + summary["seconds"]["solve"])
