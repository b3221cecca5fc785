"""Calls Gmsh. A .geo file is a program, so only one that the user names is given to it."""

import re
import subprocess
from collections.abc import Mapping
from pathlib import Path

from .errors import Error, InputError
from .files import AnyPath, checksums, replacing, short_hash, text_of, with_included

INCLUDE = r'\bInclude\s*"([^"]*)"'
IMPORT = r'\b(?:Merge|ShapeFromFile\s*\()\s*"([^"]*)"'


def call_gmsh(geometry: Path, numbers: Mapping[str, float], draft: Path) -> None:
    """Meshes the drawing, and checks that it has taken the numbers.

    A plain assignment in the drawing would undo -setnumber, so a second file reports the values.
    """
    report = draft.with_name("report.geo")
    report.write_text("".join(f'Printf("curlew: {name} %.17g", {name});\n' for name in numbers))
    settings = [word for name, value in numbers.items()
                for word in ("-setnumber", name, str(value))]
    try:
        done = subprocess.run(["gmsh", "-3", "-v", "3", *settings, "-o", draft, geometry, report],
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, encoding="utf-8", errors="replace")
    except OSError as error:
        raise Error(f"cannot start gmsh: {error.strerror}. On Debian, install gmsh.") from None
    faults = re.findall(r"Error *: (.*)", done.stdout)
    if faults or done.returncode != 0 or not draft.is_file():
        kind = InputError if faults else Error
        raise kind(f"Gmsh could not mesh {geometry}: "
                   + (faults[0] if faults else f"it ended with status {done.returncode}."))
    for name, value in re.findall(r"curlew: (\w+) (\S+)", done.stdout):
        if float(value) != numbers[name]:
            raise InputError(f"{geometry} sets {name} to {float(value):g}, whatever it is given. "
                             f"Write DefineConstant[ {name} = {float(value):g} ]; there.")


def mesh(geometry: AnyPath, /, **numbers: float) -> Path:
    """The path of Gmsh's mesh of a .geo file, with these numbers for its DefineConstant[...].

    The mesh is kept under output/meshes, and is made again only if the drawing has changed.
    """
    drawing = Path(geometry).expanduser().absolute()
    if not drawing.is_file():
        raise InputError(f'there is no drawing "{geometry}". Check the path.')
    scripts = [file for file in with_included(drawing, INCLUDE) if file.is_file()]
    words = {word for file in scripts
             for word in re.findall(r"\w+", re.sub(r"//.*", "", text_of(file)))}
    values = {}
    for name, value in sorted(numbers.items()):
        if name not in words:
            raise InputError(f"{geometry} does not use {name}. Check the name, whose case counts.")
        try:
            values[name] = float(value)
        except (TypeError, ValueError):
            raise InputError(f"{name} is {value!r}, but Gmsh takes a number.") from None

    shapes = [file.parent / name for file in scripts for name in re.findall(IMPORT, text_of(file))]
    label = short_hash(list(checksums(scripts + shapes).values()), values)
    file = Path("output", "meshes", f"{drawing.stem}_{label}.msh").absolute()
    if not file.is_file():
        with replacing(file) as draft:
            call_gmsh(drawing, values, draft)
    return file
