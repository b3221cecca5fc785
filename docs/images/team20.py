#!/usr/bin/python3
"""Draws team20.png from runs of prm/team20.prm: the flux density in the plane y = 0, and the force
against the measured one. Run `scripts/run prm/team20.prm` first, for the program and the mesh."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
MEASURED = {1000: 8.1, 3000: 54.4, 4500: 75.0, 5000: 80.1}  # see docs/internals/validation.md
X, Z = np.linspace(0.01, 75, 151), np.linspace(-10, 160, 341)  # mm


def solve(ampere_turns: int, folder: Path, *settings: str) -> float:
    """The force on the whole pole."""
    keys = (f"Coils/coil/Current={ampere_turns / 1000}", "Output/Fields=none", *settings)
    subprocess.run([ROOT / "build/curlew", ROOT / "prm/team20.prm", "--output", folder,
                    *(f"--set={key}" for key in keys)], stdout=subprocess.DEVNULL, check=True)
    summary = json.loads((folder / "summary.json").read_text())
    return float(-4 * summary["magnetic"]["forces"]["pole"][2])


def draw_field(axes: Any, folder: Path) -> None:
    lines = (f"x{k}: {x / 1e3:g}, 1e-5, {Z[0] / 1e3} to {x / 1e3:g}, 1e-5, {Z[-1] / 1e3} "
             f"samples {len(Z)}" for k, x in enumerate(X))
    solve(3000, folder, "Order=2", "Output/Probes=" + ";".join(lines))
    columns: Any = [np.genfromtxt(folder / f"probe_x{k}.csv", delimiter=",", names=True)
                    for k in range(len(X))]
    bx, bz, jy = (np.array([each[name] for each in columns]).T for name in ("B_x", "B_z", "J_y"))
    for side in (1, -1):
        picture = axes.pcolormesh(side * X, Z, np.hypot(bx, bz), cmap="inferno", vmin=0, vmax=2)
        axes.contour(side * X, Z, np.abs(jy) > 0, [0.5], colors="#4aa3df", linewidths=1)
    axes.text(28.5, 75, "coil", color="#4aa3df", ha="center")
    axes.set(aspect="equal", xlabel="x (mm)", ylabel="z (mm)", title="3000 ampere-turns")
    plt.colorbar(picture, ax=axes, label="|B| (T)")


def draw_force(axes: Any, folder: Path) -> None:
    currents = range(0, 5001, 250)
    axes.plot(currents, [solve(current, folder) for current in currents], label="Curlew")
    axes.plot(MEASURED.keys(), MEASURED.values(), "o", label="measured")
    axes.set(xlabel="ampere-turns", ylabel="force on the pole (N)")
    axes.legend(frameon=False)


def main() -> None:
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
    with tempfile.TemporaryDirectory() as folder:
        draw_field(left, Path(folder))
        draw_force(right, Path(folder))
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)


if __name__ == "__main__":
    main()
