#!/usr/bin/env python3
"""Sets Curlew's default solver against a direct solve, PETSc's PCBDDC, and its own settings."""

from dataclasses import replace
from pathlib import Path

import cases
from harness import Harness, bytes_per_unknown, microseconds, parser, print_header, print_row


def against_cholmod(harness: Harness, folder: Path) -> None:
    print_header("One factorisation of the whole matrix", "case", "CHOLMOD: µs", "bytes",
                 "Curlew: µs", "speed-up", "assembly / set-up", "two ranks / one")
    for case in cases.lowest_order(cases.SIZES["300k"], folder):
        if case.name not in ("checkerboard", "sphere"):
            continue
        direct = harness.run(case, "cholmod")
        one, two = (harness.run(case, "curlew", ranks, repeats=3) for ranks in (1, 2))
        print_row(case.name, f"{microseconds(direct):.0f}", f"{bytes_per_unknown(direct):,.0f}",
                  f"{microseconds(one):.1f}", f"{microseconds(direct) / microseconds(one):.0f}",
                  f"{one['assembly_seconds'] / one['setup_seconds']:.2f}",
                  f"{microseconds(one) / microseconds(two):.2f}")


def against_pcbddc(harness: Harness, folder: Path) -> None:
    print_header("Iterations on 27 subdomains", "case", "PCBDDC", "Curlew")
    for case in cases.lowest_order(cases.SIZES["50k"], folder):
        parts = 27 if "Mesh/File" in case.settings else "3, 3, 3"
        split = case.changed({"Partition/Subdomains": parts})
        print_row(case.name, *(harness.run(split, solver, ranks=27)["iterations"]
                               for solver in ("pcbddc", "curlew")))


def against_explicit_settings(harness: Harness) -> None:
    print_header("Settings on the homogeneous box", "settings", "iterations", "µs",
                 "default / these")
    box = cases.Case("default", cases.box(cases.SIZES["300k"].box_cells))
    variants = [box] + [
        replace(box, name=f"{scaling}, {levels} levels").changed(
            {"Solver/Objects": "geometric", "Solver/Scaling": scaling, "Solver/Levels": levels,
             "Solver/Perturbation": "false", "Solver/Adaptive threshold": "off"})
        for scaling in ("cardinality", "deluxe") for levels in (2, 3)]
    records = [harness.run(case, "curlew", repeats=3) for case in variants]
    for record in records:
        print_row(record["case"], record["iterations"], f"{microseconds(record):.2f}",
                  f"{microseconds(records[0]) / microseconds(record):.2f}")


def main() -> None:
    options = parser(__doc__, rounds=None).parse_args()
    harness = Harness(options)
    against_explicit_settings(harness)
    against_cholmod(harness, options.output)
    against_pcbddc(harness, options.output)


if __name__ == "__main__":
    main()
