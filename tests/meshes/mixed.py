"""Prisms and pyramids in every kind of problem."""

import cmath
import math
import unittest

from program import CASES, EMPTY, MU0, ProgramTest

ROW: dict[str, object] = {"Mesh/File": CASES.parent / "tests/mesh/samples/mixed_1.msh"}  # 3 x 1 x 1
BOX: dict[str, object] = {"Mesh/Size": "3, 1, 1", "Mesh/Cells": "12, 4, 4"}


class Mixed(ProgramTest):
    def test_a_ball_with_a_skin_of_prisms_has_the_loss_of_the_formula(self) -> None:
        log = self.curlew(CASES / "skin_layer.prm", self.mesh("skin_layer") | {"Order": 2},
                          ranks=3)
        self.assertNotIn("warning:", log)
        self.assertIn("prisms", log)
        omega, radius, field = 2e5 * math.pi, 0.01, 1e-3
        x = radius * cmath.sqrt(1j * omega * MU0 * 5.8e7)
        moment = -2 * math.pi * radius**3 * field / MU0 * (1 - 3 / x**2 + 3 / (x * cmath.tan(x)))
        self.assert_near(self.summary()["harmonic"][0]["power"]["ball"],
                         omega / 2 * moment.imag * field, 0.01)
        self.assertLessEqual(self.summary()["iterations"], 25)

    def test_prisms_flattened_a_thousand_times_take_few_iterations(self) -> None:
        mesh = self.mesh("skin_layer", thinnest=0.0025, layers=9, growth=2)
        self.curlew(EMPTY, mesh | {"Mesh/Scale": 0.01}, ranks=2)
        self.assertLessEqual(self.summary()["iterations"], 25)
        self.curlew(CASES / "skin_layer.prm", mesh | {"Frequencies": 1e7, "Order": 1}, ranks=2)
        self.assertLessEqual(self.summary()["iterations"], 25)

    def test_a_tape_loses_the_same_in_tetrahedra_as_in_hexahedra(self) -> None:
        losses = []
        for name, length in (("tape", 1), ("tape_in_tetrahedra", 0.25)):
            mesh = self.mesh(name) if name == "tape" else {}
            log = self.curlew(CASES / f"{name}.prm", mesh | {
                "Time/End": 0.005, "Time/Step": 2.5e-4, "Output/Fields": "none"}, "--overwrite")
            losses.append(sum(row["power_tape"] for row in self.history()) / length)
        self.assertIn("pyramids", log)
        self.assertNotIn("warning:", log)
        self.assert_near(losses[1], losses[0], 0.02)

    def test_a_run_resumes_on_other_ranks(self) -> None:
        case = ROW | {"Problem": "transient", "Formulation": "h-phi", "Order": 2,
                      "Mesh/Refinements": 1, "Materials/air/Region": "x < 0.5 || x > 2.5",
                      "Materials/default/Conductivity": 1e6, "Partition/Subdomains": 5,
                      "Boundary/Applied flux density": "t; 0; 0", "Time/Step": 0.05,
                      "Time/Adaptive": "false", "Output/Fields": "hdf5",
                      "Boundary/Unnamed": "flux normal"}
        self.curlew(EMPTY, case | {"Time/End": 0.2})
        whole = self.history()[-1]["power_default"]
        self.curlew(EMPTY, case | {"Time/End": 0.1}, "--overwrite", ranks=2)
        self.curlew(EMPTY, case | {"Time/End": 0.2}, "--resume", ranks=3)
        self.assert_near(self.history()[-1]["power_default"], whole, 1e-5)


class Heating(ProgramTest):
    def test_every_formulation_heats_a_bar_as_on_a_box(self) -> None:
        bar = {"Problem": "transient", "Order": 2, "Materials/default/Conductivity": 1e6,
               "Boundary/Applied flux density": "t; 0; 0", "Time/End": 0.2, "Time/Step": 0.05,
               "Time/Adaptive": "false"}
        for formulation in ("a", "h", "h-phi"):
            powers = []
            for mesh in (BOX, ROW | {"Mesh/Refinements": 2}):
                self.curlew(EMPTY, bar | mesh | {"Formulation": formulation}, "--overwrite",
                            ranks=3)
                powers.append(self.history()[-1]["power_default"])
            self.assert_near(powers[1], powers[0], 0.01)


if __name__ == "__main__":
    unittest.main()
