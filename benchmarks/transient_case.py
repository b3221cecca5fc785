"""Runs the paper's superconducting cube for the two transient benchmarks."""

import argparse
from pathlib import Path
from typing import Any

from cases import ROOT, Settings
from launcher import run


def parser(description: str | None) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=description)
    result.add_argument("--program", type=Path, default=ROOT / "build/curlew")
    result.add_argument("--ranks", type=int, default=1)
    result.add_argument("--steps", type=int, default=10, help="from 0 to 5 ms (default: 10)")
    return result


def run_cube(options: argparse.Namespace, k: int, cells_per_side: int, settings: Settings) -> Any:
    """The summary of a run on 4k x 4k x 3k subdomains, each of cells_per_side^3 cells."""
    blocks = (4 * k, 4 * k, 3 * k)
    overrides = {"Partition/Subdomains": ",".join(str(n) for n in blocks),
                 "Mesh/Cells": ",".join(str(n * cells_per_side) for n in blocks),
                 "Time/Step": 5e-3 / options.steps, **settings}
    return run(options.program, ROOT / "prm/cube.prm", overrides, options.ranks)
