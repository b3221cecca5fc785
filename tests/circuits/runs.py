"""Whole runs with a netlist: their steps, their files and their restarts."""

import math
import unittest

import numpy as np

from ngspice import CASE, inductance
from program import ProgramTest

CHOPPER = """A switch feeds two coils, and a diode carries their current on.
V1 supply 0 DC 20
S1 supply a gate 0 relay
Vgate gate 0 PWL(0 1 4m 0 6m 0 8m 1)
D1 0 a junction
R1 a b 5
X1 b c inner
X2 c 0 middle
C1 c 0 20u IC=3
.model relay SW(RON=0.01 ROFF=1Meg VT=0.3)
.model junction D
"""


class Runs(ProgramTest):
    def netlist(self, text: str, encoding: str = "utf-8") -> dict[str, object]:
        file = self.output / "drive.cir"
        file.write_bytes(text.encode(encoding))
        return {"Circuit/Netlist": file}

    def test_steps_land_on_switchings_and_corners_and_go_on_after_a_restart(self) -> None:
        case = self.netlist(CHOPPER) | {"Time/End": 0.01, "Time/Tolerance": 1e-4}
        for formulation in ("a", "h-phi"):
            case["Formulation"] = formulation
            self.curlew(CASE, case, "--overwrite")
            whole = self.history()
            for instant in (2.8e-3, 4e-3, 6e-3, 6.6e-3, 8e-3):
                self.assertLess(min(abs(row["time"] - instant) for row in whole), 5e-7, instant)

            self.curlew(CASE, case | {"Time/End": 5e-3}, "--overwrite")
            self.curlew(CASE, case, "--resume", ranks=3 if formulation == "a" else 1)
            for column in ("current_inner", "current_middle", "v(c)"):
                self.assertAlmostEqual(self.history()[-1][column], whole[-1][column],
                                       delta=3e-3 * max(abs(row[column]) for row in whole))

    def test_a_restart_notices_a_change_in_an_included_file(self) -> None:
        case = self.netlist("Drive\nV1 a 0 DC 1\n.include load.cir\nX1 b 0 inner\n") | {
            "Time/End": 1e-3, "Time/Step": 1e-3, "Time/Adaptive": "false"}
        load = self.output / "load.cir"
        load.write_text("R1 a b 5\n", encoding="utf-8")
        self.curlew(CASE, case)
        self.curlew(CASE, case, "--resume")
        load.write_text("R1 a b 6\n", encoding="utf-8")
        self.assertIn("includes have changed", self.curlew(CASE, case, "--resume", status=2))

    def test_the_touchstone_file_has_the_impedances_of_the_coils_alone(self) -> None:
        drive = self.netlist("* LTspice\r\nV1 a 0 AC 1\r\nC1 a b 10µ\r\nXU1 b 0 inner\r\n"
                             ".ac dec 10 1 1k\r\n.backanno\r\n.end\r\n", "utf-16-le")
        log = self.curlew(CASE, drive | {"Problem": "harmonic", "Frequencies": "100, 1000",
                                         "Output/Coil matrix": "true"})
        self.assertIn(".ac", log)
        lines = (self.output / "coils.s3p").read_text(encoding="utf-8").splitlines()
        self.assertIn("# Hz S RI R 50", lines)
        numbers = [float(word) for line in lines if line[0] not in "!#" for word in line.split()]
        for frequency, *parts in np.reshape(numbers, (2, 19)):
            scattering = np.array(parts).view(complex).reshape(3, 3)
            impedance = 50 * np.linalg.solve(np.eye(3) - scattering, np.eye(3) + scattering)
            np.testing.assert_allclose(impedance, 2j * math.pi * frequency * np.array(inductance()),
                                       rtol=1e-5)

    def test_a_capacitor_gives_its_energy_to_saturating_iron(self) -> None:
        """Without losses, the flux linkage is the integral of the capacitor's voltage."""
        table = self.output / "steel.csv"
        table.write_text("H,B\n0,0\n100,1\n1000,1.5\n10000,1.8\n100000,2\n", encoding="utf-8")
        case = self.netlist("Discharge\nC1 a 0 1m IC=200\nX1 a 0 inner\n") | {
            "Materials/core/Region": "x < 0.025", "Materials/core/BH curve": table,
            "Time/End": 0.02}
        for formulation in ("a", "h-phi"):
            self.curlew(CASE, case | {"Formulation": formulation}, "--overwrite")
            rows = self.history()
            self.assertLess(min(row["v(a)"] for row in rows), -190)
            for row in rows:
                self.assert_near(row["magnetic_energy"] + 1e-3 * row["v(a)"]**2 / 2, 20, 0.04)


if __name__ == "__main__":
    unittest.main()
