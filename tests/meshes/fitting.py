"""Layers and open space, which the program adds to a mesh by itself."""

import cmath
import math
import re
import unittest

from program import CASES, EMPTY, MU0, ProgramTest, read_table

QUIET: dict[str, object] = {"Output/Fields": "none"}

# Half of a copper plate, 80 mm thick, in a field along its face.
SIGMA = 5.8e7
PLATE = QUIET | {
    "Mesh/Size": "0.04, 0.01, 0.01", "Mesh/Cells": "2, 1, 1",
    "Materials/default/Conductivity": SIGMA, "Boundary/Flux parallel": "xmin, ymin, ymax",
    "Boundary/Flux normal": "xmax, zmin, zmax"}
IN_TIME = PLATE | {"Problem": "transient", "Time/End": 0.003, "Time/Period": 0.001,
                   "Boundary/Applied flux density": "0; 0; 0.01*sin(2000*pi*t)"}


def skin_depth(hertz: float) -> float:
    return 1 / math.sqrt(math.pi * hertz * MU0 * SIGMA)


def plate_loss(hertz: float) -> float:
    k = (1 + 1j) / skin_depth(hertz)
    return 1e-4 * (0.01 / MU0)**2 / 2 * (k * cmath.tanh(k * 0.04)).real / SIGMA


class Layers(ProgramTest):
    uses_defaults = True

    def test_a_sweep_is_right_from_no_skin_to_a_thin_one(self) -> None:
        for order, ranks in ((1, 1), (2, 3)):
            self.curlew(EMPTY, PLATE | {
                "Problem": "harmonic", "Frequencies": "100 to 1e7 samples 6", "Order": order,
                "Boundary/Applied flux density": "0; 0; 0.01"}, ranks=ranks)
            for each in self.summary()["harmonic"][2 - order:]:
                self.assert_near(each["power"]["default"], plate_loss(each["frequency"]), 0.03)

    def test_a_run_keeps_its_layers_and_its_order_when_it_goes_on(self) -> None:
        self.curlew(EMPTY, IN_TIME | {"Time/End": 1e-4, "Time/Period": 1e-4})
        first = self.summary()
        self.curlew(EMPTY, IN_TIME | {"Time/End": 2e-4}, "--resume", ranks=3)
        last = self.summary()
        self.assertEqual((first["cells"], 2), (last["cells"], last["order"]))

    def test_a_skin_in_time_has_the_loss_of_its_frequency(self) -> None:
        self.curlew(EMPTY, IN_TIME)
        self.assert_near(self.summary()["transient"]["loss_per_cycle"]["joule"]["default"],
                         plate_loss(1000) / 1000, 0.03)

    def test_the_depth_follows_the_fastest_drive_that_matters(self) -> None:
        for drive, hertz in (("sin(100*pi*t)", 50), ("sin(100*pi*t) + 0.2*sin(2e4*pi*t)", 1e4),
                             ("sin(100*pi*t) + 1e-4*sin(2e4*pi*t)", 50),
                             ("(t > 0.5) * (t < 0.500001) * sin(2e6*pi*(t - 0.5))", 1e6)):
            log = self.curlew(EMPTY, IN_TIME | {
                "Time/End": 1, "Boundary/Applied flux density": f"0; 0; {drive}"}, "--check")
            found = re.search(r"skin of default is (\S+) m deep", log)
            assert found, log
            self.assert_near(float(found[1]), skin_depth(hertz), 0.3)

    def test_a_front_in_two_cells_loses_what_it_does_in_hundreds(self) -> None:
        case = {key: value for key, value in IN_TIME.items() if "Conductivity" not in key} | {
            "Materials/default/Critical current density": 1e7, "Time/End": 0.00075}
        losses = []
        for cells in (2, 400):
            self.curlew(EMPTY, case | {"Mesh/Cells": f"{cells}, 1, 1"}, "--overwrite")
            losses.append(self.summary()["transient"]["loss_per_cycle"]["joule"]["default"])
        self.assert_near(losses[0], losses[1], 0.03)
        beans_loss = 1e-4 * 2 * 0.01**3 / (3 * MU0**2 * 1e7)
        self.assert_near(losses[0], beans_loss, 0.1)

    def test_a_fine_mesh_stays_as_it_is(self) -> None:
        self.curlew(EMPTY, IN_TIME | {"Mesh/Cells": "60, 1, 1", "Time/End": 0.001})
        self.assertEqual((self.summary()["cells"], self.summary()["order"]), (60, 1))

    def test_what_cannot_be_resolved_is_refused(self) -> None:
        shallow = {"Boundary/Applied flux density": "0; 0; 1e-3*sin(100*pi*t)"}
        log = self.curlew(CASES / "bulk.prm", shallow, "--check", status=2)
        self.assertIn("cannot resolve", log)
        self.curlew(CASES / "bulk.prm", shallow | {"Mesh/Layers": 3}, "--check")


