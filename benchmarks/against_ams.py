#!/usr/bin/env python3
"""Times Curlew's default solver and hypre AMS on the same matrices, and draws their ratio."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import geometric_mean

from matplotlib.figure import Figure

import cases
from harness import (CYCLES, Harness, Record, bytes_per_unknown, describe_iterations, microseconds,
                     parser, print_header, print_row, seconds)


def describe(record: Record) -> str:
    return (f"{describe_iterations(record)} | {microseconds(record):.1f} | "
            f"{bytes_per_unknown(record):,.0f}")


def own_seconds(record: Record) -> float:
    """Leaves out the operating system's time, which varies widely in a virtual machine."""
    return seconds(record) - float(record["kernel_seconds"])


def compare(harness: Harness, case: cases.Case, ranks: int, rounds: int) -> float:
    """Prints a row, and returns the speed-up."""
    race = harness.race(case, CYCLES, ranks, rounds)
    ours, theirs = race.ours, race.theirs
    whole = 1 + (ours["mesh_seconds"] + ours["assembly_seconds"]) / seconds(ours)
    flops = ours["setup_flops"] / ours["setup_seconds"] / ours["dgemm_flops"]
    traffic = ours["bytes_per_iteration"] * ours["iterations"] / ours["solve_seconds"]
    print_row(case.name, f"{ours['dofs']:,}", describe(ours), describe(theirs),
              race, f"{own_seconds(theirs) / own_seconds(ours):.1f}",
              f"{whole:.2f}" if case.is_linear else "",
              f"{flops:.0%}", f"{traffic / ours['memory_bytes_per_second']:.0%}")
    return race.speed_up


def draw(series: Mapping[str, Mapping[str, float]], file: Path) -> None:
    names: Sequence[str] = list({name: None for ratios in series.values() for name in ratios})
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for (label, ratios), marker in zip(series.items(), "osD^vP" * len(series)):
        axes.plot(list(ratios.values()), [names.index(name) for name in ratios], marker,
                  label=label, alpha=0.75)
    axes.axvline(1, color="black", linewidth=1)
    axes.set_xscale("log")
    ticks = (0.5, 1, 2, 5, 10, 20, 50)
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_yticks(range(len(names)), names)
    axes.set_xlabel("time of AMS / time of Curlew (set-up plus solve)")
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    axes.legend(loc=(0.6, 0.24))
    figure.savefig(file, dpi=110)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--sizes", nargs="+", choices=cases.SIZES, default=["300k", "1M"])
    arguments.add_argument("--ranks", nargs="+", type=int, default=[1, 2])
    arguments.add_argument("--ten", action="store_true",
                           help="leave out order 3 and the superconductor, which take long")
    options = arguments.parse_args()
    harness = Harness(options)

    series: dict[str, dict[str, float]] = {}
    for size in options.sizes:
        for ranks in options.ranks:
            title = f"{size} unknowns, {ranks} rank{'s' if ranks > 1 else ''}"
            print_header(title, "case", "unknowns", "Curlew: iterations", "µs", "bytes",
                         "AMS: iterations", "µs", "bytes", "speed-up", "less the kernel",
                         "whole run", "of dgemm", "of bandwidth")
            ratios = series[title] = {
                case.name: compare(harness, case, ranks, options.rounds)
                for case in cases.lowest_order(cases.SIZES[size], options.output)}
            mean = geometric_mean(ratios.values())
            if size == options.sizes[0] and not options.ten:
                for case in cases.further(cases.SIZES[size], options.output):
                    ratios[case.name] = compare(harness, case, ranks, options.rounds)
            print(f"\nThe geometric mean of the first ten speed-ups is {mean:.2f}.")
            draw(series, options.output / "against_ams.png")


if __name__ == "__main__":
    main()
