"""Runs the program on a case, as ctest's environment describes it."""

import csv
import json
import math
import os
import re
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


def plain_discretisation(case: Path, overrides: Overrides) -> Overrides:
    """The mesh as it is, and order 1, unless the case or the overrides say otherwise."""
    text = case.read_text(encoding="utf-8", errors="replace") if case.is_file() else ""
    named = re.search(r"^set Problem *= *(\w+)", text, re.MULTILINE)
    problem = overrides.get("Problem", named and named[1])
    plain: dict[str, object] = {}
    if problem in ("transient", "harmonic") and "set Layers" not in text:
        plain["Mesh/Layers"] = 0
    if problem not in (None, "linear") and not re.search(r"^set Order", text, re.MULTILINE):
        plain["Order"] = 1
    return {**plain, **overrides}


class ProgramTest(unittest.TestCase):
    """Each test has an output folder of its own."""

    # Most tests have references for one discretisation, or need only a quick one. Those of the
    # program's own choices set this.
    uses_defaults = False

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.output = Path(scratch.name)

    def command(self, case: Path, overrides: Overrides, *flags: str, ranks: int = 1) -> list[str]:
        launcher = [*shlex.split(os.environ["CURLEW_MPIEXEC"]), str(ranks)] if ranks > 1 else []
        if not self.uses_defaults:
            overrides = plain_discretisation(case, overrides)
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

    def gmsh(self, script: Path, *options: str, dimension: int = 3, **constants: float) -> Path:
        """Meshes a script into the output folder. Without Gmsh, the test is skipped."""
        if shutil.which("gmsh") is None:
            self.skipTest("Gmsh is not installed")
        file = self.output / f"{script.stem}.msh"
        numbers = [word for key, value in constants.items()
                   for word in ("-setnumber", key, str(value))]
        subprocess.run(["gmsh", f"-{dimension}", "-v", "1", *options, "-o", file, *numbers, script],
                       check=True)
        return file

    def mesh_text(self, text: str, order: int = 1, dimension: int = 3) -> Path:
        """Meshes the text of a script. Each call makes a new file."""
        script = self.output / f"drawing{len(list(self.output.glob('*.geo')))}.geo"
        script.write_text(text + "\n", encoding="utf-8")
        return self.gmsh(script, "-order", str(order), dimension=dimension)

    def mesh(self, name: str, coarsening: float = 1, **constants: float) -> dict[str, object]:
        script = CASES.parent / "meshes" / f"{name}.geo"
        return {"Mesh/File": self.gmsh(script, "-clscale", str(coarsening), dimension=3,
                                       **constants)}

    def history(self) -> list[dict[str, float]]:
        return read_table(self.output / "history.csv")

    def summary(self) -> Any:
        return json.loads((self.output / "summary.json").read_bytes())

    def assert_near(self, value: float, expected: float, tolerance: float) -> None:
        self.assertAlmostEqual(value, expected, delta=tolerance * abs(expected))
