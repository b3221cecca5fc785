"""The default layers around the edges of sheets, on meshes whose cells are far wider than the depth
to which the field enters."""

import math
import unittest

import numpy as np
from program import EMPTY, MU0
from shapes import in_box, upright
from tapes import COIL, TapeTest, loss_in_a_row, mean

KC = 2.5e4  # the critical current of a metre of width
TAPE = {"Problem": "transient", "Materials/tape/Thickness": 1e-6, "Output/Fields": "none",
        "Materials/tape/Critical current density": KC / 1e-6, "Materials/tape/Exponent": 500,
        "Time/End": 0.015, "Time/Period": 0.02}
WAVE = "sin(100 * pi * t)"
STRIP = COIL | {"Problem": "harmonic", "Coils/tape/Current": 1, "Materials/tape/Thickness": 1e-6,
                "Materials/tape/Conductivity": 5.8e7}
UNRESOLVED = "warning: the field enters tape"


def across(start=-2, bottom=-20, faces=4):
    """A curve `tape` from x = start to 2 on the x axis, in a frame that begins at x = 10 start."""
    return f"""Rectangle(1) = {{{10 * start}, {bottom}, 0, {20 - 10 * start}, {20 - bottom}}};
        Point(11) = {{{start}, 0, 0}}; Point(12) = {{2, 0, 0}}; Line(11) = {{11, 12}};
        BooleanFragments{{ Surface{{1}}; Curve{{11}}; Delete; }}{{}}
        tape() = Curve In BoundingBox{{-2.1, -0.1, -1, 2.1, 0.1, 1}};
        MeshSize{{ Point{{:}} }} = 10; MeshSize{{ PointsOf{{ Curve{{tape()}}; }} }} = {4 / faces};
        Physical Surface("air") = Surface{{:}}; Physical Curve("tape") = tape();
        Physical Curve("x") = Curve In BoundingBox{{-0.1, -21, -1, 0.1, 21, 1}};
        Physical Curve("y") = Curve In BoundingBox{{-0.1, -0.1, -1, 21, 0.1, 1}};"""


def loss_of_strip(flux_density):
    """Brandt and Indenbom's, per cycle and metre of a tape of 4 mm in a field across it."""
    h = flux_density / MU0 / (KC / math.pi)
    return 4 * 4e-6 * KC * flux_density * (2 / h * math.log(math.cosh(h)) - math.tanh(h))


def loss_of_disc(flux_density, radius=2e-3):
    """Per cycle, from the moment that Clem and Sanchez give for the first rise of the field."""
    def moment(share):
        x = share * flux_density / MU0 / (KC / 2)
        return 2 / 3 * radius**3 * KC * (math.acos(1 / math.cosh(x)) + math.tanh(x) / math.cosh(x))

    return flux_density * (8 * mean(moment) - 4 * moment(1))


def resistance_of_strip(frequency, conductance=58):
    """Per metre of a strip of 4 mm, as of narrow ribbons that share one voltage."""
    ends = -2e-3 * np.cos(np.linspace(0, np.pi, 400))
    offsets = ends - (ends[1:, None] + ends[:-1, None]) / 2
    inductances = -MU0 / (2 * np.pi) * np.diff(offsets * (np.log(abs(offsets)) - 1))
    impedances = np.eye(len(offsets)) / conductance + 2j * np.pi * frequency * inductances
    return (1 / (np.diff(ends) @ np.linalg.solve(impedances, np.ones(len(offsets))))).real


class Quick(TapeTest):
    def test_a_weak_current_in_four_faces_loses_what_norris_says(self):
        case = TAPE | COIL | {"Coils/tape/Current": f"30 * {WAVE}"}
        self.solve(self.draw(across()) | case)
        self.assert_near(self.loss(), loss_in_a_row(100, 0.3, 1e-3), 0.04)
        self.assertNotIn(UNRESOLVED, self.log)
        self.solve(self.draw(across()) | case | {"Mesh/Layers": 0})
        self.assertLess(self.loss(), 0.5 * loss_in_a_row(100, 0.3, 1e-3))
        self.assertIn(UNRESOLVED, self.log)

    def test_a_quarter_of_a_tape_in_a_weak_field_resumes_with_its_layers(self):
        case = self.draw(across(0, 0), quadrilaterals=True) | TAPE | {
            "Boundary/Mirrors": "x, y", "Boundary/Applied flux density": f"0; 3e-3 * {WAVE}; 0"}
        self.solve(case | {"Time/End": 0.002})
        self.curlew(EMPTY, case, "--resume", ranks=3)
        self.assert_near(self.loss(), loss_of_strip(3e-3), 0.04)

    def test_a_disc_in_a_section_loses_what_clem_and_sanchez_say(self):
        self.solve(self.draw(across(0), "axisymmetric") | TAPE | {
            "Boundary/Applied flux density": f"0; 5e-3 * {WAVE}; 0"})
        self.assert_near(self.loss(), loss_of_disc(5e-3), 0.04)

    def test_the_current_of_a_copper_strip_crowds_as_an_integral_equation_says(self):
        sweep = self.solve(self.draw(across()) | STRIP | {"Frequencies": "1e7, 1e9"})["harmonic"]
        for entry in sweep:
            self.assert_near(2 * entry["power"]["tape"], resistance_of_strip(entry["frequency"]),
                             0.02)

    def test_without_layers_the_edges_of_a_strip_are_warned_of_once_its_current_crowds(self):
        case = self.draw(across()) | STRIP | {"Mesh/Layers": 0}
        self.assertNotIn(UNRESOLVED, self.curlew(EMPTY, case | {"Frequencies": 1e5}, "--check"))
        self.assertIn(UNRESOLVED,
                      self.curlew(EMPTY, case | {"Frequencies": 1e8}, "--check", ranks=3))


class Thorough(TapeTest):
    def test_a_tape_among_tetrahedra_loses_what_norris_says(self):
        drawing = in_box(upright(201, -2, 0, 2, 0), 2, tape=("Surface", (-2, 0, 0, 2, 0, 8)))
        self.solve(self.build(drawing) | TAPE | COIL | {
            "Coils/tape/Terminals": "in, out", "Coils/tape/Current": f"80 * {WAVE}"}, ranks=3)
        self.assert_near(self.loss(), 8e-3 * loss_in_a_row(100, 0.8, 1e-3), 0.04)
        self.assertLessEqual(self.summary()["iterations"], 15)

    def test_a_disc_among_curved_cells_in_open_space_loses_what_clem_and_sanchez_say(self):
        drawing = in_box("Disk(201) = {0, 0, 4, 2};", 1, tape=("Surface", (-2, -2, 4, 2, 2, 4)))
        self.solve(self.build(drawing, order=2) | TAPE | {
            "Boundary/Unnamed": "open", "Boundary/Applied flux density": f"0; 0; 1e-2 * {WAVE}"})
        self.assert_near(self.loss(), loss_of_disc(1e-2), 0.04)


if __name__ == "__main__":
    unittest.main()
