"""Solving, estimating and refining."""

import math
import unittest
from typing import Any

from program import CASES, EMPTY, MU0, Overrides, ProgramTest, read_table

BUMP = "exp(-100 * (x^2 + y^2 + z^2))"
PEAK = {"Exact solution": f"0; 0; {BUMP}", "Boundary/Value": f"0; 0; {BUMP}",
        "Source": f"4e4*x*z*{BUMP}; 4e4*y*z*{BUMP}; (401 - 4e4*(x^2 + y^2))*{BUMP}"}
TETRAHEDRA: dict[str, object] = {"Mesh/File": CASES.parent / "tests/mesh/samples/tet4_v2.msh",
                                 "Mesh/Refinements": 2}
HEXAHEDRA: dict[str, object] = {"Mesh/Cells": "6, 6, 6"}


def energy_error(cycle: Any) -> float:
    """For alpha = beta = 1."""
    return math.hypot(*cycle["errors"].values())


class Adaptive(ProgramTest):
    def adapt(self, case: Overrides, ranks: int = 3) -> Any:
        self.curlew(EMPTY, {"Adaptation/Cycles": 30, **case}, ranks=ranks)
        return self.summary()["adaptation"]

    def assert_best_rate_and_faithful_estimate(self, order: int) -> None:
        for mesh in (HEXAHEDRA, TETRAHEDRA):
            cycles = self.adapt(mesh | PEAK | {"Order": order, "Adaptation/Max unknowns": 6e4})
            first, last = cycles[-4], cycles[-1]
            self.assertTrue(5e4 < last["dofs"] <= 6e4)
            self.assertGreater(math.log(energy_error(first) / energy_error(last))
                               / math.log(last["dofs"] / first["dofs"]), 0.85 * order / 3)
            ratios = [cycle["estimate"] / energy_error(cycle) for cycle in cycles[-3:]]
            self.assertLess(max(ratios) / min(ratios), 1.5)
            self.assertLessEqual(max(cycle["iterations"] for cycle in cycles), 25)


class SecondOrder(Adaptive):
    def test_the_error_falls_at_the_best_rate_and_the_estimate_follows_it(self) -> None:
        self.assert_best_rate_and_faithful_estimate(order=2)


class Cycles(Adaptive):
    def test_the_error_falls_at_the_best_rate_and_the_estimate_follows_it(self) -> None:
        self.assert_best_rate_and_faithful_estimate(order=1)

    def test_the_meshes_do_not_depend_on_the_ranks(self) -> None:
        for mesh in (HEXAHEDRA, TETRAHEDRA):
            case = mesh | PEAK | {"Adaptation/Cycles": 3, "Solver/Tolerance": 1e-10}
            alone, shared = ([(cycle["dofs"], round(cycle["estimate"], 6))
                              for cycle in self.adapt(case, ranks)] for ranks in (1, 3))
            self.assertEqual(len(alone), 4)
            self.assertEqual(alone, shared)

    def test_a_jump_that_the_mesh_resolves_has_no_estimate(self) -> None:
        # alpha curl u is constant.
        u = "0; x < 0.5 ? x : 0.5 + 1e-6 * (x - 0.5); 0"
        cycles = self.adapt(HEXAHEDRA | {
            "Materials/hard/Region": "x > 0.5", "Materials/hard/Alpha": 1e6,
            "Materials/default/Alpha": 1, "Source": u, "Boundary/Value": u,
            "Solver/Tolerance": 1e-11, "Adaptation/Tolerance": 1e-3})
        self.assertEqual(len(cycles), 1)

    def test_the_tolerance_stops_it_and_a_miss_is_a_warning(self) -> None:
        case = HEXAHEDRA | PEAK | {"Adaptation/Tolerance": 0.2}
        estimates = [cycle["estimate"] for cycle in self.adapt(case)]
        self.assertTrue(estimates[-1] <= 0.2 < min(estimates[:-1]))
        self.assertIn("short of its Tolerance", self.curlew(EMPTY, case | {"Adaptation/Cycles": 1}))

    def test_team_20_finds_its_gap(self) -> None:
        self.curlew(CASES / "team20_adaptive.prm", self.mesh("team20_coarse") | {
            "Adaptation/Max unknowns": 5e4, "Output/Probes": "gap: 0.012, 0.001, 0.026"}, ranks=2)
        rows = read_table(self.output / "adaptation.csv")
        self.assert_near(-4 * rows[-1]["force_z_pole"], 54.4, 0.03)  # as measured
        self.assertLessEqual(max(row["iterations"] for row in rows), 25)
        self.assertLessEqual(self.summary()["magnetic"]["newton_iterations"], 6)
        self.assertGreaterEqual(read_table(self.output / "probe_gap.csv")[0]["level"], 2)

    def test_a_skin_is_found_at_each_frequency(self) -> None:
        # A slab between two fields that run along it.
        self.adapt({"Problem": "harmonic", "Frequencies": "100, 400", "Order": 2,
                    "Mesh/Size": "1, 0.05, 0.05", "Mesh/Cells": "20, 1, 1",
                    "Materials/default/Conductivity": 1e7,
                    "Boundary/Flux normal": "xmin, xmax, zmin, zmax",
                    "Boundary/Applied flux density": "0; 0; 1e-3", "Adaptation/Max unknowns": 2e4})
        for row in read_table(self.output / "frequencies.csv"):
            depth = math.sqrt(1 / (math.pi * row["frequency"] * MU0 * 1e7))
            self.assert_near(row["power_default"], 0.05**2 * (1e-3 / MU0)**2 / (1e7 * depth), 2e-3)

    def test_what_cannot_be_adapted_is_refused_by_name(self) -> None:
        mixed: dict[str, object] = {"Mesh/File": CASES.parent / "tests/mesh/samples/mixed_1.msh"}
        for case, words in (
                (mixed, "prisms"),
                (HEXAHEDRA | {"Boundary/Periodic": "xmin to xmax"}, "periodic"),
                (HEXAHEDRA | {"Adaptation/Max unknowns": 100}, "first mesh has 882")):
            for flags in ((), ("--check",)):
                self.assertIn(words, self.curlew(EMPTY, case | {"Adaptation/Cycles": 1}, *flags,
                                                 status=2))


if __name__ == "__main__":
    unittest.main()
