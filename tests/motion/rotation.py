"""Conductors that turn."""

import cmath
import math
import unittest

from bench import RADIUS, BallTest
from program import CASES, EMPTY, MU0

CONDUCTIVITY, FIELD = 5.8e7, 0.1

# The torque and the rotor's loss of TEAM problem 30a with three phases, by Davey's solution.
TEAM_30 = {0: (3.825857, 1455.644), 200: (6.505013, 1179.541), 400: (-3.89264, 120.0092),
           600: (-5.75939, 1314.613), 800: (-3.59076, 1548.24), 1000: (-2.70051, 1710.686),
           1200: (-2.24996, 1878.926)}

# Changes to the shipped brake, which bring its cell Peclet number above 1000.
FAST = {"Materials/disc/Angular velocity": "0, 0, 30000"}
STEEL = {"Materials/disc/Angular velocity": "0, 0, 1000", "Materials/disc/Conductivity": 5e6,
         "Materials/disc/Relative permeability": 200}


def braking_torque(speed):
    """That on a ball across a uniform field, which it sees as a rotating one."""
    x = RADIUS * cmath.sqrt(1j * speed * MU0 * CONDUCTIVITY)
    polarisability = -2 * math.pi * RADIUS**3 * (1 - 3 / (x * cmath.tanh(x)) + 3 / x**2)
    return polarisability.imag * FIELD**2 / MU0


def turning(speed):
    return {"Problem": "magnetostatic", "Materials/ball/Conductivity": CONDUCTIVITY,
            "Materials/ball/Angular velocity": f"0, 0, {speed}", "Output/Forces": "ball",
            "Boundary/Applied flux density": f"{FIELD}; 0; 0"}


class MotorTest(BallTest):
    def check_team_30(self, speed, mesh, tolerance):
        self.curlew(CASES / "team30.prm", mesh | {"Constants/speed": speed, "Order": 2},
                    "--overwrite")
        result, (torque, loss) = self.summary()["harmonic"][0], TEAM_30[speed]
        self.assert_near(result["torques"]["steel + aluminium"][2], torque, tolerance)
        self.assert_near(result["power"]["steel"] + result["power"]["aluminium"], loss, tolerance)
        self.assertLessEqual(result["iterations"], 40)


class Quick(MotorTest):
    def test_a_steady_field_brakes_a_ball(self):
        summary = self.solve(self.ball() | turning(500))
        result = summary["magnetic"]
        self.assert_near(result["torques"]["ball"][2], braking_torque(500), 0.02)
        self.assert_near(result["power"]["ball"], -500 * result["torques"]["ball"][2], 1e-4)
        self.assertLessEqual(summary["iterations"], 40)

    def test_an_induction_motor_brakes_at_thrice_its_speed(self):
        self.check_team_30(1200, self.mesh("team30", 1.5), 0.01)

    def test_three_ranks_factor_a_very_fast_rotor(self):
        case = self.mesh("brake", h=14) | FAST | {
            "Mesh/Scale": 1e-3, "Mesh/Layers": 2, "Output/Fields": "none",
            "Materials/air/Relative permeability": 1, "Materials/disc/Conductivity": CONDUCTIVITY,
            "Boundary/Unnamed": "flux normal", "Boundary/Applied flux density": "z; 0; x"}
        for problem in ({"Problem": "magnetostatic"}, {"Problem": "harmonic", "Frequencies": 50}):
            log = self.curlew(EMPTY, case | problem, "--overwrite", ranks=3)
            self.assertIn("factored with the whole stabilisation", log)
            self.assertLessEqual(self.summary()["iterations"], 40)

    def test_a_body_off_the_axis_is_refused(self):
        self.assert_refused(self.ball(shift=2) | turning(1), "no body of revolution")