# An octant of a cube of 1 m in a box of 2 m. A cubic magnet has the mean field, and so the
# energy, of a ball.
OCTANT = QUIET | {
    "Order": 2, "Mesh/Cells": "4, 4, 4", "Materials/default/Relative permeability": 1,
    "Materials/cube/Region": "max(x, y, z) < 0.5", "Output/Probes": "centre: 1e-3, 1e-3, 1e-3"}
MAGNET = OCTANT | {"Materials/cube/Remanence": "0; 0; 1", "Boundary/Unnamed": "open"}
MAGNET_ENERGY = 1 / 8 / (6 * MU0)
ONE_STEP: dict[str, object] = {"Problem": "transient", "Time/End": 1, "Time/Step": 1,
                               "Time/Adaptive": "false"}


class OpenSpace(ProgramTest):
    uses_defaults = True

    def field(self, column: str = "B_z") -> float:
        return read_table(self.output / "probe_centre.csv")[-1][column]

    def test_a_magnet_is_alone_in_every_formulation(self) -> None:
        self.curlew(EMPTY, MAGNET | {"Problem": "magnetostatic"})
        self.assert_near(self.summary()["magnetic"]["energy"], MAGNET_ENERGY, 0.007)
        for formulation, ranks in (("a", 1), ("h-phi", 3)):
            self.curlew(EMPTY, MAGNET | ONE_STEP | {"Formulation": formulation}, "--overwrite",
                        ranks=ranks)
            self.assert_near(self.history()[-1]["magnetic_energy"], MAGNET_ENERGY, 0.007)

    def test_a_rod_between_periodic_sides_has_half_its_remanence(self) -> None:
        self.curlew(EMPTY, MAGNET | {
            "Problem": "magnetostatic", "Mesh/Cells": "8, 2, 8",
            "Boundary/Periodic": "ymin to ymax", "Materials/cube/Region": "max(x, z) < 0.5"})
        self.assert_near(self.field(), 0.5, 0.01)
        self.assert_near(self.summary()["magnetic"]["energy"], 0.25 / (4 * MU0), 0.005)

    def test_an_applied_field_may_have_its_source_in_open_space(self) -> None:
        # A wire at x = 3 adds 1 / 3 T at the centre, where a weakly magnetic cube changes little.
        wire = "z / ((x - 3)^2 + z^2); 0; (3 - x) / ((x - 3)^2 + z^2)"
        case = OCTANT | {"Materials/cube/Relative permeability": 1.001,
                         "Boundary/Open": "xmax, zmax", "Boundary/Applied flux density": wire}
        self.curlew(EMPTY, case | {"Problem": "magnetostatic"})
        self.assert_near(self.field(), 1 / 3, 0.01)
        self.curlew(EMPTY, case | ONE_STEP | {"Formulation": "h-phi"}, "--overwrite")
        self.assert_near(self.field(), 1 / 3, 0.01)

    def test_a_curved_far_wall_is_open_and_its_cells_are_not_shown(self) -> None:
        case = {"Problem": "magnetostatic", "Order": 2, "Mesh/File": CASES / "../meshes/bulk.msh",
                "Materials/bulk/Remanence": "0; 0; 1", "Materials/air/Relative permeability": 1,
                "Output/Subdivisions": 1, "Output/Probes": "centre: 0, 0, 70"}
        self.curlew(EMPTY, case)
        on_axis = (74 / math.hypot(74, 10) - 66 / math.hypot(66, 10)) / 2
        self.assert_near(self.field(), on_axis, 0.15)
        shown = re.findall(rb'NumberOfCells="(\d+)"', (self.output / "solution.vtu").read_bytes())
        self.assertEqual(sum(map(int, shown)), 3545)

    def test_adaptation_refines_open_space_too(self) -> None:
        self.curlew(EMPTY, MAGNET | {"Problem": "magnetostatic", "Adaptation/Cycles": 1})
        self.assert_near(self.summary()["magnetic"]["energy"], MAGNET_ENERGY, 0.005)


