"""Seeded random networks around three coupled coils, against ngspice."""

import random
import unittest
from pathlib import Path

import numpy as np

from program import MU0, ProgramTest
from spice import misfit, ngspice, with_inductors

CASE = Path(__file__).with_name("windings.prm")
COILS = ["inner", "middle", "outer"]
NODES = [f"n{k}" for k in range(1, 7)]
END = 0.02

# The first coil lies in the middle of the series, and the last is turned round.
SERIES = """Three coils in series
V1 n1 0 AC 5 30
L1 n1 n2 1m
X1 n2 n3 middle
R1 n3 n4 3
X0 n4 n5 inner
X2 n6 n5 outer
C1 n6 0 100u
"""


def inductance() -> list[list[float]]:
    """Of windings.prm. Each winding is a quarter wide, and so is the core."""
    turns = (300, 200, -100)
    return [[MU0 * 0.025 * turns[i] * turns[j] * (3 + min(i, j) + (1 / 3 if i == j else 1 / 2))
             for j in range(3)] for i in range(3)]


def random_network(seed: int) -> str:
    """A tree of resistors joins all nodes. Each coil, inductor and voltage source has another."""
    rng = random.Random(seed)
    nodes = ["0", *NODES]
    lines = [f"Random network {seed}"]

    def between(low: float, high: float) -> str:
        return f"{low * (high / low)**rng.random():.4g}"

    def add(name: str, value: str, resistor: bool = False) -> None:
        first, second = rng.sample(nodes, 2)
        if resistor:
            lines.append(f"R{name} {first} by_{name} {between(2, 20)}")
            first = f"by_{name}"
        lines.append(f"{name} {first} {second} {value}")

    for k, node in enumerate(NODES):
        lines.append(f"R{k} {node} {rng.choice(nodes[:k + 1])} {between(10, 300)}")
    for k, coil in enumerate(COILS):
        add(f"X{k}", coil, True)
    add("L1", between(1e-3, 3e-2), True)
    add("C1", between(1e-6, 1e-4), True)
    add("C2", between(1e-6, 1e-4), True)
    add("V1", f"AC 5 {rng.randrange(360)} SIN(2 20 {between(50, 200)} 1m 30)", True)
    add("V2", f"PULSE(-3 10 2m 0.2m 0.5m {between(1e-3, 3e-3)} 7m)", True)
    add("I1", rng.choice(("AC 0.1 PWL(0 0.1 4m 0.3 9m -0.2)", "AC 0.2 EXP(0.1 0.4 1m 2m 8m 3m)")))
    add("D1", "junction", True)
    add("D2", "junction 3", True)
    add("S1", "gate 0 relay", True)
    lines += [f"Vgate gate 0 SIN(0 1 {between(60, 150)})",
              f".model junction D(IS={between(1e-14, 1e-9)} N={between(1, 2)} RS=0.2 CJO=1n)",
              ".model relay SW(RON=0.1 ROFF=1k VT=0.4 VH=0.1)"]
    return "\n".join(lines) + "\n"


class Networks(ProgramTest):
    def solve(self, network: str, keys: dict[str, object], analysis: str, ranks: int = 1):
        """Runs both programs, and returns the results of ngspice under Curlew's names."""
        file = self.output / "network.cir"
        file.write_text(network, encoding="utf-8")
        self.curlew(CASE, keys | {"Circuit/Netlist": file}, "--overwrite", ranks=ranks)
        names = {name: name for name in ("i(v1)", "i(l1)", *(f"v({node})" for node in NODES))}
        names |= {f"i(x{k})": f"i(l{coil})" for k, coil in enumerate(COILS)}
        results = ngspice(self.output, with_inductors(network, COILS, inductance()),
                          analysis, list(names.values()))
        return results["scale"], {own: results[other] for own, other in names.items()}

    def compare_at_rest(self, seed: int, formulation: str) -> None:
        _, expected = self.solve(random_network(seed),
                                 {"Problem": "magnetostatic", "Formulation": formulation}, "op")
        for name, value in expected.items():
            np.testing.assert_allclose(self.summary()["magnetic"]["circuit"][name], value[0],
                                       rtol=1e-4, atol=1e-8, err_msg=name)

    def compare_in_frequency(self, network: str, formulation: str, ranks: int = 1) -> None:
        keys = {"Problem": "harmonic", "Formulation": formulation, "Frequencies": "10, 100, 1000"}
        _, expected = self.solve(network, keys, "ac dec 1 10 1000", ranks)
        for name, values in expected.items():
            own = [complex(*entry["circuit"][name]) for entry in self.summary()["harmonic"]]
            np.testing.assert_allclose(own, values, rtol=1e-3, atol=1e-8, err_msg=name)

    def compare_in_time(self, seed: int, formulation: str, from_rest: bool, ranks: int = 1) -> None:
        keys = {"Formulation": formulation, "Time/End": END,
                "Time/Initial field": "applied" if from_rest else "zero"}
        times, expected = self.solve(random_network(seed), keys,
                                     f"tran 2u {END} 0 2u {'' if from_rest else 'uic'}", ranks)
        for name, values in expected.items():
            if name.startswith("i"):  # Voltages jump, and an interpolation blurs that.
                self.assertLess(misfit(self.history(), name, times, values, 2e-6), 0.01, name)


class Quick(Networks):
    def test_at_rest(self) -> None:
        self.compare_at_rest(1, "a")

    def test_in_frequency(self) -> None:
        self.compare_in_frequency(random_network(2), "h-phi", ranks=3)

    def test_coils_in_series_keep_their_own_voltages(self) -> None:
        self.compare_in_frequency(SERIES, "a", ranks=3)
        self.compare_in_frequency(SERIES, "h-phi")

    def test_in_time(self) -> None:
        self.compare_in_time(3, "a", from_rest=False)
        self.compare_in_time(4, "h-phi", from_rest=True)


class Many(Networks):
    def test_every_regime_and_formulation(self) -> None:
        for seed in range(10, 22):
            formulation = ("a", "h-phi")[seed % 2]
            with self.subTest(seed=seed):
                self.compare_at_rest(seed, formulation)
                self.compare_in_frequency(random_network(seed), formulation)
                self.compare_in_time(seed, formulation, seed % 4 < 2, 3 if seed < 12 else 1)


if __name__ == "__main__":
    unittest.main()
