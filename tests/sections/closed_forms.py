"""Planar and axisymmetric sections against closed forms."""

import cmath
import math
import re
import unittest

from drawings import SectionTest, blocks, disc
from program import CASES, EMPTY, MU0, read_table

SIGMA = 5.8e7
WIRE = {"Materials/body/Conductivity": SIGMA, "Coils/body/Type": "solid", "Coils/body/Current": 1,
        "Boundary/Flux parallel": "wall"}
BALL = {"Problem": "harmonic", "Frequencies": 2e4, "Materials/body/Conductivity": SIGMA,
        "Boundary/Applied flux density": "0; 1e-3; 0"}
MAGNET = {"Problem": "magnetostatic", "Materials/body/Remanence": "0; 1.2; 0",
          "Output/Probes": "centre: 0, 0, 0"}
TAPE = """Point(1) = {-2, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2, 1e-3, 0};
    Point(4) = {-2, 1e-3, 0}; Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4};
    Line(4) = {4, 1}; Circle(5) = {0, 0, 0, 10}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
    Curve Loop(2) = {5}; Curve Loop(3) = {1:4}; Plane Surface(2) = {2, 3};
    Transfinite Curve{1, 3} = 61 Using Bump 0.15; Transfinite Curve{2, 4} = 2;
    Transfinite Surface{1}; Recombine Surface{1}; MeshSize{ PointsOf{ Curve{5}; } } = 2.5;
    Physical Surface("body") = {1}; Physical Surface("air") = {2};"""


def wire_impedance(hertz):
    """The impedance per metre of a wire of radius 1 mm, inside a return of radius 5 mm. The
    series are those of Bessel's functions."""
    omega = 2 * math.pi * hertz
    q = 1j * omega * MU0 * SIGMA * 1e-6 / 4
    j0, j1 = (sum(q**k / (math.factorial(k) * math.factorial(k + n)) for k in range(60))
              for n in (0, 1))
    return j0 / j1 / (math.pi * 1e-6 * SIGMA) + 2e-7j * omega * math.log(5)


def ball_loss(hertz, flux_density):
    """The loss of a ball of radius 1 mm, from the imaginary part of its moment."""
    omega = 2 * math.pi * hertz
    x = cmath.sqrt(1j * omega * MU0 * SIGMA) * 1e-3
    moment = -2 * math.pi * 1e-9 * (1 - 3 / (x * cmath.tanh(x)) + 3 / x**2)
    return -omega / 2 * moment.imag * flux_density**2 / MU0


class Quick(SectionTest):
    def test_a_wire_has_the_impedance_of_bessels_functions(self):
        case = self.draw(disc(1, 0.25)) | WIRE | {
            "Problem": "harmonic", "Frequencies": "3, 1e5", "Mesh/Depth": 0.5, "Order": 2}
        for formulation, ranks in (("a", 1), ("h-phi", 3)):
            keys = case | {"Formulation": formulation, "Partition/Subdomains": 7}
            for entry in self.solve(keys, ranks)["harmonic"]:
                exact = 0.5 * wire_impedance(entry["frequency"])
                self.assert_near(entry["voltages"][0][0], exact.real, 5e-3)
                self.assert_near(entry["voltages"][0][1], exact.imag, 5e-3)

    def test_a_ball_loses_what_it_is_said_to_within(self):
        case = self.draw(disc(1, 0.25, half=True), "axisymmetric", quadrilaterals=True) | BALL
        entry = self.solve(case)["harmonic"][0]
        self.assert_near(entry["power"]["body"], ball_loss(2e4, 1e-3), 0.01)
        self.assertAlmostEqual(entry["power"]["body"], ball_loss(2e4, 1e-3),
                               delta=2 * entry["uncertainty"]["power"]["body"])

    def test_the_field_on_the_axis_is_regular_at_the_lowest_order(self):
        case = self.draw(disc(1, 0.15, half=True), "axisymmetric", order=1) | MAGNET
        self.solve(case | {"Order": 1, "Output/Probes": "axis: 0, -0.5e-3, 0 to 0, 0.5e-3, 0"})
        for row in read_table(self.output / "probe_axis.csv"):
            self.assert_all_near((row["B_x"], row["B_y"], row["B_z"]), (0, 0.8, 0), 0.03)

    def test_what_is_no_section_is_refused(self):
        whole = self.draw(disc(1, 0.5)) | MAGNET
        self.assert_refused(whole | {"Mesh/Section": "axisymmetric"}, "crosses the axis")
        self.assert_refused(whole | {"Mesh/Section": ""}, "Mesh/Section")
        self.assert_refused(whole | {"Materials/body/Remanence": "0; 1; 1"}, "along z")
        tilted = disc(1, 0.5).replace("Physical", "Rotate{{1, 0, 0}, {0, 0, 0}, 0.1}"
                                      "{ Surface{:}; } Physical", 1)
        self.assert_refused(self.draw(tilted) | MAGNET, "leaves the plane")