class Thorough(MotorTest):
    def test_the_direct_solver_finds_the_same_torque(self):
        case = self.ball() | turning(500) | {"Order": 1}
        iterative, direct = (self.solve(case | {"Solver/Method": method})["magnetic"]["torques"]
                             for method in ("bddc", "direct"))
        self.assert_near(direct["ball"][2], iterative["ball"][2], 1e-4)

    def test_an_alternating_field_is_two_rotating_ones(self):
        result = self.solve(self.ball() | turning(200) | {
            "Problem": "harmonic", "Frequencies": 500 / (2 * math.pi)})["harmonic"][0]
        torques = {slip: braking_torque(slip) / 4 for slip in (200 - 500, 200 + 500)}
        self.assert_near(result["torques"]["ball"][2], sum(torques.values()), 0.03)
        self.assert_near(result["power"]["ball"], -sum(s * t for s, t in torques.items()), 0.02)

    def test_in_time_the_steady_state_stays_or_is_reached(self):
        case = self.ball() | turning(500) | {"Mesh/Layers": 0}
        steady = self.solve(case)["magnetic"]["torques"]["ball"][2]
        case |= {"Problem": "transient", "Time/Step": 2e-3, "Time/Adaptive": "false"}
        for start, end in (("applied", 2e-3), ("zero", 2e-2)):
            self.solve(case | {"Time/Initial field": start, "Time/End": end})
            self.assert_near(self.history()[-1]["torque_z_ball"], steady, 1e-3)

    def test_iron_that_saturates_loses_what_the_torque_gives(self):
        table = self.output / "steel.csv"
        table.write_text("B (T), H (A/m)\n0, 0\n0.1, 8000\n0.2, 20000\n0.3, 80000\n")
        result = self.solve(self.ball() | turning(100) | {"Materials/ball/BH curve": table})
        result = result["magnetic"]
        self.assert_near(result["power"]["ball"], -100 * result["torques"]["ball"][2], 0.03)

    def test_reversing_the_rotor_transposes_the_impedances(self):
        mesh, matrices = self.mesh("team30", 2), []
        for speed in (300, -300):
            self.curlew(CASES / "team30.prm", mesh | {
                "Constants/speed": speed, "Output/Coil matrix": "true"}, "--overwrite", ranks=3)
            matrices.append([[complex(*pair) for pair in row]
                             for row in self.summary()["harmonic"][0]["impedance"]])
        forward, backward = matrices
        self.assertLess(abs(forward[0][1] - backward[1][0]), 1e-3 * abs(forward[0][1]))
        self.assertGreater(abs(forward[0][1] - forward[1][0]), 0.01 * abs(forward[0][1]))

    def test_a_fast_rotor_needs_few_iterations(self):
        summary = self.solve(self.ball() | turning(3000), ranks=3)
        self.assertLessEqual(summary["iterations"], 40)
        self.assert_near(summary["magnetic"]["torques"]["ball"][2], braking_torque(3000), 0.1)

    def test_what_cannot_turn_is_refused(self):
        case = self.ball() | turning(1)
        for change, words in (({"Materials/ball/Conductivity": "1e6 * (1 + x)"}, "around the axis"),
                              ({"Materials/ball/Remanence": "1; 0; 0"}, "around the axis"),
                              ({"Materials/ball/Loss tangent": 0.1}, "Loss tangent"),
                              ({"Formulation": "h-phi"}, "Formulation = a")):
            self.assert_refused(case | change, words)
        for shape in ({"cube": 1}, {"parts": 4}):
            self.assert_refused(self.ball(**shape) | turning(1), "no body of revolution", ranks=3)


class Shipped(MotorTest):
    def test_team_30_at_all_its_speeds(self):
        mesh = self.mesh("team30")
        for speed in TEAM_30:
            self.check_team_30(speed, mesh, 0.005)

    def test_the_brake_needs_few_iterations_at_extreme_speeds(self):
        for change in (FAST, STEEL):
            self.curlew(CASES / "brake.prm", self.mesh("brake", h=7) | change, "--overwrite")
            self.assertLessEqual(self.summary()["iterations"], 40)

    def test_a_fast_brake_stays_in_its_steady_state(self):
        case = self.mesh("brake", h=7) | STEEL | {"Mesh/Layers": 4}
        self.curlew(CASES / "brake.prm", case)
        steady = self.summary()["magnetic"]["torques"]["disc"][2]
        self.curlew(CASES / "brake.prm", case | {"Problem": "transient", "Time/End": 1e-3,
                                                 "Time/Step": 1e-3, "Time/Adaptive": "false"})
        self.assert_near(self.history()[-1]["torque_z_disc"], steady, 1e-3)

    def test_the_brake_is_like_an_endless_plate(self):
        self.curlew(CASES / "brake.prm", self.mesh("brake") | {"Order": 2})
        summary = self.summary()
        self.assert_near(summary["magnetic"]["torques"]["disc"][2], -0.5739, 0.02)
        self.assert_near(summary["magnetic"]["forces"]["disc"][2], -12.43, 0.02)
        self.assertLessEqual(summary["iterations"], 40)


if __name__ == "__main__":
    unittest.main()
