"""Contacts against closed forms."""

import math
import unittest

from program import CASES, read_table
from sections.drawings import AIR, blocks
from shapes import SheetTest, in_box

BARS = AIR | {
    "Order": 1, "Mesh/Size": "3e-3, 3e-3, 0.02", "Mesh/Cells": "3, 3, 4",
    "Materials/lower/Region": "max(abs(x - 1.5e-3), abs(y - 1.5e-3)) < 5e-4 && z < 0.01",
    "Materials/upper/Region": "max(abs(x - 1.5e-3), abs(y - 1.5e-3)) < 5e-4 && z > 0.01",
    "Materials/lower/Resistivity": 1e-8, "Materials/upper/Resistivity": 3e-8,
    "Contacts/joint/Between": "lower, upper", "Contacts/joint/Resistance": 2e-10,
    "Coils/lower/Type": "solid", "Coils/lower/Terminals": "zmin, zmax", "Coils/lower/Current": 10}
WARM = {"Materials/lower/Thermal conductivity": 400, "Materials/upper/Thermal conductivity": 400,
        "Heat/Initial temperature": 300}


def loss_of_bar(width, depth, length, sigma, rate):
    """In a field along its length whose rate has this peak, by the series for torsion."""
    series = sum(math.tanh(n * math.pi * width / (2 * depth)) / n**5 for n in range(1, 99, 2))
    torsion = width * depth**3 / 3 * (1 - 192 / math.pi**5 * depth / width * series)
    return sigma * rate**2 * length * torsion / 8


class Quick(SheetTest):
    def test_a_joint_adds_its_resistance_in_every_problem(self):
        at_rest = self.solve(BARS | {"Problem": "magnetostatic"})["magnetic"]
        self.assert_near(at_rest["resistances"][0], 6e-4, 1e-6)
        for formulation in ("a", "h-phi"):
            keys = BARS | {"Formulation": formulation}
            entry = self.solve(keys | {"Problem": "harmonic", "Frequencies": 1})["harmonic"][0]
            self.assert_near(entry["voltages"][0][0], 6e-3, 1e-4)
            self.assert_near(entry["power"]["joint"], 0.01, 1e-4)
            self.solve(keys | {"Problem": "transient", "Coils/lower/Current": "10 * min(t, 1)",
                               "Time/End": 20})
            self.assert_near(self.history()[-1]["voltage_lower"], 6e-3, 1e-4)
            self.assert_near(self.history()[-1]["power_joint"], 0.02, 1e-4)

    def test_the_temperature_jumps_across_a_joint(self):
        heat = self.solve(BARS | WARM | {
            "Problem": "magnetostatic", "Coils/lower/Current": 0,
            "Contacts/joint/Thermal conductance": 2e4, "Heat/Surfaces/zmin/Temperature": 300,
            "Heat/Surfaces/zmax/Temperature": 400})["heat"]
        self.assert_near(heat["max_temperature"]["lower"], 325, 1e-6)
        self.assert_near(heat["mean_temperature"]["upper"], 387.5, 1e-6)

    def test_an_insulating_slit_halves_a_block(self):
        drawing = in_box("""Box(1) = {-4, -2, 2, 8, 4, 4}; Box(2) = {0, -2, 2, 4, 4, 4};""", 1.1,
                         block=("Volume", (-4, -2, 2, 4, 2, 6)),
                         slit=("Surface", (0, -2, 2, 0, 2, 6)))
        case = self.build(drawing) | {
            "Problem": "harmonic", "Frequencies": 50, "Order": 2, "Partition/Subdomains": 7,
            "Materials/block/Conductivity": 1e6, "Contacts/slit/Resistance": "insulating",
            "Boundary/Applied flux density": "0; 0; 1e-2"}
        for formulation, ranks in (("a", 1), ("h-phi", 3)):
            entry = self.solve(case | {"Formulation": formulation}, ranks)["harmonic"][0]
            self.assert_near(entry["power"]["block"],
                             2 * loss_of_bar(4e-3, 4e-3, 4e-3, 1e6, math.pi), 0.01)

    def test_a_contact_that_parts_nothing_is_refused(self):
        case = BARS | {"Problem": "magnetostatic"}
        self.assert_refused(case | {"Contacts/joint/Between": "lower, default"}, "solid conductors")
        self.assert_refused(case | {"Contacts/joint/Between": "lower"}, "two different materials")
        self.assert_refused(case | {"Contacts/joint/Between": ""}, "no surface of the mesh")
        self.assert_refused(case | {"Mesh/Local refinements": "z < 0.005"}, "hanging nodes")
        self.assert_refused(case | {"Contacts/joint/Thermal conductance": 1}, "both sides")


