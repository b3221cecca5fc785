"""Flattens a summary into rows, whose columns are named as in the program's own tables."""

import math
from collections.abc import Iterator
from typing import Any

Row = dict[str, Any]

SINGULARS = {"forces": "force", "torques": "torque", "flux_linkages": "flux_linkage",
             "resistances": "resistance", "currents": "current", "voltages": "voltage"}
BY_COIL = {"flux_linkages", "resistances", "currents", "voltages"}
MATRICES = {"inductance", "impedance"}


def columns(result: str, owner: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Yields names and numbers: force_x_NAME for a vector, and current_NAME_re for a phasor."""
    def name(*parts: str) -> str:
        return "_".join(filter(None, parts))

    if isinstance(value, dict):
        for key, part in value.items():
            yield from columns(name(result, owner), key, part)
    elif not isinstance(value, list):
        yield name(result, owner), math.nan if value is None else value
    elif len(value) == 3:
        for axis, part in zip("xyz", value):
            yield from columns(name(result, axis), owner, part)
    elif len(value) == 2:
        yield from columns(result, owner, dict(zip(("re", "im"), value)))


def flat_entry(entry: Row, coils: list[str]) -> Row:
    row: Row = {}
    for key, value in entry.items():
        if key in ("coils", "gross", "uncertainty"):
            continue
        if key in BY_COIL:
            value = dict(zip(coils, value))
        elif key in MATRICES:
            value = {coil: dict(zip(coils[i:], value[i][i:])) for i, coil in enumerate(coils)}
        row.update(columns("" if key == "circuit" else SINGULARS.get(key, key), "", value))
    return row


def row_of(entry: Row) -> Row:
    """The row for the summary's entry "magnetic", or for one item of its list "harmonic"."""
    coils = entry.get("coils", [])
    row = flat_entry(entry, coils)
    for coil in coils if "currents" in entry else []:
        current, voltage = (complex(*(row.get(f"{kind}_{coil}_{part}", math.nan)
                                      for part in ("re", "im"))) for kind in ("current", "voltage"))
        impedance = voltage / current if current else complex(math.nan, math.nan)
        row |= {f"resistance_{coil}": impedance.real, f"reactance_{coil}": impedance.imag}
    margins = flat_entry(entry.get("uncertainty", {}), coils)
    return row | {f"uncertainty_{name}": margin for name, margin in margins.items()}


def rows_of(summary: Row) -> list[Row]:
    shared = flat_entry({key: summary[key] for key in ("work", "errors") if key in summary}, [])
    for part in ("transient", "heat"):
        shared |= flat_entry(summary.get(part, {}), [])
    sizes = {key: summary[key] for key in ("cells", "dofs", "order", "iterations")}
    entries = summary.get("harmonic") or [summary.get("magnetic", {})]
    return [shared | sizes | row_of(entry) | {"seconds": summary["seconds"]["total"]}
            for entry in entries]
