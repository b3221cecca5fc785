"""Small drawings for the tests of sheets, contacts and skins. Lengths are in millimetres."""

from sections.drawings import AIR, SectionTest


def circle(radius=10, size=1.5, half=False):
    """A curve `sheet` about the origin, in air. The half with x >= 0 turns into a ball."""
    cut = f"""Rectangle(3) = {{-{2 * radius}, -{2 * radius}, 0, {2 * radius}, {4 * radius}}};
        BooleanDifference{{ Surface{{1, 2}}; Delete; }}{{ Surface{{3}}; Delete; }}"""
    return f"""Disk(1) = {{0, 0, 0, {radius}}}; Disk(2) = {{0, 0, 0, {2 * radius}}};
        {cut if half else ""}
        BooleanFragments{{ Surface{{:}}; Delete; }}{{}}
        Physical Surface("air") = Surface{{:}};
        rim() = Abs(Boundary{{ Surface{{1}}; }});
        rim() -= Curve In BoundingBox{{-0.1, -99, -1, 0.1, 99, 1}};
        Physical Curve("sheet") = {{rim()}};
        MeshSize{{ PointsOf{{ Surface{{2}}; }} }} = {3 * size};
        MeshSize{{ PointsOf{{ Surface{{1}}; }} }} = {size};"""


def strip(degrees=0, segments=40, wall=10):
    """A curve `tape`, 4 mm wide, at an angle to the x axis in a disc of air."""
    return f"""Disk(1) = {{0, 0, 0, {wall}}}; c = 2 * Cos({degrees} * Pi / 180);
        s = 2 * Sin({degrees} * Pi / 180);
        Point(11) = {{-c, -s, 0}}; Point(12) = {{c, s, 0}}; Line(11) = {{11, 12}};
        Curve{{11}} In Surface{{1}}; Transfinite Curve{{11}} = {segments + 1} Using Bump 0.15;
        MeshSize{{1}} = {wall / 3}; Physical Surface("air") = {{1}};
        Physical Curve("tape") = {{11}};"""


def in_box(drawing, size, **groups):
    """Surfaces and volumes in the box from (-6, -6, 0) to (6, 6, 8), whose ends are `in` and `out`.

    Each group is a kind and one or more boxes (x0, y0, z0, x1, y1, z1) that hold its members."""
    def within(kind, *boxes):
        return "; members() += ".join(
            f"{kind} In BoundingBox{{{x0 - 1e-3}, {y0 - 1e-3}, {z0 - 1e-3}, "
            f"{x1 + 1e-3}, {y1 + 1e-3}, {z1 + 1e-3}}}" for x0, y0, z0, x1, y1, z1 in boxes)

    groups = {"in": ("Surface", (-6, -6, 0, 6, 6, 0)), "out": ("Surface", (-6, -6, 8, 6, 6, 8)),
              **groups}
    lines = ["Box(100) = {-6, -6, 0, 12, 12, 8};", drawing,
             "BooleanFragments{ Volume{:}; Surface{:}; Delete; }{}", "air() = Volume{:};",
             "MeshSize{ PointsOf{ Volume{:}; } } = 4;"]
    for name, (kind, *boxes) in groups.items():
        lines.append(f'members() = {within(kind, *boxes)}; Physical {kind}("{name}") = members();')
        if kind == "Volume":
            lines.append("air() -= members();")
        if name not in ("in", "out"):
            lines.append(f"MeshSize{{ PointsOf{{ {kind}{{members()}}; }} }} = {size};")
    return "\n".join(lines + ['Physical Volume("air") = air();'])


def upright(tag, x0, y0, x1, y1, z0=0, z1=8):
    """The rectangle that stands on a line."""
    return f"""Point({tag}) = {{{x0}, {y0}, {z0}}}; Point({tag + 1}) = {{{x1}, {y1}, {z0}}};
        Line({tag}) = {{{tag}, {tag + 1}}}; Extrude {{0, 0, {z1 - z0}}} {{ Curve{{{tag}}}; }}"""


class SheetTest(SectionTest):
    def build(self, drawing, order=1):
        """The keys for a mesh of tetrahedra, with air wherever no other material is named."""
        mesh = self.mesh_text(f'SetFactory("OpenCASCADE");\n{drawing}', order)
        return AIR | {"Mesh/File": mesh, "Mesh/Scale": 1e-3}

    def assert_phasor(self, value, expected, tolerance):
        self.assertLess(abs(value - expected), tolerance * abs(expected), f"{value} for {expected}")
