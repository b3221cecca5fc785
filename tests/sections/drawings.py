"""Small drawings for the tests of sections and mirrors. Lengths are in millimetres."""

from program import EMPTY, ProgramTest

AIR = {"Materials/default/Relative permeability": 1}


def disc(radius, size, wall=5, half=False):
    """A `body` about the origin, in air. The half with x >= 0 turns into a ball."""
    cut = f"""Rectangle(3) = {{-{wall}, -{wall}, 0, {wall}, 2 * {wall}}};
        BooleanDifference{{ Surface{{1, 2}}; Delete; }}{{ Surface{{3}}; Delete; }}"""
    return f"""Disk(1) = {{0, 0, 0, {radius}}}; Disk(2) = {{0, 0, 0, {wall}}}; {cut if half else ""}
        BooleanFragments{{ Surface{{:}}; Delete; }}{{}}
        Physical Surface("body") = {{1}}; Physical Surface("air") = {{2}};
        Physical Curve("wall") = CombinedBoundary{{ Surface{{:}}; }};
        MeshSize{{ PointsOf{{ Surface{{2}}; }} }} = {wall / 4};
        MeshSize{{ PointsOf{{ Surface{{1}}; }} }} = {size};"""


def blocks(frame, size, **bodies):
    """Rectangles (x0, y0, x1, y1), or lists of them, in a frame with the sides xmin to ymax."""
    def corners(x0, y0, x1, y1):
        return f"{x0 - 1e-3}, {y0 - 1e-3}, -1, {x1 + 1e-3}, {y1 + 1e-3}, 1"

    pieces = [(name, box) for name, boxes in bodies.items()
              for box in (boxes if isinstance(boxes, list) else [boxes])]
    lines = [f"Rectangle({k + 1}) = {{{x0}, {y0}, 0, {x1 - x0}, {y1 - y0}}};"
             for k, (x0, y0, x1, y1) in enumerate([frame] + [box for _, box in pieces])]
    lines += ["BooleanFragments{ Surface{:}; Delete; }{}", "air() = Surface{:};",
              f"MeshSize{{ PointsOf{{ Surface{{:}}; }} }} = {4 * size};"]
    lines += [f"{name}() = {{}};" for name in bodies]
    lines += [f"{name}() += Surface In BoundingBox{{{corners(*box)}}};" for name, box in pieces]
    lines += [f"""Physical Surface("{name}") = {{{name}()}}; air() -= {{{name}()}};
        MeshSize{{ PointsOf{{ Surface{{{name}()}}; }} }} = {size};""" for name in bodies]
    x0, y0, x1, y1 = frame
    sides = {"xmin": (x0, y0, x0, y1), "xmax": (x1, y0, x1, y1), "ymin": (x0, y0, x1, y0),
             "ymax": (x0, y1, x1, y1)}
    lines += [f'Physical Curve("{name}") = Curve In BoundingBox{{{corners(*side)}}};'
              for name, side in sides.items()]
    return "\n".join(lines + ['Physical Surface("air") = {air()};'])


class SectionTest(ProgramTest):
    uses_defaults = True

    def draw(self, drawing, section="planar", order=2, quadrilaterals=False):
        """Meshes the drawing and returns its keys, with air wherever no other material is named."""
        mesh = self.mesh_text(f'SetFactory("OpenCASCADE");\n{drawing}\n'
                              f"Mesh.RecombineAll = {int(quadrilaterals)};", order, dimension=2)
        return AIR | {"Mesh/File": mesh, "Mesh/Scale": 1e-3, "Mesh/Section": section}

    def solve(self, keys, ranks=1):
        """Runs the case, and returns its summary."""
        self.log = self.curlew(EMPTY, keys, "--overwrite", ranks=ranks)
        return self.summary()

    def assert_refused(self, keys, words):
        self.assertIn(words, self.curlew(EMPTY, keys, "--check", status=2))

    def assert_all_near(self, values, expected, tolerance):
        """The tolerance is relative to the largest of the expected values."""
        for value, wanted in zip(values, expected, strict=True):
            self.assertAlmostEqual(value, wanted, delta=tolerance * max(map(abs, expected)),
                                   msg=f"{values} against {expected}")
