"""The shipped cases with heat, against closed forms and a published solution."""

import math
import unittest

from program import CASES, EMPTY, MU0, ProgramTest, read_table


def crossing(rows, column, value, wanted):
    """The `wanted` column, interpolated to where `column` first reaches a value."""
    before, after = next(pair for pair in zip(rows, rows[1:]) if pair[1][column] >= value)
    share = (value - before[column]) / (after[column] - before[column])
    return before[wanted] + share * (after[wanted] - before[wanted])


def uniform_tape(end):
    """The peak current and the last temperature of fault_limiter.prm, as a lumped model."""
    length, section, width = 0.1, 1.2e-6, 0.012

    def current(field, T):
        """The power law and the normal state carry it in parallel, at the same electric field."""
        critical = max(0, 2.5e8 * (92 - T) / 15)
        return section * (critical * (field / 1e-4)**0.04 + field / (2.5e-7 * (1 + T / 300)))

    def current_and_rate(t, T):
        source = abs(10 * math.sin(100 * math.pi * t))
        low, high = 0, source / length
        for _ in range(40):
            field = (low + high) / 2
            if field * length + 2e-3 * current(field, T) > source:
                high = field
            else:
                low = field
        amperes = current(field, T)
        h = 200 + 98 * (T - 77)**2 if T < 87 else max(200, 1e4 * (10 / (T - 77))**3)
        gain = field * amperes - h * width * (T - 77)
        return amperes, gain / (section * 8900 * (150 + T))

    T, peak, step = 77, 0, 2e-5
    for k in range(round(end / step)):
        amperes, rate = current_and_rate(k * step, T)
        peak = max(peak, amperes)
        T += step * current_and_rate((k + 0.5) * step, T + step / 2 * rate)[1]
    return peak, T


class HeatTest(ProgramTest):
    uses_defaults = True

    def solve(self, case, **overrides):
        log = self.curlew(CASES / f"{case}.prm", {"Output/Fields": "none", **overrides})
        self.assertNotIn("warning:", log)
        self.assertLess(abs(self.summary()["heat"]["balance"]["defect"]), 0.01)

    def probe(self, name):
        return read_table(self.output / f"probe_{name}.csv")


class Quick(HeatTest):
    def test_a_tape_limits_a_fault(self):
        self.solve("fault_limiter")
        peak, temperature = uniform_tape(0.04)
        history = self.history()
        self.assert_near(max(row["current_tape"] for row in history), peak, 0.01)
        self.assert_near(history[-1]["mean_temperature_tape"], temperature, 0.005)

    def test_a_slab_stores_the_energy_of_its_field_as_heat(self):
        self.solve("pulsed_slab")
        capacity = 5e5
        last = self.probe("across")[-101:]
        for row in last[60::10]:
            self.assertAlmostEqual(row["T"], 40 + row["B_z"]**2 / (2 * MU0 * capacity), delta=0.5)
        jump_field = math.sqrt(2 * MU0 * capacity * 52)
        depth = jump_field / (MU0 * 1e9) * (math.atanh(5 / jump_field) - math.atanh(1 / jump_field))
        self.assert_near(0.01 - crossing(last, "B_z", 1, "x"), depth, 0.02)

    def test_a_wire_takes_the_energy_of_a_capacitor(self):
        netlist = self.output / "discharge.cir"
        netlist.write_text("discharge\nC1 a 0 0.01 IC=100\nL1 a b 1m\nXwire b 0 wire\n.end\n")
        for formulation in ("a", "h-phi"):
            self.curlew(EMPTY, {
                "Problem": "transient", "Formulation": formulation, "Order": 1, "Time/End": 0.03,
                "Mesh/Size": "2e-3, 1e-3, 0.1", "Mesh/Cells": "2, 1, 1", "Output/Fields": "none",
                "Materials/wire/Region": "x < 1e-3", "Materials/air/Region": "x > 1e-3",
                "Materials/wire/Resistivity": "4e-6*T/300", "Materials/wire/Density": 8000,
                "Materials/wire/Specific heat": 500, "Materials/wire/Thermal conductivity": 10,
                "Boundary/Flux parallel": "xmax, zmin, zmax",
                "Boundary/Flux normal": "xmin, ymin, ymax", "Coils/wire/Terminals": "zmin, zmax",
                "Circuit/Netlist": netlist, "Heat/Initial temperature": 300}, "--overwrite")
            self.assert_near(self.history()[-1]["mean_temperature_wire"] - 300, 50 / 0.4, 0.01)


class Shipped(HeatTest):
    def test_a_normal_zone_spreads(self):
        self.solve("normal_zone")
        first, second = (crossing(self.probe(name), "T", 50, "time")
                         for name in ("first", "second"))
        self.assert_near(0.03 / (second - first), 0.375, 0.02)

    def test_a_pulse_traps_less_in_a_bulk_that_warms(self):
        self.solve("pulsed_bulk")
        warm = self.probe("top")[-1]["B_z"]
        (self.output / "checkpoint.bin").unlink()
        self.solve("pulsed_bulk", **{"Materials/bulk/Specific heat": 1e5})
        self.assertGreater(warm, 0)
        self.assertLess(warm, 0.95 * self.probe("top")[-1]["B_z"])

    def test_team_36(self):
        self.solve("team36", **self.mesh("team36"))
        for place, celsius in (("axis", 812), ("surface", 899)):
            self.assert_near(self.probe(place)[-1]["T"] - 273.15, celsius, 0.05)


if __name__ == "__main__":
    unittest.main()
