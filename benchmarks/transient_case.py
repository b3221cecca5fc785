"""Runs the paper's superconducting cube for the two transient benchmarks."""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]


def parser(description: str | None) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=description)
    result.add_argument("--program", type=Path, default=ROOT / "build/curlew")
    result.add_argument("--ranks", type=int, default=1)
    result.add_argument("--steps", type=int, default=10, help="from 0 to 5 ms (default: 10)")
    return result


def run_cube(options: argparse.Namespace, k: int, cells_per_side: int,
             settings: Mapping[str, object]) -> Any:
    """The summary of a run on 4k x 4k x 3k subdomains, each of cells_per_side^3 cells."""
    blocks = (4 * k, 4 * k, 3 * k)
    overrides = {"Partition/Subdomains": ",".join(str(n) for n in blocks),
                 "Mesh/Cells": ",".join(str(n * cells_per_side) for n in blocks),
                 "Time/Step": 5e-3 / options.steps, "Output/Fields": "none", **settings}
    launcher = ["mpirun", "-np", str(options.ranks)] if options.ranks > 1 else []
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*launcher, str(options.program), str(ROOT / "prm/cube.prm"),
                        "--output", folder, *(f"--set={key}={v}" for key, v in overrides.items())],
                       stdout=subprocess.DEVNULL, check=True)
        return json.loads(Path(folder, "summary.json").read_text())
