"""Pulses, jumps, field cooling and Jc(B), against the critical state of a slab."""

import math
import unittest

from program import MU0, Overrides, ProgramTest, read_table
from samples import HERE, OHMIC, SMALL

SLAB = HERE / "slab.prm"
FIELD = "Boundary/Applied flux density"
JC = "Materials/default/Critical current density"
EXPONENT = "Materials/default/Exponent"
APPLIED = {"Time/Initial field": "applied"}

WIDTH, FACE, GRADIENT = 4e-3, 1e-6, 125.0  # m, m^2, and mu0 Jc in T/m
SHALLOW, CENTRE = 1.05e-3, 3.95e-3  # the probes' depths


def bean_loss(swing: float, gradient: float = GRADIENT) -> float:
    """The loss in a change of the field whose front has this gradient and stops inside the slab."""
    return FACE * swing**3 / (6 * MU0 * gradient)


def half_sine(start: float, length: float) -> str:
    return f"(t > {start} && t < {start + length}) * sin(pi * (t - {start}) / {length})"


class SlabTest(ProgramTest):
    def slab(self, field: str, end: float, more: Overrides | None = None, ranks: int = 1) -> str:
        return self.curlew(SLAB, {FIELD: f"0; 0; {field}", "Time/End": end, **(more or {})},
                           "--overwrite", ranks=ranks)

    def field_at(self, probe: str) -> float:
        return read_table(self.output / f"probe_{probe}.csv")[-1]["B_z"]

    def assert_steps(self, most: int) -> None:
        run = self.summary()["transient"]
        self.assertLessEqual(run["steps"], most)
        self.assertLessEqual(run["rejected_steps"], run["steps"] / 4)


class Drives(SlabTest):
    def test_a_pulse_is_resolved_wherever_it_lies(self) -> None:
        for pulse, end in ((half_sine(0, 0.01), 600), ("max(0, 1 - abs(t - 37) / 1e-3)", 600),
                           (half_sine(3000.5, 1e-3), 3600), ("exp(-((t - 217) / 2e-3)^2)", 600)):
            with self.subTest(pulse):
                self.assertNotIn("warning", self.slab(f"0.4 * {pulse}", end))
                # Creep takes up to 3% of Bean's field by the end of the run.
                self.assert_near(self.field_at("shallow"), 0.985 * GRADIENT * SHALLOW, 0.02)
                self.assert_near(self.summary()["transient"]["energy"]["default"],
                                 bean_loss(0.4) + bean_loss(0.4, 2 * GRADIENT) / 2, 0.07)
                self.assert_steps(400)

    def test_creep_follows_a_pulse(self) -> None:
        """The moment of a slab that is full of current decays as t^(-1 / (n - 1))."""
        self.slab(f"3 * {half_sine(0.1, 0.01)}", 600, {EXPONENT: 11})
        early, late = (next(row for row in self.history() if row["time"] >= t) for t in (10, 600))
        self.assert_near(late["moment_z_default"] / early["moment_z_default"],
                         (late["time"] / early["time"])**-0.1, 0.01)
        self.assert_steps(500)

    def test_fixed_steps_do_not_overshoot_when_a_ramp_ends(self) -> None:
        """The currents then only creep away. An overshoot would leave them too weak for that."""
        case = {EXPONENT: 100, "Time/Adaptive": "false", "Time/Step": 0.025}
        self.slab("0.3 * min(1, t / 0.213)", 1, case)
        for row in self.history()[12:]:
            self.assert_near(row["power_default"] * (row["time"] - 0.213),
                             self.history()[-1]["power_default"] * (1 - 0.213), 0.3)

    def test_a_pulse_of_a_source_that_varies_in_space_is_resolved(self) -> None:
        """It is far shorter than the decay time, and so adds its integral to the field."""
        self.curlew(OHMIC, {
            "Mesh/Cells": "6, 1, 1", "Order": 2, "Boundary/Natural": "ymin, ymax",
            "Materials/default/Relative permeability": 1 / MU0,
            "Materials/default/Resistivity": 1e-6,
            "Source": "0; 0; (t > 0.6 && t < 0.6001) * 1e4 * sin(pi * x)"}, ranks=3)
        self.assert_near(self.history()[-1]["moment_z_default"], 1 / math.pi, 0.01)
        self.assert_steps(150)

    def test_a_source_between_the_points_of_the_quadrature_is_warned_of(self) -> None:
        late = {"Time/Adaptive": "false", "Source": "0; 0; (t > 0.6) * (abs(x - 0.4) < 0.2)"}
        self.assertNotIn("warning", self.curlew(OHMIC, late, "--check"))
        thin = {**late, "Source": "0; 0; (t > 0.6) * (abs(x - 1 / 3) < 1e-3)"}
        self.assertEqual(self.curlew(OHMIC, thin, ranks=2).count("Source is zero along z"), 1)

    def test_a_square_pulse_traps_flux_and_is_called_a_jump(self) -> None:
        self.assertIn("jumps at t = 5 s", self.slab("0.4 * (t > 5 && t < 5.01)", 60))
        self.assert_near(self.field_at("shallow"), GRADIENT * SHALLOW, 0.05)
        self.assert_steps(150)

    def test_fixed_steps_warn_of_a_pulse_between_them(self) -> None:
        fixed = {"Time/Adaptive": "false", "Time/Step": 0.1}
        self.assertIn("jump over", self.slab(half_sine(0.32, 0.01), 1, fixed))
        self.assertNotIn("warning", self.slab("0.1 * sin(2 * pi * t)", 1, fixed))

    def test_field_cooling_traps_the_field(self) -> None:
        self.assertIn("Time/Initial field", self.slab("0.3 * (1 - t / 50)", 50))
        self.assertAlmostEqual(self.field_at("centre"), 0, delta=1e-6)
        split = {**APPLIED, "Partition/Subdomains": "3, 1, 1"}
        self.assertNotIn("warning", self.slab("0.3 * (1 - t / 50)", 50, split, ranks=3))
        self.assert_near(self.field_at("centre"), 0.3, 1e-4)
        self.assert_near(self.field_at("shallow"), GRADIENT * SHALLOW, 0.03)
        self.assert_near(self.summary()["transient"]["energy"]["default"], bean_loss(0.3), 0.07)

    def test_a_steady_drive_leaves_the_initial_field_at_rest(self) -> None:
        self.curlew(SMALL, {**APPLIED, FIELD: "0; 0; 0.5", "Materials/cube/Exponent": 1,
                            "Materials/cube/Relative permeability": 5})
        for row in self.history():
            self.assertAlmostEqual(row["moment_z_cube"], 0, delta=1e-8)

    def test_the_initial_field_carries_a_transport_current(self) -> None:
        """Two layers share 1 kA/m by their conductivities."""
        self.curlew(OHMIC, {
            **APPLIED, "Boundary/Value": "0; 0; 1000 * x",
            "Boundary/Natural": "ymin, ymax",
            "Materials/default/Resistivity": "x < 1/3 ? 1e-8 : 2e-8"})
        for row in self.history():
            self.assert_near(row["power_default"], 1000**2 / (1e8 / 3 + 5e7 * 2 / 3), 1e-5)


