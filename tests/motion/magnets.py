"""Magnets that are not meshed. The references take a small cube for a dipole."""

import math
import unittest

from bench import RADIUS, BallTest
from program import CASES, EMPTY, MU0, read_table

SIDE = 0.002
MOMENT = 1.2 / MU0 * SIDE**3


def magnet(position, name="cube", remanence="0; 0; 1.2"):
    return {f"Magnets/{name}/Shape": "box", f"Magnets/{name}/Size": f"{SIDE}, {SIDE}, {SIDE}",
            f"Magnets/{name}/Remanence": remanence, f"Magnets/{name}/Position": position}


def energy_beside_iron(height, mu):
    """That of a dipole on the axis of a permeable ball, by its multipoles."""
    return -MU0 * MOMENT**2 / (8 * math.pi) * sum(
        (n + 1)**2 * n * (mu - 1) / (n * mu + n + 1) * (RADIUS / height)**(2 * n + 1) / height**3
        for n in range(1, 40))


def pull_of_iron(height, mu):
    return (energy_beside_iron(height - 1e-7, mu) - energy_beside_iron(height + 1e-7, mu)) / 2e-7


def slope_of_potential(rho, z):
    """dA/dz of a dipole at the origin."""
    return -3 * MU0 * MOMENT / (4 * math.pi) * rho * z / math.hypot(rho, z)**5


def middles(low, high, count=60):
    return [low + (high - low) * (k + 0.5) / count for k in range(count)]


def slow_drag(height, speed, conductivity):
    """The loss over the speed, in a ball whose currents are too weak to act on the field."""
    integral = 0
    for z in middles(-RADIUS, RADIUS):
        rim = math.sqrt(RADIUS**2 - z**2)
        integral += sum(2 * math.pi * rho * slope_of_potential(rho, z - height)**2
                        for rho in middles(0, rim)) * rim / 60 * RADIUS / 30
    return conductivity * speed * integral


def steps(end, count):
    return {"Problem": "transient", "Time/End": end, "Time/Step": end / count,
            "Time/Adaptive": "false"}


class Quick(BallTest):
    def test_a_conductor_brakes_a_magnet_and_a_coil_sees_it_come(self):
        case = self.ball(parts=4, h=4, ring=1) | magnet("0; 0; 0.021 - 0.1 * t")
        case |= steps(0.01, 4) | {
            "Materials/ball/Conductivity": 1e6, "Materials/ring/Relative permeability": 1,
            "Coils/ring/Turns": 100, "Boundary/Mirrors": "x, y"}
        voltage = 100 * 0.1 * sum(2 * math.pi * rho * slope_of_potential(rho, z - 0.02)
                                  for rho in middles(0.012, 0.016)
                                  for z in middles(0.014, 0.018)) / 60**2
        for formulation in ("a", "h-phi"):
            self.solve(case | {"Formulation": formulation})
            last = self.history()[-1]
            self.assert_near(last["force_z_cube"], slow_drag(0.02, 0.1, 1e6), 0.02)
            self.assert_near(last["power_ball"], 0.1 * slow_drag(0.02, 0.1, 1e6), 0.02)
            self.assert_near(last["voltage_ring"], voltage, 0.01)

    def test_a_magnet_that_darts_through_a_body_is_refused(self):
        case = self.ball(parts=4) | steps(1, 2) | {"Materials/ball/Conductivity": 1e6}
        self.assert_refused(case | magnet("0; 0; 0.02 - 0.0095 * exp(-((t - 0.7) / 1e-5)^2)"),
                            'enters "ball" at t = 0.7')


