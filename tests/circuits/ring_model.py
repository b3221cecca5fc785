"""Superconducting bodies of revolution as coupled rings: an integral method that needs no air.

Each ring has a rectangular section in the upper half space, and an image below.
"""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from program import MU0


def filaments(a: Any, b: Any, height: Any) -> Any:
    """Maxwell's mutual inductance of two circles, by the arithmetic-geometric mean."""
    x, y = np.hypot(a + b, height), np.hypot(a - b, height)
    total = 0.0
    for n in range(12):
        total += 2**n * ((x - y) / 2)**2
        x, y = (x + y) / 2, np.sqrt(x * y)
    return MU0 * np.pi / 2 * total / x


def inductances(r: Any, z: Any, width: Any, height: Any) -> Any:
    """Of rings with their images. A ring is at its geometric mean distance from itself."""
    points = [(r + u * width, z + v * height)
              for u, v in itertools.product((-12**-0.5, 12**-0.5), repeat=2)]
    itself = np.diag(0.2235 * (width + height))
    matrix = 0.0
    for (a, za), (b, zb) in itertools.product(points, repeat=2):
        matrix += filaments(a[:, None], b, za[:, None] + zb) / 8
        matrix += filaments(a[:, None], b, za[:, None] - zb + itself) / 8 * (itself == 0)
    return matrix + 2 * np.diag(filaments(r, r, np.diag(itself)))


def march(matrix: Any, r: Any, critical: Any, exponent: float, times: Any,
          equations: Callable[[Any, Any, Any, float], Any]) -> Any:
    """Yields the time, the currents and the rings' resistive voltages, by backward Euler steps.

    The first len(r) currents are those of the superconductor. equations(Jacobian, residual,
    currents, time) gives the Newton update. That residual is the voltage around each ring.
    """
    currents = np.zeros(len(matrix))
    own = slice(len(r))
    for start, end in itertools.pairwise(times):
        previous, voltages, slopes = currents.copy(), 0 * currents, 0 * currents
        for _ in range(200):
            ratio = currents[own] / critical
            slopes[own] = 4e-4 * np.pi * r * abs(ratio)**(exponent - 1) / critical
            voltages = slopes * currents
            update = equations(matrix / (end - start) + np.diag(exponent * slopes),
                               matrix @ (currents - previous) / (end - start) + voltages,
                               currents, end)
            if max(abs(update[own] / critical)) < 1e-6:
                break
            # No ring may run far up its power law in one iteration.
            limit = critical * np.maximum(1.05 * abs(ratio), 1.05)
            currents += update
            currents[own] = np.clip(currents[own], -limit, limit)
        else:
            raise ArithmeticError(f"the rings do not converge at {end} s")
        yield end, currents, voltages


def pancake_loss(turns: int, strips: int = 16, steps: int = 300) -> float:
    """Of prm/pancake.prm with separate tapes, in J a cycle. Its ampere-turns stay as they are."""
    edges = 2e-3 * np.sin(np.linspace(0, np.pi / 2, strips + 1))
    r = np.repeat(0.03 + 0.01 * (np.arange(turns) + 0.5) / turns, strips)
    z, height = np.tile((edges[1:] + edges[:-1]) / 2, turns), np.tile(np.diff(edges), turns)
    sums = np.kron(np.eye(turns), np.ones(strips))

    def equations(jacobian: Any, residual: Any, currents: Any, time: float) -> Any:
        lack = 1000 / turns * np.sin(100 * np.pi * time) - sums @ currents
        return np.linalg.solve(np.block([[jacobian, sums.T], [sums, np.zeros((turns, turns))]]),
                               np.concatenate([-residual, lack]))[:len(r)]

    rows = march(inductances(r, z, 0 * r + 1e-6, height), r, 1e6 / turns * height, 25,
                 np.linspace(0, 0.015, steps + 1), equations)
    powers = [currents @ voltages for _, currents, voltages in rows]
    return float(2 * np.trapz(powers[steps // 3 - 1:], dx=0.015 / steps))


def pulsed_disc() -> tuple[float, float]:
    """Of prm/capacitor_pulse.prm: the peak current, and the disc's moment at the end."""
    def block(radii: Any, heights: Any) -> Any:
        cells = itertools.product(itertools.pairwise(radii), itertools.pairwise(heights))
        return np.array([((a + b) / 2, (c + d) / 2, b - a, d - c) for (a, b), (c, d) in cells])

    disc = block(np.linspace(0, 0.0125, 21), np.linspace(0, 0.005, 9))
    coil = block(np.linspace(0.02, 0.035, 10), np.linspace(0, 0.02, 13))
    turns = np.zeros((len(disc) + len(coil), len(disc) + 1))
    turns[:len(disc), :-1], turns[len(disc):, -1] = np.eye(len(disc)), 50 / len(coil)
    matrix = turns.T @ inductances(*np.vstack([disc, coil]).T) @ turns
    times = np.concatenate([np.arange(0, 3e-3, 2e-6), np.linspace(3e-3, 0.05, 941)])
    start, bank, peak = 0.0, 500.0, 0.0

    def equations(jacobian: Any, residual: Any, currents: Any, time: float) -> Any:
        elastance = (time - start) / 5e-3 if bank > 0 else 0
        jacobian[-1, -1] += 0.05 + elastance
        residual[-1] += (0.05 + elastance) * currents[-1] - bank
        return np.linalg.solve(jacobian, -residual)

    r, _, width, height = disc.T
    for time, currents, _ in march(matrix, r, 1e8 * width * height, 20, times, equations):
        bank = max(bank - (time - start) / 5e-3 * currents[-1], 0)
        start, peak = time, max(peak, currents[-1])
    return peak, float(2 * np.pi * r**2 @ currents[:-1])
