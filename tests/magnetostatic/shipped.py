"""The magnetostatic cases in prm/, against the references of docs/internals/validation.md."""

import math
import statistics
import unittest
from typing import Any

import rings
from program import CASES, MU0, Overrides, ProgramTest, read_table

# Ampere-turns, the force in N and B_z in the middle of the gap in T: Kettunen et al., Table III
TEAM_20 = [(1000, 8.1, 0.36), (3000, 54.4, 0.84), (4500, 75.0, 0.99), (5000, 80.1, 1.03)]


class MagnetostaticTest(ProgramTest):
    uses_defaults = True

    def solve(self, name: str, overrides: Overrides, ranks: int) -> Any:
        log = self.curlew(CASES / f"{name}.prm", overrides, ranks=ranks)
        self.assertNotIn("warning:", log)
        self.assertLessEqual(self.summary()["iterations"], 25)
        return self.summary()["magnetic"]

    def probe(self, name: str, column: str) -> list[float]:
        return [row[column] for row in read_table(self.output / f"probe_{name}.csv")]

    def expect_team_20(self, mesh: dict[str, object], measurement: tuple[int, float, float],
                       tolerance: float, ranks: int) -> None:
        turns, force, field = measurement
        magnetic = self.solve("team20", mesh | {"Coils/coil/Current": turns / 1000}, ranks)
        self.assert_near(-4 * magnetic["forces"]["pole"][2], force, tolerance)
        if turns > 1000:  # docs/internals/validation.md has the misfit at the lowest current
            self.assert_near(self.probe("gap", "B_z")[0], field, tolerance)
        self.assertLessEqual(magnetic["newton_iterations"], 12)

    def expect_team_13(self, overrides: Overrides, tolerance: float) -> None:
        self.solve("team13", overrides, ranks=2)
        for probe, column, measured in (("plate", "B_z", 1.33), ("roof", "B_x", 0.809),
                                        ("wall", "B_z", -0.985)):
            self.assert_near(statistics.mean(self.probe(probe, column)), measured, tolerance)


class Quick(MagnetostaticTest):
    def test_a_pair_of_coils_obeys_neumann_and_biot_savart(self) -> None:
        magnetic = self.solve("coil_pair", {}, ranks=3)
        lower, upper = (rings.section((0.042, 0.058), (z, z + 0.016)) for z in (-0.033, 0.017))
        self.assert_near(magnetic["inductance"][0][1], 1e4 * rings.mutual_inductance(lower, upper),
                         0.02)
        self.assert_near(magnetic["forces"]["upper"][2], 4e4 * rings.axial_force(lower, upper),
                         0.02)
        self.assert_near(self.probe("axis", "B_z")[0], 400 * rings.field_on_axis(lower, 0), 0.01)
        self.assert_near(magnetic["resistances"][0],
                         1e4 * 2 * math.pi * 0.05 / (0.6 * 5.8e7 * 0.016**2), 0.005)

    def test_a_magnet_is_pulled_by_its_image(self) -> None:
        magnetic = self.solve("magnet", {}, ranks=1)
        magnet, image = (rings.section((0.01, 0.01), (z, z + 0.01)) for z in (0.003, -0.013))
        current = 1.2 / MU0 * 0.01
        pull = current**2 * rings.axial_force(image, magnet)
        self.assert_near(12 * magnetic["forces"]["magnet"][2], pull, 0.01)
        self.assert_near(12 * magnetic["forces"]["plate"][2], -pull, 0.01)
        field = current * sum(rings.field_on_axis(ring, 0.0015) for ring in (magnet, image))
        self.assert_near(self.probe("axis", "B_z")[0], field, 0.01)

    def test_team_20_on_a_coarse_mesh(self) -> None:
        self.expect_team_20(self.mesh("team20", 2), TEAM_20[1], 0.06, ranks=3)

    def test_team_13_passes_the_dry_run(self) -> None:
        log = self.curlew(CASES / "team13.prm", self.mesh("team13", 1) | {"Order": 1}, "--check")
        self.assertNotIn("warning:", log)


class Team(MagnetostaticTest):
    def test_problem_20(self) -> None:
        mesh = self.mesh("team20", 1)
        for measurement in TEAM_20:
            self.expect_team_20(mesh, measurement, 0.05, ranks=2)

    def test_problem_13(self) -> None:
        self.expect_team_13(self.mesh("team13", 1), 0.05)

    def test_rough_solves_cost_no_newton_steps_on_a_fine_mesh(self) -> None:
        fine = self.mesh("team20", 0.35) | {"Order": 1, "Output/Fields": "none"}
        rough = self.solve("team20", fine, ranks=2)
        exact = self.solve("team20", fine | {"Newton/Linear tolerance": 1e-5}, ranks=2)
        self.assertLessEqual(rough["newton_iterations"], exact["newton_iterations"])
        self.assert_near(rough["energy"], exact["energy"], 1e-4)


if __name__ == "__main__":
    unittest.main()
