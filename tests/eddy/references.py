"""The cases of eddy currents in prm/, against the references of docs/internals/validation.md."""

import cmath
import csv
import math
import unittest

from program import CASES, MU0, Overrides, ProgramTest, read_table

# The whole brick's loss in W by the time in ms, as the MOOSE-based code Canary computes it
TEAM_4 = {4: 70.64, 10: 113.34, 20: 65.33}


def bessel_ratio(z: complex) -> complex:
    """J0(z) / J1(z), by the recurrence from a high order downwards."""
    ratio = 0j
    for order in range(200, 0, -1):
        ratio = 1 / (2 * order / z - ratio)
    return 1 / ratio


class EddyTest(ProgramTest):
    uses_defaults = True

    def team_7_misfits(self, overrides: Overrides, ranks: int) -> list[float]:
        """The root mean square over both lines, in gauss, for each frequency."""
        self.curlew(CASES / "team7.prm", overrides, ranks=ranks)
        computed = {(row["frequency"], round(1e3 * row["y"]), round(1e3 * row["x"])):
                    1e4 * complex(row["B_z_re"], row["B_z_im"]) for line in ("a1_b1", "a2_b2")
                    for row in read_table(self.output / f"probe_{line}.csv")}
        lines = (CASES.parent / "data/team7_measured.csv").read_text().splitlines()
        measured = [[float(cell) for cell in row] for row in csv.reader(lines[3:])]
        misfits = []
        for entry in self.summary()["harmonic"]:
            self.assertLessEqual(entry["iterations"], 25)
            errors = [abs(computed[hertz, int(y), int(x)] - complex(re, im))
                      for hertz, y, x, re, im in measured if hertz == entry["frequency"]]
            misfits.append(math.hypot(*errors) / math.sqrt(len(errors)))
        return misfits

    def expect_team_4(self, coarsening: float, tolerance: float, ranks: int) -> None:
        """The reference was computed by backward Euler, and has a part of its error."""
        log = self.curlew(CASES / "team4.prm", self.mesh("team4", coarsening) | {"Time/Order": 1},
                          ranks=ranks)
        self.assertNotIn("warning:", log)
        powers = {round(1e3 * row["time"], 6): row["power_brick"] for row in self.history()}
        for time, power in TEAM_4.items():
            self.assert_near(8 * powers[time], power, tolerance)


class Quick(EddyTest):
    def test_a_wire_has_kelvins_impedance(self) -> None:
        log = self.curlew(CASES / "skin_wire.prm", self.mesh("skin_wire"), ranks=3)
        self.assertNotIn("warning:", log)
        rows = read_table(self.output / "frequencies.csv")
        self.assertEqual(len(rows), 11)
        for row, entry in zip(rows, self.summary()["harmonic"]):
            omega, radius, sigma = 2 * math.pi * row["frequency"], 2e-3, 5.8e7
            k = cmath.sqrt(-1j * omega * MU0 * sigma)
            exact = 1e-3 / (2 * math.pi) * (k * bessel_ratio(k * radius) / (radius * sigma)
                                            + 1j * omega * MU0 * math.log(2.5))
            claim = entry["uncertainty"]["power"]["wire"] / row["power_wire"]
            self.assertLess(claim, 0.01)
            self.assert_near(row["resistance_wire"], exact.real, 2 * claim + 2e-4)
            self.assert_near(row["reactance_wire"], exact.imag, 0.005)
            self.assert_near(row["power_wire"], row["resistance_wire"] / 2, 1e-4)

    def test_team_7_on_wide_cells(self) -> None:
        misfits = self.team_7_misfits(self.mesh("team7", 2) | {"Frequencies": 50}, ranks=3)
        self.assertLess(misfits[0], 4)

    def test_a_laminated_choke_takes_few_iterations_and_balances_its_power(self) -> None:
        keys = self.mesh("laminated_core") | {"Order": 1, "Output/Fields": "none"}
        self.curlew(CASES / "laminated_core.prm", keys, ranks=3)
        for entry in self.summary()["harmonic"]:
            self.assertLess(entry["iterations"], 30)
            (current, _), (voltage, _) = entry["currents"][0], entry["voltages"][0]
            self.assert_near(sum(entry["power"].values()), current * voltage / 2, 1e-3)

    def test_team_4_on_wide_cells(self) -> None:
        self.expect_team_4(1.6, 0.04, ranks=1)


class Team(EddyTest):
    def test_team_7(self) -> None:
        misfits = self.team_7_misfits(self.mesh("team7"), ranks=2)
        self.assertLess(misfits[0], 2)
        self.assertLess(misfits[1], 3.5)

    def test_team_4(self) -> None:
        self.expect_team_4(1, 0.03, ranks=2)


if __name__ == "__main__":
    unittest.main()