class CriticalState(SlabTest):
    def test_a_steep_jc_of_b(self) -> None:
        """dB/dx = mu0 J0 exp(-B / B0) leaves B = B0 log(1 + mu0 J0 depth / B0)."""
        self.slab("1 - abs(1 - t)", 2, {JC: f"{GRADIENT} / mu0 * exp(-B / 0.1)", EXPONENT: 100})
        self.assert_near(self.field_at("centre"), 0.1 * math.log(1 + GRADIENT * CENTRE / 0.1), 0.03)
        self.assert_steps(400)

    def test_jc_falls_to_zero_beside_a_normal_state(self) -> None:
        """dB/dx = mu0 J0 (1 - B / B1) leaves B = B1 (1 - exp(-mu0 J0 depth / B1))."""
        law = {JC: f"{GRADIENT} / mu0 * (1 - B / 0.6)", EXPONENT: 100}
        self.slab("1 - abs(1 - t)", 2, {**law, "Materials/default/Conductivity": 1e6})
        self.assert_near(self.field_at("centre"), 0.6 * (1 - math.exp(-GRADIENT * CENTRE / 0.6)),
                         0.04)
        self.assert_steps(400)
        text = self.curlew(SLAB, {**law, FIELD: "0; 0; t", "Time/End": 1}, "--overwrite", status=2)
        self.assertIn("Give the material a Resistivity", text)

    def test_jc_drops_to_zero_at_once(self) -> None:
        """Below the drop the slab is Bean's, and traps the field of full penetration."""
        self.slab("1 - abs(1 - t)", 2, {
            JC: f"B < 0.7 ? {GRADIENT} / mu0 : 0", "Materials/default/Resistivity": 1e-6,
            "Mesh/Cells": "10, 1, 1", "Time/Tolerance": 1e-2})
        self.assert_near(self.field_at("centre"), GRADIENT * CENTRE, 0.03)
        self.assert_steps(250)

    def test_jc_vanishes_within_one_cell_in_few_iterations(self) -> None:
        self.curlew(SMALL, {
            "Materials/cube/Critical current density": "1e8 * (1 - B / 0.3)",
            "Materials/cube/Resistivity": 1e-6, "Materials/default/Resistivity": 1,
            "Time/Adaptive": "true", "Time/End": 0.015, "Time/Period": 0.02,
            "Output/Fields": "none"}, ranks=2)
        run = self.summary()["transient"]
        self.assertLess(run["newton_iterations"], 10 * run["steps"])
        loss = run["loss_per_cycle"]
        self.assert_near(loss["joule"]["cube"], loss["magnetisation"], 0.02)

    def test_the_loop_counts_currents_that_close_beyond_natural_faces(self) -> None:
        for permeability in 1, 2:
            self.slab("0.4 * sin(2 * pi * t)", 1.25,
                      {"Time/Period": 1, "Materials/default/Relative permeability": permeability})
            self.assert_near(self.summary()["transient"]["loss_per_cycle"]["magnetisation"],
                             permeability * bean_loss(0.8, 2 * GRADIENT), 0.03)


if __name__ == "__main__":
    unittest.main()
