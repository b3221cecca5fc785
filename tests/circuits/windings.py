"""Windings that need a mesh from Gmsh."""

import unittest
from pathlib import Path

from program import EMPTY, ProgramTest


class Windings(ProgramTest):
    def test_a_source_bridges_the_gap_between_inner_terminals(self) -> None:
        """It acts as a slit that conducts, but for the resistance of that 124th of the path."""
        mesh = self.gmsh(Path(__file__).with_name("gap.geo"))
        case = {"Problem": "harmonic", "Frequencies": 200, "Mesh/File": mesh, "Mesh/Scale": 1e-3,
                "Materials/air/Relative permeability": 1, "Materials/ring/Conductivity": 5.8e7,
                "Materials/slit/Relative permeability": 1, "Boundary/Unnamed": "flux parallel",
                "Coils/ring/Type": "solid", "Coils/ring/Current": 1, "Output/Fields": "none"}
        for formulation, order, ranks, tolerance in (("a", 1, 3, 1e-3), ("h-phi", 1, 1, 5e-3)):
            case |= {"Formulation": formulation, "Order": order}
            voltages = []
            for keys in ({"Materials/slit/Conductivity": 5.8e7},
                         {"Coils/ring/Terminals": "plus, minus"}):
                self.curlew(EMPTY, case | keys, ranks=ranks)
                voltages.append(complex(*self.summary()["harmonic"][0]["voltages"][0]))
            closed, bridged = voltages
            self.assert_near(bridged.real, closed.real * 123 / 124, tolerance)
            self.assert_near(bridged.imag, closed.imag, tolerance)


if __name__ == "__main__":
    unittest.main()
