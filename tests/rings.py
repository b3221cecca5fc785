"""Coaxial rings of current in free space, by quadrature of Neumann's and Biot and Savart's laws."""

from typing import Any

import numpy as np

from program import MU0

Ring = tuple[Any, Any, Any]  # its filaments' radii, heights and fractions of the current


def section(radii: tuple[float, float], heights: tuple[float, float]) -> Ring:
    """Filaments that fill a rectangle, or a line."""
    nodes, weights = np.polynomial.legendre.leggauss(12)  # type: ignore[no-untyped-call]
    r, z = np.meshgrid(*(np.interp(nodes, (-1, 1), ends) for ends in (radii, heights)))
    return r.ravel(), z.ravel(), np.outer(weights, weights).ravel() / 4


def mutual_inductance(first: Ring, second: Ring, lift: float = 0) -> float:
    """The mutual inductance for one turn in each ring, with the second one raised by `lift`."""
    (a, za, wa), (b, zb, wb) = (part[:, None] for part in first), second
    cosines = np.cos((np.arange(64) + 0.5) * np.pi / 64)
    integrand = sum(c / np.sqrt(a**2 + b**2 - 2 * a * b * c + (zb + lift - za)**2) for c in cosines)
    return float(MU0 * np.pi / 64 * np.sum(wa * wb * a * b * integrand))


def axial_force(first: Ring, second: Ring) -> float:
    """The force on the second ring, for one ampere-turn in each."""
    return (mutual_inductance(first, second, 1e-6) - mutual_inductance(first, second, -1e-6)) / 2e-6


def field_on_axis(ring: Ring, height: float) -> float:
    r, z, weights = ring
    return float(MU0 / 2 * np.sum(weights * r**2 / (r**2 + (z - height)**2)**1.5))
