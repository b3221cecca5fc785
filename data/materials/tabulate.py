#!/usr/bin/env python3
"""Writes the tables in this folder from the fits. docs/reference/material_data.md names their
sources. Temperatures are in kelvin, and all else is in SI units."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

Law = Callable[[float], float]

COLD = [4, 4.5, 5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20, 23, 26, 30, 35, 40, 45, 50, 55, 60, 65, 70,
        77, 85, 100, 120, 140, 160, 180, 200, 225, 250, 273, 300]
HOT = [350, 400, 500, 600, 800, 1000]
KOHLER = [0, 0.5, *(m * 10**e for e in range(4) for m in (1, 1.5, 2, 3, 5, 7)), 10000]


def polynomial(*coefficients: float) -> Law:
    return lambda x: sum(c * x**k for k, c in enumerate(coefficients))


def logarithmic(*coefficients: float) -> Law:
    """The form of NIST's fits: log10 y is a polynomial in log10 x."""
    return lambda x: math.pow(10, polynomial(*coefficients)(math.log10(x)))


def intrinsic(p1: float, p2: float, p3: float, p4: float, p5: float, p6: float) -> Law:
    """The part of a pure metal's electric or thermal resistivity that its phonons cause."""
    return lambda T: p1 * math.pow(T, p2) / (
        1 + p1 * p3 * math.pow(T, p2 - p4) * math.exp(-math.pow(p5 / T, p6)))


def slope(law: Law, x: float) -> float:
    return (law(1.0001 * x) - law(0.9999 * x)) / (0.0002 * x)


def joined(cold: Law, start: float, end: float, warm: Law) -> Law:
    """Bridges the span between two fits by the cubic with their values and slopes."""
    def law(T: float) -> float:
        if not start < T < end:
            return cold(T) if T <= start else warm(T)
        u, width = (T - start) / (end - start), end - start
        return ((1 - u)**2 * ((1 + 2 * u) * cold(start) + u * width * slope(cold, start))
                + u**2 * ((3 - 2 * u) * warm(end) - (1 - u) * width * slope(warm, end)))

    return law


def tangent_above(end: float, law: Law) -> Law:
    return lambda T: law(T) if T <= end else law(end) + slope(law, end) * (T - end)


def kohler(*coefficients: float) -> Law:
    """rho(B) / rho(0). The fits turn up again in weak fields, where the rise goes with x^2."""
    rise = logarithmic(*coefficients)
    return lambda x: 1 + (rise(x) if x >= 1 else rise(1) * x**2)


def copper_heat(T: float) -> float:
    cold = logarithmic(-1.91844, -0.15973, 8.61013, -18.996, 21.9661, -12.7328, 3.54322, -0.3797)
    return cold(T) if T <= 300 else 361.5 + 0.093 * T


def silver_heat(T: float) -> float:
    """The fit starts at 8 K. Below that, c / T is straight in T^2, as it is in any metal."""
    cold = polynomial(465.503, -292.254, 67.5689, -7.1904, 0.354982, -5.12896e-3, 2.55087e-5)
    warm = polynomial(2.516291e5, -1.885135e4, 437.8403, -1.279849, 4.873041e-3, -9.720354e-6,
                      8.049353e-9)
    fit = joined(lambda t: cold(t) / t**2, 50, 80, lambda t: warm(t) / t**2)
    if T >= 8:
        return fit(T)
    return T * (fit(8) / 8 + (fit(10) / 10 - fit(8) / 8) * (T**2 - 64) / 36)


def hastelloy_conduction(T: float) -> float:
    """The data start at 15 K. Below that, it is taken to fall in proportion to T."""
    fit = tangent_above(200, logarithmic(-2.1834, 4.21344, -2.02077, 0.344943))
    return fit(T) if T >= 15 else fit(15) * T / 15


def write(name: str, argument: str, points: Sequence[float], columns: dict[str, Law]) -> None:
    lines = ["# Written by tabulate.py", ",".join([argument, *columns])]
    lines += [",".join([f"{x:g}", *(f"{law(x):.6g}" for law in columns.values())]) for x in points]
    Path(__file__).with_name(f"{name}.csv").write_text("\n".join(lines) + "\n")


def main() -> None:
    rho, heat, conduction = "rho (ohm m)", "c (J/kg/K)", "k (W/m/K)"
    intrinsic_rho, intrinsic_w = "intrinsic rho (ohm m)", "intrinsic 1/k (m K/W)"
    write("copper", "T (K)", [*COLD, *HOT], {
        intrinsic_rho: intrinsic(1.171e-17, 4.49, 3.841e10, 1.14, 50, 6.428),
        intrinsic_w: intrinsic(1.754e-8, 2.763, 1102, 0.165, 70, 1.756),
        heat: copper_heat})
    write("silver", "T (K)", COLD, {
        intrinsic_rho: intrinsic(1.18777e-15, 3.56474, 3.18825e10, 1.09259, 49.7615, 3.01754),
        intrinsic_w: joined(polynomial(0, -1.9953e-6, 1.05e-6, -7.5168e-9), 50, 80,
                            polynomial(1.999e-3, 9.028e-7)),
        heat: silver_heat})
    write("magnetoresistance", "B rho(273 K)/rho (T)", KOHLER, {
        "copper": kohler(-2.662, 0.3168, 0.6229, -0.1839, 0.01827),
        "silver": kohler(-4.36736, 2.31218, -0.0966798, -0.0931658, 0.0151959)})
    write("hastelloy", "T (K)", COLD, {
        rho: polynomial(1.22654e-6, 1.1182e-10),
        conduction: hastelloy_conduction,
        heat: tangent_above(250, logarithmic(4.19610936, -31.4366077, 92.8994582, -139.322806,
                                             115.967526, -53.4185827, 12.7353625, -1.22757153))})
    write("stainless_steel", "T (K)", COLD, {
        rho: lambda T: 1e-7 * (4.7589144 + 0.0099003 * math.pow(T, 0.95536674)),
        conduction: logarithmic(-1.4087, 1.3982, 0.2543, -0.626, 0.2334, 0.4256, -0.4658, 0.165,
                                -0.0199),
        heat: logarithmic(22.0061, -127.5528, 303.647, -381.0098, 274.0328, -112.9212, 24.7593,
                          -2.239153)})
    write("g10", "T (K)", COLD, {
        "k across (W/m/K)": logarithmic(-4.1236, 13.788, -26.068, 26.272, -14.663, 4.4954, -0.6905,
                                        0.0397),
        "k along (W/m/K)": logarithmic(-2.64827, 8.80228, -24.8998, 41.1625, -39.8754, 23.1778,
                                       -7.95635, 1.48806, -0.11701),
        heat: logarithmic(-2.4083, 7.6006, -8.2982, 7.3301, -4.2386, 1.4294, -0.24396, 0.015236)})


if __name__ == "__main__":
    main()
