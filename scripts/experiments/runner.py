"""Runs each case once, and keeps its folder so that a later call finds it."""

import hashlib
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .problems import Parameters, as_prm

MAX_ITERATIONS = 1000
NO_CONVERGENCE = 3  # Curlew's exit status


@dataclass(frozen=True)
class Result:
    """The values by quantity, or why there are none."""

    values: dict[str, float]
    remark: str = ""


def read_result(folder: Path) -> Result:
    summary = json.loads((folder / "summary.json").read_text())
    coarse_size = summary.get("transient", {}).get("mean_coarse_size", summary["coarse_size"])
    return Result({"iterations": summary["iterations"], "coarse unknowns": coarse_size,
                   "set-up seconds": summary["seconds"]["setup"],
                   "solver seconds": summary["seconds"]["setup"] + summary["seconds"]["solve"]})


class Runner:
    def __init__(self, program: Path, ranks: int, folder: Path) -> None:
        self.command = [*(["mpirun", "-np", str(ranks)] if ranks > 1 else []), str(program)]
        self.ranks = ranks
        self.folder = folder
        self.failures: list[Path] = []

    def __call__(self, parameters: Parameters) -> Result:
        text = as_prm(parameters | {"Solver/Max iterations": MAX_ITERATIONS,
                                    "Output/Fields": "none"})
        folder = self.folder / hashlib.sha256(f"{self.ranks}\n{text}".encode()).hexdigest()[:12]
        # Written last, and only for an outcome that another attempt would repeat.
        converged, diverged = folder / "converged", folder / "not_converged"
        if not converged.exists() and not diverged.exists():
            status = self.run(text, folder)
            if status not in (0, NO_CONVERGENCE):
                self.failures.append(folder / "console.txt")
                return Result({}, "failed")
            (converged if status == 0 else diverged).touch()
        return read_result(folder) if converged.exists() else Result({}, "n.c.")

    def run(self, text: str, folder: Path) -> int:
        """Starts from the beginning: the times of a resumed run would cover only its last part."""
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "case.prm").write_text(text)
        environment = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                       **os.environ}
        with open(folder / "console.txt", "w") as console:
            return subprocess.run(
                [*self.command, str(folder / "case.prm"), "--output", str(folder), "--overwrite"],
                stdin=subprocess.DEVNULL, stdout=console, stderr=subprocess.STDOUT,
                env=environment).returncode
