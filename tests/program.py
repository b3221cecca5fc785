"""Runs the program on a case, as ctest's environment describes it."""

import csv
import json
import math
import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from collections.abc import Mapping
from pathlib import Path
from typing import Any

CASES = Path(__file__).resolve().parents[1] / "prm"
EMPTY = Path(__file__).resolve().with_name("empty.prm")

MU0 = 4e-7 * math.pi

Overrides = Mapping[str, object]


def read_table(file: Path) -> list[dict[str, float]]:
    with file.open(newline="", encoding="utf-8") as stream:
        return [{key: float(text) for key, text in row.items()} for row in csv.DictReader(stream)]


class ProgramTest(unittest.TestCase):
    """Each test has an output folder of its own."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.output = Path(scratch.name)

    def command(self, case: Path, overrides: Overrides, *flags: str, ranks: int = 1) -> list[str]:
        launcher = [*shlex.split(os.environ["CURLEW_MPIEXEC"]), str(ranks)] if ranks > 1 else []
        settings = [f"--set={key}={value}" for key, value in overrides.items()]
        return [*launcher, os.environ["CURLEW"], str(case), "--output", str(self.output),
                *settings, *flags]

    def curlew(self, case: Path, overrides: Overrides, *flags: str, ranks: int = 1,
               status: int = 0) -> str:
        """What a run prints. It must end with this status."""
        run = subprocess.run(self.command(case, overrides, *flags, ranks=ranks), text=True,
                             stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
        self.assertEqual(run.returncode, status, run.stdout)
        return run.stdout

    def mesh(self, name: str, coarsening: float = 1, **constants: float) -> dict[str, object]:
        if shutil.which("gmsh") is None:
            self.skipTest("Gmsh is not installed")
        file = self.output / f"{name}.msh"
        numbers = [word for key, value in constants.items()
                   for word in ("-setnumber", key, str(value))]
        subprocess.run(["gmsh", "-3", "-v", "1", "-clscale", str(coarsening), "-o", file, *numbers,
                        CASES.parent / "meshes" / f"{name}.geo"], check=True)
        return {"Mesh/File": file}

    def history(self) -> list[dict[str, float]]:
        return read_table(self.output / "history.csv")

    def summary(self) -> Any:
        return json.loads((self.output / "summary.json").read_bytes())

    def assert_near(self, value: float, expected: float, tolerance: float) -> None:
        self.assertAlmostEqual(value, expected, delta=tolerance * abs(expected))
