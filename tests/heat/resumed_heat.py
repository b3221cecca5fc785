"""A checkpoint holds the temperature, and all that its next steps depend on."""

import unittest

from program import EMPTY, ProgramTest

# A plate whose permeability and resistivity both follow T, and the latter B too.
PLATE = {
    "Order": 2, "Mesh/Size": "2e-3, 1e-3, 1e-3", "Mesh/Cells": "6, 1, 1",
    "Partition/Subdomains": 3, "Output/Fields": "none", "Time/Adaptive": "false",
    "Boundary/Flux parallel": "xmin, ymin, ymax", "Boundary/Flux normal": "xmax, zmin, zmax",
    "Materials/default/Resistivity": "1e-7*T/300*(1 + B^2/100)",
    "Materials/default/Relative permeability": 20,
    "Materials/default/Magnetisation factor": "300/T",
    "Materials/default/Thermal conductivity": 10,
    "Materials/default/Specific heat": "T", "Materials/default/Density": 10,
    "Heat/Initial temperature": 300,
    "Heat/Surfaces/xmax/Transfer coefficient": 1000, "Heat/Surfaces/xmax/Ambient": 290}


class Restart(ProgramTest):
    def compare(self, keys, step, tolerance, ranks):
        """Eight steps at once, against four and four more on so many ranks."""
        keys = PLATE | keys | {"Time/Step": step}
        self.curlew(EMPTY, keys | {"Time/End": 8 * step})
        whole, balance = self.history()[-1], self.summary()["heat"]["balance"]
        self.assertGreater(whole["mean_temperature_default"], 305)
        self.curlew(EMPTY, keys | {"Time/End": 4 * step}, "--overwrite")
        self.curlew(EMPTY, keys | {"Time/End": 8 * step}, "--resume", ranks=ranks)
        for column in ("max_temperature_default", "power_default"):
            self.assert_near(self.history()[-1][column], whole[column], tolerance)
        self.assert_near(self.summary()["heat"]["balance"]["lost"], balance["lost"], tolerance)

    def test_in_time(self):
        self.compare({"Problem": "transient", "Boundary/Applied flux density": "0; 0; 100*t"},
                     5e-4, 1e-4, ranks=3)

    def test_under_a_phasor(self):
        self.compare({"Problem": "harmonic", "Frequencies": 500,
                      "Boundary/Applied flux density": "0; 0; 0.05"}, 0.01, 0.01, ranks=1)


if __name__ == "__main__":
    unittest.main()