class Thorough(SheetTest):
    def test_any_resistance_is_met(self):
        for formulation in ("a", "h-phi"):
            for resistance in (0, 1e-14, 1e-7, 1e-4):
                entry = self.solve(BARS | {
                    "Problem": "harmonic", "Frequencies": 50, "Formulation": formulation,
                    "Order": 2, "Contacts/joint/Resistance": resistance})["harmonic"][0]
                self.assert_near(entry["voltages"][0][0], 4e-3 + 1e7 * resistance, 1e-3)

    def test_the_loss_of_a_joint_heats_both_sides(self):
        heat = self.solve(BARS | WARM | {
            "Problem": "magnetostatic", "Order": 2, "Materials/lower/Resistivity": 1e-12,
            "Materials/upper/Resistivity": 1e-12, "Contacts/joint/Resistance": "2e-10 * T / 300",
            "Coils/lower/Current": 100, "Heat/Surfaces/zmin/Temperature": 300,
            "Heat/Surfaces/zmax/Temperature": 300}, ranks=3)["heat"]
        # 2 T / 300 watts leave through 12.5 K/W.
        self.assert_near(heat["max_temperature"]["joint"] - 300, 25 / (1 - 25 / 300), 0.01)

    def test_a_contact_in_iron_is_no_air_gap(self):
        frame = blocks((0, 0, 10, 2), 0.5, left=(0, 0, 5, 2), right=(5, 0, 10, 2))
        case = self.draw(frame.replace('Physical Surface("air") = {air()};', "")) | {
            "Problem": "harmonic", "Frequencies": 1e-3,
            "Boundary/Flux normal": "xmin, xmax, ymin, ymax",
            "Boundary/Applied flux density": "1e-4; 0; 0", "Output/Probes": "in: 4e-3, 1e-3, 0",
            "Contacts/glue/Between": "left, right", "Contacts/glue/Resistance": "insulating"}
        for name in ("left", "right"):
            case |= {f"Materials/{name}/Relative permeability": 1e4,
                     f"Materials/{name}/Conductivity": 1e6}
        self.solve(case)
        self.assert_near(read_table(self.output / "probe_in.csv")[0]["B_x_re"], 1, 1e-3)

    def test_a_coil_without_insulation_lags_and_then_quenches(self):
        self.curlew(CASES / "no_insulation.prm",
                    self.mesh("no_insulation") | {"Output/Fields": "none"}, ranks=3)
        rows = [row | probed for row, probed in
                zip(self.history(), read_table(self.output / "probe_centre.csv"), strict=True)]
        ramp = [row for row in rows if 0.08 < row["time"] < 0.25]
        first, last = ramp[0], ramp[-1]
        slope = (last["B_z"] - first["B_z"]) / (last["time"] - first["time"])
        lag = first["time"] - first["B_z"] / slope

        # The leads take the voltage that grows with the current, and L dI/dt is the rest. Five of
        # the six turns drive the current across their five contacts.
        per_second = (last["voltage_coil"] - first["voltage_coil"]) / (last["time"] - first["time"])
        inductance = (first["voltage_coil"] - per_second * first["time"]) / 500
        resistance = sum(7e-9 / (2 * math.pi * 4e-3 * 1e-3 * (11.5 + k)) for k in range(5))
        self.assert_near(lag, (5 / 6)**2 * inductance / resistance, 0.1)

        self.assertGreater(rows[-1]["max_temperature_coil"], 90)
        self.assertLess(rows[-1]["B_z"], 0.2 * max(row["B_z"] for row in rows))


if __name__ == "__main__":
    unittest.main()
