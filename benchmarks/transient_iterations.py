#!/usr/bin/env python3
"""Prints the paper's table of mean iterations and coarse sizes for the superconducting cube,
beside Curlew's with the paper's settings and with the default preconditioner."""

from transient_case import parser, run_cube

# By k: the mean iterations and coarse size that Badia, Martín and Olm report, at H/h = 10.
PUBLISHED = {1: (16.8, 196.7), 2: (18.9, 2424.5), 3: (21.7, 7728.7)}

TOLERANCES: dict[str, object] = {"Newton/Tolerance": 1e-4, "Newton/Linear tolerance": 1e-8}
VARIANTS: dict[str, dict[str, object]] = {
    "paper's settings": {**TOLERANCES, "Solver/Objects": "relaxed", "Solver/Scaling": "alpha",
                         "Solver/Alpha threshold": 100, "Solver/Levels": 2},
    "default, to 1e-8": TOLERANCES,
    "default": {},
}


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--cells", type=int, nargs=3, default=[10, 10, 10],
                           help="H/h on 48, 384 and 1,296 subdomains; 0 skips (default: 10 each)")
    options = arguments.parse_args()

    print("Mean iterations (mean coarse size)\n")
    print("| subdomains | published, H/h = 10 | H/h |", " | ".join(VARIANTS), "|")
    print("|---" * (3 + len(VARIANTS)) + "|")
    for (k, (iterations, size)), cells in zip(PUBLISHED.items(), options.cells):
        if cells == 0:
            continue
        print(f"| {48 * k**3:,} | {iterations} ({size:,.0f}) | {cells} |", end="", flush=True)
        for settings in VARIANTS.values():
            summary = run_cube(options, k, cells, settings)
            coarse_size = summary["transient"]["mean_coarse_size"]
            print(f" {summary['iterations']:.1f} ({coarse_size:,.0f}) |", end="", flush=True)
        print()


if __name__ == "__main__":
    main()
