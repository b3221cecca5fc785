"""Periodic sides: a sector or a pitch must give its share of the whole."""

import re
import unittest
from typing import Any

from program import EMPTY, Overrides, ProgramTest

# The quarter x, y > 0 of the whole, which is moved so that its axis lies at (1, 1).
QUARTER = {"Mesh/Size": "1, 1, 0.5", "Mesh/Cells": "6, 6, 4"}
WHOLE = {"Mesh/Size": "2, 2, 0.5", "Mesh/Cells": "12, 12, 4"}
RING = "max(abs(x), abs(y)) > 1/3 && max(abs(x), abs(y)) < 2/3 && z > 0.125 && z < 0.375"
WIRE = {"Mesh/Cells": "8, 8, 4", "Materials/wire/Region": "abs(x - 0.5) + abs(y - 0.5) < 0.3",
        "Materials/wire/Conductivity": 1e6, "Materials/default/Relative permeability": 1,
        "Coils/wire/Type": "solid", "Coils/wire/Terminals": "zmin, zmax",
        "Boundary/Unnamed": "flux parallel"}
STEPS = {"Problem": "transient", "Time/End": 0.1, "Time/Step": 0.02, "Time/Adaptive": "false"}


def moved(case: Overrides) -> dict[str, object]:
    return {key: re.sub(r"\b([xy])\b", r"(\1 - 1)", str(value)) for key, value in case.items()}


class Sector(ProgramTest):
    def solve(self, case: Overrides, ranks: int = 3) -> Any:
        self.curlew(EMPTY, {**case, "Solver/Tolerance": 1e-9}, "--overwrite", ranks=ranks)
        return self.summary()

    def assert_a_sector_does_a_quarter_of_the_work(self, order: int) -> None:
        # Neither source has a plane of symmetry.
        for key, source in (("Periodic", "x * z - y; y * z + x; 1 + x * y * (x^2 - y^2)"),
                            ("Antiperiodic", "x + y * z; x * z - y; x * y + x^2 - y^2")):
            case = {"Source": source, "Order": order}
            self.assert_near(
                4 * self.solve(QUARTER | case | {f"Boundary/{key}": "ymin to xmin"})["work"],
                self.solve(WHOLE | moved(case), ranks=1)["work"], 1e-7)


class ThirdOrder(Sector):
    def test_a_sector_does_a_quarter_of_the_work(self) -> None:
        self.assert_a_sector_does_a_quarter_of_the_work(order=3)


class Periodic(Sector):
    def test_a_sector_does_a_quarter_of_the_work(self) -> None:
        self.assert_a_sector_does_a_quarter_of_the_work(order=1)

    def test_three_pairs_leave_no_boundary(self) -> None:
        u = "sin(2 * pi * (y + z) + 1); cos(2 * pi * z); 1"
        source = "(1 + 8*pi^2) * sin(2 * pi * (y + z) + 1); (1 + 4*pi^2) * cos(2 * pi * z); 1"
        summary = self.solve({"Mesh/Cells": "5, 6, 7", "Order": 3, "Exact solution": u,
                              "Source": source,
                              "Boundary/Periodic": "xmin to xmax; ymin to ymax; zmax to zmin"})
        self.assertLess(summary["errors"]["l2"], 0.01)
        self.assertEqual(summary["dofs"], 3 * 5 * 6 * 7 * 27)

    def test_a_sector_of_a_coil_has_a_quarter_of_the_energy(self) -> None:
        coil = {"Problem": "magnetostatic", "Materials/ring/Region": RING, "Coils/ring/Current": 5,
                "Materials/default/Relative permeability": 1}
        quarter = self.solve(QUARTER | coil | {"Boundary/Periodic": "ymin to xmin",
                                               "Coils/ring/Terminals": "ymin, xmin"})
        whole = self.solve(WHOLE | moved(coil) | {"Coils/ring/Axis": "0, 0, 1"})
        self.assert_near(4 * quarter["magnetic"]["energy"], whole["magnetic"]["energy"], 1e-3)

    def test_a_sector_of_a_ring_has_a_quarter_of_the_eddy_currents(self) -> None:
        ring = {"Materials/ring/Region": RING, "Materials/ring/Conductivity": 1e6,
                "Materials/default/Relative permeability": 1}
        sector = QUARTER | {"Boundary/Periodic": "ymin to xmin"}
        case = ring | {"Problem": "harmonic", "Frequencies": 5,
                       "Boundary/Applied flux density": "0; 0; 1"}
        self.assert_near(4 * self.solve(sector | case)["harmonic"][0]["power"]["ring"],
                         self.solve(WHOLE | moved(case))["harmonic"][0]["power"]["ring"], 1e-5)
        for formulation in ("a", "h-phi"):
            case = ring | STEPS | {"Formulation": formulation,
                                   "Boundary/Applied flux density": "0; 0; t"}
            self.solve(sector | case)
            quarter = self.history()[-1]["power_ring"]
            self.solve(WHOLE | moved(case))
            self.assert_near(4 * quarter, self.history()[-1]["power_ring"], 1e-4)

    def test_a_pitch_of_a_straight_wire_is_a_slice_of_it(self) -> None:
        pitch = {"Boundary/Periodic": "zmin to zmax"}
        both: list[dict[str, str]] = [{}, pitch]
        case = WIRE | {"Problem": "harmonic", "Frequencies": 5, "Coils/wire/Current": 1}
        voltages = [complex(*self.solve(case | sides)["harmonic"][0]["voltages"][0])
                    for sides in both]
        self.assertLess(abs(voltages[1] / voltages[0] - 1), 1e-6)
        for formulation in ("a", "h-phi"):
            rows = []
            for sides in both:
                self.solve(WIRE | STEPS | sides | {"Formulation": formulation,
                                                   "Coils/wire/Current": "t"})
                rows.append(self.history()[-1])
            self.assert_near(rows[1]["voltage_wire"], rows[0]["voltage_wire"], 1e-4)

    def test_sides_that_differ_are_refused_with_the_place(self) -> None:
        log = self.curlew(EMPTY, {"Mesh/Cells": "4, 5, 4", "Boundary/Periodic": "xmin to ymin"},
                          ranks=3, status=2)
        self.assertIn("Boundary/Periodic", log)
        self.assertIn("xmin", log)


if __name__ == "__main__":
    unittest.main()
