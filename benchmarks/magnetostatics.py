#!/usr/bin/env python3
"""Prints what insulating air and coils cost, against a linear problem with beta > 0.

The meshes are those of the shipped cases, made finer with Gmsh, at order 1. TEAM 20's steel has
the relative permeability 1000, and the linear problem has the same jump in alpha.
"""

import argparse
import tempfile
from pathlib import Path

from cases import DEFAULTS, ROOT, Case, Settings, device
from harness import print_header, print_row
from launcher import run, solver_seconds

# The factors on the cells' widths that give a million unknowns or more
WIDTHS = {"team20": 0.35, "coil_pair": 0.145}
STEEL = {"team20": ("pole", "yoke"), "coil_pair": ()}


def compare(case: Case, arguments: argparse.Namespace) -> None:
    static: Settings = {**case.settings, "Output/Coil matrix": "false"}
    linear: Settings = {**case.settings, "Mesh/Scale": 1e-2, "Materials/default/Beta": 1}
    for material in STEEL[case.name]:
        static |= {f"Materials/{material}/BH curve": "",
                   f"Materials/{material}/Relative permeability": 1000}
        linear |= {f"Materials/{material}/Alpha": 1e-3}
    pairs = [(run(arguments.program, case.file, static, arguments.ranks),
              run(arguments.program, DEFAULTS, linear, arguments.ranks))
             for _ in range(arguments.repeats)]
    with_coils, with_beta = (min(runs, key=solver_seconds) for runs in zip(*pairs))
    seconds = with_coils["seconds"]
    print_row(case.name, f"{with_coils['dofs']:,}", with_coils["iterations"],
              with_beta["iterations"],
              f"{solver_seconds(with_coils) / solver_seconds(with_beta):.2f}",
              f"{seconds['sources'] / seconds['total']:.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/curlew")
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3, help="the fastest counts (default: 3)")
    arguments = parser.parse_args()
    print_header("Magnetostatics", "Mesh", "Unknowns", "Iterations", "With beta > 0",
                 "Ratio of times", "Coils' part of the run")
    with tempfile.TemporaryDirectory() as folder:
        for name, width in WIDTHS.items():
            compare(device(name, width, Path(folder)), arguments)


if __name__ == "__main__":
    main()
