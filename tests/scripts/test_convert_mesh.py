"""scripts/convert_mesh, on a unit cube with a prism on top of it."""

import json
import random
import runpy
import unittest

from scratch import CURLEW, ROOT, InScratchFolder

CONVERT = ROOT / "scripts/convert_mesh"
POINTS = ["0 0 0", "1 0 0", "1 1 0", "0 1 0", "0 0 1", "1 0 1", "1 1 1", "0 1 1", "0 0 2", "0 1 2"]

MEDIT = ("MeshVersionFormatted 2\nDimension\n3\n# A remark\nVertices\n10\n"
         + "".join(f"{point} 0\n" for point in POINTS)
         + "Hexahedra 1\n1 2 3 4 5 6 7 8 11\nPrisms 1\n5 9 6 8 10 7 12\n"
         "Quadrilaterals 3\n1 2 3 4 21\n1 4 8 5 22\n5 8 10 9 22\n"
         "Triangles 1\n5 6 9 21\nEnd\n")

ABAQUS = ("*Heading\n** A remark\n*Part, name=House\n*Node\n"
          + "".join(f"{k}, {point.replace(' ', ', ')}\n" for k, point in enumerate(POINTS, 1))
          + "*Element, type=C3D8R, elset=Walls\n7, 1, 2, 3, 4,\n5, 6, 7, 8\n"
          "*Element, type=C3D6\n9, 5, 9, 6, 8, 10, 7\n*Elset, elset=Roof, generate\n9, 9, 1\n"
          "*Elset, elset=All\nwalls, ROOF\n*End Part\n*Instance, name=House-1, part=House\n"
          "*End Instance\n*Surface, type=ELEMENT, name=Open\nHouse-1.Walls, S1\n9, S1\n")


class ConvertMesh(InScratchFolder):
    def work(self, text: str, names: tuple[str, str, str], value: str) -> float:
        """With the boundary value 1, u is (1, 0, 0), and the work is the integral of Beta."""
        lower, upper, natural = names
        (self.folder / "old").write_text(text)
        (self.folder / "new.msh").unlink(missing_ok=True)
        self.call(CONVERT, "old", "new.msh")
        (self.folder / "case.prm").write_text(
            f"set Mesh/File = new.msh\nset Order = 2\nset Boundary/Natural = {natural}\n"
            f"set Materials/{lower}/Beta = 1\nset Materials/{upper}/Beta = 10\n"
            f"set Source = z < 1 ? 1 : 10; 0; 0\nset Boundary/Value = {value}; 0; 0\n")
        self.call(CURLEW, "case.prm", "--output", "run")
        return float(json.loads(self.text("run/summary.json"))["work"])

    def test_cells_volumes_and_surfaces_survive(self) -> None:
        meshes = (MEDIT, ("11", "12", "21")), (ABAQUS, ("Walls", "Roof", "Open"))
        for mesh in meshes:
            self.assertAlmostEqual(self.work(*mesh, "1"), 1 + 10 / 2, 4)

        # With the boundary value 0, the work depends on which faces are natural.
        self.assertAlmostEqual(self.work(*meshes[0], "0"), self.work(*meshes[1], "0"), 6)

    def test_what_would_be_lost_is_refused(self) -> None:
        for text, cause in ((ABAQUS.replace("*End Instance", "0, 0, 5\n*End Instance"), "moved"),
                            (ABAQUS + "*Part, name=Shed\n", "several parts"),
                            (ABAQUS.replace("C3D6", "SC6R"), "SC6R"),
                            (MEDIT.replace("Prisms", "PrismsP2"), "prismsp2")):
            (self.folder / "old").write_text(text)
            self.assertIn(cause, self.call(CONVERT, "old", "new.msh", status=2))
        (self.folder / "old").write_text(MEDIT)
        self.call(CONVERT, "old", "old", status=2)
        self.assertEqual(self.text("old"), MEDIT)

    def test_damaged_files_are_converted_or_refused_with_a_cause(self) -> None:
        convert = runpy.run_path(str(CONVERT))["convert"]
        draw = random.Random(1)
        refusals = 0
        for text in 1000 * (MEDIT, ABAQUS):
            start = draw.randrange(len(text))
            damage = draw.choice(["", "*", ",", "\n", "-1", "0", "=", "99999999999", "\0"])
            try:
                convert(text[:start] + damage + text[start + draw.randrange(9):])
            except ValueError:
                refusals += 1
        self.assertGreater(refusals, 500)


if __name__ == "__main__":
    unittest.main()
