"""The problems on which solvers are compared, as values for `--set`."""

import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DEFAULTS = ROOT / "benchmarks/defaults.prm"

Settings = Mapping[str, object]


@dataclass(frozen=True)
class Size:
    """Meshes with about the same number of unknowns at lowest order."""
    box_cells: int
    sphere_spacing: float


SIZES = {"50k": Size(24, 0.04), "300k": Size(48, 0.021), "1M": Size(72, 0.014)}


@dataclass(frozen=True)
class Case:
    name: str
    settings: Settings
    file: Path = DEFAULTS
    is_linear: bool = True

    def changed(self, settings: Settings) -> "Case":
        return replace(self, settings={**self.settings, **settings})


def box(cells: int) -> Settings:
    """The box is distorted, so that no two subdomains have the same matrix."""
    return {"Mesh/Cells": f"{cells}, {cells}, {cells}", "Mesh/Distortion": 0.1}


def sphere(spacing: float, folder: Path) -> Settings:
    """Has Gmsh mesh a ball of diameter 1, unless the folder holds that mesh."""
    mesh = folder.resolve() / f"sphere_{spacing:.4f}.msh"
    if not mesh.exists():
        script = mesh.with_suffix(".geo")
        script.write_text('SetFactory("OpenCASCADE");\nSphere(1) = {0, 0, 0, 0.5};\n'
                          f"Mesh.MeshSizeMin = {spacing};\nMesh.MeshSizeMax = {spacing};\n")
        make_mesh(script, mesh, "-bin")
    return {"Mesh/File": mesh}


def make_mesh(script: Path, file: Path, *options: str) -> dict[str, object]:
    subprocess.run(["gmsh", "-3", "-v", "1", *options, "-o", file, script], check=True)
    return {"Mesh/File": file}


def meshed(script: Path, width: float, folder: Path) -> Path:
    """Meshes the script with this factor on the cells' widths, unless the folder has that mesh."""
    mesh = folder.resolve() / f"{script.stem}_{width}.msh"
    if not mesh.exists():
        make_mesh(script, mesh, "-bin", "-clscale", str(width))
    return mesh


def device(name: str, width: float, folder: Path) -> Case:
    """A case of prm/ at order 1 and in the vector potential, with this factor on the widths of
    its cells."""
    mesh = meshed(ROOT / f"meshes/{name}.geo", width, folder)
    plain: Settings = {"Mesh/Layers": 0} if name == "team7" else {}
    return Case(name, {"Mesh/File": mesh, "Order": 1, "Formulation": "a", **plain},
                ROOT / f"prm/{name}.prm")


def linear_team20(width: float, folder: Path) -> Case:
    """Returns TEAM 20 with a relative permeability of 1000 in place of the B-H curve."""
    laws = {"BH curve": "", "Relative permeability": 1000}
    return device("team20", width, folder).changed(
        {f"Materials/{name}/{key}": laws[key] for name in ("pole", "yoke") for key in laws})


def material(name: str, alpha: object, beta: object) -> Settings:
    return {f"Materials/{name}/Alpha": alpha, f"Materials/{name}/Beta": beta}


def layout(kind: str, white: tuple[float, float] = (1e2, 1),
           black: tuple[float, float] = (1e4, 1e-2), pattern: str = "6, 6, 6") -> Settings:
    return {"Materials/Layout": kind, "Materials/Pattern": pattern,
            **material("white", *white), **material("black", *black)}


def inclusion(inside: tuple[float, float], outside: tuple[float, float]) -> Settings:
    return {"Materials/core/Region": "(x - 0.1)^2 + y^2 + z^2 < 0.25^2",
            **material("core", *inside), **material("default", *outside)}


def random_by_cell(cells: int, seed: int) -> str:
    """A formula whose logarithm is uniform over six decades, and constant in each cell of a box."""
    index = f"floor({cells}*x) + {cells}*floor({cells}*y) + {cells**2}*floor({cells}*z)"
    scrambled = f"1e5*sin({seed}*({index}))"
    return f"10^(6*({scrambled} - floor({scrambled})) - 3)"


def lowest_order(size: Size, folder: Path) -> list[Case]:
    n, ball = size.box_cells, sphere(size.sphere_spacing, folder)
    waves = material("default", "10^(3*sin(3*pi*x))", "10^(3*sin(3*pi*y))")
    speckles = material("default", random_by_cell(n, 17), random_by_cell(n, 29))
    return [Case("homogeneous box", box(n)),
            Case("checkerboard", {**box(n), **layout("checkerboard")}),
            Case("channels", {**box(n), **layout("channels")}),
            Case("stiff channels", {**box(n), **layout("channels", (1e4, 1e-4), (1, 1))}),
            Case("sinusoidal", {**box(n), **waves}),
            Case("cellwise random", {**box(n), **speckles}),
            Case("flat box", {**box(n), "Mesh/Size": "1, 1, 0.01"}),
            Case("sphere", ball),
            Case("sphere, inclusion", {**ball, **inclusion((1e4, 1e-4), (1, 1))}),
            Case("sphere, conductor", {**ball, **inclusion((1, 1e4), (1, 1e-2))})]


def further(size: Size, folder: Path) -> list[Case]:
    """Returns two cases at order 3, and the superconducting cube while the field penetrates it."""
    n = size.box_cells
    return [Case("checkerboard, order 3",
                 {**box(6 * round(n / 18)), **layout("checkerboard"), "Order": 3}),
            Case("sphere, order 3", {**sphere(2.6 * size.sphere_spacing, folder), "Order": 3}),
            Case("superconductor", {**box(n), "Time/End": 2e-3, "Time/Step": 1e-3},
                 ROOT / "prm/cube.prm", is_linear=False)]
