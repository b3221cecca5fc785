"""Prints the references of prm/brake.prm and prm/levitation.prm.

Their methods share nothing with Curlew. This script needs SciPy, and the tests do not run it.
"""

import math

import numpy as np
from scipy import special

MU0 = 4e-7 * math.pi


def brake(speed, conductivity=3.5e7, thickness=0.004, gap=0.003):
    """The torque and the axial force on an endless plate under the magnets of prm/brake.prm.

    Their field is a sum of waves J_m(k r) exp(i m theta). The plate sees each at the frequency
    m times its speed, and reflects it as it would a plane wave.
    """
    radius, height, circle, remanence = 0.01, 0.01, 0.025, 1.2
    k, step = np.linspace(0.25, 4000.25, 8000, endpoint=False, retstep=True)
    wave = remanence * radius / 2 * special.j1(k * radius) * np.exp(-k * gap) * (
        1 - np.exp(-k * height))
    torque = force = 0.0
    for m in range(2, 120, 4):  # of four magnets with alternating poles; -m gives as much again
        gamma = np.sqrt(k**2 + 1j * m * speed * MU0 * conductivity)
        tanh = np.tanh(gamma * thickness)
        reflection = (gamma**2 - k**2) * tanh / ((gamma**2 + k**2) * tanh + 2 * k * gamma)
        weight = 8 * math.pi / MU0 * (4 * wave * special.jv(m, k * circle))**2 / k * step
        torque -= np.sum(weight * m / k * reflection.imag)
        force -= np.sum(weight * reflection.real)
    return torque, force


def mutual_inductance(r1, z1, r2, z2):
    """That of two circles on one axis, by Maxwell's formula."""
    m = 4 * r1 * r2 / ((r1 + r2)**2 + (z1 - z2)**2)
    return MU0 * np.sqrt(r1 * r2 / m) * ((2 - m) * special.ellipk(m) - 2 * special.ellipe(m))


def magnet_flux(r, z, centre, radius, height, remanence):
    """Through circles on the axis of a cylindrical magnet, which is taken as a stack of loops."""
    points, weights = np.polynomial.legendre.leggauss(24)
    return sum(remanence / MU0 * weight * height / 2
               * mutual_inductance(r, z, radius, centre + point * height / 2)
               for point, weight in zip(points, weights))


def levitation(times, cell=0.75e-3, step=0.1):
    """The force on the magnet of prm/levitation.prm at these times, by Brandt's method.

    The bulk is cut into rings, which are coupled by their mutual inductances.
    """
    critical, exponent, criterion = 1.5e8, 25, 1e-4
    r, z = (grid.ravel() for grid in np.meshgrid(np.arange(cell / 2, 0.015, cell),
                                                 -np.arange(cell / 2, 0.012, cell)))
    # A square's mean geometric distance from itself is 0.44705 of its side.
    inductance = mutual_inductance(r[:, None], z[:, None], r, z + 0.44705 * cell * np.eye(r.size))
    inductance *= critical * cell**2
    drop = 2 * math.pi * r * criterion * step

    def flux(time, lift=0.0):
        return magnet_flux(r, z, 0.009 + 0.003 * abs(time - 10) + lift, 0.0125, 0.012, 1.2)

    def energy(j, linked):
        power = np.abs(j)**(exponent + 1) / (exponent + 1)
        return j @ (inductance @ j / 2 - linked) + drop @ power

    j, forces = np.zeros(r.size), {}  # the current densities, in units of the critical one
    for time in step * np.arange(1, round(max(times) / step) + 1):
        linked = inductance @ j + flux(time - step) - flux(time)
        change = np.ones(1)
        while np.abs(change).max() > 1e-4:
            slope = drop * np.abs(j)**(exponent - 1)
            change = np.linalg.solve(inductance + np.diag(exponent * slope),
                                     linked - inductance @ j - slope * j)
            length = 1.0
            while length > 1e-6 and energy(j + length * change, linked) > energy(j, linked):
                length /= 2
            j += length * change
        forces[round(time, 6)] = critical * cell**2 * j @ (
            flux(time, 1e-6) - flux(time, -1e-6)) / 2e-6
    return [forces[time] for time in times]


if __name__ == "__main__":
    for angular_velocity in (100, 300, 1000):
        print("brake at {} rad/s: {:.4f} N m, {:.3f} N".format(angular_velocity,
                                                               *brake(angular_velocity)))
    moments = (6, 8, 10, 11, 12, 14, 20)
    for moment, lifting in zip(moments, levitation(moments)):
        print(f"levitation at {moment} s: {lifting:.3f} N")
