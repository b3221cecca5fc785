"""Sheets with linear laws, and surface impedances, against closed forms."""

import cmath
import math
import unittest

from program import EMPTY, MU0, read_table
from sections.drawings import disc
from shapes import SheetTest, circle, in_box, strip, upright

SIGMA = 5.8e7
POTENTIALS = ("a", "h-phi")
IN_FIELD = {"Order": 2, "Boundary/Applied flux density": "0; 1e-3; 0",
            "Output/Probes": "centre: 1e-4, 2e-4, 0"}
COPPER = {"Materials/sheet/Thickness": 1e-5, "Materials/sheet/Conductivity": SIGMA}
COIL = {"Coils/sheet/Type": "solid", "Coils/sheet/Terminals": "in, out", "Coils/sheet/Current": 1}
WIRE = {"Problem": "harmonic", "Materials/body/Conductivity": SIGMA,
        "Materials/body/Skin": "impedance", "Coils/body/Type": "solid", "Coils/body/Current": 1,
        "Boundary/Flux parallel": "wall"}
PLATE = in_box("Rectangle(200) = {-3, -3, 4, 6, 6};", 0.8, sheet=("Surface", (-3, -3, 4, 3, 3, 4)))


def inside_of_tube(hertz, thickness):
    """Kaden's shielding factor of a tube with the radius 10 mm, in a field across it."""
    k = cmath.sqrt(2j * math.pi * hertz * MU0 * SIGMA)
    return 1 / (cmath.cosh(k * thickness) + (k * 0.01 + 100 / k) / 2 * cmath.sinh(k * thickness))


def loss_of_square(side, hertz, flux_density):
    """Of the copper sheet, without its own field. 0.1406 is a square's constant of torsion."""
    return SIGMA * 1e-5 * (2 * math.pi * hertz * flux_density)**2 * 0.1406 * side**4 / 8


class ShellTest(SheetTest):
    def centre(self):
        row = read_table(self.output / "probe_centre.csv")[0]
        return complex(row["B_y_re"], row["B_y_im"]) if "B_y_re" in row else row["B_y"]


class Quick(ShellTest):
    def test_a_tube_shields_whether_it_is_thinner_than_its_skin_or_thicker(self):
        case = self.draw(circle()) | IN_FIELD | COPPER | {
            "Problem": "harmonic", "Solver/Tolerance": 1e-10}
        for formulation in POTENTIALS:
            for hertz, thickness in ((1e5, 2e-5), (1e7, 1e-4)):
                self.solve(case | {"Formulation": formulation, "Frequencies": hertz,
                                   "Materials/sheet/Thickness": thickness})
                self.assert_phasor(self.centre(), 1e-3 * inside_of_tube(hertz, thickness), 0.02)

    def test_a_magnetic_ball_shields(self):
        case = self.draw(circle(half=True), "axisymmetric") | IN_FIELD | {
            "Problem": "magnetostatic", "Materials/sheet/Thickness": 2e-5,
            "Materials/sheet/Relative permeability": 5e4}
        for formulation in POTENTIALS:
            self.solve(case | {"Formulation": formulation})
            self.assert_near(self.centre(), 1e-3 / (1 + 2 * 5e4 * 2e-5 / 0.03), 5e-3)

    def test_a_plate_with_free_edges_has_its_eddy_currents(self):
        case = self.build(PLATE) | COPPER | {
            "Problem": "harmonic", "Frequencies": 50, "Order": 2, "Partition/Subdomains": 7,
            "Boundary/Applied flux density": "0; 0; 1e-2"}
        for formulation, ranks in (("a", 1), ("h-phi", 3)):
            entry = self.solve(case | {"Formulation": formulation}, ranks)["harmonic"][0]
            self.assert_near(entry["power"]["sheet"], loss_of_square(6e-3, 50, 1e-2), 0.015)

    def test_a_junction_shares_the_current_and_feels_the_field(self):
        tee = in_box(upright(200, -2, 0, 2, 0) + upright(300, 0, 0, 0, 2), 1.2,
                     sheet=("Surface", (-2, 0, 0, 2, 2, 8)))
        results = self.solve(self.build(tee) | COPPER | COIL | {
            "Problem": "magnetostatic", "Order": 1, "Formulation": "h-phi",
            "Boundary/Applied flux density": "0.3; 0.5; 0", "Output/Forces": "sheet",
            "Boundary/Unnamed": "flux parallel"})["magnetic"]
        self.assert_near(results["resistances"][0], 8e-3 / (SIGMA * 6e-3 * 1e-5), 1e-6)
        self.assert_all_near(results["forces"]["sheet"], (-4e-3, 2.4e-3, 0), 0.01)

    def test_a_wire_has_the_impedance_of_its_surface_over_three_decades(self):
        case = self.draw(disc(1, 0.4)) | WIRE
        for entry in self.solve(case | {"Frequencies": "1e7, 1e10"})["harmonic"]:
            omega = 2 * math.pi * entry["frequency"]
            resistance = math.sqrt(omega * MU0 / (2 * SIGMA)) / (2 * math.pi * 1e-3)
            self.assert_near(entry["voltages"][0][0], resistance, 3e-3)
            self.assert_near(entry["voltages"][0][1], resistance + 2e-7 * omega * math.log(5), 1e-3)
            self.assert_near(entry["power"]["body"], resistance / 2, 3e-3)
        self.assert_refused(case | {"Frequencies": 1e5}, "Skin = meshed")

    def test_what_is_no_sheet_is_refused(self):
        case = self.draw(strip()) | {"Problem": "harmonic", "Frequencies": 50}
        law, thickness = {"Materials/tape/Conductivity": 1}, {"Materials/tape/Thickness": 1e-6}
        self.assert_refused(case | law, "give it a Thickness")
        self.assert_refused(case | thickness, "no law")
        self.assert_refused(case | law | {"Materials/tape/Thickness": 1}, "not thin")
        loose = self.draw(strip().replace("Curve{11} In Surface{1};", ""))
        self.assert_refused(case | loose | law | thickness, "BooleanFragments")
        self.assert_refused(self.draw(disc(1, 0.5)) | {
            "Problem": "magnetostatic", "Materials/wall/Thickness": 1e-6,
            "Materials/wall/Relative permeability": 9}, "Boundary/Mirrors")


