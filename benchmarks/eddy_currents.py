#!/usr/bin/env python3
"""Prints what the further frequencies of a sweep cost, on TEAM 7 at a million unknowns."""

import statistics
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import launcher
from cases import Case, device
from harness import PAUSE_SECONDS, parser, print_header, print_row
from launcher import solver_seconds

# By order, the factor on the cells' widths that gives about a million unknowns
WIDTHS = {1: 0.31, 2: 0.56}
SWEEP = (50, 100, 200, 400)


def sweep(case: Case, program: Path, ranks: int) -> tuple[float, list[float]]:
    """The time of a further frequency over that of one alone, and the iterations at each."""
    def run(hertz: Sequence[int]) -> Any:
        time.sleep(PAUSE_SECONDS)
        return launcher.run(program, case.file,
                            {**case.settings, "Frequencies": ", ".join(map(str, hertz))}, ranks)

    one, whole = run(SWEEP[:1]), run(SWEEP)
    further = (solver_seconds(whole) - solver_seconds(one)) / (len(SWEEP) - 1)
    return further / solver_seconds(one), [entry["iterations"] for entry in whole["harmonic"]]


def main() -> None:
    arguments = parser(__doc__, keeps_records=False)
    arguments.add_argument("--ranks", type=int, default=2)
    options = arguments.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)

    print_header("A sweep", "Order", "Iterations", "A further frequency over the first")
    for order, width in WIDTHS.items():
        case = device("team7", width, options.output).changed({"Order": order})
        rounds = [sweep(case, options.build / "curlew", options.ranks)
                  for _ in range(options.rounds)]
        shares = [share for share, _ in rounds]
        print_row(order, ", ".join(f"{count:g}" for count in rounds[0][1]),
                  f"{statistics.median(shares):.2f} ({min(shares):.2f} to {max(shares):.2f})")


if __name__ == "__main__":
    main()
