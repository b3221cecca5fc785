"""The shipped superconductors in insulating air, against docs/internals/validation.md."""

import math
import unittest

from program import CASES, MU0, Overrides, ProgramTest, read_table

# Benchmark 1 of the HTS modelling workgroup as the code Canary computes it, in J per cycle and
# metre, by the exponent and the share of the critical current.
TAPE = {(25, 0.3): 5.529e-5, (25, 0.7): 1.679e-3, (101, 0.9): 6.243e-3}


class Coated(ProgramTest):
    def run_case(self, name: str, overrides: Overrides, *flags: str, ranks: int = 1) -> None:
        log = self.curlew(CASES / f"{name}.prm", {"Output/Fields": "none", **overrides},
                          *(flags or ["--overwrite"]), ranks=ranks)
        self.assertNotIn("warning", log)
        self.assertIn("Formulation: h-phi", log)

    def losses(self) -> dict[str, float]:
        return dict(self.summary()["transient"]["loss_per_cycle"]["joule"])

    def test_the_tape_has_the_benchmarks_loss(self) -> None:
        mesh = self.mesh("tape")
        for (exponent, share), loss in TAPE.items():
            self.run_case("tape", mesh | {"Materials/tape/Exponent": exponent,
                                          "Coils/tape/Current": f"{300 * share}*sin(100*pi*t)"})
            self.assert_near(1e3 * self.losses()["tape"], loss, 0.04)

    def test_a_tape_resumes_on_other_ranks_and_cuts(self) -> None:
        case = self.mesh("tape") | {"Time/End": 1e-3, "Newton/Linear tolerance": 1e-6}
        self.run_case("tape", case)
        whole = self.history()[-1]
        self.assertLessEqual(self.summary()["iterations"], 20)
        self.run_case("tape", case | {"Time/End": 5e-4}, ranks=2)
        self.run_case("tape", case | {"Partition/Subdomains": 9}, "--resume", ranks=3)
        for column in "power_tape", "voltage_tape":
            self.assert_near(self.history()[-1][column], whole[column], 1e-3)

    def test_a_checkpoint_with_currents_in_the_air_is_refused(self) -> None:
        case = {"Output/Fields": "none", "Time/Adaptive": "false", "Time/End": 2e-4}
        self.curlew(CASES / "bulk.prm", case | {"Formulation": "h-phi",
                                                "Materials/air/Resistivity": 1e-4})
        log = self.curlew(CASES / "bulk.prm", case | {"Time/End": 4e-4}, "--resume", status=2)
        self.assertIn("currents in insulators", log)

    def test_a_resumed_run_keeps_no_flux_of_other_physics(self) -> None:
        field = "Boundary/Applied flux density"
        case = self.mesh("tape") | {"Time/End": 2e-4, field: "0; 10 * t; 0"}
        self.curlew(CASES / "tape.prm", case)
        case["Time/End"] = 4e-4
        ohmic = {"Materials/tape/Critical current density": "", "Materials/tape/Conductivity": 1e9,
                 "Formulation": "a"}
        changes: list[tuple[Overrides, str]] = [
            ({field: "0; 0; 0"}, "flux does not fit"), (ohmic, "holds the field H"),
            ({"Materials/air/Relative permeability": 2}, "flux does not fit")]
        for change, cause in changes:
            log = self.curlew(CASES / "tape.prm", {**case, **change}, "--resume", status=2)
            self.assertIn(cause, log)
        self.curlew(CASES / "tape.prm", case | {field: "0; 2e-3; 0"}, "--resume")

    def test_the_stack_is_symmetric_and_its_sources_supply_its_loss(self) -> None:
        self.run_case("tape_stack", self.mesh("tape_stack") | {"Time/Step": 2.5e-4,
                                                               "Time/Order": 1})
        losses, rows = self.losses(), self.history()
        self.assert_near(losses["tape1"], losses["tape5"], 1e-3)
        self.assertGreater(losses["tape1"], 1.1 * losses["tape3"])

        # A backward Euler step also loses the energy of the change that it makes.
        current = [0, *(row["current_tape1"] for row in rows)]
        inductance = 2 * rows[19]["magnetic_energy"] / current[20]**2
        damping = sum(inductance / 2 * (b - a)**2 for a, b in zip(current, current[1:]))
        supplied = sum(row[f"voltage_tape{k}"] * row[f"current_tape{k}"] * row["step_size"]
                       for row in rows for k in range(1, 6))
        self.assert_near(supplied - rows[-1]["magnetic_energy"] - damping,
                         sum(self.summary()["transient"]["energy"].values()), 0.05)

    def test_twisted_filaments_lose_what_they_would_alone(self) -> None:
        """Each is saturated, with E = x dB/dt at the distance x from its middle plane."""
        self.run_case("twisted_pair", self.mesh("twisted_pair") | {"Time/Step": 0.025})
        last, radius, power = self.history()[-1], 2e-4, 1 + 1 / 25
        mean = math.gamma((power + 1) / 2) / math.gamma(power / 2 + 2) / math.sqrt(math.pi)
        alone = 1e8 * 1e-4 * (radius / 1e-4)**power * mean * math.pi * radius**2 * 8e-3
        self.assert_near(last["power_first"], alone, 0.1)
        self.assertLess(abs(last["current_first"]), 0.01 * 1e8 * math.pi * radius**2)

    def test_a_field_cooled_disc_traps_the_field_of_its_currents(self) -> None:
        """As the ramp ends, E = r / 2 dB/dt everywhere in the disc."""
        self.run_case("field_cooled", {"Time/End": 100})
        rings = [(k + 0.5) * 1e-5 for k in range(1000)]
        trapped = MU0 * sum(1e8 * (r / 0.01)**(1 / 50) * 0.004 / math.hypot(r, 0.004) * 1e-5
                            for r in rings)
        self.assert_near(read_table(self.output / "probe_centre.csv")[-1]["B_z"], trapped, 0.07)
        self.assert_near(8 * self.history()[-1]["moment_z_bulk"],
                         math.pi * 0.008 * 1e8 * 0.01**3 / (3 + 1 / 50), 0.01)


if __name__ == "__main__":
    unittest.main()
