"""Transient runs against what theory says. The class Shipped takes longer."""

import math
import unittest

from program import CASES, MU0, Overrides, ProgramTest, read_table
from samples import OHMIC, SMALL

NO_FIELDS = {"Output/Fields": "none"}


def norris_loss() -> float:
    """The loss per cycle in the slice of wire.prm."""
    i, critical_current, length = 0.8, 100 * math.pi, 2e-4
    shape = (1 - i) * math.log(1 - i) + i - i * i / 2
    return length * MU0 * critical_current**2 / math.pi * shape


def sphere_moment(time: float) -> float:
    """The moment of the whole sphere of ohmic_sphere.prm."""
    radius, resistivity = 0.01, 1.7e-8
    tau = MU0 * radius**2 / resistivity
    modes = sum(math.exp(-(k * math.pi)**2 * time / tau) / (k * math.pi)**4 for k in range(1, 50))
    return -2 * math.pi / 15 * radius**5 / resistivity * (1 - 90 * modes)


class Quick(ProgramTest):
    def test_a_field_of_the_space_that_is_linear_in_time_is_exact(self) -> None:
        field = "-y * t; x * t; 0"
        text = self.curlew(OHMIC, {
            "Exact solution": field, "Boundary/Value": field,
            "Materials/default/Relative permeability": f"(2 + x) / {MU0}",
            "Source": "-(2 + x) * y; (2 + x) * x; 0", "Newton/Tolerance": 1e-8}, ranks=3)
        self.assertNotIn("Exact solution has no effect", text)
        self.assertLess(self.summary()["errors"]["l2"], 1e-7)
        self.assert_near(self.history()[-1]["power_default"], 4, 1e-7)
        self.assert_near(read_table(self.output / "probe_p.csv")[-1]["B_y"], 2.3 * 0.3, 1e-6)

    def test_adaptive_steps_follow_a_decay(self) -> None:
        """A source that is switched off leaves a mode that decays as exp(-pi^2 t)."""
        moments = []
        for tolerance in 1e-3, 1e-5:
            self.curlew(OHMIC, {
                "Mesh/Cells": "4, 1, 1", "Partition/Subdomains": 1, "Order": 3,
                "Boundary/Natural": "ymin, ymax", "Source": "0; 0; (t < 0.2) * sin(pi * x)",
                "Materials/default/Relative permeability": 1 / MU0, "Time/End": 0.3,
                "Time/Step": 1e-3, "Time/Tolerance": tolerance}, "--overwrite")
            moments.append(self.history()[-1]["moment_z_default"])
        rate = math.pi**2
        exact = (1 - math.exp(-0.2 * rate)) * math.exp(-0.1 * rate) / rate / math.pi
        self.assert_near(moments[0], exact, 0.04)
        self.assert_near(moments[1], exact, 0.004)

    def test_units_do_not_change_newtons_course(self) -> None:
        self.curlew(SMALL, {})
        metres = self.history()
        self.curlew(SMALL, {
            "Mesh/Scale": 1e3, "Materials/cube/Region": "x < 5 && y < 5 && z < 5",
            "Materials/cube/Critical current density": 1e5, "Materials/default/Resistivity": 1e3,
            "Materials/cube/Critical electric field": 0.1}, "--overwrite")
        for small, large in zip(metres, self.history(), strict=True):
            self.assertAlmostEqual(small["newton_iterations"], large["newton_iterations"], delta=1)
            self.assert_near(large["power_cube"], 1e9 * small["power_cube"], 1e-3)

    def test_higher_orders_converge_from_zero_at_a_steep_law(self) -> None:
        losses = []
        for order in 2, 3:
            self.curlew(SMALL, {**NO_FIELDS, "Order": order, "Materials/cube/Exponent": 101,
                                "Time/Step": 2e-3}, "--overwrite")
            losses.append(self.summary()["transient"]["energy"]["cube"])
        self.assert_near(losses[0], losses[1], 0.02)

    def test_solvers_agree(self) -> None:
        self.curlew(SMALL, {"Solver/Method": "direct"})
        expected = self.summary()["transient"]["energy"]["cube"]
        for reuse in "true", "false":
            self.curlew(SMALL, {"Solver/Objects": "relaxed", "Solver/Scaling": "alpha",
                                "Newton/Linear tolerance": 1e-8, "Newton/Reuse": reuse},
                        "--overwrite", ranks=3)
            run = self.summary()["transient"]
            self.assert_near(run["energy"]["cube"], expected, 1e-3)
            self.assertEqual(run["factored_subdomains"] < 2 * run["newton_iterations"],
                             reuse == "true")

    def test_the_loop_encloses_the_loss(self) -> None:
        self.curlew(SMALL, {**NO_FIELDS, "Time/End": 0.025, "Time/Step": 1e-4, "Time/Period": 0.02})
        loss = self.summary()["transient"]["loss_per_cycle"]
        self.assertFalse(loss["from_half_period"])
        self.assert_near(loss["magnetisation"], loss["joule"]["cube"], 0.03)

    def test_kims_slab(self) -> None:
        self.curlew(CASES / "kim_slab.prm", NO_FIELDS)
        critical_state = math.sqrt(0.15**2 - 2 * MU0 * 1.65e8 * 0.05 * 5e-4) - 0.05
        self.assert_near(read_table(self.output / "probe_inside.csv")[-1]["B_z"], critical_state,
                         0.02)


