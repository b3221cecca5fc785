"""The order of the time steps, integrated drives, magnets and cycles, against closed forms."""

import math
import shutil
import unittest

from program import CASES, MU0, Overrides, ProgramTest, read_table
from samples import HERE, OHMIC

CHOKE = HERE / "choke.prm"
INDUCTANCE = MU0 * 50**2 * (0.15 + 0.05 / 3)  # H
VOLTAGE, CURRENT = "Coils/winding/Voltage", "Coils/winding/Current"
RESISTANCE = "Coils/winding/Resistance"
ONE_OHM = {"Materials/winding/Conductivity": 50**2 / 0.05}
FORMULATIONS = "a", "h-phi"
OMEGA = 100 * math.pi


def fixed_steps(end: float, count: int) -> dict[str, object]:
    return {"Time/End": end, "Time/Step": end / count, "Time/Adaptive": "false"}


class ChokeTest(ProgramTest):
    def choke(self, overrides: Overrides, ranks: int = 1) -> str:
        return self.curlew(CHOKE, overrides, "--overwrite", ranks=ranks)

    def column(self, name: str) -> list[float]:
        return [row[name] for row in self.history()]


class Scheme(ChokeTest):
    def test_half_the_step_leaves_a_quarter_of_the_error(self) -> None:
        """The voltage is the one that drives I = 1 - cos(omega t) through one ohm."""
        voltage = f"1 - cos({OMEGA} * t) + {INDUCTANCE * OMEGA} * sin({OMEGA} * t)"
        loss = (9 * math.pi / 4 + 2) / OMEGA
        for formulation in FORMULATIONS:
            errors = []
            for count in 40, 80:
                self.choke({"Formulation": formulation, VOLTAGE: voltage, **ONE_OHM,
                            **fixed_steps(0.015, count)})
                errors.append((self.column("current_winding")[-1] - 1,
                               self.summary()["transient"]["energy"]["winding"] / loss - 1))
            for coarse, fine in zip(*errors, strict=True):
                self.assertGreater(coarse / fine, 3.5)
                self.assertLess(abs(fine), 3e-3)

    def test_an_applied_field_induces_to_second_order_in_every_formulation(self) -> None:
        """A slab far thinner than its skin takes the power (dB/dt)^2 / 12 at each instant."""
        slab: Overrides = {
            "Mesh/Cells": "3, 1, 1", "Order": 2, "Boundary/Natural": "ymin, ymax",
            "Boundary/Applied flux density": "0; 0; sin(t)", **fixed_steps(1, 20)}
        for formulation in "h", *FORMULATIONS:
            self.curlew(OHMIC, {**slab, "Formulation": formulation}, "--overwrite")
            self.assert_near(self.column("power_default")[-1], math.cos(1)**2 / 12, 3e-3)

    def test_the_flux_in_saturating_iron_is_the_integral_of_the_voltage(self) -> None:
        """After whole periods across no resistance, the flux and so the current are zero."""
        iron = self.output / "iron.prm"
        iron.write_text(CHOKE.read_text().replace(
            "Relative permeability = 1", f"BH curve = {CASES.parent / 'data/team20_steel.csv'}"))
        for formulation, order in ("a", 1), ("a", 2), ("h-phi", 2):
            self.curlew(iron, {"Formulation": formulation, "Time/Order": order, "Order": 1,
                               VOLTAGE: f"500 * sin({OMEGA} * t)", "Time/End": 0.04}, "--overwrite")
            field = [row["B_z"] for row in read_table(self.output / "probe_core.csv")]
            self.assertGreater(max(field), 2)
            self.assertLess(abs(field[-1]), 1e-3)

    def test_a_voltage_that_switches_within_fixed_steps_keeps_its_mean(self) -> None:
        for formulation in FORMULATIONS:
            self.choke({"Formulation": formulation, VOLTAGE: "t < 0.337 ? 1e-3 : -1e-3",
                        **fixed_steps(1, 10)})
            self.assert_near(self.column("current_winding")[-1],
                             1e-3 * (0.337 - 0.663) / INDUCTANCE, 1e-4)

    def test_a_source_gains_no_mean(self) -> None:
        """With next to no resistivity, the field is the integral of the source."""
        for formulation, order in ("h", 1), ("h", 2), ("h-phi", 2):
            self.curlew(OHMIC, {
                "Formulation": formulation, "Time/Order": order, "Mesh/Cells": "3, 1, 1",
                "Boundary/Natural": "ymin, ymax", "Materials/default/Resistivity": 1e-16,
                "Source": "0; 0; sin(pi * x) * (sin(4 * pi * t) + sin(8 * pi * t + 1))"},
                "--overwrite")
            moments = [abs(moment) for moment in self.column("moment_z_default")]
            self.assertLess(moments[-1], 1e-4 * max(moments))

    def test_the_voltage_does_not_overshoot_at_the_kinks_of_a_current(self) -> None:
        trapezoid = {CURRENT: "min(t / 0.2, 1, max(0, (0.813 - t) / 0.2))", "Time/End": 1}
        for steps in fixed_steps(1, 40), dict[str, object]():
            self.choke({**trapezoid, **steps})
            for row in self.history():
                self.assertLess(abs(row["voltage_winding"]), 1.01 * INDUCTANCE / 0.2)
                if 0.25 < row["time"] < 0.6 or row["time"] > 0.84:
                    self.assertLess(abs(row["voltage_winding"]), 1e-4 * INDUCTANCE)

    def test_a_short_ramp_that_induces_nothing_has_its_loss(self) -> None:
        self.choke({**ONE_OHM, CURRENT: "max(0, 1 - abs(t - 40) / 0.03)", "Time/End": 100})
        self.assert_near(self.summary()["transient"]["energy"]["winding"], 0.02, 5e-3)

    def test_magnets_were_always_there_but_a_voltage_is_switched_on(self) -> None:
        """The magnet's field drives no current in its own metal, nor in a shorted winding."""
        magnet = {"Materials/default/Remanence": "0; 0; 1.1", "Partition/Subdomains": "3, 1, 1"}
        for formulation in FORMULATIONS:
            text = self.choke({**magnet, "Formulation": formulation, VOLTAGE: 0, "Time/End": 1,
                               "Materials/default/Conductivity": 1e6}, ranks=3)
            self.assertNotIn("warning", text)
            self.assertLess(max(abs(current) for current in self.column("current_winding")), 1e-2)
            self.assertLess(self.summary()["transient"]["energy"]["default"], 1e-6)
            self.assert_near(read_table(self.output / "probe_core.csv")[0]["B_z"], 1.1, 1e-5)

            self.choke({**magnet, "Formulation": formulation, VOLTAGE: 100, RESISTANCE: 1,
                        "Time/End": INDUCTANCE})
            self.assert_near(self.column("current_winding")[-1], 100 * (1 - 1 / math.e), 2e-3)


