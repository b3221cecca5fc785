#!/usr/bin/env python3
"""Counts the iterations of the paper's settings and of the default, on the same subdomains."""

import cases
from harness import Harness, parser, print_header, print_row


def paper(objects: str, scaling: str) -> cases.Settings:
    return {"Solver/Objects": objects, "Solver/Scaling": scaling, "Solver/Perturbation": "true",
            "Solver/Levels": 2}


def main() -> None:
    options = parser(__doc__, rounds=None).parse_args()
    harness = Harness(options)
    print_header("Iterations (coarse unknowns)", "case", "geometric, cardinality",
                 "physics or relaxed, alpha", "default")
    for case in cases.lowest_order(cases.SIZES["50k"], options.output):
        parts = {"Partition/Subdomains": 80 if "Mesh/File" in case.settings else "6, 6, 6"}
        objects = "relaxed" if case.name in ("sinusoidal", "cellwise random") else "physics"
        variants: list[cases.Settings] = [paper("geometric", "cardinality"),
                                          paper(objects, "alpha"), {}]
        records = [harness.run(case.changed(parts).changed(settings), "curlew")
                   for settings in variants]
        print_row(case.name, *(f"{r['iterations']} ({r['coarse_sizes'][0]:,})" for r in records))


if __name__ == "__main__":
    main()
