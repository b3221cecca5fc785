#!/usr/bin/env python3
"""Times the steps of a superconducting cube at a fixed temperature, and with the heat
equation and a Jc that falls with T. Times are processor times."""

import argparse
from pathlib import Path

from cases import ROOT, Settings
from launcher import run

CUBE = "Materials/cube/"

# The paper's cube fills so few cells that its heat equation would cost nothing. This one fills 42%.
LARGE: Settings = {
    "Formulation": "h-phi",
    "Materials/default/Resistivity": "",
    CUBE + "Region": "max(abs(x - 0.02), abs(y - 0.02), abs(z - 0.02)) < 0.015",
    CUBE + "Exponent": 25,
    "Boundary/Applied flux density": "0; 0; sin(2*pi*50*t)",
}
HEAT: Settings = {
    CUBE + "Critical current density": "1e8*(92 - T)/(92 - 77)",
    CUBE + "Thermal conductivity": "4; 4; 1",
    CUBE + "Specific heat": "2*T",
    CUBE + "Density": 5900,
    "Heat/Initial temperature": 77,
    "Heat/Surfaces/cube/Transfer coefficient": 1000,
    "Heat/Surfaces/cube/Ambient": 77,
}


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--program", type=Path, default=ROOT / "build/curlew")
    arguments.add_argument("--ranks", type=int, default=1)
    arguments.add_argument("--steps", type=int, default=10, help="of 0.1 ms (default: 10)")
    arguments.add_argument("--cells", type=int, default=80,
                           help="along each side (default: 80, for about a million unknowns)")
    options = arguments.parse_args()

    print("| run | unknowns | seconds | Newton iterations |\n|---|---|---|---|")
    seconds = []
    runs: dict[str, Settings] = {"isothermal": {}, "with heat": HEAT}
    for name, settings in runs.items():
        size = {"Mesh/Cells": ",".join([str(options.cells)] * 3), "Time/End": 1e-4 * options.steps}
        summary = run(options.program, ROOT / "prm/cube.prm", {**LARGE, **size, **settings},
                      options.ranks)
        seconds.append(summary["cpu_seconds"])
        print(f"| {name} | {summary['dofs']} | {seconds[-1]:.1f} "
              f"| {summary['transient']['newton_iterations']} |", flush=True)
    print(f"\nHeat adds {seconds[1] / seconds[0] - 1:.0%}.")


if __name__ == "__main__":
    main()
