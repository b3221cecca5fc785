"""Motion in planar sections: at high speeds, in circuits and in sectors."""

import cmath
import math
import re
import unittest

from drawings import SectionTest, disc
from program import MU0
from whole import COPPER, machine

HARMONIC = {"Problem": "harmonic", "Frequencies": 200}
IN_TIME = {"Problem": "transient", "Time/End": 2e-3, "Time/Step": 5e-4, "Time/Adaptive": "false"}


def braking_torque(speed, sigma, mu):
    """The torque per metre on a cylinder of radius 1 mm that turns across a field of 1 T."""
    x = 1e-3 * cmath.sqrt(1j * speed * mu * MU0 * sigma)
    ratio = 0  # I2(x) / I1(x), as a continued fraction
    for n in range(2000, 1, -1):
        ratio = 1 / (2 * n / x + ratio)
    slope = 1 + x * ratio  # x I1'(x) / I1(x)
    return 2 * math.pi * 1e-6 / MU0 * ((mu - slope) / (mu + slope)).imag


def plain_machine(sectors):
    """Draws the machine with rotor material in place of its magnets."""
    drawing = re.sub(r'Physical Surface\("magnet\d"\) =', "inlays() +=", machine(sectors))
    return "inlays() = {};\n" + drawing.replace("{rest(0)}", "{rest(0), inlays()}")


def rotor_and_bars(poles):
    keys = {"Order": 2, "Mesh/Layers": 0, "Boundary/Unnamed": "flux parallel",
            "Output/Fields": "none", "Output/Forces": "rotor",
            "Materials/rotor/Conductivity": COPPER}
    for k in range(poles):
        keys |= {f"Materials/bar{k}/Conductivity": COPPER, f"Coils/bar{k}/Turns": 10}
    return keys


def circling_magnets():
    """Four poles, which turn at 300 rad/s outside the mesh."""
    keys = {}
    for k in range(4):
        angle = f"(300 * t + {k} * pi / 2)"
        keys |= {f"Magnets/m{k}/{key}": value for key, value in (
            ("Shape", "box"), ("Size", "0.002, 0.002, 1"), ("Remanence", f"{(-1)**k}; 0; 0"),
            ("Position", f"0.01 * cos{angle}; 0.01 * sin{angle}; 0"),
            ("Rotation", f"0; 0; {angle}"))}
    return keys


class MotionTest(SectionTest):
    def check_cylinder(self, speed, sigma, mu, tolerance):
        summary = self.solve(self.draw(disc(1, 0.25)) | {
            "Problem": "magnetostatic", "Order": 2, "Output/Forces": "body",
            "Materials/body/Conductivity": sigma, "Materials/body/Relative permeability": mu,
            "Materials/body/Angular velocity": f"0, 0, {speed}",
            "Boundary/Applied flux density": "1; 0; 0"})
        self.assert_near(summary["magnetic"]["torques"]["body"][2],
                         braking_torque(speed, sigma, mu), tolerance)
        self.assertLessEqual(summary["iterations"], 40)


class Quick(MotionTest):
    def test_a_cylinder_is_braked_as_bessels_functions_say_at_a_high_peclet_number(self):
        self.check_cylinder(1e6, 5e6, 200, 0.02)


class Thorough(MotionTest):
    def test_the_stabilisation_serves_at_any_speed(self):
        for speed, sigma, mu in ((1e6, COPPER, 1), (1e8, COPPER, 1), (1e5, 5e6, 200),
                                 (1e7, 5e6, 200)):
            with self.subTest(speed=speed, mu=mu):
                self.check_cylinder(speed, sigma, mu, 0.02)

    def last_results(self, case):
        """The torque, and the current of the first bar."""
        summary = self.solve(case)
        if case["Problem"] == "transient":
            row = self.history()[-1]
            torque = next(value for key, value in row.items() if key.startswith("torque_z_rotor"))
            return torque, row["current_bar0"]
        entry = summary["harmonic"][0]
        return next(iter(entry["torques"].values()))[2], math.hypot(*entry["currents"][0])

    def test_a_sector_in_a_circuit_is_like_the_whole_with_voltages(self):
        """The four bars of the whole are in series in the sector's circuit."""
        whole = rotor_and_bars(4) | self.draw(plain_machine(1))
        netlist = self.output / "supply.cir"
        part = rotor_and_bars(1) | self.draw(plain_machine(4)) | {
            "Boundary/Antiperiodic": "first to second", "Boundary/Sectors": 4,
            "Circuit/Netlist": netlist}
        turning = {"Materials/rotor/Angular velocity": "0, 0, 3000"}
        for problem, volts, motion in (
                (HARMONIC, 1, turning), (IN_TIME, 1, turning),
                (IN_TIME | {"Formulation": "a"}, 0, circling_magnets()),
                (IN_TIME | {"Formulation": "h-phi"}, 0, circling_magnets())):
            netlist.write_text(f"Supply\nV1 a 0 DC {4 * volts} AC {4 * volts}\nR1 a b 4\n"
                               "X1 b 0 bar0\n", encoding="utf-8")
            drives = {f"Coils/bar{k}/{key}": value for k in range(4)
                      for key, value in (("Voltage", volts * (-1)**k), ("Resistance", 1))}
            with self.subTest(problem=problem, volts=volts):
                expected = self.last_results(whole | problem | motion | drives)
                found = self.last_results(part | problem | motion)
                self.assert_near(found[0], expected[0], 0.02)
                self.assert_near(found[1], expected[1], 0.01)


if __name__ == "__main__":
    unittest.main()
