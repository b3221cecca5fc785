#!/usr/bin/env python3
"""Prints what adaptive refinement gains and costs: its rate at a re-entrant edge, and the unknowns
that TEAM 20's force needs beside those of uniform refinement. It uses one rank, and needs Gmsh."""

import argparse
import math
import statistics
import tempfile
from pathlib import Path
from typing import Any

from cases import DEFAULTS, ROOT, make_mesh
from launcher import run

TEAM_20 = ROOT / "prm/team20_adaptive.prm"

# The gradient of r^(2/3) cos(2 theta / 3), with alpha = beta = 1.
SINGULAR = "; ".join([*(f"2/3 * (x^2 + y^2 + 1e-30)^(-1/6) * {wave}(atan2(y, x) / 3)"
                        for wave in ("cos", "sin")), "0"])
CORNER = {"Source": SINGULAR, "Exact solution": SINGULAR, "Boundary/Value": SINGULAR,
          "Boundary/Natural": "ends", "Adaptation/Cycles": 40}


def cost(summary: Any) -> float:
    """Returns the time of the whole run, divided by that of its last cycle."""
    return float(summary["seconds"]["total"] / summary["adaptation"][-1]["seconds"])


def corner(program: Path, folder: Path, unknowns: float) -> None:
    print("| Cells | Unknowns | Rate | Rate if uniform | Estimate / error | Most iterations "
          "| Cost |\n|---|--:|--:|--:|--:|--:|--:|")
    for hexahedra, name in enumerate(("tetrahedra", "hexahedra")):
        case = CORNER | make_mesh(ROOT / "benchmarks/corner.geo", folder / "corner.msh",
                                  "-setnumber", "hexahedra", str(hexahedra))
        summary = run(program, DEFAULTS, case | {"Adaptation/Max unknowns": unknowns})
        cycles = summary["adaptation"]
        uniform = [run(program, DEFAULTS, case | {"Adaptation/Cycles": 0, "Mesh/Refinements": n})
                   for n in (2, 3)]
        rates = [-statistics.linear_regression([math.log(each["dofs"]) for each in runs],
                                               [math.log(each["errors"]["l2"]) for each in runs])[0]
                 for runs in (cycles[-5:], uniform)]
        ratios = [each["estimate"] * math.sqrt(each["work"]) / each["errors"]["l2"]
                  for each in cycles]
        print(f"| {name} | {summary['dofs']:,} | {rates[0]:.3f} | {rates[1]:.3f} "
              f"| {min(ratios):.2f} to {max(ratios):.2f} "
              f"| {max(each['iterations'] for each in cycles):.0f} | {cost(summary):.1f} |")


def team_20(program: Path, folder: Path, unknowns: float) -> None:
    def force(summary: Any) -> float:
        return float(-4 * summary["magnetic"]["forces"]["pole"][2])

    case = make_mesh(ROOT / "meshes/team20_coarse.geo", folder / "team20.msh")
    limit = {"Adaptation/Max unknowns": unknowns}
    converged = force(run(program, TEAM_20, case | limit | {"Order": 2}))
    summary = run(program, TEAM_20, case | limit)
    uniform = [run(program, TEAM_20, case | {"Adaptation/Cycles": 0, "Mesh/Refinements": n})
               for n in (1, 2, 3)]
    print(f"\nTEAM 20: {converged:.2f} N at order 2; a cost of {cost(summary):.1f} at order 1\n\n"
          "| Refinement | Unknowns | Force | Off by |\n|---|--:|--:|--:|")
    for name, runs in (("adaptive", summary["adaptation"]), ("uniform", uniform)):
        for each in runs:
            print(f"| {name} | {each['dofs']:,} | {force(each):.2f} "
                  f"| {force(each) / converged - 1:.1%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/curlew")
    parser.add_argument("--unknowns", type=float, default=4e5, help="at most (default: 4e5)")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        corner(arguments.program, Path(folder), arguments.unknowns)
        team_20(arguments.program, Path(folder), arguments.unknowns)


if __name__ == "__main__":
    main()
