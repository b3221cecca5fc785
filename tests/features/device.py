"""One small device, which many features of the program can each describe in another way.

A core with a heart lies in a thin shell, and a coil beside them. The drawing is extruded to a long
device or revolved to a round one. Lengths are in millimetres.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

SHELL, THICKNESS = 1.5, 0.005
FREQUENCY = 4e5
END = 0.4 / FREQUENCY

REVOLVE = "{{0, 1, 0}, {0, 0, 0}, Pi / 6}"


@dataclass
class Shape:
    """The meshed part. Its sides are `first` and `last` in the plane, and `front` and `rear`."""

    is_round: bool
    degrees: tuple[int, int]
    extrusion: str = ""
    boundary: dict[str, object] = field(default_factory=dict)


SHAPES = {
    "planar": Shape(False, (-180, 180)),
    "planar quarter": Shape(False, (0, 90), "", {"Mirrors": "first, last", "Flux normal": "first",
                                                 "Flux parallel": "last"}),
    "planar sector": Shape(False, (-90, 90), "", {"Antiperiodic": "first to last", "Sectors": 2}),
    "long eighth": Shape(False, (0, 90), "{0, 0, 0.5}", {
        "Mirrors": "first, last, front", "Flux normal": "first",
        "Flux parallel": "last, front, rear"}),
    "long sector": Shape(False, (-90, 90), "{0, 0, 1}", {
        "Antiperiodic": "first to last", "Periodic": "front to rear", "Sectors": 2}),
    "axisymmetric": Shape(True, (-90, 90)),
    "axisymmetric half": Shape(True, (0, 90), "", {"Mirrors": "first", "Flux normal": "first"}),
    "round wedge": Shape(True, (0, 90), REVOLVE, {
        "Mirrors": "first, front, rear", "Flux normal": "first", "Flux parallel": "front, rear"}),
    "round sector": Shape(True, (0, 90), REVOLVE, {
        "Mirrors": "first", "Flux normal": "first", "Periodic": "front to rear", "Sectors": 12}),
}


def needs_flat_cells(features):
    """Triangles and tetrahedra would not fit into the thin shell."""
    return not features & {"sheet", "thick shell"}


def drawing(shape, features):
    """Patches between circles and rays, for Gmsh."""
    half = 0.1 if "thick shell" in features else THICKNESS / 2
    shell = [SHELL] if "sheet" in features else [SHELL - half, SHELL + half]
    rings = list(zip([0.5, 1, *shell, 2.2, 2.8, 5],
                     ["heart", "core", "air", *["shell"] * (len(shell) - 1), "air", "bar", "air"]))
    rings += [] if "open" in features else [(10, "air"), (20, "air"), (45, "air")]
    first, last = shape.degrees
    rays = [a for a in range(first, last + 1, 30)]
    is_closed = last - first == 360

    def number(ring, ray):
        return 1 if ring < 0 else 100 * (ring + 1) + (ray % 12 if is_closed else ray)

    lines, patches = ["Point(1) = {0, 0, 0};"], []
    for i, (radius, material) in enumerate(rings):
        for j, angle in enumerate(rays[:-1] if is_closed else rays):
            x, y = (round(radius * f(math.radians(angle)), 14) for f in (math.cos, math.sin))
            lines += [f"Point({number(i, j)}) = {{{x}, {y}, 0}};",
                      f"Line({number(i, j)}) = {{{number(i - 1, j)}, {number(i, j)}}};",
                      f"Transfinite Curve{{{number(i, j)}}} = {3 if radius == 5 else 2};"]
        for j, angle in enumerate(rays[:-1]):
            here, ahead = number(i, j), number(i, j + 1)
            inner = f", -{number(i - 1, j) + 50}" if i > 0 else ""
            lines += [f"Circle({here + 50}) = {{{here}, 1, {ahead}}};",
                      f"Transfinite Curve{{{here + 50}}} = 3;",
                      f"Curve Loop({here}) = {{{here}, {here + 50}, -{ahead}{inner}}};",
                      f"Plane Surface({here}) = {{{here}}}; Transfinite Surface{{{here}}};"]
            bar = {-30: "go", 0: "go", 150: "back", -180: "back"}.get(angle, "air")
            sides = {"first": (0, here, j == 0 and not is_closed),
                     "shell": (1, here + 50, radius == SHELL),
                     "wall": (1, here + 50, i == len(rings) - 1),
                     "last": (2, ahead, angle == last - 30 and not (is_closed or shape.is_round))}
            if "foil" in features and bar != "air":
                sides[bar] = (1, here + 50, radius == 2.2)
                bar = "air"
            patches.append((here, bar if material == "bar" else material, sides))
    if needs_flat_cells(features):
        lines.append("Recombine Surface{400:499};")
    return "\n".join(lines + physical_groups(shape, features, patches)) + "\n"


def physical_groups(shape, features, patches):
    """Extrudes the patches if the shape asks for that, and names them and their sides."""
    lines = []
    groups = defaultdict(list)
    # Gmsh's tetrahedra would not match on the axis or on turned sides.
    has_prisms = shape.is_round or "Sectors" in shape.boundary or needs_flat_cells(features)
    cells = "Recombine;" if has_prisms else ""
    for patch, material, sides in patches:
        if shape.extrusion:
            lines.append(f"e{patch}() = Extrude {shape.extrusion} "
                         f"{{ Surface{{{patch}}}; Layers{{2}}; {cells} }};")
            groups["Volume", material].append(f"e{patch}(1)")
            groups["Surface", "front"].append(patch)
            groups["Surface", "rear"].append(f"e{patch}(0)")
        else:
            groups["Surface", material].append(patch)
        for name, (place, curve, is_there) in sides.items():
            if is_there and shape.extrusion:
                groups["Surface", name].append(f"e{patch}({2 + place})")
            elif is_there:
                groups["Curve", name].append(curve)
    return lines + [f'Physical {kind}("{name}") = {{{", ".join(map(str, members))}}};'
                    for (kind, name), members in groups.items()]


def under(section, keys):
    return {f"{section}/{key}": value for key, value in keys.items()}


def drive(shape, problem, features, netlist):
    """10 V behind 1 ohm."""
    signs = {"go": 1, "back": -1} if shape.degrees == (-180, 180) else {"go": 1}
    keys = {}
    for name, sign in signs.items():
        keys[f"Materials/{name}/Conductivity"] = 1e8
        keys |= ({f"Materials/{name}/Thickness": 1e-5, f"Coils/{name}/Type": "solid"}
                 if "foil" in features else {f"Coils/{name}/Turns": 10})
        if shape.extrusion:
            keys[f"Coils/{name}/Terminals"] = "front, rear"
        if "circuit" not in features:
            wave = f" * sin(2 * pi * {FREQUENCY} * t)" if problem == "transient" else ""
            keys |= {f"Coils/{name}/Voltage": f"{10 * sign / len(signs)}{wave}",
                     f"Coils/{name}/Resistance": 1 / len(signs)}
    if "circuit" in features:
        source = {"magnetostatic": "DC 10", "harmonic": "AC 10",
                  "transient": f"SIN(0 10 {FREQUENCY})"}[problem]
        coils = "X1 b c go\nX2 0 c back" if len(signs) == 2 else "X1 b 0 go"
        netlist.write_text(f"Supply\nV1 a 0 {source}\nR1 a b 1\n{coils}\n", encoding="utf-8")
        keys["Circuit/Netlist"] = netlist
    return keys


def magnets(shape, problem):
    """Two of them come closer along y."""
    distance = f"(0.0038 - 0.0003 * t / {END})" if problem == "transient" else "0.0035"
    body = ({"Shape": "cylinder", "Size": "0.001, 0.001"} if shape.is_round else
            {"Shape": "box", "Size": "0.001, 0.001, 1"})
    keys = {}
    for name, sign in (("upper", ""), ("lower", "-")):
        keys |= under(f"Magnets/{name}", body | {"Remanence": "0; 1; 0",
                                                 "Position": f"0; {sign}{distance}; 0"})
    return keys


def heat(features):
    """It raises the resistivity of the shell."""
    keys = {"Heat/Initial temperature": 300, "Heat/Surfaces/air/Ambient": 300,
            "Heat/Surfaces/air/Transfer coefficient": 1e3,
            "Materials/shell/Conductivity": "8e7 * 300 / T"}
    for name in ["shell"] + ([] if features & {"rotation", "thin skin"} else ["core", "heart"]):
        keys |= under(f"Materials/{name}", {"Thermal conductivity": 10, "Density": 10,
                                            "Specific heat": 1})
    return keys


def case(shape, problem, features, netlist):
    """All keys but the mesh's file."""
    sigma = 2e9 if "thin skin" in features else 3e6
    keys = {"Problem": problem, "Order": 2, "Mesh/Scale": 1e-3, "Output/Fields": "none",
            "Materials/air/Relative permeability": 1, "Materials/shell/Conductivity": 8e7,
            "Materials/core/Conductivity": sigma, "Materials/heart/Conductivity": sigma,
            "Output/Forces": "core + heart"}
    keys |= under("Boundary", shape.boundary) | drive(shape, problem, features, netlist)
    keys |= {"Boundary/Open": "wall"} if "open" in features else {
        "Boundary/Unnamed": "flux parallel"}
    if not shape.extrusion:
        keys |= ({"Mesh/Section": "axisymmetric"} if shape.is_round else
                 {"Mesh/Section": "planar", "Mesh/Depth": 1e-3})
    if problem == "harmonic":
        keys["Frequencies"] = FREQUENCY
    if problem == "transient":
        keys |= {"Time/End": END, "Time/Step": END / 4, "Time/Adaptive": "false"}
    spin = "0, 2e6, 0" if shape.is_round else "0, 0, 2e6"
    for name, more in {
            "h-phi": {"Formulation": "h-phi"},
            "a": {"Formulation": "a"},
            "sheet": {"Materials/shell/Thickness": 1e-3 * THICKNESS},
            "contact": under("Contacts/joint", {"Between": "core, heart", "Resistance": 1e-12}),
            "impedance": {"Materials/core/Skin": "impedance"},
            "layers": {"Mesh/Layers": 2},
            "heat": heat(features),
            "magnets": magnets(shape, problem),
            "rotation": {f"Materials/{name}/Angular velocity": spin for name in ("core", "heart")},
            "adaptation": {"Adaptation/Cycles": 1},
            "uncertainty": {"Order": "auto"}}.items():
        if name in features:
            keys |= more
    for feature, name, density in (("bulk", "core", 2e7), ("tape", "shell", 4e8)):
        if feature in features:
            del keys[f"Materials/{name}/Conductivity"]
            warming = " * 300 / T" if "heat" in features else ""
            keys |= under(f"Materials/{name}", {"Critical current density": f"{density}{warming}",
                                                "Exponent": 8, "Critical electric field": 10})
    if "constants" in features:
        for k, (key, value) in enumerate(list(keys.items())):
            if isinstance(value, (int, float)) and key != "Time/End":
                keys |= {f"Constants/c{k}": value, key: f"c{k}"}
    return keys
