"""Air is a poor conductor: neither its loss nor round-off may falsify a result in silence."""

import unittest

from program import Overrides, ProgramTest
from samples import OHMIC, SMALL

AIR = "Materials/default/Resistivity"

# A quarter of a copper bar, 10 mm square, in a field along it that rises by 1 T/s.
BAR = {"Mesh/Size": "0.01, 0.01, 0.005", "Mesh/Cells": "6, 6, 3", "Order": 2,
       "Materials/bar/Region": "x < 0.005 && y < 0.005", "Materials/bar/Conductivity": 5e7,
       "Boundary/Natural": "xmin, ymin", "Boundary/Applied flux density": "0; 0; t",
       "Time/Adaptive": "false", "Output/Probes": ""}
TORSION_OF_A_SQUARE = 0.0351443


class Air(ProgramTest):
    def test_no_resistivity_is_too_high_for_an_insulator(self) -> None:
        for resistivity, method, ranks in ((1, "bddc", 1), (1e3, "bddc", 3), (1e12, "bddc", 1),
                                           (1e300, "direct", 1)):
            with self.subTest(resistivity):
                text = self.curlew(OHMIC, {**BAR, AIR: resistivity, "Solver/Method": method},
                                   "--overwrite", ranks=ranks)
                self.assertNotIn("warning", text)
                self.assert_near(self.history()[-1]["power_bar"],
                                 TORSION_OF_A_SQUARE * 5e7 * 0.01**4 * 0.005 / 4, 2e-3)

    def test_no_drive_is_too_slow(self) -> None:
        """A drive that is slower by as much as Ec is lower has the same loss."""
        losses = []
        for slowness in 1, 1e4, 1e9:
            self.curlew(SMALL, {
                AIR: 1, "Materials/cube/Critical electric field": 1e-4 / slowness,
                "Boundary/Applied flux density": f"0; 0; 0.5 * sin(100 * pi * t / {slowness})",
                "Time/End": 4e-3 * slowness, "Time/Step": 5e-4 * slowness}, "--overwrite")
            losses.append(self.summary()["transient"]["energy"]["cube"])
            self.assert_near(losses[-1], losses[0], 2e-4)

    def test_a_current_through_an_insulator_is_not_called_converged(self) -> None:
        text = self.curlew(OHMIC, {AIR: 1e15, "Boundary/Value": "-y * t; x * t; 0"}, status=3)
        self.assertIn("Lower the highest Resistivity", text)
        self.assertFalse(self.summary()["converged"])

    def test_a_loss_in_the_air_is_warned_of(self) -> None:
        self.assertIn("the loss in default", self.curlew(SMALL, {AIR: 1e-5}))
        self.assertNotIn("warning", self.curlew(SMALL, {AIR: 1}, "--overwrite"))

    def test_round_off_in_a_field_at_rest_is_no_loss(self) -> None:
        rest = {"Boundary/Applied flux density": "0; 0; 1", "Time/Initial field": "applied"}
        self.assertNotIn("warning", self.curlew(OHMIC, {**BAR, **rest}))

    def test_a_magnets_field_forces_no_current_through_the_air(self) -> None:
        """A dipole on the axis grows for 100 s, two cells from the boundary."""
        square = "(x^2 + y^2 + (z - 0.015)^2)"
        size = f"5e-9 * t / {square}^2.5"
        field = (f"3 * x * (z - 0.015) * {size}; 3 * y * (z - 0.015) * {size}; "
                 f"(3 * (z - 0.015)^2 - {square}) * {size}")
        case: Overrides = {"Boundary/Applied flux density": field, "Time/End": 100, "Time/Step": 25,
                           "Output/Fields": "none"}
        losses = []
        for resistivity in 1e-3, 1e3:
            self.assertNotIn("warning", self.curlew(SMALL, {**case, AIR: resistivity},
                                                    "--overwrite"))
            losses.append(self.summary()["transient"]["energy"]["cube"])
        self.assert_near(losses[1], losses[0], 1e-4)
        with_curl: Overrides = {**case, "Boundary/Applied flux density": "0; 0; 1e-3 * x * t"}
        self.assertIn("has a curl", self.curlew(SMALL, with_curl, "--overwrite",
                                                "--set=Formulation=h"))

    def test_a_conductivity_stands_alone_and_is_not_zero(self) -> None:
        self.assertIn("Keep one",
                      self.curlew(OHMIC, {"Materials/default/Conductivity": 1}, status=2))
        text = self.curlew(OHMIC, {**BAR, "Materials/bar/Conductivity": "x > 0.002"}, ranks=3,
                           status=2)
        self.assertEqual(text.count("must conduct throughout"), 1)
        self.assertEqual(list(self.output.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
