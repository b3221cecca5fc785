"""Constants and tables in whole runs."""

import unittest
from pathlib import Path

from program import ProgramTest

# A slab of 1 m, far thinner than its skin, in a field that rises by `rate`. Its loss is that of
# E = rate x, with the conductivity of a table.
SLAB = """
set Problem = transient
set Constants/rate = 2
set Constants/stop = 1
set Tables/sigma/File = sigma.csv
set Mesh/Cells = 2*2, 1, 1
set Order = 2
set Materials/default/Conductivity = sigma(x)
set Boundary/Applied flux density = 0; 0; rate*t
set Boundary/Flux parallel = xmin, ymin, ymax
set Boundary/Flux normal = xmax, zmin, zmax
set Time/End = stop
set Output/Probes = line: 0, 0, 0 to 1/rate, 0, 0 samples 2*rate
"""


class Definitions(ProgramTest):
    def test_a_table_that_is_left_and_changed_across_resumed_runs(self) -> None:
        case, data = self.output / "slab.prm", self.output / "sigma.csv"
        case.write_text(SLAB)
        data.write_text("depth (m), sigma (S/m)\n0, 1\n0.5, 2\n")
        self.curlew(case, {}, ranks=3)
        self.assert_near(self.history()[-1]["power_default"], 4 * (7 / 96 + 7 / 12), 1e-3)
        self.assertRegex("".join(self.summary()["warnings"]), r"depth \(m\) up to (1|0\.9\d*),")

        saved = Path(self.output, "parameters.prm")
        self.assertNotIn("other physics", self.curlew(saved, {"Constants/stop": 2}, "--resume"))
        self.assert_near(self.history()[-1]["time"], 2, 1e-12)
        data.write_text("0, 1\n1, 3\n")
        text = self.curlew(case, {"Constants/stop": 2, "Constants/rate": 4}, "--resume", status=2)
        for words in ("Constants/rate was", "content has changed"):
            self.assertIn(words, text)


if __name__ == "__main__":
    unittest.main()
