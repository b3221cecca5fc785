"""scripts/plot, on the output of a linear run and of a transient one."""

import importlib.util
import unittest

from scratch import CURLEW, ROOT, InScratchFolder

TRANSIENT = """
set Problem = transient
subsection Materials
  subsection _$odd^$
    set Region = 1
    set Resistivity = 1e-6
  end
end
subsection Boundary
  set Applied flux density = 0; t; 0
end
subsection Time
  set End = 0.3
  set Step = 0.1
  set Adaptive = false
end
"""


@unittest.skipUnless(importlib.util.find_spec("matplotlib"), "Matplotlib is not installed")
class Plot(InScratchFolder):
    def solve(self, parameters: str) -> None:
        (self.folder / "case.prm").write_text(parameters)
        self.call(CURLEW, "case.prm", "--output", "run", "--set", "Mesh/Cells=4,4,4",
                  "--set", "Partition/Subdomains=2,2,2")

    def test_a_linear_run(self) -> None:
        self.solve("set Order = 1\n")
        self.call(ROOT / "scripts/plot", "run")
        self.assertTrue((self.folder / "run/plot.png").read_bytes().startswith(b"\x89PNG"))

    def test_a_transient_run_that_is_still_writing(self) -> None:
        self.solve(TRANSIENT)
        with open(self.folder / "run/history.csv", "a") as history:
            history.write("0.4,0.")
        self.call(ROOT / "scripts/plot", "run", "--output", "run.svg")
        for text in ("applied By (T)", "power (W)", "odd^"):
            self.assertIn(text, self.text("run.svg"))

    def test_a_sweep_with_an_open_coil(self) -> None:
        self.solve("set Problem = harmonic\nset Frequencies = 100, 1, 10\n"
                   "set Materials/bar/Region = x < 0.25\nset Materials/bar/Conductivity = 1e3\n"
                   "set Materials/loop/Region = x > 0.75\nset Materials/default/Conductivity = 0\n"
                   "set Coils/bar/Current = 1\nset Coils/bar/Terminals = zmin, zmax\n"
                   "set Coils/loop/Terminals = zmin, zmax\n")
        self.call(ROOT / "scripts/plot", "run", "--output", "run.svg")
        for text in ("frequency (Hz)", "reactance of bar", "mean power (W)"):
            self.assertIn(text, self.text("run.svg"))
        self.assertNotIn("reactance of loop", self.text("run.svg"))

    def test_a_folder_without_results_is_refused(self) -> None:
        self.assertIn("history.csv", self.call(ROOT / "scripts/plot", ".", status=2))


if __name__ == "__main__":
    unittest.main()