class Cycles(ChokeTest):
    def loss(self, current: str, end: float, period: float = 0.02) -> float | None:
        self.text = self.choke({**ONE_OHM, CURRENT: current, "Time/End": end,
                                "Time/Period": period})
        cycle = self.summary()["transient"].get("loss_per_cycle")
        return float(cycle["joule"]["winding"]) if cycle else None

    def test_half_a_period_is_doubled_only_for_a_drive_that_changes_sign(self) -> None:
        sine = f"sin({OMEGA} * t)"
        for current, end, loss in ((sine, 0.015, 0.01), (f"max(0, {sine})", 0.02, 0.005),
                                   (f"0.5 + {sine}", 0.022, 0.015), (f"sign({sine})", 0.016, 0.02)):
            with self.subTest(current):
                self.assert_near(self.loss(current, end) or 0, loss, 2e-3)
        self.assertIsNone(self.loss(f"max(0, {sine})", 0.018))

    def test_a_wrong_period_is_warned_of(self) -> None:
        self.loss("sin(120 * pi * t)", 0.05)
        self.assertIn("does not come back", self.text)

    def test_a_slow_ramp_takes_long_steps_and_its_small_ripple_short_ones(self) -> None:
        ripple = f"(t > 100) * 1e-4 * sin({OMEGA} * t)"
        self.choke({CURRENT: f"sin(pi / 2 * min(t / 90, 1)) + {ripple}", "Time/End": 100.04,
                    "Time/Step": 1e-4, "Time/Period": 0.02})
        self.assertLess(len(self.history()), 500)
        peak = max(row["voltage_winding"] for row in self.history() if row["time"] > 100.02)
        self.assert_near(peak, 1e-4 * OMEGA * INDUCTANCE, 0.01)


