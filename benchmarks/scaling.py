#!/usr/bin/env python3
"""Grows the problem on this machine, and extrapolates time and memory to 1e9 unknowns."""

import math
from collections.abc import Sequence
from statistics import linear_regression

import cases
from harness import (Harness, Record, bytes_per_unknown, microseconds, parser, print_header,
                     print_row, seconds)


def weak_series(harness: Harness, ranks: int) -> None:
    """The paper's 4k x 4k x 3k subdomains of 4^3 cells, each one block of the pattern."""
    print_header("Iterations (levels) at H/h = 4", "subdomains", "unknowns", "homogeneous",
                 "checkerboard", "channels")
    for k in (1, 2, 3, 5, 7):
        blocks = f"{4 * k}, {4 * k}, {3 * k}"
        mesh = {"Mesh/Cells": f"{16 * k}, {16 * k}, {12 * k}", "Mesh/Size": "1, 1, 0.75",
                "Partition/Subdomains": blocks}
        layouts: list[cases.Settings] = [{}, cases.layout("checkerboard", pattern=blocks),
                                         cases.layout("channels", pattern=blocks)]
        records = [harness.run(cases.Case("weak", {**mesh, **layout}), "curlew", ranks)
                   for layout in layouts]
        print_row(f"{records[0]['subdomains']:,}", f"{records[0]['dofs']:,}",
                  *(f"{r['iterations']} ({1 + len(r['coarse_sizes'])})" for r in records))


def size_series(harness: Harness, ranks: int, sides: Sequence[int]) -> list[Record]:
    print_header("The homogeneous box", "unknowns", "coarse unknowns", "iterations", "µs",
                 "growth", "coarse levels' share", "bytes, whole run")
    records: list[Record] = []
    for side in sides:
        record = harness.run(cases.Case("size", cases.box(side)), "curlew", ranks, repeats=3)
        records.append(record)
        print_row(f"{record['dofs']:,}", "; ".join(f"{n:,}" for n in record["coarse_sizes"]),
                  record["iterations"], f"{microseconds(record):.2f}",
                  f"{microseconds(record) / microseconds(records[0]):.2f}",
                  f"{record['coarse_seconds'] / seconds(record):.0%}",
                  f"{bytes_per_unknown(record, 'peak_memory_mb'):,.0f}")
    return records


def predict(records: Sequence[Record], ranks: int) -> None:
    """The levels, and with them the time per unknown, grow with log N. Memory is linear in N."""
    sizes = [record["dofs"] for record in records]
    slope, time = linear_regression([math.log10(n / 1e6) for n in sizes],
                                    [ranks * microseconds(record) for record in records])
    rate, base = linear_regression(sizes, [2**20 * r["peak_memory_mb"] for r in records])
    print(f"\nTime: N ({time:.2f} {slope:+.2f} log10(N / 1e6)) core-µs. "
          f"Memory: {rate:,.0f} N bytes + {base / ranks / 1e6:.0f} MB per rank.\n"
          f"Prediction for N = 1e9: {1e3 * (time + 3 * slope):,.0f} core-seconds and "
          f"{rate / 1e3:.1f} TB.")


def main() -> None:
    arguments = parser(__doc__, rounds=None)
    arguments.add_argument("--ranks", type=int, default=2)
    arguments.add_argument("--cells", type=int, nargs="+", default=[48, 72, 100, 128],
                           help="a side of the box; 171 needs 18 GB")
    options = arguments.parse_args()
    harness = Harness(options)
    weak_series(harness, options.ranks)
    predict(size_series(harness, options.ranks, options.cells), options.ranks)


if __name__ == "__main__":
    main()
