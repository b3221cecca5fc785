"""Exact losses and forces of eddy currents, for phasors of peak values."""

import cmath
import math

import numpy as np
from rings import Ring

from program import MU0


def ball_loss(radius: float, sigma: float, mu: float, hertz: float, tesla: float) -> float:
    """The loss in a uniform field, from the imaginary part of the ball's polarisability."""
    omega = 2 * math.pi * hertz
    z = radius * cmath.sqrt(1j * omega * mu * MU0 * sigma)
    slope = z**2 / (z / cmath.tanh(z) - 1) - 1  # (r A)' / A at the surface
    moment = 2 * math.pi * radius**3 * (2 * mu - slope) / (mu + slope) * tesla / MU0
    return -omega * tesla * moment.imag / 2


def slab_loss(thickness: float, sigma: float, mu: float, hertz: float, tesla: float) -> float:
    """The loss per square metre, in a field along the slab."""
    k = cmath.sqrt(2j * math.pi * hertz * mu * MU0 * sigma)
    return (tesla / MU0)**2 * (k / sigma * cmath.tanh(k * thickness / 2)).real


def over_plate(coil: Ring, thickness: float, sigma: float, mu: float,
               hertz: float) -> tuple[float, float]:
    """The loss and the lift of one ampere-turn over a plate under z = 0 (Dodd and Deeds, 1968)."""
    radii, heights, weights = coil
    omega = 2 * math.pi * hertz
    step = 0.01 / radii.max()
    k = step * (np.arange(2000) + 0.5)
    angles = (np.arange(32) + 0.5) * np.pi / 32
    bessel = sum(np.cos(t - np.outer(k, radii) * np.sin(t)) for t in angles) / len(angles)
    spectrum = (bessel * radii * np.exp(-np.outer(k, heights))) @ weights
    inside = np.sqrt(k**2 + 1j * omega * mu * MU0 * sigma)
    face, passage = (mu * k - inside) / (mu * k + inside), np.exp(-2 * inside * thickness)
    image = np.pi * MU0 * step * spectrum**2 * face * (1 - passage) / (1 - face**2 * passage)
    return float(-omega * image.imag.sum() / 2), float(-(k * image.real).sum() / 2)
