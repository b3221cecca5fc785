"""Walls that a mesh has by mistake: those of voids, and periodic sides that no key joins."""

import itertools
import unittest

from program import CASES, EMPTY, ProgramTest

FIELD = {"Boundary/Applied flux density": "0; 0; 1", "Output/Fields": "none"}
MAGNETIC: list[dict[str, object]] = [
    {"Problem": "magnetostatic"}, {"Problem": "harmonic", "Frequencies": 1},
    {"Problem": "transient", "Time/End": 1, "Materials/default/Resistivity": 1}]


class Walls(ProgramTest):
    def hollow_cube(self, more_sections: str = "") -> dict[str, object]:
        """A mesh of 3^3 cubes, without the one in the middle, whose wall is the surface 2."""
        nodes = [f"{1 + x + 4 * y + 16 * z} {x} {y} {z}"
                 for x, y, z in itertools.product(range(4), repeat=3)]
        cube = [1, 2, 6, 5, 17, 18, 22, 21]
        elements = [[5, 2, 1, 1, *(x + 4 * y + 16 * z + node for node in cube)]
                    for x, y, z in itertools.product(range(3), repeat=3) if (x, y, z) != (1, 1, 1)]
        elements += [[3, 2, 2, 2, *(21 + cube[int(corner)] for corner in face)]
                     for face in "0123 4567 0154 1265 2376 3047".split()]
        lines = [" ".join(map(str, [number, *row])) for number, row in enumerate(elements, 1)]
        file = self.output / "hollow.msh"
        file.write_text("\n".join(["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n64", *nodes,
                                   "$EndNodes\n$Elements\n32", *lines, "$EndElements",
                                   more_sections]))
        return {"Mesh/File": file}

    def test_a_magnetic_problem_accepts_only_a_void_that_is_named(self) -> None:
        for problem, key in zip(MAGNETIC, ("Flux parallel", "Flux normal", "Natural")):
            case = self.hollow_cube() | FIELD | problem
            if key == "Natural":
                case |= {"Formulation": "h"}  # only h lets the applied flux stay out of the void
            self.assertIn("a void of volume 1,", self.curlew(EMPTY, case, "--check", status=2))
            self.assertNotIn("void", self.curlew(EMPTY, case | {f"Boundary/{key}": 2}, "--check"))

    def test_a_void_is_still_known_after_refinement(self) -> None:
        case = self.hollow_cube() | {"Mesh/Local refinements": "x < 1"}
        self.assertRegex(self.curlew(EMPTY, case, "--check"), "warning: .* a void")
        log = self.curlew(EMPTY, case | FIELD | MAGNETIC[0], ranks=3, status=2)
        self.assertEqual(log.count("enclose a void"), 1)

    def test_a_surface_inside_the_mesh_takes_no_condition(self) -> None:
        case = {"Mesh/File": CASES.parent / "tests/mesh/samples/tet4_v2.msh",
                "Boundary/Natural": "inner", **FIELD, **MAGNETIC[2]}
        self.assertIn('"inner"', self.curlew(EMPTY, case, "--check", status=2))

    def test_periodic_sides_must_be_joined_or_given_a_condition(self) -> None:
        periodic = ("$Periodic\n1\n2 3 4\nAffine 1 0 0 3 0 1 0 0 0 0 1 0 0 0 0 1\n0\n"
                    "$EndPeriodic\n")
        case = self.hollow_cube(periodic) | FIELD | MAGNETIC[0] | {"Boundary/Flux parallel": 2}
        self.assertIn("Boundary/Periodic", self.curlew(EMPTY, case, "--check", status=2))
        self.curlew(EMPTY, case | {"Boundary/Unnamed": "flux parallel"}, "--check")


if __name__ == "__main__":
    unittest.main()
