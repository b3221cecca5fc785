"""Mesh/Local refinements in every kind of problem."""

import unittest

from program import CASES, EMPTY, ProgramTest

# A ring in a box. Its inner wall, and the cut through its hole, cross hanging faces.
RING = {"Mesh/Cells": "6, 6, 6", "Materials/default/Relative permeability": 1,
        "Materials/ring/Region": "abs(max(abs(x - 0.5), abs(y - 0.5)) - 0.25) < 0.08"
                                 " && abs(z - 0.5) < 0.16"}
COARSE: dict[str, object] = {}
PARTLY: dict[str, object] = {"Mesh/Local refinements": "x + 0.7 * y + 0.3 * z < 0.8 ? 1 : 0"}
EVERYWHERE: dict[str, object] = {"Mesh/Local refinements": 1}
UNIFORM: dict[str, object] = {"Mesh/Refinements": 1}
RAMP = {"Problem": "transient", "Materials/ring/Conductivity": 1e7, "Time/End": 0.2,
        "Time/Step": 0.05, "Time/Adaptive": "false", "Boundary/Applied flux density": "0; 0; t"}
POINT = "ln(0.3 / (1e-9 + sqrt((x - 0.41)^2 + (y - 0.52)^2 + (z - 0.33)^2))) / ln(2)"


class Graded(ProgramTest):
    def assert_few_iterations_on_eight_levels(self, *settings: tuple[str, object]) -> None:
        tetrahedra: dict[str, object] = {
            "Mesh/File": CASES.parent / "tests/mesh/samples/tet4_v2.msh", "Mesh/Refinements": 2}
        hexahedra: dict[str, object] = {"Mesh/Cells": "8, 8, 8"}
        for mesh in (hexahedra, tetrahedra):
            case = mesh | {"Mesh/Local refinements": f"min(8, 0.5 + {POINT})"}
            self.curlew(EMPTY, case | {"Solver/Method": "direct"})
            work = self.summary()["work"]
            for key, value in settings:
                self.curlew(EMPTY, case | {f"Solver/{key}": value}, ranks=2)
                self.assert_near(self.summary()["work"], work, 1e-5)
                self.assertLessEqual(self.summary()["iterations"], 25, (mesh, key))


class SolverSettings(Graded):
    def test_eight_levels_take_few_iterations(self) -> None:
        self.assert_few_iterations_on_eight_levels(
            ("Levels", 3), ("Scaling", "deluxe"), ("Objects", "geometric"),
            ("Adaptive threshold", 3))


class Formula(Graded):
    def test_a_coil_has_an_energy_between_those_of_the_uniform_meshes(self) -> None:
        coil = RING | {"Problem": "magnetostatic", "Coils/ring/Current": 1,
                       "Coils/ring/Axis": "0, 0, 1"}
        energies = []
        for mesh in (COARSE, PARTLY, EVERYWHERE, UNIFORM):
            self.curlew(EMPTY, coil | mesh, ranks=3)
            energies.append(self.summary()["magnetic"]["energy"])
        self.assertTrue(energies[0] < energies[1] < energies[2], energies)
        self.assert_near(energies[2], energies[3], 1e-5)

    def test_a_run_resumes_on_other_ranks_but_not_on_another_mesh(self) -> None:
        case = RING | RAMP | PARTLY | {"Formulation": "h-phi"}
        self.curlew(EMPTY, case)
        whole = self.history()[-1]["power_ring"]
        self.curlew(EMPTY, case | {"Time/End": 0.1}, "--overwrite", ranks=2)
        self.curlew(EMPTY, case | {"Mesh/Local refinements": "x < 0.3"}, "--resume", status=2)
        self.curlew(EMPTY, case | {"Partition/Subdomains": 7}, "--resume", ranks=3)
        self.assert_near(self.history()[-1]["power_ring"], whole, 1e-5)

    def test_eight_levels_take_few_iterations(self) -> None:
        self.assert_few_iterations_on_eight_levels(("Levels", "auto"))

    def test_a_formula_beyond_the_limits_or_without_effect_is_refused(self) -> None:
        """The box has 24^3 cells, which 16 levels would turn into 24^3 8^16."""
        for formula, words in (("x < 0.1 ? 17 : 0", "at most 16"), ("sqrt(x - 0.5)", "Local"),
                               ("16", "3.89e+18 cells"), ("x > 50 ? 2 : 0", "no step")):
            self.assertIn(words, self.curlew(EMPTY, {"Mesh/Local refinements": formula}, ranks=3,
                                             status=2))


class Heating(ProgramTest):
    def test_a_ring_is_heated_as_on_the_uniform_meshes(self) -> None:
        for formulation in ("a", "h-phi"):
            powers = []
            for mesh in (COARSE, PARTLY, UNIFORM):
                self.curlew(EMPTY, RING | RAMP | mesh | {"Formulation": formulation, "Order": 2},
                            "--overwrite", ranks=3)
                powers.append(self.history()[-1]["power_ring"])
            self.assertTrue(min(powers[::2]) < powers[1] < max(powers[::2]), powers)


if __name__ == "__main__":
    unittest.main()
