"""Plots an output folder: the convergence of a run without time, the impedances and losses of a
harmonic one, the history of one in time, which need not have finished, the cycles of an adaptive
one, or the results of a sweep."""

import argparse
import sys
from pathlib import Path

from .errors import Error, InputError
from .plots import plot


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="such as output/cube")
    parser.add_argument("--output", type=Path, metavar="FILE",
                        help="a .png, .pdf or .svg file (default: plot.png in the folder)")
    parser.add_argument("-x", metavar="COLUMN", help="the abscissa of a sweep")
    parser.add_argument("-y", metavar="COLUMN", action="append", default=[],
                        help="a result of a sweep; may be repeated")
    arguments = parser.parse_args()

    picture = arguments.output or arguments.folder / "plot.png"
    try:
        plot(arguments.folder, x=arguments.x, y=arguments.y).savefig(picture, dpi=120)
    except InputError as error:
        parser.error(str(error))
    except (Error, OSError, ValueError, LookupError) as error:
        sys.exit(f"error: cannot plot {arguments.folder}: {error}")
    print(picture)
