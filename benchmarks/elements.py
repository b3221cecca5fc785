#!/usr/bin/env python3
"""Prints the cost of an unknown at orders 1 to 4, on boxes and on a ball of tetrahedra.

Each case has alpha = beta = 1, the default solver and partition, one rank and no field output.
The balls are meshed with Gmsh.
"""

import argparse
import tempfile
from pathlib import Path
from typing import Any

from cases import DEFAULTS, ROOT, make_mesh
from launcher import run

MESHES = ("box", "distorted", "tetrahedra", "curved")
PHASES = ("mesh", "assembly", "setup", "solve", "total")

SPHERE_CELLS = 50_000  # of meshes/sphere.geo
UNKNOWNS_OF_A_TETRAHEDRON = {1: 1.2, 2: 6.5, 3: 19, 4: 41}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/curlew")
    parser.add_argument("--unknowns", type=float, default=5e5, help="roughly (default: 5e5)")
    parser.add_argument("--orders", type=int, nargs="+", choices=range(1, 5), default=range(1, 5))
    parser.add_argument("--meshes", nargs="+", choices=MESHES, default=MESHES)
    parser.add_argument("--repeats", type=int, default=3, help="the fastest counts (default: 3)")
    return parser.parse_args()


def mesh_of(kind: str, order: int, unknowns: float, folder: Path) -> dict[str, object]:
    """The parameters that select the mesh."""
    if kind in ("box", "distorted"):
        side = round((unknowns / 3) ** (1 / 3) / order)
        return {"Mesh/Cells": f"{side},{side},{side}",
                "Mesh/Distortion": 0.2 if kind == "distorted" else 0}
    width = (SPHERE_CELLS * UNKNOWNS_OF_A_TETRAHEDRON[order] / unknowns) ** (1 / 3)
    return make_mesh(ROOT / "meshes/sphere.geo", folder / "ball.msh", "-bin",
                     "-clscale", str(width), "-order", "2" if kind == "curved" else "1")


def row(kind: str, order: int, summary: Any) -> str:
    unknowns = summary["dofs"]
    cells = [kind, order, f"{unknowns:,}", summary["iterations"],
             *(f"{1e6 * summary['seconds'][phase] / unknowns:.2f}" for phase in PHASES),
             f"{2**20 * summary['peak_memory_mb']['max'] / unknowns:,.0f}"]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    arguments = parse_arguments()
    print("Times are in microseconds per unknown, and the peak memory in bytes per unknown.\n\n"
          "| Cells | Order | Unknowns | Iterations | Mesh | Assembly | Set-up | Solve | Whole run "
          "| Memory |\n|---" + "|--:" * 9 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for kind in arguments.meshes:
            for order in arguments.orders:
                case = mesh_of(kind, order, arguments.unknowns, folder) | {"Order": order}
                runs = [run(arguments.program, DEFAULTS, case) for _ in range(arguments.repeats)]
                fastest = min(runs, key=lambda summary: float(summary["seconds"]["total"]))
                print(row(kind, order, fastest), flush=True)


if __name__ == "__main__":
    main()