class Thorough(ShellTest):
    def test_a_ring_with_a_hole_is_a_coil_and_a_shorted_turn(self):
        washer = in_box("""Disk(201) = {0, 0, 4, 4}; Disk(202) = {0, 0, 4, 2};
            BooleanDifference{ Surface{201}; Delete; }{ Surface{202}; Delete; }""", 0.7,
                        sheet=("Surface", (-4, -4, 4, 4, 4, 4)))
        case = self.build(washer, order=2) | COPPER | {
            "Problem": "harmonic", "Frequencies": 50, "Order": 2}
        for formulation in POTENTIALS:
            keys = case | {"Formulation": formulation}
            entry = self.solve(keys | {"Coils/sheet/Type": "solid", "Coils/sheet/Current": 1},
                               ranks=3)["harmonic"][0]
            self.assert_near(entry["voltages"][0][0], 2 * math.pi / (SIGMA * 1e-5 * math.log(2)),
                             2e-3)
            keys["Boundary/Applied flux density"] = "0; 0; 1e-2"
            entry = self.solve(keys)["harmonic"][0]
            self.assert_near(entry["power"]["sheet"],
                             SIGMA * 1e-5 * math.pi**3 * (4e-3**4 - 2e-3**4) / 16, 5e-3)

    def test_the_wall_that_returns_the_current_of_a_sheet_counts_in_its_uncertainty(self):
        tape = in_box(upright(200, -2, 0, 2, 0), 1.2, sheet=("Surface", (-2, 0, 0, 2, 0, 8)))
        self.solve(self.build(tape) | COPPER | COIL | {"Problem": "magnetostatic"})
        self.assertIn("with the effect of the far wall", self.log)

    def test_a_sheet_that_ends_on_blocks_is_joined_to_them(self):
        drawing = in_box("Box(1) = {-3, -1, 0, 6, 2, 2}; Box(2) = {-3, -1, 6, 6, 2, 2};"
                         + upright(200, -2, 0, 2, 0, 2, 6), 0.9,
                         sheet=("Surface", (-2, 0, 2, 2, 0, 6)),
                         lead=("Volume", (-3, -1, 0, 3, 1, 2), (-3, -1, 6, 3, 1, 8)))
        case = self.build(drawing) | COPPER | COIL | {
            "Problem": "harmonic", "Frequencies": 50, "Materials/lead/Conductivity": SIGMA,
            "Materials/sheet/Conductivity": 1e6, "Order": 2}
        for formulation, tolerance in (("a", 1e-3), ("h-phi", 0.04)):
            entry = self.solve(case | {"Formulation": formulation}, ranks=3)["harmonic"][0]
            self.assert_near(entry["voltages"][0][0], 0.1, tolerance)

    def test_an_eighth_of_a_plate_gives_the_whole(self):
        eighth = """Box(1) = {0, 0, 0, 6, 6, 6}; Rectangle(200) = {0, 0, 0, 3, 3};
            BooleanFragments{ Volume{:}; Surface{200}; Delete; }{}
            Physical Volume("air") = Volume{:}; MeshSize{ PointsOf{ Volume{:}; } } = 2;
            Physical Surface("sheet") = Surface In BoundingBox{-1, -1, -1, 3.1, 3.1, 0.1};
            MeshSize{ Point In BoundingBox{-1, -1, -1, 3.1, 3.1, 0.1} } = 0.5;
            Physical Surface("x") = Surface In BoundingBox{-1, -1, -1, 0.1, 7, 7};
            Physical Surface("y") = Surface In BoundingBox{-1, -1, -1, 7, 0.1, 7};
            Physical Surface("z") = Surface In BoundingBox{-1, -1, -1, 7, 7, 0.1};"""
        entry = self.solve(self.build(eighth) | COPPER | {
            "Problem": "harmonic", "Frequencies": 50, "Boundary/Mirrors": "x, y, z",
            "Boundary/Unnamed": "open", "Boundary/Applied flux density": "0; 0; 1e-2"},
            ranks=3)["harmonic"][0]
        self.assert_near(entry["power"]["sheet"], loss_of_square(6e-3, 50, 1e-2), 0.01)

    def test_a_moving_magnet_feels_a_sheet_as_it_does_a_thin_body(self):
        def drawing(thickness):
            body = f"Rectangle(2) = {{0, {-thickness / 2}, 0, 10, {thickness}}};"
            line = "Point(11) = {0, 0, 0}; Point(12) = {10, 0, 0}; Line(11) = {11, 12};"
            kind = "Surface" if thickness else "Curve"
            return f"""Rectangle(1) = {{0, -40, 0, 40, 80}}; {body if thickness else line}
                BooleanFragments{{ Surface{{:}}; {"" if thickness else "Curve{11};"} Delete; }}{{}}
                air() = Surface{{:}};
                own() = {kind} In BoundingBox{{-1, -1, -1, 11, 1, 1}};
                Physical {kind}("sheet") = own();
                {"air() -= own();" if thickness else ""} Physical Surface("air") = air();
                MeshSize{{ PointsOf{{ Surface{{:}}; }} }} = 8;
                MeshSize{{ Point In BoundingBox{{-1, -1, -1, 11, 1, 1}} }} = 0.4;"""

        keys = {"Problem": "transient", "Materials/sheet/Conductivity": SIGMA, "Time/End": 2e-4,
                "Magnets/m/Shape": "cylinder", "Magnets/m/Size": "8e-3, 4e-3",
                "Magnets/m/Remanence": "0; 1.2; 0", "Output/Forces": "sheet",
                "Magnets/m/Position": "0; 8e-3 - 1e5 * t^2; 0"}
        self.solve(self.draw(drawing(0.05), "axisymmetric") | keys)
        meshed = self.history()[-1]
        for formulation in POTENTIALS:
            self.solve(self.draw(drawing(0), "axisymmetric") | keys | {
                "Materials/sheet/Thickness": 5e-5, "Formulation": formulation})
            for column in ("power_sheet", "force_y_m", "force_y_sheet"):
                self.assert_near(self.history()[-1][column], meshed[column], 0.02)

    def test_a_saturating_shell_lets_the_excess_flux_in(self):
        table = self.output / "steel.csv"
        table.write_text("B (T), H (A/m)\n0, 0\n0.5, 10\n1, 20\n1.01, 1000\n1.13, 1e5\n",
                         encoding="utf-8")
        case = self.draw(circle(size=0.7)) | IN_FIELD | {
            "Problem": "magnetostatic", "Materials/sheet/Thickness": 2e-5,
            "Materials/sheet/BH curve": table, "Boundary/Applied flux density": "0; 0.02; 0"}
        for formulation in POTENTIALS:
            self.solve(case | {"Formulation": formulation})
            # Both halves carry a saturated flux, as if they were magnets.
            self.assert_near(0.02 - self.centre(), 2 / math.pi * 1.01 * 2e-5 / 0.01, 0.02)

    def test_a_thick_tube_resumes_with_its_films(self):
        case = self.draw(circle()) | IN_FIELD | COPPER | {
            "Problem": "transient", "Materials/sheet/Thickness": 1e-4,
            "Boundary/Applied flux density": "0; 1e-3 * sin(2e7 * pi * t); 0",
            "Time/Period": 1e-7}
        self.solve(case | {"Time/End": 1e-7})
        self.curlew(EMPTY, case | {"Time/End": 4e-7}, "--resume", ranks=3)
        at_surface = 2 * math.pi * 0.01 * (1e-3 / MU0)**2 * math.sqrt(math.pi * 1e7 * MU0 / SIGMA)
        self.assert_near(1e7 * self.summary()["transient"]["loss_per_cycle"]["joule"]["sheet"],
                         at_surface, 0.03)

    def test_a_ball_with_a_thin_skin_is_pushed_as_a_perfect_conductor_is(self):
        # In a field B + g y along the axis, it has the moment -2 pi a^3 B / mu0.
        entry = self.solve(self.draw(disc(1, 0.2, half=True), "axisymmetric") | {
            "Problem": "harmonic", "Frequencies": 1e9, "Materials/body/Conductivity": SIGMA,
            "Materials/body/Skin": "impedance", "Output/Forces": "body",
            "Boundary/Applied flux density": "-0.025 * x; 1e-3 + 0.05 * y; 0"})["harmonic"][0]
        self.assert_near(entry["forces"]["body"][1], -math.pi * 1e-9 * 1e-3 * 0.05 / MU0, 0.01)


if __name__ == "__main__":
    unittest.main()
