#!/usr/bin/env python3
"""Compares a tape and a cable as sheets with the same as meshed layers, and counts the iterations
on the cable for 10 to 1,000 subdomains. Times are the processor times of whole runs."""

import argparse
import statistics
import tempfile
from pathlib import Path

from cases import ROOT, Settings, make_mesh
from harness import print_header, print_row
from launcher import run

PLAIN: Settings = {"Order": 1, "Mesh/Layers": 0, "Time/Adaptive": "false", "Time/Step": 1e-4}
FINE_CABLE = {"across": 16, "along": 4, "degree": 1}


def mesh(name: str, folder: Path, **numbers: float) -> Settings:
    file = folder / f"{name}{len(numbers)}.msh"
    constants = [word for key, value in numbers.items() for word in ("-setnumber", key, str(value))]
    return make_mesh(ROOT / f"meshes/{name}.geo", file, "-format", "msh22", *constants)


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--program", type=Path, default=ROOT / "build/curlew")
    arguments.add_argument("--rounds", type=int, default=3, help="(default: %(default)s)")
    options = arguments.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        cable = mesh("corc", folder, **FINE_CABLE)
        runs: list[tuple[str, str, float, Settings]] = [
            ("tape, as a sheet", "sheet_tape", 1e-3, mesh("sheet_tape", folder)),
            ("tape, in hexahedra", "tape", 1e-3, mesh("tape", folder)),
            ("tape, in tetrahedra", "tape_in_tetrahedra", 0.25e-3,
             mesh("tape_in_tetrahedra", folder)),
            ("cable, as sheets", "corc", 3e-3, cable),
            ("cable, meshed", "corc", 3e-3,
             {**mesh("corc", folder, thickness=1e-3, **FINE_CABLE),
              "Materials/tapes/Thickness": ""})]
        print_header("Sheets and meshed layers", "case", "unknowns", "mJ per cycle and metre",
                     "seconds")
        for name, case, length, settings in runs:
            summaries = [run(options.program, ROOT / f"prm/{case}.prm", {**PLAIN, **settings})
                         for _ in range(options.rounds)]
            loss = sum(summaries[0]["transient"]["loss_per_cycle"]["joule"].values())
            print_row(name, summaries[0]["dofs"], f"{1e3 * loss / length:.4g}",
                      f"{statistics.median(each['cpu_seconds'] for each in summaries):.2f}")

        print_header("The cable", "subdomains", "iterations per Newton step")
        curved = mesh("corc", folder, along=4)
        for subdomains in (10, 100, 1000):
            summary = run(options.program, ROOT / "prm/corc.prm",
                          {**curved, "Partition/Subdomains": subdomains})
            print_row(summary["subdomains"], f"{summary['iterations']:.1f}")


if __name__ == "__main__":
    main()
