"""The Python package, as a study would use it."""

import contextlib
import importlib.util
import io
import math
import os
import re
import shutil
import signal
import sys
import threading
import time
import unittest
import warnings
from pathlib import Path

from program import CASES, MU0, ProgramTest

ROOT = CASES.parent
if not all(map(importlib.util.find_spec, ("pandas", "matplotlib"))):
    sys.exit("OK (skipped=all): pandas or Matplotlib is not installed")
sys.path.insert(0, str(ROOT / "python"))
import curlew  # noqa: E402

# A slice of a long coil on a core. Its own width counts as a third of it in air.
CHOKE = {"Problem": "magnetostatic", "Order": 2, "Output/Fields": "none",
         "Constants": {"mu": 10},
         "Mesh": {"Size": (0.012, 0.01, 0.01), "Cells": [6, 1, 1]},
         "Materials": {"core": {"Region": "x < 0.01", "Relative permeability": "mu"},
                       "coil": {"Region": "x > 0.01"}},
         "Boundary/Flux parallel": ("xmin", "ymin", "ymax"), "Boundary/Unnamed": "flux normal",
         "Coils/coil": {"Terminals": "ymin, ymax", "Turns": 10, "Current": 1}}


def inductance(mu: float) -> float:
    return 100 * MU0 * (0.01 * mu + 0.002 / 3)