class Thorough(BallTest):
    def test_iron_attracts_a_magnet_on_two_mirrors(self):
        case = self.ball(parts=4, h=4) | magnet("0; 0; 0.02") | {
            "Problem": "magnetostatic", "Materials/ball/Relative permeability": 1000,
            "Boundary/Mirrors": "x, y", "Output/Forces": "ball"}
        for formulation, ranks in (("a", 1), ("h-phi", 3)):
            result = self.solve(case | {"Formulation": formulation}, ranks)["magnetic"]
            self.assert_near(result["forces"]["cube"][2], pull_of_iron(0.02, 1000), 0.02)
            self.assert_near(result["forces"]["ball"][2], -pull_of_iron(0.02, 1000), 0.02)
            self.assert_near(result["energy"], energy_beside_iron(0.02, 1000), 0.02)
        self.assert_refused(case | magnet("0.005; 0; 0.02") | {"Boundary/Flux parallel": "x, y"},
                            "add its image")

    def test_magnets_act_on_each_other_and_show_in_the_air(self):
        case = self.ball() | magnet("0; 0; 0.02") | magnet("0; 0; 0.035", "other", "1.2; 0; 0") | {
            "Problem": "magnetostatic", "Magnets/other/Rotation": "0; -pi / 2; 0", "Order": 1,
            "Boundary/Applied flux density": "0.1; 0; 0", "Output/Probes": "spot: 0, 0, 0.005"}
        result = self.solve(case)["magnetic"]
        self.assert_near(result["forces"]["cube"][2],
                         3 * MU0 * MOMENT**2 / (2 * math.pi * 0.015**4), 0.002)
        self.assert_near(result["torques"]["cube"][1], 0.1 * MOMENT, 1e-4)
        self.assert_near(read_table(self.output / "probe_spot.csv")[0]["B_z"],
                         MU0 * MOMENT / (2 * math.pi) * (0.015**-3 + 0.03**-3), 0.001)

    def test_iron_follows_a_magnet_in_time_and_after_a_restart(self):
        table = self.output / "steel.csv"
        table.write_text("B (T), H (A/m)\n0, 0\n0.5, 400\n1, 800\n1.5, 3000\n2, 50000\n")
        base = self.ball(parts=4, h=4) | magnet("0; 0; 0.024 - 0.004 * t") | {
            "Boundary/Mirrors": "x, y"}
        for law in ({"Materials/ball/Relative permeability": 1000},
                    {"Materials/ball/BH curve": table}):
            for formulation in ("a", "h-phi"):
                case = base | law | {"Formulation": formulation}
                self.solve(case | steps(0.5, 2))
                self.curlew(EMPTY, case | steps(1, 4), "--resume", ranks=3)
                for row in self.history():
                    self.assert_near(row["force_z_cube"],
                                     pull_of_iron(0.024 - 0.004 * row["time"], 1000), 0.02)

    def test_the_steps_find_a_magnet_that_passes_on_a_straight_line(self):
        case = self.ball(parts=4, ring=1) | magnet("0; 0; 0.016 + 3 * (t - 0.7)") | {
            "Problem": "transient", "Time/End": 1, "Order": 1, "Boundary/Mirrors": "x, y",
            "Materials/ring/Relative permeability": 1, "Coils/ring/Turns": 1}
        self.solve(case)
        peak = max(sum(2 * math.pi * rho * slope_of_potential(rho, z - height)
                       for rho in middles(0.012, 0.016, 8) for z in middles(0.014, 0.018, 8)) / 64
                   for height in middles(0.016, 0.03))
        self.assert_near(max(row["voltage_ring"] for row in self.history()), 3 * peak, 0.03)

    def test_a_planar_magnet_is_drawn_to_its_image(self):
        """A long magnet inside the stator of TEAM 30a, which is a permeable tube."""
        case = self.mesh("team30") | magnet("0.005; 0; 0", remanence="0; 1.2; 0") | {
            f"Materials/{name}/Relative permeability": 1
            for name in ("steel", "aluminium", "air", *(f"winding{k + 1}" for k in range(6)))} | {
            "Problem": "magnetostatic", "Mesh/Section": "planar", "Mesh/Scale": 1e-3, "Order": 2,
            "Mesh/Depth": 2, "Materials/stator/Relative permeability": 1e6}
        # In a hole of radius R, a line dipole m at x has the energy
        # -mu0 m^2 R^2 / (4 pi (R^2 - x^2)^2).
        moment, hole = MOMENT / SIDE, 0.052
        force = 2 * MU0 * moment**2 * hole**2 * 0.005 / (math.pi * (hole**2 - 0.005**2)**3)
        for formulation in ("a", "h-phi"):
            result = self.solve(case | {"Formulation": formulation})["magnetic"]
            self.assert_near(result["forces"]["cube"][0], force, 0.005)

    def test_bad_magnets_are_refused(self):
        case = self.ball() | magnet("0; 0; 0.02") | {
            "Problem": "magnetostatic", "Materials/ball/Relative permeability": 2}
        for change, words in (({"Magnets/cube/Position": "0; 0; 0"}, 'enters "ball"'),
                              ({"Magnets/cube/Position": "0; 0; 0.02 + t"}, "uses the time"),
                              ({"Magnets/cube/Position": "0; 0; sqrt(-1)"}, "finite"),
                              ({"Magnets/cube/Remanence": "0; 0; x"}, "whole magnet"),
                              ({"Magnets/cube/Shape": "cylinder"}, "two numbers"),
                              ({"Magnets/cube/Size": "1, -1, 1"}, "lengths"),
                              ({"Problem": "harmonic", "Frequencies": 1}, "steady field")):
            self.assert_refused(case | change, words)
        self.assert_refused(case | magnet("0; 0; 0.0105"), "enters", ranks=3)


class Levitation(BallTest):
    uses_defaults = True

    def test_the_loop_is_that_of_the_integral_method(self):
        self.curlew(CASES / "levitation.prm", self.mesh("levitation"))
        rows = self.history()
        for time, force in {6: 1.99, 8: 8.26, 10: 37.4, 11: 13.4, 12: 4.88}.items():
            before, after = next(pair for pair in zip(rows, rows[1:]) if pair[1]["time"] >= time)
            share = (time - before["time"]) / (after["time"] - before["time"])
            self.assert_near(share * after["force_y_magnet"]
                             + (1 - share) * before["force_y_magnet"], force, 0.03)


if __name__ == "__main__":
    unittest.main()
