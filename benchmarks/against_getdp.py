#!/usr/bin/python3
"""Compares the processor time of whole runs of Curlew and of GetDP, each on one core. The problems
are a linear planar section of 100,000 triangles at order 2, and TEAM 20 with its B-H curve at order
1. It needs the packages gmsh and getdp."""

import argparse
import json
import math
import os
import shutil
import statistics
import subprocess
from pathlib import Path
from typing import Any

from cases import ROOT, make_mesh
from harness import parser, print_header, print_row

INPUT = ROOT / "benchmarks/getdp"

# The factors on the widths of TEAM 20's cells that give about so many edges
WIDTHS = {"15k": 1.6, "100k": 0.79, "500k": 0.445}


def processor_seconds(command: list[str], folder: Path) -> float:
    before = os.times()
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL,
                   env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    after = os.times()
    return (after.children_user + after.children_system
            - before.children_user - before.children_system)


def median_seconds(commands: dict[str, list[str]], rounds: int, folder: Path) -> dict[str, float]:
    """Runs the commands in turns, and returns the median processor time of each."""
    times = [{name: processor_seconds(command, folder) for name, command in commands.items()}
             for _ in range(rounds)]
    return {name: statistics.median(each[name] for each in times) for name in commands}


def race(curlew: list[str], getdp: list[str], options: argparse.Namespace,
         folder: Path) -> tuple[dict[str, float], Any]:
    """The median time of each program, and Curlew's summary."""
    getdp = ["getdp", *getdp, "-solve", "Static", "-v", "1"]
    commands = {"Curlew": [str(options.build.resolve() / "curlew"), *curlew, "--output", "results",
                           "--overwrite", "--set=Output/Fields=none"],
                "GetDP": getdp,
                "GetDP, Cholesky": [*getdp, "-pc_type", "cholesky"]}
    return (median_seconds(commands, options.rounds, folder),
            json.loads((folder / "results/summary.json").read_bytes()))


def print_table(title: str, quantity: str, seconds: dict[str, float], ours: float,
                theirs: Path) -> None:
    print_header(title, "Program", "Seconds", "Ratio", quantity)
    for name, time in seconds.items():
        value = ours if name == "Curlew" else float(theirs.read_text().split()[-1])
        print_row(name, f"{time:.2f}", f"{time / seconds['Curlew']:.2f}", f"{value:.8g}")


def choke(options: argparse.Namespace, folder: Path) -> None:
    if not (folder / "choke.msh").exists():
        make_mesh(INPUT / "choke.geo", folder / "choke.msh")
    seconds, summary = race(["choke.prm"], ["choke.pro", "-pos", "Energy"], options, folder)
    print_table(f"{summary['cells']} triangles", "Energy (J/m)", seconds,
                summary["magnetic"]["energy"], folder / "energy.txt")


def write_steel(file: Path) -> None:
    """Beyond its table, the curve goes on with the slope of vacuum."""
    lines = (ROOT / "data/team20_steel.csv").read_text().splitlines()
    points = [[float(word) for word in line.split(",")] for line in lines if line[:1].isdigit()]
    points.append([points[-1][0] + 1e3 / (4e-7 * math.pi), points[-1][1] + 1e3])
    file.write_text("".join(f"{name}() = {{{', '.join(map(str, values))}}};\n"
                            for name, values in zip(("Hs", "Bs"), zip(*points))))


def team20(size: str, options: argparse.Namespace, folder: Path) -> None:
    mesh = folder / f"team20_{size}.msh"
    if not mesh.exists():
        make_mesh(INPUT / "team20.geo", mesh, "-clscale", str(WIDTHS[size]))
    write_steel(folder / "steel.pro")
    seconds, summary = race(
        [str(ROOT / "prm/team20.prm"), f"--set=Mesh/File={mesh}", "--set=Order=1"],
        ["team20.pro", "-msh", str(mesh), "-msh_scaling", "1e-3", "-pos", "Result",
         "-pc_factor_mat_solver_type", "mumps"], options, folder)
    print_table(f"TEAM 20 on {summary['cells']} tetrahedra", "Flux linkage (Wb)", seconds,
                summary["magnetic"]["flux_linkages"][0], folder / "linkage.txt")


def main() -> None:
    arguments = parser(__doc__, keeps_records=False)
    arguments.add_argument("--sizes", nargs="+", choices=["choke", *WIDTHS],
                           default=["choke", "100k", "500k"], help="TEAM 20 by its edges")
    options = arguments.parse_args()
    folder = options.output.resolve() / "getdp"
    shutil.copytree(INPUT, folder, dirs_exist_ok=True)
    for size in options.sizes:
        if size == "choke":
            choke(options, folder)
        else:
            team20(size, options, folder)


if __name__ == "__main__":
    main()
