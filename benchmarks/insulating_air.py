#!/usr/bin/env python3
"""Prints what the H-phi formulation saves against resistive air, on a disc in tetrahedra and on the
paper's cube, and what finding the cuts of 50 conductors costs."""

import argparse
import itertools
from pathlib import Path
from typing import Any

from cases import ROOT, Settings, make_mesh
from harness import print_header, print_row
from launcher import run

TWO_STEPS: Settings = {"Time/Adaptive": "false", "Time/Step": 2e-4, "Time/End": 4e-4}


def disc_mesh(folder: Path, name: str, *sizes: str) -> Path:
    mesh = folder.resolve() / f"{name}.msh"
    if not mesh.exists():
        make_mesh(ROOT / "meshes/bulk.geo", mesh, "-bin", *sizes)
    return mesh


def disc_case(folder: Path) -> Path:
    """Writes prm/bulk.prm with the keys of release 1, so that --reference can read it too."""
    case = folder / "disc.prm"
    case.write_text((ROOT / "prm/bulk.prm").read_text().replace("Flux parallel", "Natural"))
    return case


def compare(options: argparse.Namespace, name: str, case: Path, settings: Settings,
            conductor: str, air: str, resistivity: float) -> None:
    key = f"Materials/{air}/Resistivity"
    settings = {"Order": 1, "Mesh/Layers": 0, **settings}
    old = run(options.reference or options.program, case,
              {**settings, key: resistivity, "Formulation": "h"})
    settings = {**settings, "Formulation": "h-phi"}
    new = run(options.program, case, {**settings, key: ""})
    strict = run(options.program, case, {**settings, key: "", "Newton/Linear tolerance": 1e-6})
    losses = [each["transient"]["energy"][conductor] for each in (old, new)]
    print_row(name, f"{old['dofs']:,}", f"{new['dofs']:,}",
              f"{old['seconds']['total'] / new['seconds']['total']:.1f}",
              f"{new['peak_memory_mb']['sum'] / old['peak_memory_mb']['sum']:.2f}",
              f"{abs(losses[1] / losses[0] - 1):.0e}",
              ", ".join(str(each["transient"]["newton_iterations"]) for each in (old, new)),
              f"{strict['iterations']:.1f}")


def rings_mesh(folder: Path, n: int = 70) -> Path:
    """Writes a Gmsh file of a cube of 6 n^3 tetrahedra, with 5 x 5 x 2 square rings in it."""
    mesh = folder.resolve() / "rings.msh"
    if mesh.exists():
        return mesh
    pitch, strides = n // 5, (1, n + 1, (n + 1)**2)
    paths = [list(itertools.accumulate(order, initial=0))
             for order in itertools.permutations(strides)]
    with mesh.open("w") as file:
        file.write('$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n3 1 "air"\n'
                   f'3 2 "bulk"\n$EndPhysicalNames\n$Nodes\n{(n + 1)**3}\n')
        for node, (z, y, x) in enumerate(itertools.product(range(n + 1), repeat=3), 1):
            file.write(f"{node} {x} {y} {z}\n")
        file.write(f"$EndNodes\n$Elements\n{6 * n**3}\n")
        number = itertools.count(1)
        for z, y, x in itertools.product(range(n), repeat=3):
            reach = max(abs(2 * (each % pitch) + 1 - pitch) for each in (x, y))
            in_ring = pitch / 3 < reach < 0.75 * pitch and abs(z % (n // 2) - n // 4) < 2
            first = 1 + x + strides[1] * y + strides[2] * z
            for path in paths:
                corners = " ".join(str(first + step) for step in path)
                file.write(f"{next(number)} 4 2 {1 + in_ring} 1 {corners}\n")
        file.write("$EndElements\n")
    return mesh


def time_cuts(options: argparse.Namespace) -> Any:
    return run(options.program, ROOT / "prm/bulk.prm",
               {**TWO_STEPS, "Mesh/File": rings_mesh(options.output), "Time/End": 2e-4,
                "Boundary/Flux parallel": "", "Materials/bulk/Exponent": 1,
                "Order": 1, "Mesh/Layers": 0})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/curlew")
    parser.add_argument("--reference", type=Path,
                        help="the program for resistive air, such as a build of release 1")
    parser.add_argument("--output", type=Path, default=ROOT / "output/benchmarks",
                        help="for the meshes")
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)

    print_header("Against resistive air", "Case", "Edges", "Unknowns", "Times faster", "Memory",
                 "Difference in heat", "Newton steps, before and now", "Iterations to 1e-6")
    for name, mesh in (
            ("disc, 90% air", disc_mesh(options.output, "disc", "-clscale", "0.27", "-clmax", "3")),
            ("disc, 38% air", disc_mesh(options.output, "graded_disc", "-clscale", "0.21"))):
        compare(options, name, disc_case(options.output), {**TWO_STEPS, "Mesh/File": mesh},
                "bulk", "air", 1)
    compare(options, "the paper's cube", ROOT / "prm/cube.prm", {}, "cube", "default", 1e-3)

    summary = time_cuts(options)
    seconds = summary["seconds"]
    print_header("Cuts", "Cells", "Cuts", "Share of reading and preparing the mesh")
    print_row(f"{summary['cells']:,}", summary["transient"]["cuts"],
              f"{seconds['cuts'] / (seconds['cuts'] + seconds['mesh']):.1%}")


if __name__ == "__main__":
    main()
