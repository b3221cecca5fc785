"""Superconducting sheets against the formulas of Norris, Brandt and Mawatari."""

import math
import unittest

from program import CASES, MU0, read_table
from shapes import SheetTest, strip

TAPE = {"Problem": "transient", "Order": 1, "Materials/tape/Thickness": 1e-6,
        "Materials/tape/Critical current density": 2.5e10, "Output/Fields": "none"}
CYCLE = {"Materials/tape/Exponent": 101, "Time/End": 0.015, "Time/Period": 0.02}
COIL = {"Coils/tape/Type": "solid"}


def mean(function, count=2000):
    """Over the interval from 0 to 1."""
    return sum(function((k + 0.5) / count) for k in range(count)) / count


def loss_in_a_row(critical, share, cover):
    """Mawatari's loss per cycle and metre of one among many tapes side by side, or on a tube."""
    angle = math.pi * cover / 2
    return MU0 * critical**2 / math.pi * share**2 * mean(
        lambda s: (1 - 2 * s) * math.log(1 - (math.tan(angle * share * s) / math.tan(angle))**2))


class TapeTest(SheetTest):
    def loss(self, name="tape"):
        return self.summary()["transient"]["loss_per_cycle"]["joule"][name]

    def run_case(self, name, keys, ranks=1, **constants):
        self.log = self.curlew(CASES / f"{name}.prm",
                               self.mesh(name, **constants) | {"Output/Fields": "none"} | keys,
                               "--overwrite", ranks=ranks)
        self.assertNotIn("warning", self.log)


class Quick(TapeTest):
    def test_the_benchmark_tape_loses_what_the_workgroup_finds(self):
        self.run_case("sheet_tape", {})
        self.assert_near(1e3 * self.loss(), 1.679e-3, 0.02)
        middle, edge = (row["J_z"] for row in
                        read_table(self.output / "probe_across.csv")[-121::116])
        self.assert_near(edge, -2.5e10, 0.15)
        self.assertLess(abs(middle), 0.6 * abs(edge))

    def test_a_tilted_tape_sees_the_angle_of_the_field_without_a_normal(self):
        # Its normal is 30 degrees from +y, towards -x. The field is 50 degrees from that.
        case = self.draw(strip(30)) | TAPE | COIL | {
            "Materials/tape/Critical current density": "5e7 * (50 + angle)",
            "Boundary/Applied flux density": "sin(pi / 9); cos(pi / 9); 0",
            "Time/Initial field": "applied", "Coils/tape/Current": "20 * min(t, 1)", "Time/End": 3}
        self.solve(case)
        self.assert_near((self.history()[-1]["voltage_tape"] / 1e-4)**0.04, 1, 5e-3)
        self.solve(case | {"Materials/tape/Normal": "0; -1; 0",
                           "Coils/tape/Current": "36 * min(t, 1)"})
        self.assert_near((self.history()[-1]["voltage_tape"] / 1e-4)**0.04, 1, 5e-3)

    def test_the_layers_of_a_tape_share_its_current_and_its_heat(self):
        layers = {}
        for name, thickness, rho, density in (("copper", 40e-6, 2e-9, 9000),
                                              ("substrate", 50e-6, 1.2e-6, 8000)):
            layers |= {f"Sheet layers/{name}/{key}": value for key, value in (
                ("Sheets", "tape"), ("Thickness", thickness), ("Resistivity", rho),
                ("Thermal conductivity", 100), ("Specific heat", 200), ("Density", density))}
        self.solve(self.draw(strip(segments=10)) | TAPE | COIL | layers | {
            "Materials/tape/Thermal conductivity": 5, "Materials/tape/Specific heat": 100,
            "Materials/tape/Density": 6000, "Heat/Initial temperature": 77,
            "Coils/tape/Current": "300 * min(t / 0.01, 1)", "Time/End": 0.05})
        last = self.history()[-1]
        field = last["voltage_tape"]
        in_metals = 4e-3 * field * (40e-6 / 2e-9 + 50e-6 / 1.2e-6)
        self.assert_near(in_metals + 100 * (field / 1e-4)**0.04, 300, 1e-3)
        capacity = 4e-3 * (200 * (40e-6 * 9000 + 50e-6 * 8000) + 100 * 6000 * 1e-6)
        self.assert_near(capacity * (last["mean_temperature_tape"] - 77),
                         self.summary()["transient"]["energy"]["tape"], 0.01)


