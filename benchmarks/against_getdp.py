#!/usr/bin/python3
"""Compares the processor time of whole runs of Curlew and of GetDP, each on one core. The problem
is a linear planar section of 100,000 triangles at order 2. It needs the packages gmsh and getdp."""

import json
import os
import shutil
import statistics
import subprocess
from pathlib import Path

from harness import parser, print_header, print_row


def processor_seconds(command: list[str], folder: Path) -> float:
    before = os.times()
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL,
                   env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    after = os.times()
    return (after.children_user + after.children_system
            - before.children_user - before.children_system)


def main() -> None:
    options = parser(__doc__).parse_args()
    folder = options.output.resolve() / "getdp"
    shutil.copytree(Path(__file__).with_name("getdp"), folder, dirs_exist_ok=True)
    if not (folder / "choke.msh").exists():
        subprocess.run(["gmsh", "-2", "-v", "1", "choke.geo"], cwd=folder, check=True)

    getdp = ["getdp", "choke.pro", "-solve", "Static", "-pos", "Energy", "-v", "1"]
    commands = {"Curlew": [str(options.build.resolve() / "curlew"), "choke.prm", "--output",
                           "results", "--overwrite"],
                "GetDP": getdp,
                "GetDP, Cholesky": [*getdp, "-pc_type", "cholesky"]}
    rounds = [{name: processor_seconds(command, folder) for name, command in commands.items()}
              for _ in range(options.rounds)]

    summary = json.loads((folder / "results/summary.json").read_bytes())
    theirs = float((folder / "energy.txt").read_text().split()[-1])
    print_header(f"{summary['cells']} triangles", "Program", "Seconds", "Ratio", "Energy (J/m)")
    ours = statistics.median(times["Curlew"] for times in rounds)
    for name in commands:
        seconds = statistics.median(times[name] for times in rounds)
        energy = summary["magnetic"]["energy"] if name == "Curlew" else theirs
        print_row(name, f"{seconds:.2f}", f"{seconds / ours:.2f}", f"{energy:.8g}")


if __name__ == "__main__":
    main()
