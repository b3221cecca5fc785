#!/usr/bin/env python3
"""Times Curlew against hypre AMS on real devices: all linear solves of Newton's method on TEAM 20
and TEAM 13, and TEAM 7 at 50 Hz."""

import itertools

from cases import Case, device
from harness import (CYCLES, Harness, Race, Record, bytes_per_unknown, microseconds, parser,
                     print_header, print_row)

# The factors on the cells' widths that give about so many unknowns at order 1
WIDTHS = {"300k": {"team20": 0.53, "team13": 0.39, "team7": 0.47},
          "1M": {"team20": 0.35, "team13": 0.255, "team7": 0.31}}
COMPLEX_RIVALS = ("cocg13", "cocg14", "presb13", "presb14")


def describe(record: Record) -> str:
    steps = f"{record['newton_iterations']} x " if "newton_iterations" in record else ""
    return (f"{steps}{record['iterations']} | {microseconds(record):.1f} | "
            f"{bytes_per_unknown(record, 'peak_memory_mb'):,.0f}")


def print_race(case: Case, race: Race) -> None:
    ours, theirs = race.ours, race.theirs
    if abs(theirs.get("energy", 1) / ours.get("energy", 1) - 1) > 1e-3:
        raise SystemExit(f"The solvers disagree on the energy of {case.name}.")
    print_row(case.name, f"{ours['dofs']:,}", describe(ours), theirs["solver"], describe(theirs),
              race)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--sizes", nargs="+", choices=WIDTHS, default=list(WIDTHS))
    arguments.add_argument("--ranks", nargs="+", type=int, default=[1, 2])
    options = arguments.parse_args()
    nonlinear, harmonic = Harness(options, "compare_newton"), Harness(options)

    for size, ranks in itertools.product(options.sizes, options.ranks):
        print_header(f"{size} unknowns, {ranks} rank{'s' if ranks > 1 else ''}", "case", "unknowns",
                     "Curlew: iterations", "µs", "peak bytes", "rival", "iterations", "µs",
                     "peak bytes", "speed-up")
        for name, width in WIDTHS[size].items():
            case = device(name, width, options.output)
            if name == "team7":
                race = harmonic.race(case.changed({"Frequencies": 50}), COMPLEX_RIVALS, ranks,
                                     options.rounds)
            else:
                race = nonlinear.race(case, CYCLES, ranks, options.rounds)
            print_race(case, race)


if __name__ == "__main__":
    main()