class Thorough(TapeTest):
    def test_a_tape_loses_what_norris_and_brandt_say(self):
        case = self.draw(strip(segments=60)) | TAPE | CYCLE
        self.solve(case | COIL | {"Coils/tape/Current": "80 * sin(100 * pi * t)"}, ranks=3)
        self.assert_near(self.loss(), loss_in_a_row(100, 0.8, 1e-3), 0.06)
        self.solve(case | {"Boundary/Applied flux density": "0; 0.02 * sin(100 * pi * t); 0"})
        h = 0.02 / MU0 / (2.5e4 / math.pi)
        self.assert_near(self.loss(), 4 * 4e-6 * 2.5e4 * 0.02
                         * (2 / h * math.log(math.cosh(h)) - math.tanh(h)), 0.06)

    def test_a_cable_loses_what_tapes_on_a_tube_do_for_any_subdomains(self):
        slant = math.cos(math.atan(2 * math.pi * 2.5 / 36))
        critical = 2.5e4 * 0.8 * 2 * math.pi * 2.5e-3 / 3 * slant
        expected = 3 * loss_in_a_row(critical, 230 / 3 / critical, 0.8) * 3e-3 / slant
        for subdomains, ranks in ((10, 1), (100, 3), (500, 1)):
            self.run_case("corc", {"Partition/Subdomains": subdomains}, ranks, along=4)
            self.assert_near(self.loss("tapes"), expected, 0.03)
            self.assertLessEqual(self.summary()["iterations"], 15)

    def test_a_twisted_stack_in_a_high_field_loses_two_over_pi_of_a_flat_one(self):
        # All of each tape is critical, in the field E = x cos(twist) dB/dt.
        self.run_case("twisted_stack", {"Materials/tapes/Critical current density": 1e9})
        power = 1 + 1 / 25
        of_cosine = mean(lambda s: math.cos(math.pi / 2 * s)**power)
        at_edge = 2e-3 * 2 * math.pi * 0.5
        expected = (3 * 4e-3 * 40e-3 * 1e3 * 1e-4 * (at_edge / 1e-4)**power / (1 + power)
                    * of_cosine**2)
        self.assert_near(self.loss("tapes"), expected, 0.06)
        self.assert_near(self.summary()["transient"]["loss_per_cycle"]["magnetisation"],
                         self.loss("tapes"), 0.01)

    def test_a_tape_in_a_circuit_limits_the_current(self):
        netlist = self.output / "supply.cir"
        netlist.write_text("supply\nV1 a 0 PWL(0 0 0.1 1.1)\nR1 a b 0.01\nX1 b 0 tape\n",
                           encoding="utf-8")
        self.solve(self.draw(strip(segments=10)) | TAPE | COIL | {
            "Circuit/Netlist": netlist, "Time/End": 0.5})
        last = self.history()[-1]
        self.assert_near(last["voltage_tape"], 1e-4 * (last["current_tape"] / 100)**25, 1e-3)
        self.assert_near(last["voltage_tape"] + 0.01 * last["current_tape"], 1.1, 1e-6)

    def test_tall_cells_on_narrow_faces_are_warned_of(self):
        drawing = strip(segments=60) + "Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeMax = 1;"
        self.solve(self.draw(drawing) | TAPE | {"Time/End": 1})
        self.assertIn("times as tall", self.log)


if __name__ == "__main__":
    unittest.main()
