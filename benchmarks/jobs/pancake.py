#!/usr/bin/python3
"""Prints the parameters of a pancake coil of 60 separate tapes, for the mesh of pancake.geo. Each
tape has a critical current of 100 A and carries 50 A at 50 Hz, half of which flows in the mesh.
Release 1.1 reads the file too."""

TAPES = 60

COMMON = """\
set Problem    = transient
set Order      = 1
set Mesh/File  = pancake.msh
set Mesh/Scale = 1e-3

set Materials/air/Relative permeability = 1

set Boundary/Flux normal = middle
set Boundary/Unnamed     = flux parallel

set Time/End    = 0.015
set Time/Period = 0.02
"""

TAPE = """
set Materials/{name}/Critical current density = 2.5e10
set Materials/{name}/Exponent                 = 25
set Coils/{name}/Type      = solid
set Coils/{name}/Terminals = in, out
set Coils/{name}/Current   = 25 * sin(2 * pi * 50 * t)
"""


def parameters() -> str:
    return COMMON + "".join(TAPE.format(name=f"tape{k + 1}") for k in range(TAPES))


if __name__ == "__main__":
    print(parameters(), end="")