class InStudy(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.addCleanup(os.chdir, Path.cwd())
        os.chdir(self.output)

    def sweep(self, *arguments, **options):
        """The table, and how many of its points were kept."""
        with contextlib.redirect_stderr(io.StringIO()) as progress:
            rows = curlew.sweep(*arguments, **options)
        return rows, progress.getvalue().count("kept")


class Quick(InStudy):
    def test_a_sweep_keeps_its_finished_points_until_their_input_changes(self) -> None:
        Path("mu.csv").write_text("0, 0\n10, 10\n")
        keys = {"Tables/f/File": Path("mu.csv"), "Materials/core/Relative permeability": "f(mu)"}
        with self.assertRaisesRegex(curlew.InputError, "^At Constants/mu = -1: .*must be positive"):
            self.sweep(CHOKE, {"Constants/mu": [2, -1, 4]}, keys, jobs=1)
        rows, n_kept = self.sweep(CHOKE, {"Constants/mu": [4, 2]}, keys)
        self.assertEqual(n_kept, 1)
        for mu, linkage in zip((4, 2), rows["flux_linkage_coil"]):
            self.assert_near(linkage, inductance(mu), 1e-4)
        line = curlew.plot("output/case_sweep").axes[0].lines[0]
        self.assertEqual(list(line.get_ydata()), list(rows["flux_linkage_coil"])[::-1])

        Path("mu.csv").write_text("0, 0\n10, 30\n")
        rows, n_kept = self.sweep(CHOKE, [{"Constants/mu": 2}], keys)
        self.assert_near(rows["flux_linkage_coil"][0], inductance(6), 1e-4)


class Long(InStudy):
    def test_a_run_in_time_on_three_ranks(self) -> None:
        with self.assertWarnsRegex(curlew.RunWarning, "Cycles"):
            result = curlew.run(CHOKE, {"Problem": "transient", "Coils/coil/Current": "2*t",
                                        "Time/End": 1, "Time/Step": 0.5, "Time/Adaptive": False,
                                        "Output/Probes": "core: 0, 0, 0", "Adaptation/Cycles": 2},
                                ranks=3)
        self.assertEqual(result.summary["ranks"], 3)
        self.assert_near(result.rows["voltage_coil"][0], 2 * inductance(10), 1e-4)
        self.assert_near(abs(result.probe("core")["B_z"].iloc[-1]), 10 * MU0 * 2000, 1e-4)
        with self.assertRaisesRegex(curlew.Error, "probe_core.csv"):
            result.probe("gap")

    @unittest.skipUnless(shutil.which("gmsh"), "Gmsh is not installed")
    def test_a_number_that_the_drawing_would_ignore_is_refused(self) -> None:
        drawing = Path("my box.geo")
        drawing.write_text('SetFactory("OpenCASCADE");\nDefineConstant[a = 1];\nb = 2;\n'
                           "Box(1) = {0, 0, 0, a, b, 1};\nMesh.MeshSizeMin = 2;\n")
        self.assertIn(" 0.375 ", curlew.mesh(drawing, a=0.375).read_text())
        for name, words in (("b", "DefineConstant"), ("A", "does not use")):
            with self.assertRaisesRegex(curlew.InputError, words):
                curlew.mesh(drawing, **{name: 3})
        drawing.write_text("DefineConstant[a = 1];\nBox(1) = {;")
        with self.assertRaisesRegex(curlew.InputError, "syntax error"):
            curlew.mesh(drawing, a=0.375)

    def test_a_harmonic_sweep_has_the_columns_of_the_program(self) -> None:
        rows, _ = self.sweep(CHOKE, {"Constants/mu": [5, -1]}, keep_going=True, overrides={
            "Problem": "harmonic", "Frequencies": [50, 500], "Order": "auto",
            "Output/Coil matrix": True})
        self.assert_near(rows["reactance_coil"][1], 1000 * math.pi * inductance(5), 5e-3)
        self.assertIn("positive", rows["error"][2])
        for name, values in curlew.Result(rows["folder"][0]).frequencies.items():
            self.assertAlmostEqual(rows[name][1], values[1], msg=name)

    def test_a_stopped_sweep_resumes_its_point(self) -> None:
        def interrupt() -> None:
            while not list(Path("output").glob("*/*/history.csv")):
                time.sleep(0.01)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

        keys = {"Problem": "transient", "Coils/coil/Current": "t", "Time/End": 1,
                "Time/Step": 1e-3, "Time/Adaptive": False}
        threading.Thread(target=interrupt, daemon=True).start()
        with self.assertRaises(KeyboardInterrupt):
            self.sweep(CHOKE, {"Constants/mu": [3]}, keys)
        rows, _ = self.sweep(CHOKE, {"Constants/mu": [3]}, keys)
        self.assertIn("Resuming", curlew.Result(rows["folder"][0]).log)
        self.assert_near(rows["voltage_coil"][0], inductance(3), 1e-4)

    def test_a_failed_solve_and_the_plots_of_newton_and_of_heat(self) -> None:
        iron = {"Materials/core/Relative permeability": 1, "Coils/coil/Current": "mu",
                "Materials/core/BH curve": ROOT / "data/team20_steel.csv"}
        with self.assertRaisesRegex(curlew.ConvergenceError, "^Newton"):
            curlew.run(CHOKE, iron | {"Newton/Max iterations": 1})
        result = curlew.run(CHOKE, iron)
        self.assertEqual(len(curlew.plot(result).axes[0].lines[0].get_xdata()),
                         result.summary["magnetic"]["newton_iterations"])

        warm = curlew.run(CHOKE, {
            "Problem": "transient", "Time/End": 1, "Heat/Initial temperature": 300,
            "Coils/coil/Current": "t",
            "Materials/core": {"Thermal conductivity": 1, "Specific heat": 2, "Density": 5,
                               "Heat source": 100}})
        panel = curlew.plot(warm).axes[-1]
        self.assertEqual(panel.get_ylabel(), "temperature (K)")
        self.assert_near(panel.lines[0].get_ydata()[-1], 310, 1e-3)

    @unittest.skipUnless(shutil.which("gmsh"), "Gmsh is not installed")
    def test_the_tutorial_gives_a_force_that_does_the_work_of_the_field(self) -> None:
        for folder in ("prm", "meshes"):
            Path(folder).symlink_to(ROOT / folder)
        page = (ROOT / "docs/tutorials/python.md").read_text()
        names: dict = {}
        with warnings.catch_warnings():
            warnings.simplefilter("error", curlew.RunWarning)
            exec("".join(re.findall(r"(?s)```python\n(.*?)```", page)), names)
        rows = names["rows"][names["rows"]["Coils/coil/Current"] == 1].set_index("Geometry/stroke")
        coenergy = rows["flux_linkage_coil"] - rows["energy"]
        force = rows["force_y_plunger"]
        exponent = math.log(force[3] / force[2]) / math.log(3 / 2)  # of the stroke in the force
        work = 1e-3 * (3 * force[3] - 2 * force[2]) / (exponent + 1)
        self.assert_near(work, coenergy[3] - coenergy[2], 0.02)


if __name__ == "__main__":
    unittest.main()
