"""Runs ngspice on a netlist whose coils have become coupled inductors."""

import itertools
import shutil
import subprocess
import unittest
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np


def with_inductors(netlist: str, coils: Sequence[str], inductance: Any,
                   resistances: Sequence[float] | None = None) -> str:
    """Replaces each line "Xname first second COIL". The current of that coil is then i(lCOIL)."""
    lines = []
    for line in netlist.splitlines():
        words = line.split()
        if len(words) == 4 and words[0][0] == "X" and words[3] in coils:
            _, first, second, coil = words
            k = coils.index(coil)
            if resistances:
                lines.append(f"R{coil} {first} within_{coil} {resistances[k]!r}")
                first = f"within_{coil}"
            lines.append(f"L{coil} {first} {second} {inductance[k][k]!r}")
        elif line != ".end":
            lines.append(line)
    for i, j in itertools.combinations(range(len(coils)), 2):
        coupling = inductance[i][j] / (inductance[i][i] * inductance[j][j])**0.5
        lines.append(f"K{i}_{j} L{coils[i]} L{coils[j]} {coupling!r}")
    return "\n".join(lines) + "\n"


def ngspice(folder: Path, netlist: str, analysis: str, names: Sequence[str]) -> dict[str, Any]:
    """The named results as arrays, and as "scale" the times or frequencies."""
    if shutil.which("ngspice") is None:
        raise unittest.SkipTest("ngspice is not installed")
    (folder / "reference.cir").write_text(
        f"{netlist}.options reltol=1e-6\n.control\nset wr_singlescale\nset numdgt=12\n{analysis}\n"
        f"wrdata reference.txt {' '.join(names)}\nquit\n.endc\n.end\n", encoding="utf-8")
    subprocess.run(["ngspice", "-n", "reference.cir"], cwd=folder, check=True, timeout=120,
                   stdin=subprocess.DEVNULL, capture_output=True)
    scale, *columns = np.loadtxt(folder / "reference.txt", ndmin=2).T
    if analysis.startswith("ac"):
        columns = [re + 1j * im for re, im in zip(columns[::2], columns[1::2])]
    return {"scale": scale, **dict(zip(names, columns, strict=True))}


def misfit(history: list[dict[str, float]], column: str, times: Any, reference: Any,
           blur: float = 0) -> float:
    """The root mean square of the difference over time, as a fraction of the reference's peak.

    Curlew has a row just at each switching, which the reference locates only to within `blur`.
    """
    own = {key: np.array([row[key] for row in history]) for key in ("time", "step_size", column)}
    near = [np.interp(own["time"] + shift, times, reference) for shift in (-blur, 0, blur)]
    difference = np.min(np.abs(own[column] - np.array(near)), axis=0)
    return float(np.average(difference**2, weights=own["step_size"])**0.5 / max(abs(reference)))