class Cases(ProgramTest):
    """Runs the cases of prm/, and gives their results relative to the published references."""

    def run_case(self, name: str, overrides: Overrides, ranks: int = 1) -> None:
        text = self.curlew(CASES / f"{name}.prm", {**NO_FIELDS, **overrides}, "--overwrite",
                           ranks=ranks)
        self.assertNotIn("warning", text)

    def wire(self, overrides: Overrides) -> float:
        self.run_case("wire", overrides)
        return float(self.summary()["transient"]["loss_per_cycle"]["joule"]["wire"]) / norris_loss()

    def sphere(self, overrides: Overrides, ranks: int) -> float:
        self.run_case("ohmic_sphere", overrides, ranks)
        return 8 * self.history()[-1]["moment_z_sphere"] / sphere_moment(1e-3)


class References(Cases):
    """Takes few steps, and so is quick."""

    def test_norriss_wire(self) -> None:
        self.assert_near(self.wire({"Time/Step": 2.5e-4}), 1, 0.1)

    def test_the_ohmic_sphere(self) -> None:
        self.assert_near(self.sphere({"Time/Step": 4e-5}, ranks=3), 1, 0.015)

    def test_the_saturated_bulk(self) -> None:
        """Once a ramp has filled a disc with current, E = r / 2 dB/dt everywhere in it."""
        self.run_case("bulk", {"Boundary/Applied flux density": "0; 0; t", "Time/End": 4,
                               "Time/Step": 1, "Time/Adaptive": "false", "Time/Period": ""})
        radius, thickness, n = 0.01, 0.008, 25
        at_the_rim = 1e8 * (radius / 2 / 1e-4)**(1 / n)
        moment = math.pi * thickness * at_the_rim * radius**3 / (3 + 1 / n)
        self.assert_near(-8 * self.history()[-1]["moment_z_bulk"], moment, 0.01)
        self.assert_near(8 * self.history()[-1]["power_bulk"], moment, 0.01)


class Shipped(Cases):
    def test_norriss_wire(self) -> None:
        self.assert_near(self.wire({}), 1, 0.07)

    def test_the_ohmic_sphere(self) -> None:
        self.assert_near(self.sphere({}, ranks=1), 1, 0.01)

    def test_the_loops_of_the_bulk_and_the_cube_enclose_their_loss(self) -> None:
        for case, material in ("bulk", "bulk"), ("cube_octant", "cube"):
            self.run_case(case, {})
            loss = self.summary()["transient"]["loss_per_cycle"]
            self.assert_near(loss["magnetisation"], loss["joule"][material], 0.01)


if __name__ == "__main__":
    unittest.main()