class Resumed(ChokeTest):
    def test_a_checkpoint_of_format_2_keeps_backward_euler(self) -> None:
        """Release 1.1 wrote it after four of these steps."""
        shutil.copy(HERE / "format_2.checkpoint", self.output / "checkpoint.bin")
        case = {VOLTAGE: "1000 * t", RESISTANCE: 1, **fixed_steps(2e-3, 8)}
        self.assertIn("after step 4 ", self.curlew(CHOKE, case, "--resume", ranks=3))
        current = 0.0
        for step, row in enumerate(self.history(), start=1):
            current = (INDUCTANCE * current + 2.5e-4 * 0.25 * step) / (INDUCTANCE + 2.5e-4)
            self.assert_near(row["current_winding"], current, 1e-5)
        self.assertEqual((len(self.history()), self.summary()["transient"]["order"]), (8, 1))

    def test_a_checkpoint_of_format_3_keeps_the_second_order(self) -> None:
        """Release 2.0 wrote it after four of these steps."""
        shutil.copy(HERE / "format_3.checkpoint", self.output / "checkpoint.bin")
        case = {VOLTAGE: "1000 * t", RESISTANCE: 1, **fixed_steps(2e-3, 8)}
        self.assertIn("after step 4 ", self.curlew(CHOKE, case, "--resume", ranks=3))
        self.assertEqual((len(self.history()), self.summary()["transient"]["order"]), (8, 2))
        resumed = self.column("current_winding")
        self.choke(case)
        for found, expected in zip(resumed, self.column("current_winding"), strict=True):
            self.assert_near(found, expected, 1e-5)

    def test_adaptive_steps_with_a_circuit_go_on_as_if_never_stopped(self) -> None:
        sine = f"sin({OMEGA} * t)"
        case: Overrides = {VOLTAGE: sine, RESISTANCE: 0.1, "Time/End": 0.01, "Time/Tolerance": 1e-4}
        self.choke(case)
        expected = self.history()
        self.curlew(CHOKE, {**case, "Time/End": expected[60]["time"], "Time/Step": 1e-5,
                            "Time/Max step": 4e-4}, "--overwrite")
        self.assertIn("keeps the order", self.curlew(
            CHOKE, {**case, "Time/Order": 1, "Partition/Subdomains": 3}, "--resume", ranks=3))
        self.assertEqual(self.column("step_order")[58:64], [2] * 6)
        self.assertAlmostEqual(len(self.history()), len(expected), delta=1)
        self.assert_near(self.column("current_winding")[-1], expected[-1]["current_winding"], 1e-5)

    def test_a_table_is_compared_by_its_content(self) -> None:
        table, moved = self.output / "a ramp.csv", self.output / "moved.csv"
        for file in table, moved:
            file.write_text("0, 0\n1, 1\n")
        key = "Coils/winding/Waveform"
        case = {CURRENT: 1, key: table, **fixed_steps(0.5, 2)}
        self.curlew(CHOKE, case)
        table.write_text("0, 0\n1, 2\n")
        self.assertRegex(self.curlew(CHOKE, case, "--resume", status=2), f"{key} .*has changed")
        self.assertNotIn("warning", self.curlew(CHOKE, {**case, key: moved, "Time/End": 0.75},
                                                "--resume"))
        self.assertRegex(self.curlew(CHOKE, {**case, "Time/End": 1}, "--resume", ranks=2),
                         f"warning: .*{key}")


if __name__ == "__main__":
    unittest.main()
