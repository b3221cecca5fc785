"""Devices whose results are known. All are made by meshes/revolved.geo."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import exact
import rings

from program import MU0, Overrides

MAGNET_CURRENT = 1.2 / MU0  # in A for each metre of its height


@dataclass
class Result:
    name: str
    path: tuple[str | int, ...]  # in the summary's entry
    value: float  # of the whole device; of a force, its z component


@dataclass
class Device:
    name: str
    sizes: dict[str, float]
    keys: Overrides
    results: list[Result]

    @property
    def sectors(self) -> float:
        return self.sizes.get("sectors", 12)


def ring(sizes: dict[str, float], body: int, as_magnet: bool = False,
         mirrored: bool = False) -> rings.Ring:
    inner, outer, bottom, top = (1e-3 * sizes[f"{key}{body}"]
                                 for key in ("ri", "r", "bottom", "top"))
    return rings.section((outer if as_magnet else inner, outer),
                         (-top, -bottom) if mirrored else (bottom, top))


def bodies(first: tuple[float, ...], second: tuple[float, ...], **more: float) -> dict[str, float]:
    return {f"{key}{k}": size for k, body in ((1, first), (2, second))
            for key, size in zip(("ri", "r", "bottom", "top"), body)} | more


COIL = {"Coils/first/Turns": 100, "Coils/first/Current": 1, "Coils/first/Terminals": "in, out"}
STATIC = {"Problem": "magnetostatic", "Output/Forces": "first"}
FORCE, LINKAGE, LOSS = ("forces", "first"), ("flux_linkages", 0), ("power", "second")


def brooks(inner_radius: float) -> float:
    """The inductance of one turn of a coil whose section is a square of this side."""
    return 1.6994e-6 * 1.5 * inner_radius


def at_rest() -> Iterator[Device]:
    sizes = bodies((6, 12, 3, 9), (0, 5, -5, 0))
    yield Device("Brooks's coil", sizes, STATIC | COIL, [
        Result("linkage", LINKAGE, 1e4 * brooks(6e-3)),
        Result("energy", ("energy",), 1e4 * brooks(6e-3) / 2)])

    coil, magnet = ring(sizes, 1), ring(sizes, 2, as_magnet=True)
    pull = 100 * 5e-3 * MAGNET_CURRENT * rings.axial_force(magnet, coil)
    keys: dict[str, object]
    keys = {"Materials/second/Remanence": "0; 0; 1.2", "Output/Forces": "first, second",
            "Coils/first/Terminals": ""}
    yield Device("Magnet under a coil", sizes | {"sectors": 1}, STATIC | COIL | keys, [
        Result("force on the coil", FORCE, pull),
        Result("force on the magnet", ("forces", "second"), -pull),
        Result("linkage", LINKAGE, 1e4 * brooks(6e-3)
               + 100 * 5e-3 * MAGNET_CURRENT * rings.mutual_inductance(magnet, coil))])

    sizes = bodies((6, 12, 3, 9), (0, 70, -15, 0), reach=100)
    iron = {"Materials/second/Relative permeability": 1e5}
    image = ring(sizes, 1, mirrored=True)
    yield Device("Coil over iron", sizes, STATIC | COIL | iron, [
        Result("force", FORCE, 1e4 * rings.axial_force(image, coil)),
        Result("linkage", LINKAGE, 1e4 * (brooks(6e-3) + rings.mutual_inductance(image, coil)))])

    magnetised = {"Materials/first/Remanence": "0; 0; 1.2"}
    sizes = bodies((0, 10, 2, 8), (0, 70, -15, 0), reach=100)
    magnet, image = ring(sizes, 1, True), ring(sizes, 1, True, True)
    yield Device("Magnet over iron", sizes, STATIC | magnetised | iron, [
        Result("force", FORCE, (6e-3 * MAGNET_CURRENT)**2 * rings.axial_force(image, magnet))])

    sizes = bodies((0, 10, 2, 8), (0, 7, -8, -2), sectors=1)
    yield Device("Opposed magnets", sizes,
                 STATIC | magnetised | {"Materials/second/Remanence": "0; 0; -1.2"},
                 [Result("force", FORCE, -(6e-3 * MAGNET_CURRENT)**2
                         * rings.axial_force(ring(sizes, 2, True), magnet))])

    sizes = bodies((11, 14, -2, 2), (0, 8), ball=1)
    r, z, weights = ring(sizes, 1)
    flux = math.pi * r**2 * (1 + 2 * 999 / 1002 * 8e-3**3 / (r**2 + z**2)**1.5)
    keys = {"Coils/first/Current": 0, "Materials/second/Relative permeability": 1000,
            "Boundary/Applied flux density": "0; 0; 1", "Output/Forces": ""}
    yield Device("Iron ball in a search coil", sizes, STATIC | COIL | keys,
                 [Result("linkage", LINKAGE, 100 * float(flux @ weights))])


def conductor(sigma: float, mu: float, hertz: float) -> dict[str, object]:
    return {"Problem": "harmonic", "Frequencies": hertz, "Materials/second/Conductivity": sigma,
            "Materials/second/Relative permeability": mu}


def in_frequency() -> Iterator[Device]:
    for name, sigma, mu, hertz in (("Copper ball at 50 Hz", 5.8e7, 1, 50),
                                   ("Copper ball at 5 kHz", 5.8e7, 1, 5e3),
                                   ("Copper ball at 500 kHz", 5.8e7, 1, 5e5),
                                   ("Steel ball at 1 kHz", 5e6, 200, 1e3)):
        yield Device(name, bodies((11, 14, -2, 2), (0, 8), ball=1),
                     conductor(sigma, mu, hertz) | {"Boundary/Applied flux density": "0; 0; 1e-3"},
                     [Result("loss", LOSS, exact.ball_loss(8e-3, sigma, mu, hertz, 1e-3))])

    for name, thickness, sigma, mu, hertz in (("Coil over thick aluminium", 10, 3.5e7, 1, 1e3),
                                              ("Coil over thin aluminium", 1, 3.5e7, 1, 2e4),
                                              ("Coil over steel", 20, 5e6, 200, 1e3)):
        radius = 70 if mu == 1 else 300  # steel leads the flux far out
        sizes = bodies((6, 12, 3, 9), (0, radius, -thickness, 0), reach=1.4 * radius)
        loss, lift = exact.over_plate(ring(sizes, 1), 1e-3 * thickness, sigma, mu, hertz)
        yield Device(name, sizes, conductor(sigma, mu, hertz) | COIL | {"Output/Forces": "first"},
                     [Result("loss", LOSS, 1e4 * loss), Result("force", FORCE, 1e4 * lift)])


DEVICES = {device.name: device for device in (*at_rest(), *in_frequency())}
