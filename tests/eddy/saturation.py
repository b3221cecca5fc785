"""B-H curves in harmonic problems, against the fundamentals of known waves and against a front."""

import math
import unittest
from collections.abc import Callable

from program import EMPTY, MU0, ProgramTest

OMEGA = 100 * math.pi
WALLS = {"Problem": "harmonic", "Frequencies": 50, "Order": 2, "Output/Fields": "none",
         "Boundary/Flux parallel": "xmin, ymin, ymax", "Boundary/Flux normal": "xmax, zmin, zmax"}

# A slice of a long coil of 10 turns on 1 cm, on a core of 1 cm^2. The winding's own width counts
# as a third of it in air.
CHOKE = WALLS | {"Mesh/Size": "0.012, 0.01, 0.01", "Mesh/Cells": "6, 1, 1",
                 "Materials/core/Region": "x < 0.01", "Materials/coil/Region": "x > 0.01",
                 "Coils/coil/Terminals": "ymin, ymax", "Coils/coil/Turns": 10}
AIR = 0.01 * 0.002 / 3


def steel(H: float, knee: float = 300) -> float:
    return MU0 * H + 1.8 * H / math.hypot(H, knee)


def inverse(rising: Callable[[float], float], value: float) -> float:
    low, high = 0.0, 1e8
    for _ in range(70):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < value else (low, middle)
    return low


def fundamental(odd: Callable[[float], float], amplitude: float) -> float:
    sines = [math.sin(math.pi / 2 * (k + 0.5) / 500) for k in range(500)]
    return 2 * sum(sine * odd(amplitude * sine) for sine in sines) / len(sines)


class WithSteel(ProgramTest):
    def curve(self, material: str, knee: float = 300) -> dict[str, object]:
        file = self.output / "steel.csv"
        strengths = [knee * 1.2**k for k in range(-15, 40)]
        file.write_text("H (A/m), B (T)\n" + "".join(f"{H}, {steel(H, knee)}\n" for H in strengths))
        return {f"Materials/{material}/BH curve": file}

    def phasor(self, key: str) -> complex:
        return complex(*self.summary()["harmonic"][0][key][0])


class Quick(WithSteel):
    def test_a_sinusoidal_current_gives_the_fundamental_of_the_voltage(self) -> None:
        """With a stacking factor, a Curie factor and both potentials."""
        H = 2000
        self.curlew(EMPTY, CHOKE | self.curve("core") | {
            "Order": "auto", "Coils/coil/Current": H / 1000, "Materials/core/Normal": "1; 0; 0",
            "Materials/core/Stacking factor": 0.9, "Materials/core/Magnetisation factor": 0.5},
            ranks=3)
        B = MU0 * H + 0.45 * (fundamental(steel, H) - MU0 * H)
        linkage = 10 * (1e-4 * B + AIR * MU0 * H)
        self.assert_near(self.phasor("voltages").imag, OMEGA * linkage, 2e-3)
        self.assertIn("mean of both potentials", (self.output / "log.txt").read_text())

    def test_a_sinusoidal_voltage_gives_the_fundamental_of_the_current(self) -> None:
        H = fundamental(lambda B: inverse(steel, B), 1.75)
        voltage = OMEGA * 10 * (1e-4 * 1.75 + AIR * MU0 * H)
        for formulation in ("a", "h-phi"):
            self.curlew(EMPTY, CHOKE | self.curve("core") | {"Coils/coil/Voltage": voltage,
                                                             "Formulation": formulation})
            self.assert_near(self.phasor("currents").imag, -H / 1000, 5e-3)

    def test_the_loss_of_solid_iron_is_near_that_of_a_front(self) -> None:
        """Agarwal's front in a rectangular curve enters by sqrt(2 H / (omega sigma B))."""
        H, sigma = 2e4, 5e6
        self.curlew(EMPTY, WALLS | self.curve("default", knee=30) | {
            "Mesh/Size": "0.01, 0.001, 0.001", "Mesh/Cells": "20, 1, 1", "Formulation": "h-phi",
            "Materials/default/Conductivity": sigma,
            "Boundary/Applied flux density": f"0; 0; {MU0 * H}"})
        loss = 8 / (3 * math.pi) * H**2 / (sigma * math.sqrt(2 * H / (OMEGA * sigma * 1.8)))
        self.assert_near(self.summary()["harmonic"][0]["power"]["default"], 0.92e-6 * loss, 0.02)


if __name__ == "__main__":
    unittest.main()
