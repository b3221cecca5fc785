#!/usr/bin/python3
"""Draws refined_gap.png from output/team20_adaptive: the last mesh in the plane y = 0, and the
force by cycle. Run `scripts/run prm/team20_adaptive.prm` first."""

import base64
import re
import zlib
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import PolyCollection

RUN = Path(__file__).resolve().parents[2] / "output/team20_adaptive"
MEASURED = 54.4  # docs/internals/validation.md has the source
COLOURS = np.array(["#9db7d5", "#c9d3df", "#f0b27a", "white"])  # pole, yoke, coil and air


def read_blocks(line: str) -> bytes:
    """The header has three numbers, and then the compressed size of each block."""
    count = int.from_bytes(base64.b64decode(line[:8])[:4], "little")
    length = (4 * (count + 3) + 2) // 3 * 4
    ends = np.cumsum(np.frombuffer(base64.b64decode(line[:length]), "<u4")[3:])
    data = base64.b64decode(line[length:])
    return b"".join(zlib.decompress(data[start:end]) for start, end in zip((0, *ends), ends))


def read_array(text: str, mark: str, kind: str) -> Any:
    """Joins the arrays with this mark from all pieces of a VTU file."""
    lines = re.findall(mark + r"[^\n]*\n([^\n]*)", text)
    return np.concatenate([np.frombuffer(read_blocks(line), kind) for line in lines])


def draw_mesh(axes: Any, right: float, bottom: float, top: float) -> None:
    text = (RUN / "solution.vtu").read_text()
    cells = 1e3 * read_array(text, "Float64", "f8").reshape(-1, 4, 3)
    materials = read_array(text, '"material"', "f4")[::4].astype(int)
    in_plane = np.abs(cells[:, :, 1]) < 1e-9
    shown = in_plane.sum(axis=1) == 3
    triangles = cells[shown][in_plane[shown]].reshape(-1, 3, 3)[:, :, ::2]
    axes.add_collection(PolyCollection(triangles, facecolors=COLOURS[materials[shown]],
                                       edgecolors="#26303b", linewidths=0.25))
    axes.set(aspect="equal", xlim=(0, right), ylim=(bottom, top), xlabel="x (mm)", ylabel="z (mm)")


def draw_force(axes: Any) -> None:
    cycles: Any = np.genfromtxt(RUN / "adaptation.csv", delimiter=",", names=True)
    axes.semilogx(cycles["dofs"], -4 * cycles["force_z_pole"], "o-", label="Curlew")
    axes.axhline(MEASURED, color="C1", label="measured")
    axes.set(xlabel="unknowns", ylabel="force on the pole (N)")
    axes.legend(frameon=False)


def main() -> None:
    figure, panels = plt.subplots(1, 3, figsize=(10, 3.8), layout="constrained",
                                  width_ratios=(1, 2, 2))
    draw_mesh(panels[0], 80, -10, 160)
    draw_mesh(panels[1], 22, 16, 36)
    draw_force(panels[2])
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)


if __name__ == "__main__":
    main()