class Thorough(SectionTest):
    def test_every_order_and_shape_finds_the_field_in_a_round_magnet(self):
        for section, inside in (("planar", 0.6), ("axisymmetric", 0.8)):
            for order, degree, quadrilaterals in ((2, 3, False), (3, 3, True), (4, 2, False)):
                case = self.draw(disc(1, 0.3, half=section != "planar"), section, degree,
                                 quadrilaterals) | MAGNET | {"Order": order}
                for formulation in ("a", "h-phi"):
                    with self.subTest(section=section, order=order, formulation=formulation):
                        self.solve(case | {"Formulation": formulation})
                        row = read_table(self.output / "probe_centre.csv")[0]
                        self.assert_all_near((row["B_x"], row["B_y"]), (0, inside), 2e-3)

    def test_a_linear_problem_converges_at_its_order(self):
        frame = blocks((0, 0, 1000, 1000), 100, body=(0, 0, 500, 500))
        for section, exact, source in (
                ("planar", "sin(y); cos(x); 0", "2 * sin(y); 2 * cos(x); 0"),
                ("planar", "0; 0; sin(x + y)", "0; 0; 3 * sin(x + y)"),
                ("axisymmetric", "0; 0; x * sin(2 * y)", "0; 0; 5 * x * sin(2 * y)"),
                ("axisymmetric", "x * sin(y); x^3; 0",
                 "2 * x * sin(y); 2 * cos(y) - 9 * x + x^3; 0")):
            case = self.draw(frame, section, order=1)
            del case["Materials/default/Relative permeability"]
            case |= {"Order": 2, "Source": source, "Boundary/Value": exact,
                     "Exact solution": exact, "Solver/Tolerance": 1e-11}
            coarse, fine = (self.solve(case | {"Mesh/Refinements": k, "Partition/Subdomains": 9},
                                       ranks=1 + 2 * k)["errors"]["curl"] for k in (0, 1))
            self.assert_near(coarse / fine, 4, 0.15)

    def test_a_ball_in_time_loses_what_its_phasors_do(self):
        case = self.draw(disc(1, 0.25, half=True), "axisymmetric") | {
            "Problem": "transient", "Materials/body/Conductivity": SIGMA,
            "Boundary/Applied flux density": "0; 1e-3 * sin(4e4 * pi * t); 0",
            "Time/End": 1.125e-4, "Time/Period": 5e-5}
        for formulation, more in (("a", {}), ("h-phi", {}),
                                  ("h", {"Materials/default/Resistivity": 1})):
            loss = self.solve(case | more | {"Formulation": formulation})["transient"]
            self.assert_near(2e4 * loss["loss_per_cycle"]["joule"]["body"],
                             ball_loss(2e4, 1e-3), 0.02)

    def test_a_superconducting_wire_loses_what_norris_says_and_resumes(self):
        share, critical = 0.7, 1e8 * math.pi * 1e-6
        case = self.draw(disc(1, 0.2)) | WIRE | {
            "Problem": "transient", "Materials/body/Critical current density": 1e8,
            "Materials/body/Exponent": 200, "Time/Period": 0.02,
            "Coils/body/Current": f"{share * critical} * sin(100 * pi * t)"}
        del case["Materials/body/Conductivity"]
        self.solve(case | {"Time/End": 0.005})
        self.curlew(EMPTY, case | {"Time/End": 0.015}, "--resume", ranks=3)
        norris = MU0 * critical**2 / math.pi * ((1 - share) * math.log(1 - share)
                                                + (2 - share) * share / 2)
        self.assert_near(self.summary()["transient"]["loss_per_cycle"]["joule"]["body"],
                         norris, 0.06)

    def test_a_tape_loses_what_norris_and_brandt_say(self):
        case = self.draw(TAPE, order=1) | {
            "Problem": "transient", "Materials/body/Critical current density": 2.8e10,
            "Materials/body/Exponent": 101, "Time/End": 0.015, "Time/Period": 0.02}
        i, h = 0.8, 0.02 / MU0 / (2.8e4 / math.pi)
        norris = MU0 * 112**2 / math.pi * ((1 - i) * math.log(1 - i) + (1 + i) * math.log(1 + i)
                                           - i**2)
        brandt = 4 * 4e-6 * 2.8e4 * 0.02 * (2 / h * math.log(math.cosh(h)) - math.tanh(h))
        current = {"Coils/body/Type": "solid", "Coils/body/Current": "89.6 * sin(100 * pi * t)"}
        field = {"Boundary/Applied flux density": "0; 0.02 * sin(100 * pi * t); 0"}
        for drive, loss in ((current, norris), (field, brandt)):
            found = self.solve(case | drive)["transient"]["loss_per_cycle"]["joule"]["body"]
            self.assert_near(found, loss, 0.02)

    def test_a_long_solenoid_repeats_along_its_axis(self):
        drawing = blocks((0, 0, 6, 2), 0.4, body=(2, 0, 3, 2)) + "Transfinite Curve{:} = 4;"
        magnetic = self.solve(self.draw(drawing, "axisymmetric", order=1) | {
            "Problem": "magnetostatic", "Materials/body/Relative permeability": 1, "Order": 3,
            "Coils/body/Current": 1, "Boundary/Periodic": "ymin to ymax",
            "Boundary/Sectors": 5})["magnetic"]
        self.assert_near(magnetic["energy"], MU0 / 2 * 500**2 * 0.01 * 5.5e-6 * math.pi, 1e-4)

    def test_laminations_in_the_plane_have_the_classical_loss(self):
        entry = self.solve(self.draw(disc(1, 0.25)) | {
            "Problem": "harmonic", "Frequencies": 50, "Materials/body/Conductivity": 2e6,
            "Materials/body/Relative permeability": 1000, "Materials/body/Normal": "0; 0; 1",
            "Materials/body/Lamination thickness": 3e-4,
            "Boundary/Applied flux density": "0.5; 0; 0"})["harmonic"][0]
        self.assert_near(entry["power"]["body"],
                         2e6 * (100 * math.pi * 3e-4)**2 / 24 * math.pi * 1e-6, 0.01)

    def test_two_bars_repel_each_other_as_in_open_space(self):
        drawing = blocks((-8, -8, 8, 8), 0.4, go=(-3.5, -0.5, -2.5, 0.5),
                         back=(2.5, -0.5, 3.5, 0.5))
        magnetic = self.solve(self.draw(drawing) | {
            "Problem": "magnetostatic", "Materials/go/Relative permeability": 1,
            "Materials/back/Relative permeability": 1, "Coils/go/Current": 10,
            "Coils/back/Current": -10, "Boundary/Unnamed": "open", "Output/Forces": "back",
            "Output/Torque centre": "0, 1, 0", "Accuracy": 2e-3})["magnetic"]
        force = 2e-7 * 100 / 6e-3
        self.assert_all_near(magnetic["forces"]["back"], (force, 0, 0), 5e-3)
        self.assert_all_near(magnetic["torques"]["back"], (0, 0, force), 5e-3)
        # A square has the geometric mean distance 0.44705 from itself.
        self.assert_near(magnetic["energy"], 2e-7 * 100 * math.log(6 / 0.44705), 5e-3)

    def test_adaptation_resolves_a_skin(self):
        case = self.draw(disc(1, 0.5), quadrilaterals=True) | WIRE | {
            "Problem": "harmonic", "Frequencies": 3e5, "Order": 2, "Adaptation/Cycles": 5}
        for formulation, ranks in (("a", 3), ("h-phi", 1)):
            summary = self.solve(case | {"Formulation": formulation}, ranks)
            self.assert_near(summary["harmonic"][0]["voltages"][0][0], wire_impedance(3e5).real,
                             5e-3)
            self.assertLess(summary["adaptation"][-1]["estimate"],
                            summary["adaptation"][0]["estimate"] / 4)

    def test_iron_in_an_applied_field_leaves_the_potential_free(self):
        case = self.draw(disc(1, 0.2)) | {
            "Problem": "magnetostatic", "Materials/body/Relative permeability": 1000, "Order": 2,
            "Boundary/Applied flux density": "0.1; 0; 0", "Output/Probes": "centre: 0, 0, 0"}
        for keys in ({"Partition/Subdomains": 1}, {"Partition/Subdomains": 12},
                     {"Solver/Method": "direct"}):
            self.solve(case | keys)
            self.assert_near(read_table(self.output / "probe_centre.csv")[0]["B_x"],
                             0.2 * 1000 / 1001, 1e-3)

    def test_the_tutorial_gives_its_numbers(self):
        mesh = self.mesh("round_wire")
        self.curlew(CASES / "round_wire.prm", mesh | {"Frequencies": "100, 1e7"})
        self.assert_near(self.summary()["harmonic"][1]["power"]["wire"], 6.63446, 1e-3)
        self.curlew(CASES / "round_superconductor.prm", mesh, "--overwrite")
        self.assert_near(self.summary()["transient"]["loss_per_cycle"]["joule"]["wire"], 6.0e-3,
                         0.02)

    def test_a_poor_conductor_beside_iron_has_no_net_current(self):
        """So far below its skin frequency, the loss goes as the square of the frequency."""
        drawing = blocks((10, -8, 26, 8), 0.5, body=(12, -1, 13, 1), iron=(14, -1, 17, 3))
        case = self.draw(drawing, order=1) | {
            "Problem": "harmonic", "Frequencies": "1e6, 1", "Order": 2,
            "Materials/body/Conductivity": 1e-3, "Materials/iron/Relative permeability": 1000,
            "Boundary/Applied flux density": "0; 1; 0"}
        fast, slow = self.solve(case)["harmonic"]
        self.assert_near(1e12 * slow["power"]["body"], fast["power"]["body"], 1e-4)

    def test_the_axis_takes_no_temperature_from_a_named_curve(self):
        """A ball with an even source is hotter at its centre by q r^2 / 6 k."""
        heat = self.solve(self.draw(disc(1, 0.4, half=True), "axisymmetric") | MAGNET | {
            "Order": 2, "Heat/Initial temperature": 300, "Heat/Surfaces/wall/Temperature": 300,
            "Boundary/Flux parallel": "wall",
            **{f"Materials/{name}/{key}": value for name in ("body", "default")
               for key, value in (("Thermal conductivity", 1), ("Heat source", 6e6))}})
        self.assert_near(heat["heat"]["max_temperature"]["body"] - 300, 25, 1e-3)

    def test_field_files_have_triangles(self):
        case = self.draw(disc(1, 0.5), order=1) | MAGNET | {
            "Order": 2, "Boundary/Flux normal": "wall", "Output/Fields": "vtu"}
        cells = self.solve(case)["cells"]
        text = (self.output / "solution.vtu").read_text(encoding="utf-8")
        self.assertEqual(re.findall(r'NumberOfPoints="(\d+)" NumberOfCells="(\d+)"', text),
                         [(str(6 * cells), str(4 * cells))])
        self.solve(case | {"Output/Fields": "hdf5"})
        self.assertIn(f'"Triangle" NumberOfElements="{4 * cells}"',
                      (self.output / "solution.xdmf").read_text(encoding="utf-8"))


if __name__ == "__main__":
    unittest.main()
