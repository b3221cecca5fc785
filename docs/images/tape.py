#!/usr/bin/python3
"""Draws tape.png from runs of prm/tape.prm: the loss against the current, beside Norris's. Run
`scripts/run prm/tape.prm` first, for the program and the mesh."""

import json
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
CRITICAL_CURRENT = 300
SHARES = np.linspace(0.1, 0.9, 9)


def loss(exponent: int, share: float) -> float:
    """Returns the loss in joules per cycle and metre, at this share of the critical current."""
    keys = (f"Coils/tape/Current={CRITICAL_CURRENT * share}*sin(100*pi*t)",
            f"Materials/tape/Exponent={exponent}", "Output/Fields=none")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([ROOT / "build/curlew", ROOT / "prm/tape.prm", "--output", folder,
                        *(f"--set={key}" for key in keys)], stdout=subprocess.DEVNULL, check=True)
        summary = json.loads(Path(folder, "summary.json").read_text())
    joules = 1e3 * float(summary["transient"]["loss_per_cycle"]["joule"]["tape"])
    print(f"n = {exponent}, I / Ic = {share:.1f}: {joules:.4g} J/m")
    return joules


def main() -> None:
    figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
    i = np.linspace(0.09, 0.95, 200)
    strip = (1 - i) * np.log(1 - i) + (1 + i) * np.log(1 + i) - i**2
    axes.semilogy(i, 4e-7 * CRITICAL_CURRENT**2 * strip, "k", label="Norris's strip")
    for exponent, marker in (25, "s"), (101, "o"):
        axes.plot(SHARES, [loss(exponent, share) for share in SHARES], marker, fillstyle="none",
                  label=f"Curlew, n = {exponent}")
    axes.set(xlabel="peak current over the critical one", ylabel="loss per cycle (J/m)",
             title="A tape of 12 mm by 1 µm, at 50 Hz")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=110)


if __name__ == "__main__":
    main()
