#!/usr/bin/env python3
"""Prints how the complex BDDC fares on TEAM 7 at a million unknowns: against two methods around
hypre AMS at 50 Hz, and at further frequencies of a sweep."""

import statistics
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import launcher
from cases import ROOT, Case
from harness import (PAUSE_SECONDS, Harness, bytes_per_unknown, microseconds, parser, print_header,
                     print_row)

# By order, the factor on the cells' widths that gives about a million unknowns
WIDTHS = {1: 0.31, 2: 0.56}
SWEEP = (50, 100, 200, 400)
RIVALS = ("cocg13", "cocg14", "presb13", "presb14")


def team_7(order: int, folder: Path) -> Case:
    mesh = folder.resolve() / f"team7_{WIDTHS[order]}.msh"
    if not mesh.exists():
        subprocess.run(["gmsh", "-3", "-v", "1", "-bin", "-clscale", str(WIDTHS[order]), "-o", mesh,
                        ROOT / "meshes/team7.geo"], check=True)
    return Case(f"order {order}", {"Mesh/File": mesh, "Order": order, "Frequencies": SWEEP[0]},
                ROOT / "prm/team7.prm")


def solver_seconds(summary: Any) -> float:
    return float(summary["seconds"]["setup"] + summary["seconds"]["solve"])


def sweep(case: Case, program: Path, ranks: int) -> tuple[float, list[float]]:
    """The time of a further frequency over that of one alone, and the iterations at each."""
    def run(hertz: Sequence[int]) -> Any:
        time.sleep(PAUSE_SECONDS)
        return launcher.run(program, case.file,
                            {**case.settings, "Frequencies": ", ".join(map(str, hertz))}, ranks)

    one, whole = run(SWEEP[:1]), run(SWEEP)
    further = (solver_seconds(whole) - solver_seconds(one)) / (len(SWEEP) - 1)
    return further / solver_seconds(one), [entry["iterations"] for entry in whole["harmonic"]]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--ranks", type=int, default=2)
    arguments = options.parse_args()
    harness = Harness(arguments)
    cases = [team_7(order, arguments.output) for order in WIDTHS]

    print_header("One frequency", "Case", "Unknowns", "Iterations", "µs", "Bytes", "Fastest rival",
                 "Iterations", "Bytes", "Its time over Curlew's")
    for case in cases:
        race = harness.race(case, RIVALS, arguments.ranks, arguments.rounds)
        ours, theirs = race.ours, race.theirs
        print_row(case.name, f"{ours['dofs']:,}", ours["iterations"], f"{microseconds(ours):.2g}",
                  f"{bytes_per_unknown(ours):,.0f}", theirs["solver"], theirs["iterations"],
                  f"{bytes_per_unknown(theirs):,.0f}", race)

    print_header("A sweep", "Case", "Iterations", "A further frequency over the first")
    for case in cases:
        rounds = [sweep(case, arguments.build / "curlew", arguments.ranks)
                  for _ in range(arguments.rounds)]
        shares = [share for share, _ in rounds]
        print_row(case.name, ", ".join(f"{count:g}" for count in rounds[0][1]),
                  f"{statistics.median(shares):.2f} ({min(shares):.2f} to {max(shares):.2f})")


if __name__ == "__main__":
    main()
