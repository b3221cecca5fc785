"""A part with its mirrors or sectors must give the results of the whole device."""

import math
import unittest

from drawings import AIR, SectionTest, blocks

COPPER = 5.8e7


def machine(sectors, poles=4):
    """The first of so many sectors. A magnet lies in a rotor, and a bar in each pole's gap."""
    angle, pitch = 2 * math.pi / sectors, 2 * math.pi / poles
    lines = ["Disk(1) = {0, 0, 0, 4}; Disk(2) = {0, 0, 0, 8};"]
    if sectors > 1:
        lines += [f"""Point(50) = {{0, 0, 0}}; Point(51) = {{30, 0, 0}};
            Line(50) = {{50, 51}};
            wedge() = Extrude{{{{0, 0, 1}}, {{0, 0, 0}}, {angle}}}{{ Curve{{50}}; }};
            BooleanIntersection{{ Surface{{1, 2}}; Delete; }}{{ Surface{{wedge(1)}}; Delete; }}"""]
    for k in range(poles // sectors):
        for tag, radius, turn in ((100, 2.8, 0.5), (200, 5.5, 0.7)):
            x, y = (radius * f((k + turn) * pitch) for f in (math.cos, math.sin))
            lines += [f"Disk({tag + k}) = {{{x}, {y}, 0, 0.8}};"]
    lines += ["BooleanFragments{ Surface{:}; Delete; }{}", "rest() = Surface{:};"]
    for k in range(poles // sectors):
        lines += [f'Physical Surface("magnet{k}") = {{{100 + k}}}; rest() -= {{{100 + k}}};',
                  f'Physical Surface("bar{k}") = {{{200 + k}}}; rest() -= {{{200 + k}}};']
    lines += ['Physical Surface("rotor") = {rest(0)}; Physical Surface("air") = {rest(1)};',
              "Mesh.MeshSizeMax = 0.5;"]
    if sectors > 1:
        lines += ["first() = Curve In BoundingBox{-0.1, -0.1, -1, 9, 0.1, 1};",
                  "second() = Curve In BoundingBox{-0.1, -0.1, -1, 0.1, 9, 1};",
                  'Physical Curve("first") = {first()}; Physical Curve("second") = {second()};']
    return "\n".join(lines)


def drives_of_machine(n_poles):
    keys = {"Problem": "magnetostatic", "Order": 2, "Materials/rotor/Relative permeability": 50,
            "Boundary/Unnamed": "flux parallel",
            "Output/Forces": " + ".join(["rotor"] + [f"magnet{k}" for k in range(n_poles)])}
    for k in range(n_poles):
        keys |= {f"Materials/magnet{k}/Remanence":
                 f"{(-1)**k} * x / sqrt(x^2 + y^2); {(-1)**k} * y / sqrt(x^2 + y^2); 0",
                 f"Materials/bar{k}/Conductivity": COPPER, f"Coils/bar{k}/Turns": 10,
                 f"Coils/bar{k}/Current": 20 * (-1)**k}
    return keys


class Quick(SectionTest):
    def test_a_quarter_of_a_choke_has_the_whole_circuit(self):
        """The plane x = 0 has the return conductor behind it, and y = 0 halves the winding."""
        keys = {"Problem": "harmonic", "Frequencies": 2e3, "Order": 3,
                "Materials/core/Relative permeability": 20, "Materials/core/Conductivity": 1e6,
                "Materials/go/Conductivity": COPPER, "Coils/go/Turns": 40,
                "Output/Forces": "go, core"}
        drawing = blocks((-8, -8, 8, 8), 0.6, core=(-1, -3, 1, 3), go=(2, -2, 3, 2),
                         back=(-3, -2, -2, 2))
        whole = self.solve(self.draw(drawing, order=1) | keys | {
            "Materials/back/Conductivity": COPPER, "Coils/back/Turns": 40, "Coils/go/Current": 1,
            "Coils/back/Current": -1})["harmonic"][0]
        voltage = complex(*whole["voltages"][0]) - complex(*whole["voltages"][1]) + 5
        part = self.draw(blocks((0, 0, 8, 8), 0.6, core=(0, 0, 1, 3), go=(2, 0, 3, 2)), order=1)
        part |= keys | {"Boundary/Mirrors": "xmin, ymin", "Coils/go/Voltage": abs(voltage),
                        "Coils/go/Resistance": 5}
        self.assert_refused(part, "no source meets")
        for formulation in ("a", "h-phi"):
            entry = self.solve(part | {"Boundary/Flux parallel": "xmin",
                                       "Formulation": formulation})["harmonic"][0]
            current = abs(voltage) / voltage
            self.assert_all_near(entry["currents"][0], (current.real, current.imag), 2e-3)
            self.assert_near(entry["power"]["core"], whole["power"]["core"], 5e-3)
            self.assert_near(entry["energy"], whole["energy"], 5e-3)
            self.assert_all_near(entry["forces"]["go"], whole["forces"]["go"], 0.02)
            self.assertLess(math.hypot(*entry["forces"]["core"]),
                            1e-12 * abs(entry["forces"]["go"][0]))


class Thorough(SectionTest):
    def test_one_pole_has_the_torque_of_the_machine(self):
        whole = self.solve(self.draw(machine(1)) | drives_of_machine(4))["magnetic"]
        torque = next(iter(whole["torques"].values()))
        part = self.draw(machine(4)) | drives_of_machine(1) | {
            "Boundary/Antiperiodic": "first to second", "Boundary/Sectors": 4}
        self.assert_refused(part | {"Boundary/Sectors": 6}, "4 sectors make a circle")
        for formulation, ranks in (("a", 1), ("h-phi", 3)):
            entry = self.solve(part | {"Formulation": formulation}, ranks)["magnetic"]
            self.assert_all_near(entry["torques"]["rotor + magnet0"], torque, 0.01)
            self.assertLess(math.hypot(*entry["forces"]["rotor + magnet0"]), 1e-3 * abs(torque[2]))
            self.assert_near(entry["flux_linkages"][0], 4 * whole["flux_linkages"][0], 0.01)
            self.assert_near(entry["resistances"][0], 4 * whole["resistances"][0], 1e-3)

    def test_half_of_a_solid_ring_has_the_whole_impedance(self):
        keys = {"Problem": "harmonic", "Frequencies": 1e4, "Order": 3, "Coils/ring/Type": "solid",
                "Materials/ring/Conductivity": COPPER, "Coils/ring/Current": 1}
        whole = self.draw(blocks((0, -8, 8, 8), 0.5, ring=(2, -1, 3, 1)), "axisymmetric", 1)
        half = self.draw(blocks((0, 0, 8, 8), 0.5, ring=(2, 0, 3, 1)), "axisymmetric", 1)
        voltage = self.solve(whole | keys)["harmonic"][0]["voltages"][0]
        for formulation in ("a", "h-phi"):
            entry = self.solve(half | keys | {"Boundary/Mirrors": "ymin",
                                              "Formulation": formulation})["harmonic"][0]
            self.assert_all_near(entry["voltages"][0], voltage, 1e-3)

    def test_an_octant_of_a_loop_has_the_whole_impedance(self):
        frame = "max(abs(x - 1), abs(y - 1))"
        keys = AIR | {"Problem": "harmonic", "Frequencies": 10, "Order": 1, "Mesh/Layers": 0,
                      "Materials/loop/Conductivity": 1e5, "Coils/loop/Voltage": 1,
                      "Materials/loop/Region":
                      f"{frame} > 0.25 && {frame} < 0.5 && abs(z - 1) < 0.25"}
        for kind in ({"Coils/loop/Turns": 7}, {"Coils/loop/Type": "solid"}):
            for formulation in ("a", "h-phi"):
                case = keys | kind | {"Formulation": formulation}
                whole, part = (self.solve(case | mesh)["harmonic"][0]["currents"][0] for mesh in (
                    {"Mesh/Size": "2, 2, 2", "Mesh/Cells": "8, 8, 8"},
                    {"Mesh/Cells": "4, 4, 4", "Boundary/Mirrors": "xmax, ymax, zmax"}))
                self.assert_all_near(part, whole, 1e-4)

    def test_an_octant_has_the_whole_moment_wherever_it_lies(self):
        keys = AIR | {"Problem": "transient", "Order": 1, "Mesh/Layers": 0, "Time/End": 1e-3,
                      "Time/Step": 1e-3, "Time/Adaptive": "false",
                      "Materials/block/Conductivity": 1e3,
                      "Boundary/Applied flux density": "0; 0; t"}
        middle = "max(abs(x - 1), abs(y - 1), abs(z - 1)) < 0.5"
        self.solve(keys | {"Mesh/Size": "2, 2, 2", "Mesh/Cells": "8, 8, 8",
                           "Materials/block/Region": middle})
        whole = self.history()[-1]
        self.solve(keys | {"Mesh/Cells": "4, 4, 4", "Materials/block/Region": "min(x, y, z) > 0.5",
                           "Boundary/Mirrors": "xmax, ymax, zmax"}, ranks=3)
        part = self.history()[-1]
        self.assert_near(part["power_block"], whole["power_block"], 1e-4)
        moments = [[row[f"moment_{axis}_block"] for axis in "xyz"] for row in (part, whole)]
        self.assert_all_near(*moments, 1e-4)


if __name__ == "__main__":
    unittest.main()
