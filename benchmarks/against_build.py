#!/usr/bin/env python3
"""Prints how this build's solver fares against that of another, such as a release's, on the cases
of against_ams.py at 300,000 unknowns."""

from pathlib import Path
from statistics import geometric_mean

import cases
from harness import Harness, bytes_per_unknown, parser, print_header, print_row


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("other", type=Path, help="the other build, with compare_solvers")
    arguments.add_argument("--ranks", type=int, default=2)
    options = arguments.parse_args()
    harness = Harness(options)

    print_header("Against the other build", "Case", "Its time over ours",
                 "Iterations: its, ours", "Bytes: its, ours")
    speed_ups = []
    for case in cases.lowest_order(cases.SIZES["300k"], options.output):
        race = harness.race(case, ["curlew"], options.ranks, options.rounds,
                            options.other / "compare_solvers")
        both = (race.theirs, race.ours)
        print_row(case.name, race, ", ".join(str(each["iterations"]) for each in both),
                  ", ".join(f"{bytes_per_unknown(each):.0f}" for each in both))
        speed_ups.append(race.speed_up)
    print(f"\nThe geometric mean is {geometric_mean(speed_ups):.2f}.")


if __name__ == "__main__":
    main()
