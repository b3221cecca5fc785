#!/usr/bin/env python3
"""Times the paper's superconducting cube with the default Newton solver, and with one that
rebuilds the preconditioner and solves to 1e-8 at every iteration. Times are processor times."""

from transient_case import parser, run_cube

VARIANTS: dict[str, dict[str, object]] = {
    "default": {},
    "rebuilding, 1e-8": {"Newton/Reuse": "false", "Newton/Linear tolerance": 1e-8},
}


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--cells", type=int, default=10, help="H/h (default: 10)")
    options = arguments.parse_args()

    print("| solver | seconds | Newton iterations | linear iterations | subdomains factored "
          "| loss (mJ) |\n|---|---|---|---|---|---|")
    seconds, losses = [], []
    for name, settings in VARIANTS.items():
        summary = run_cube(options, 1, options.cells, settings)
        run = summary["transient"]
        seconds.append(summary["cpu_seconds"])
        losses.append(1e3 * run["energy"]["cube"])
        print(f"| {name} | {seconds[-1]:.1f} | {run['newton_iterations']} "
              f"| {run['linear_iterations']} | {run['factored_subdomains']} | {losses[-1]:.6f} |",
              flush=True)
    print(f"\nThe default is {seconds[1] / seconds[0]:.2f} times faster, and the losses differ by "
          f"{abs(losses[0] / losses[1] - 1):.1e} of their size.")


if __name__ == "__main__":
    main()
