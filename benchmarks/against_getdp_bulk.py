#!/usr/bin/python3
"""Compares the processor time of whole runs of Curlew and of GetDP on a superconducting disc, each
on one core. Both use the H-phi formulation at order 1 on the same tetrahedra, and the same steps of
backward Euler. It needs the packages gmsh and getdp."""

import csv
import json
import shutil
from pathlib import Path

from against_getdp import INPUT, median_seconds
from cases import make_mesh
from harness import parser, print_header, print_row


def mesh_with_edges(file: Path, edges: int) -> int:
    """Shrinks the cells until the mesh has about so many edges, and returns their number."""
    scale, found = 1.0, 0
    for _ in range(4):
        make_mesh(INPUT / "bulk.geo", file, "-clscale", str(scale))
        lines = file.read_text().splitlines()
        nodes = int(lines[lines.index("$Nodes") + 1])
        kinds = [line.split()[1] for line in lines[lines.index("$Elements") + 2:-1]]
        # This is Euler's formula for a ball. The only triangles (2) are those of its boundary.
        found = nodes + kinds.count("4") + kinds.count("2") // 2 - 1
        if abs(found / edges - 1) < 0.05:
            break
        scale *= (found / edges) ** (1 / 2.8)
    return found


def main() -> None:
    arguments = parser(__doc__, keeps_records=False)
    arguments.add_argument("--edges", default=100_000, type=int, help="(default: 100000)")
    arguments.add_argument("--steps", default=10, type=int, help="(default: 10)")
    arguments.add_argument("--step", default=1e-4, type=float, help="in seconds (default: 1e-4)")
    options = arguments.parse_args()
    folder = options.output.resolve() / "getdp"
    shutil.copytree(INPUT, folder, dirs_exist_ok=True)
    edges = mesh_with_edges(folder / "bulk.msh", options.edges)

    commands = {
        "Curlew": [str(options.build.resolve() / "curlew"), "bulk.prm", "--output", "bulk",
                   "--overwrite", "--set", f"Time/Step={options.step}",
                   "--set", f"Time/End={options.steps * options.step}"],
        "GetDP": ["getdp", "bulk.pro", "-solve", "Steps", "-msh_scaling", "1e-3", "-v", "1",
                  "-setnumber", "step", str(options.step),
                  "-setnumber", "steps", str(options.steps)]}
    times = median_seconds(commands, options.rounds, folder)

    with open(folder / "bulk/history.csv", newline="") as history:
        powers = {"Curlew": [float(row["power_bulk"]) for row in csv.DictReader(history)]}
    powers["GetDP"] = [float(word) for word in (folder / "power.txt").read_text().split()[1::2]]
    unknowns = json.loads((folder / "bulk/summary.json").read_bytes())["dofs"]
    print_header(f"{edges} edges, {unknowns} unknowns, {options.steps} steps", "Program",
                 "Seconds", "Ratio", "Loss (J)")
    for name, seconds in times.items():
        print_row(name, f"{seconds:.2f}", f"{seconds / times['Curlew']:.1f}",
                  f"{options.step * sum(powers[name]):.6g}")


if __name__ == "__main__":
    main()
