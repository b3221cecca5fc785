#!/usr/bin/env python3
"""Times set-up plus solve of linear TEAM 20 against conjugate gradients with a shifted incomplete
Cholesky factor (ICCG): on the same matrix for each potential, and for a run under
Formulation = auto against ICCG on the edge system."""

import itertools
import statistics
import time

import launcher
from cases import linear_team20
from harness import (PAUSE_SECONDS, Harness, Record, describe_iterations, parser, print_header,
                     print_row, seconds)

# The factors on the cells' widths that give about so many edges
WIDTHS = {"170k": 0.65, "600k": 0.415, "2M": 0.275}

# The fastest rival of the first round counts. The number in a name is the factor on the diagonal,
# and a final n keeps the order of the mesh, which follows a space-filling curve.
RIVALS = {"a": ("iccg1.02", "iccg1.05", "iccg1.1", "iccg1.05n"),
          "h-phi": ("iccg1", "iccg1.02", "iccg1.05", "iccg1.02n")}


def describe(record: Record) -> str:
    return f"{describe_iterations(record)} | {seconds(record):.2f}"


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--sizes", nargs="+", choices=WIDTHS, default=["600k", "2M"])
    arguments.add_argument("--ranks", nargs="+", type=int, default=[1, 2])
    options = arguments.parse_args()
    harness = Harness(options)

    print_header("Against ICCG", "Edges", "Ranks", "Curlew solves", "Unknowns", "Iterations",
                 "Seconds", "ICCG", "Iterations", "Seconds", "ICCG's time over Curlew's")
    for size, ranks in itertools.product(options.sizes, options.ranks):
        case = linear_team20(WIDTHS[size], options.output)
        races = {name: harness.race(case.changed({"Formulation": name}), rivals, ranks,
                                    options.rounds) for name, rivals in RIVALS.items()}
        for name, race in races.items():
            print_row(size, ranks, f"the same matrix, of {name}", f"{race.ours['dofs']:,}",
                      describe(race.ours), race.theirs["solver"], describe(race.theirs), race)

        runs = []
        for _ in range(options.rounds):
            time.sleep(PAUSE_SECONDS)
            runs.append(launcher.run(options.build / "curlew", case.file,
                                     {**case.settings, "Formulation": "auto"}, ranks))
        on_edges = races["a"].theirs
        for label, phases in (("as auto", ("setup", "solve")),
                              ("with its sources", ("cuts", "sources", "setup", "solve"))):
            own = statistics.median(sum(run["seconds"].get(phase, 0) for phase in phases)
                                    for run in runs)
            print_row(size, ranks, label, f"{runs[0]['dofs']:,}", runs[0]["iterations"],
                      f"{own:.2f}", f"{on_edges['solver']}, on a", describe(on_edges),
                      f"{seconds(on_edges) / own:.2f}")


if __name__ == "__main__":
    main()