class OpenSpaceEverywhere(ProgramTest):
    uses_defaults = True

    def test_hexahedra_may_hang_on_an_open_face(self) -> None:
        for problem, ranks in (({"Problem": "magnetostatic"}, 3), (ONE_STEP, 1)):
            self.curlew(EMPTY, MAGNET | problem | {"Mesh/Local refinements": "x < 0.4"},
                        "--overwrite", ranks=ranks)
            summary = self.summary()
            energy = (summary["magnetic"]["energy"] if "magnetic" in summary
                      else self.history()[-1]["magnetic_energy"])
            self.assert_near(energy, MAGNET_ENERGY, 0.007)

    def test_tetrahedra_beyond_a_very_coarse_ball_do_not_fold(self) -> None:
        file = self.gmsh(CASES.parent / "tests/motion/ball.geo", h=9)
        for order, ranks in ((1, 3), (2, 1)):
            self.curlew(EMPTY, QUIET | {
                "Problem": "magnetostatic", "Mesh/File": file, "Order": order,
                "Adaptation/Cycles": 2, "Materials/air/Relative permeability": 1,
                "Materials/ball/Remanence": "0; 0; 1"}, "--overwrite", ranks=ranks)
        self.assert_near(self.summary()["magnetic"]["energy"], 4e3 * math.pi / 3 / (6 * MU0), 0.03)

    def test_both_potentials_agree_on_a_conductor_between_two_wires_in_open_space(self) -> None:
        near, far = "t / ((x - 3)^2 + z^2)", "t / ((x + 3)^2 + z^2)"
        wires = f"z * ({near} - {far}); 0; (3 - x) * {near} + (3 + x) * {far}"
        case = OCTANT | ONE_STEP | {
            "Materials/cube/Conductivity": 3e6, "Materials/cube/Relative permeability": 3,
            "Mesh/Layers": 0, "Time/End": 2, "Boundary/Applied flux density": wires,
            "Boundary/Open": "xmax, ymax, zmax", "Boundary/Flux parallel": "xmin, ymin",
            "Boundary/Flux normal": "zmin"}
        found = []
        for formulation, ranks in (("a", 1), ("h-phi", 3)):
            self.curlew(EMPTY, case | {"Formulation": formulation}, "--overwrite", ranks=ranks)
            found.append(self.history()[-1]["power_cube"])
        self.assert_near(found[1], found[0], 0.03)

    def test_a_value_and_a_source_hold_beyond_the_mesh(self) -> None:
        """A source that lasts for a second leaves a remanence of its own size behind."""
        case = OCTANT | ONE_STEP | {
            "Formulation": "h-phi", "Boundary/Open": "xmax, ymax, zmax",
            "Boundary/Flux parallel": "xmin, ymin", "Boundary/Flux normal": "zmin"}
        self.curlew(EMPTY, case | {"Source": "0; 0; max(x, y, z) < 0.5"})
        self.assert_near(self.history()[-1]["magnetic_energy"], MAGNET_ENERGY, 0.007)
        rows = []
        for drive in ({"Boundary/Value": f"0; 0; t / {MU0}"},
                      {"Boundary/Applied flux density": "0; 0; t"}):
            self.curlew(EMPTY, case | drive | {"Materials/cube/Relative permeability": 5},
                        "--overwrite")
            rows.append(self.history()[-1]["magnetic_energy"])
        self.assert_near(rows[0], rows[1], 1e-4)
        self.assertIn("says nothing about the space beyond", self.curlew(
            EMPTY, case | {"Boundary/Value": "z; 0; x"}, "--check", status=2))

    def test_a_wall_beside_open_space_counts_in_the_uncertainty(self) -> None:
        case = {key: value for key, value in MAGNET.items() if key not in (
            "Order", "Boundary/Unnamed")} | {"Problem": "magnetostatic"}
        self.curlew(EMPTY, case | {"Boundary/Open": "xmax, ymax"})
        entry = self.summary()["magnetic"]
        error = abs(entry["energy"] - MAGNET_ENERGY)
        self.assertGreater(error, 0.01 * MAGNET_ENERGY)
        self.assertLess(error, 2 * entry["uncertainty"]["energy"])

    def test_a_wall_that_returns_a_current_counts_in_the_uncertainty(self) -> None:
        """A lone wire feels no force, but the wall pushes one away that is off its middle."""
        self.curlew(EMPTY, QUIET | {
            "Problem": "magnetostatic", "Mesh/Cells": "8, 8, 1", "Mesh/Size": "1, 1, 0.1",
            "Materials/default/Relative permeability": 1, "Output/Forces": "wire",
            "Materials/wire/Region": "max(abs(x - 0.375), abs(y - 0.5)) < 0.125",
            "Materials/wire/Current density": "0; 0; 1e6", "Boundary/Flux parallel": "zmin, zmax"})
        entry = self.summary()["magnetic"]
        self.assert_near(entry["uncertainty"]["forces"]["wire"], entry["forces"]["wire"][0], 0.3)

    def test_heat_names_the_wall_that_has_moved(self) -> None:
        self.assertIn("open space has moved", self.curlew(EMPTY, MAGNET | {
            "Problem": "magnetostatic", "Heat/Initial temperature": 300,
            "Heat/Surfaces/xmax/Temperature": 300, "Materials/cube/Thermal conductivity": 1,
            "Materials/default/Thermal conductivity": 1}, "--check", status=2))


if __name__ == "__main__":
    unittest.main()
