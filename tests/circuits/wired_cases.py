"""The shipped cases that have circuits or stacks, against their references."""

import unittest

import numpy as np

from program import CASES, ProgramTest, read_table
from ring_model import pancake_loss, pulsed_disc
from spice import misfit, ngspice, with_inductors

QUIET = {"Output/Fields": "none"}


class Shipped(ProgramTest):
    uses_defaults = True

    def test_a_rectifier_follows_ngspice(self) -> None:
        case, keys = CASES / "rectifier.prm", self.mesh("pot_core") | QUIET
        self.curlew(case, keys)
        history = self.history()
        self.curlew(case, keys | {"Problem": "magnetostatic", "Output/Coil matrix": "true",
                                  "Order": self.summary()["order"]}, "--overwrite")
        coils = self.summary()["magnetic"]
        netlist = with_inductors((CASES / "rectifier.cir").read_text(encoding="utf-8"),
                                 coils["coils"], coils["inductance"], coils["resistances"])
        expected = ngspice(self.output, netlist, "tran 1u 10m 0 1u uic", ["v(out)", "i(vmains)"])
        for name in ("v(out)", "i(vmains)"):
            self.assertLess(misfit(history, name, expected["scale"], expected[name]), 5e-3, name)

    def test_a_pulse_magnetises_a_disc_as_it_does_rings(self) -> None:
        self.curlew(CASES / "capacitor_pulse.prm", self.mesh("pulse_coil") | QUIET)
        peak, moment = pulsed_disc()
        self.assert_near(max(row["current_solenoid"] for row in self.history()), peak, 0.01)
        self.assert_near(self.history()[-1]["moment_y_bulk"], moment, 0.02)

    def test_a_pancake_loses_what_its_separate_tapes_do(self) -> None:
        self.curlew(CASES / "pancake.prm", self.mesh("pancake") | QUIET)
        self.assert_near(self.summary()["transient"]["loss_per_cycle"]["joule"]["pancake"],
                         pancake_loss(40), 0.07)

    def test_team_24_follows_the_measurements(self) -> None:
        self.curlew(CASES / "team24.prm", self.mesh("team24") | QUIET, ranks=2)
        measured = [row for row in read_table(CASES.parent / "data/team24_measured.csv")
                    if 0 < row["time"] <= 0.16]
        times = [row["time"] for row in measured]
        for rows, own, other, tolerance in (
                (self.history(), "current_upper", "current", 0.45),
                (read_table(self.output / "probe_hall.csv"), "B_y", "B_y", 0.06)):
            values = np.interp(times, [row["time"] for row in rows], [row[own] for row in rows])
            np.testing.assert_allclose(values, [row[other] for row in measured], atol=tolerance)


if __name__ == "__main__":
    unittest.main()
