"""The problems and the preconditioners of the paper, as parameters."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

Parameters = dict[str, object]  # by paths such as "Solver/Scaling"
Blocks = tuple[int, int, int]
Coefficients = tuple[object, object]  # alpha and beta


@dataclass(frozen=True)
class Problem:
    parameters: Parameters
    unknowns: int  # roughly
    subdomains: int

    def with_parameters(self, more: Parameters) -> "Problem":
        return replace(self, parameters=self.parameters | more)

    def bytes_needed(self) -> float:
        """A generous guess. The fill of a subdomain's factors grows with its width."""
        return self.unknowns * (3000 + 250 * math.pow(self.unknowns / self.subdomains, 1 / 3))


def weak_blocks(k: int) -> Blocks:
    return (4 * k, 4 * k, 3 * k)


def box(blocks: Blocks, width: int, order: int = 1) -> Problem:
    """The unit cube, with `width` cells (H/h) along each side of a subdomain."""
    cells = tuple(count * width for count in blocks)
    return Problem({"Order": order, "Mesh/Cells": cells, "Partition/Subdomains": blocks},
                   3 * math.prod(cells) * order**3, math.prod(blocks))


def sphere() -> Problem:
    return Problem({"Mesh/File": ROOT / "meshes/sphere.msh", "Partition/Subdomains": 20},
                   unknowns=67_000, subdomains=20)


def material(name: str, coefficients: Coefficients) -> Parameters:
    return dict(zip((f"Materials/{name}/Alpha", f"Materials/{name}/Beta"), coefficients))


def painted(problem: Problem, layout: str, white: Coefficients = (1e2, 1),
            black: Coefficients = (1e4, 1e-2)) -> Problem:
    return problem.with_parameters(
        {"Materials/Layout": layout, **material("white", white), **material("black", black)})


def contrast(i: int) -> Coefficients:
    """alpha / beta = 10^(2i)."""
    return (10.0**i, 10.0**-i)


def sinusoidal(blocks: Blocks, width: int, varying: str) -> Problem:
    """alpha, beta or both span six decades within each pair of subdomains."""
    alpha = f"10^(3*sin({blocks[0]}*pi*x))" if varying != "beta" else 1
    beta = f"10^(3*sin({blocks[1]}*pi*y))" if varying != "alpha" else 1
    return box(blocks, width).with_parameters(material("default", (alpha, beta)))


def superconductor(blocks: Blocks, width: int, steps: int) -> Problem:
    """A 10 mm cube in 40 mm of air. The field reaches its first peak after 50 steps."""
    return box(blocks, width).with_parameters({
        "Problem": "transient",
        "Formulation": "h",
        "Order": 1,
        "Mesh/Layers": 0,
        "Mesh/Size": (0.04, 0.04, 0.04),
        "Materials/cube/Region": " && ".join(f"abs({x} - 0.02) < 0.005001" for x in "xyz"),
        "Materials/cube/Critical current density": 1e8,
        "Materials/cube/Exponent": 101,
        "Materials/default/Resistivity": 1e-3,
        "Boundary/Applied flux density": "0; 0; 0.2*sin(100*pi*t)",
        "Time/End": f"{steps}e-4",
        "Time/Step": 1e-4,
        "Time/Order": 1,
        "Time/Adaptive": "false",
        "Solver/Tolerance": 1e-8})


def bddc(objects: str = "physics", scaling: str = "alpha", perturbed: bool = True) -> Parameters:
    return {"Solver/Objects": objects, "Solver/Scaling": scaling,
            "Solver/Perturbation": str(perturbed).lower(), "Solver/Levels": 2}


def relaxed(threshold: float) -> Parameters:
    return bddc("relaxed") | {"Solver/Alpha threshold": threshold,
                              "Solver/Beta threshold": threshold}


def as_prm(parameters: Parameters) -> str:
    """The text of a parameter file."""
    lines = []
    sections: dict[str, Parameters] = {}
    for path, value in parameters.items():
        section, slash, rest = path.partition("/")
        if slash:
            sections.setdefault(section, {})[rest] = value
        else:
            text = ", ".join(map(str, value)) if isinstance(value, tuple) else value
            lines.append(f"set {path} = {text}")
    for section, inner in sections.items():
        lines += [f"subsection {section}", *(f"  {line}" for line in as_prm(inner).splitlines()),
                  "end"]
    return "\n".join(lines) + "\n"
