"""Bars between flux-normal walls, where only the conductors settle the constant in A."""

import math
import unittest

from drawings import AIR, SectionTest, blocks

FRAME, POOR, GOOD = (10, -8, 26, 8), (12, -1, 13, 1), (14, -1, 17, 3)
WALLS = "xmin, xmax, ymin, ymax"
FIELD = {"Problem": "harmonic", "Formulation": "a", "Order": 2, "Mesh/Layers": 0,
         "Output/Fields": "none", "Boundary/Applied flux density": "0; 1; 0",
         "Boundary/Flux normal": WALLS, "Materials/good/Conductivity": 1e6}
SOLID = {"Coils/good/Type": "solid"}


def loss(bar, sigma, hertz):
    """The loss per metre in 1 T along y, without a net current and far below the skin frequency."""
    width, height = 1e-3 * (bar[2] - bar[0]), 1e-3 * (bar[3] - bar[1])
    return sigma * (2 * math.pi * hertz)**2 * width**3 * height / 24


class BarsTest(SectionTest):
    def section(self):
        return self.draw(blocks(FRAME, 1, poor=POOR, good=GOOD), order=1) | FIELD

    def slice(self):
        """The same bars, 2 mm long between flux-parallel ends."""
        x0, y0, x1, y1 = FRAME
        lines = ['SetFactory("OpenCASCADE");']
        lines += [f"Box({k}) = {{{a}, {b}, 0, {c - a}, {d - b}, 2}};"
                  for k, (a, b, c, d) in enumerate((POOR, GOOD, FRAME), 1)]
        lines += ["BooleanFragments{ Volume{:}; Delete; }{}", "Mesh.MeshSizeMax = 2.5;"]
        lines += [f'Physical Volume("{name}") = {{{k}}};'
                  for k, name in enumerate(("poor", "good", "air"), 1)]
        sides = {"xmin": (x0, y0, 0, x0, y1, 2), "xmax": (x1, y0, 0, x1, y1, 2),
                 "ymin": (x0, y0, 0, x1, y0, 2), "ymax": (x0, y1, 0, x1, y1, 2),
                 "front": (x0, y0, 0, x1, y1, 0), "back": (x0, y0, 2, x1, y1, 2)}
        for name, box in sides.items():
            corners = ", ".join(str(x + (0.01 if k > 2 else -0.01)) for k, x in enumerate(box))
            lines.append(f'Physical Surface("{name}") = Surface In BoundingBox{{{corners}}};')
        return AIR | FIELD | {"Mesh/File": self.mesh_text("\n".join(lines)), "Mesh/Scale": 1e-3,
                              "Boundary/Flux parallel": "front, back"}

    def check_losses(self, case, sigma, length=1.0, ranks=1):
        """The good bar's own voltage is that of the flux between the middles of the two."""
        keys = case | {"Materials/poor/Conductivity": sigma, "Frequencies": "0.1, 5"}
        for entry in self.solve(keys, ranks)["harmonic"]:
            hertz = entry["frequency"]
            self.assert_near(entry["power"]["poor"], length * loss(POOR, sigma, hertz), 1e-4)
            self.assert_near(entry["power"]["good"], length * loss(GOOD, 1e6, hertz), 1e-4)
            if "Coils/good/Type" in case and "Coils/poor/Type" not in case:
                self.assert_near(math.hypot(*entry["voltages"][0]),
                                 length * 2 * math.pi * hertz * 3e-3, 1e-4)


class Quick(BarsTest):
    def test_a_poor_conductor_beside_a_solid_coil_has_no_net_current(self):
        self.check_losses(self.section() | SOLID, 10)


class Thorough(BarsTest):
    def test_any_contrast_serves_in_a_section(self):
        case = self.section() | SOLID
        for sigma, ranks in ((1e-6, 3), (1e6, 1)):
            self.check_losses(case, sigma, ranks=ranks)
        self.check_losses(case | {"Coils/poor/Type": "solid"}, 1e-3)

    def test_a_slice_is_like_its_section(self):
        case = self.slice()
        coil = SOLID | {"Coils/good/Terminals": "front, back"}
        self.check_losses(case | coil, 10, 2e-3)
        self.check_losses(case | coil, 1e-3, 2e-3, ranks=3)
        del case["Materials/good/Conductivity"]
        entry = self.solve(case | {"Materials/poor/Conductivity": 1e-3, "Frequencies": 1})
        self.assert_near(entry["harmonic"][0]["power"]["poor"], 2e-3 * loss(POOR, 1e-3, 1), 1e-4)

    def test_a_ramp_gives_twice_the_mean_loss_of_a_wave_with_its_rate(self):
        for case, length in ((self.section(), 1), (self.slice(), 2e-3)):
            terminals = {"Coils/good/Terminals": "front, back"} if length < 1 else {}
            for sigma in (1e-3, 10, 1e6):
                self.solve(case | SOLID | terminals | {
                    "Problem": "transient", "Materials/poor/Conductivity": sigma, "Time/End": 3,
                    "Time/Step": 1, "Time/Adaptive": "false",
                    "Boundary/Applied flux density": "0; t; 0"})
                self.assert_near(self.history()[-1]["power_poor"],
                                 2 * length * loss(POOR, sigma, 1 / (2 * math.pi)), 1e-4)


if __name__ == "__main__":
    unittest.main()
