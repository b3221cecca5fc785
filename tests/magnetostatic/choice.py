"""What Formulation = auto takes at rest and in frequency, on a cube with a bar along its half."""

import unittest

from program import EMPTY, MU0, ProgramTest

LARGE = "40, 36, 36"  # 163,984 edges
BAR = {"Problem": "magnetostatic", "Order": 1, "Mesh/Cells": LARGE, "Mesh/Element": "basix",
       "Materials/default/Relative permeability": 1, "Materials/bar/Region": "x < 0.5",
       "Coils/bar/Terminals": "zmin, zmax", "Coils/bar/Current": 1, "Output/Fields": "none",
       "Boundary/Flux normal": "xmin, ymin, ymax", "Boundary/Unnamed": "flux parallel"}
IRON = {"Materials/iron/Relative permeability": 100}
SCALAR = "Formulation: h-phi"


class Choice(ProgramTest):
    def test_a_large_mesh_gets_the_scalar_potential(self) -> None:
        log = self.curlew(EMPTY, BAR | IRON | {"Materials/iron/Region": "x > 0.75"}, ranks=3)
        self.assertIn(SCALAR, log)
        self.assert_near(self.summary()["magnetic"]["flux_linkages"][0],
                         MU0 * (1 / 6 + 1 / 4 + 100 / 4), 1e-4)

    def test_a_small_mesh_keeps_the_vector_potential(self) -> None:
        self.assertNotIn(SCALAR, self.curlew(EMPTY, BAR | {"Mesh/Cells": "4, 4, 4"}, "--check"))

    def test_so_does_iron_that_is_one_cell_thick(self) -> None:
        plate = IRON | {"Materials/iron/Region": "x > 0.75 && x < 0.775"}
        log = self.curlew(EMPTY, BAR | plate, "--check", ranks=3)
        self.assertIn("iron is mostly one cell thick", log)
        self.assertNotIn(SCALAR, log)

    def test_so_does_a_case_that_the_scalar_potential_refuses(self) -> None:
        poor = {"Problem": "harmonic", "Frequencies": 1, "Materials/soil/Region": "x > 0.75",
                "Materials/soil/Conductivity": 1e-6}
        self.assertIn("h-phi refuses", self.curlew(EMPTY, BAR | poor, "--check"))


if __name__ == "__main__":
    unittest.main()
