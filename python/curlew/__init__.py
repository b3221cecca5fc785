"""Runs Curlew from Python. docs/reference/python.md is the manual.

    result = curlew.run("case.prm", {"Coils/coil/Current": 3}, ranks=2)
    rows = curlew.sweep("case.prm", {"Constants/gap": [1e-3, 2e-3]})
    curlew.plot(rows).savefig("gap.png")
"""

from .errors import ConvergenceError, Error, InputError, RunWarning
from .meshes import mesh
from .plots import plot
from .results import Result
from .runs import run
from .sweeps import sweep

__version__ = "2.0.0"
__all__ = ["ConvergenceError", "Error", "InputError", "Result", "RunWarning", "mesh", "plot", "run",
           "sweep"]
