"""Draws a run or a sweep."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import pandas

from .errors import InputError
from .files import AnyPath
from .results import Result, read_table

if TYPE_CHECKING:  # Only a plot pays for importing Matplotlib.
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .panels import Table

Painter = Callable[["Axes"], None]

# The results that a sweep's plot shows by default, by the start of their columns.
FAMILIES = {"force_": "force (N)", "torque_": "torque (N m)", "flux_linkage_": "flux linkage (Wb)",
            "loss_per_cycle_joule_": "loss per cycle (J)", "power_": "power (W)",
            "reactance_": "reactance (ohm)", "max_temperature_": "temperature (K)"}


def paint_table(paint: Callable[["Axes", "Table"], None], table: "Table", panel: "Axes") -> None:
    paint(panel, table)


def is_current(result: Result, name: str) -> bool:
    """Whether the table belongs to the last run. Those of an earlier one may still lie there."""
    if not (result.folder / "summary.json").is_file():
        return True
    summary = result.summary
    return name == ("adaptation.csv" if summary.get("adaptation") else
                    "history.csv" if "transient" in summary else
                    "frequencies.csv" if "harmonic" in summary else "convergence.csv")


def painters_of_run(result: Result) -> list[Painter]:
    from .panels import PANELS, newton_steps

    files = [path for name in PANELS if (path := result.folder / name).is_file()]
    tables = [path for path in files if path.suffix == ".csv" and is_current(result, path.name)]
    file = max(tables, key=lambda path: path.stat().st_mtime) if tables else None
    table = newton_steps(result.log) if result.folder / "log.txt" in files else {}
    if table and (file is None or file.name == "convergence.csv"):
        name = "log.txt"
    elif file is None:
        raise InputError(f"{result.folder} has no sweep.csv, history.csv, frequencies.csv, "
                         "convergence.csv or steps of Newton's method. Name the output folder of "
                         "a sweep, or of an iterative, a harmonic or a transient run.")
    else:
        name, table = file.name, read_table(file).to_dict("list")
        if not any(table.values()):
            raise InputError(f"{file} has no rows yet.")
    return [partial(paint_table, paint, table)
            for paint, start in PANELS[name] if any(column.startswith(start) for column in table)]


def paint_sweep(rows: pandas.DataFrame, x: str, others: list[str], columns: list[str], label: str,
                panel: "Axes") -> None:
    """A line for each column, and for each combination of the other parameters."""
    from .panels import plain

    is_numeric = pandas.api.types.is_numeric_dtype(rows[x])
    settings = [[f"{key} = {row[key]}" for key in others] for row in rows.to_dict("records")]
    groups = pandas.Series([", ".join(words) for words in settings], index=rows.index)
    for setting, group in rows.groupby(groups, sort=False):
        line = group.sort_values(x) if is_numeric else group.astype({x: str})
        for column in columns:
            margin = "uncertainty_" + re.sub(r"^(force|torque)_[xyz]_", r"\1_", column)
            bars = line[margin].fillna(0) if margin in line else None
            panel.errorbar(line[x], line[column], bars, fmt=".-", capsize=2,
                           label=plain(f"{column}, {setting}".rstrip(", ")))
    panel.set(xlabel=plain(x), ylabel=plain(label))
    if x == "frequency":
        panel.set_xscale("log")
    panel.legend(fontsize="small")


def painters_of_sweep(rows: pandas.DataFrame, x: str | None, y: Sequence[str]) -> list[Painter]:
    names = list(rows.columns)
    for name in [*y, *filter(None, [x])]:
        if name not in names:
            raise InputError(f"the sweep has no column {name}. It has {', '.join(names)}.")
    parameters = names[:names.index("folder")] if "folder" in names else names[:1]
    varied = [name for name in parameters if rows[name].astype(str).nunique() > 1]
    x = x or (varied or names)[0]
    others = [name for name in varied if name != x]

    panels = {name: [name] for name in y}
    for start, label in {} if y else FAMILIES.items():
        sizes = {name: rows[name].abs().max() for name in names if name.startswith(start)}
        greatest = max((size for size in sizes.values() if size > 0), default=0)
        if greatest > 0:  # What is far smaller than its like would only crowd the legend.
            panels[label] = [name for name, size in sizes.items() if size > 0.01 * greatest]
    panels = panels or {name: [name] for name in ("energy", "iterations") if name in names}
    if not panels:
        raise InputError("the sweep has no results to show.")
    return [partial(paint_sweep, rows, x, others, columns, label)
            for label, columns in panels.items()]


def plot(source: Result | pandas.DataFrame | AnyPath, *, x: str | None = None,
         y: str | Sequence[str] = ()) -> "Figure":
    """A Matplotlib figure of a result, of the table of a sweep, or of the folder of either.

    A sweep gets a panel for each column in `y`, against the column `x`. By default it shows its
    main results against the first parameter that varies.
    """
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    if not isinstance(source, (Result, pandas.DataFrame)):
        table = Path(source, "sweep.csv")
        source = read_table(table) if table.is_file() else Result(source)
    if isinstance(source, pandas.DataFrame):
        painters = painters_of_sweep(source, x, [y] if isinstance(y, str) else y)
    elif x or y:
        raise InputError("x and y choose among the columns of a sweep, but this is one run.")
    else:
        painters = painters_of_run(source)

    figure = Figure(figsize=(5 * len(painters), 4), layout="constrained")
    for panel, paint in zip(figure.subplots(1, len(painters), squeeze=False)[0], painters):
        paint(panel)
        panel.grid(alpha=0.3)
        if isinstance(panel.xaxis.get_major_locator(), MaxNLocator):
            panel.locator_params(axis="x", nbins=5)
    return figure
