"""An experiment's results as Markdown tables, a CSV file and a plot."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from .catalogue import DEFAULT, SUBDOMAINS, Experiment
from .runner import MAX_ITERATIONS, Result

Results = dict[tuple[str, str, int], Result]  # by sweep, method and value on the axis

QUANTITIES = ("iterations", "solver seconds", "set-up seconds", "coarse unknowns")
TOLERANCE = 0.1  # beyond which a count is marked as differing from the paper's

LEGEND = f"""Rows marked "paper" are the published figures; the paper shows its other experiments as
plots only. A `*` marks a figure more than {TOLERANCE:.0%} from the published one, `n.c.` a solve
that broke down or did not converge in {MAX_ITERATIONS} iterations, and `-` a case above the size
limit. Solver seconds are set-up plus solve.
"""


@dataclass(frozen=True)
class Series:
    """One quantity of one sweep, along the axis."""

    method: str
    values: dict[int, float]
    is_published: bool = False

    @property
    def label(self) -> str:
        return f"{self.method}, paper" if self.is_published else self.method


def published(experiment: Experiment, quantity: str, sweep: str, method: str) -> dict[int, float]:
    row = experiment.published.get((quantity, sweep, method), ())
    return dict(zip(experiment.sweeps[sweep], row))


def series_of(experiment: Experiment, results: Results, quantity: str,
              sweep: str) -> Iterator[Series]:
    for method in experiment.all_methods():
        yield Series(method, {x: result.values[quantity] for (s, m, x), result in results.items()
                              if (s, m) == (sweep, method) and result.values})
        if values := published(experiment, quantity, sweep, method):
            yield Series(method, values, is_published=True)


def table(experiment: Experiment, results: Results, quantity: str) -> str:
    def cell(sweep: str, series: Series, x: int) -> str:
        if x not in series.values:
            result = results.get((sweep, series.method, x))
            return result.remark if result else "-"
        value = series.values[x]
        reference = published(experiment, quantity, sweep, series.method).get(x, value)
        text = f"{value:.2f}" if quantity.endswith("seconds") else f"{round(value, 1):g}"
        return text + ("*" if abs(value - reference) > TOLERANCE * reference else "")

    axis = sorted({x for sweep in experiment.sweeps.values() for x in sweep})
    rows = [[quantity, experiment.axis + ":", *map(str, axis)],
            ["---", "---", *["--:"] * len(axis)]]
    for sweep in experiment.sweeps:
        for series in series_of(experiment, results, quantity, sweep):
            rows.append([sweep, series.label, *(cell(sweep, series, x) for x in axis)])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def write_plot(experiment: Experiment, results: Results, path: Path) -> None:
    n_sweeps = len(experiment.sweeps)
    figure = Figure(figsize=(4 * len(QUANTITIES), 1 + 2.8 * n_sweeps), layout="constrained")
    panels = figure.subplots(n_sweeps, len(QUANTITIES), squeeze=False, sharex=True)
    colours = {method: f"C{i}" for i, method in enumerate(experiment.methods)} | {DEFAULT: "black"}
    legend = {}
    for row, sweep in zip(panels, experiment.sweeps):
        for panel, quantity in zip(row, QUANTITIES):
            for series in series_of(experiment, results, quantity, sweep):
                legend[series.label], = panel.plot(
                    list(series.values), list(series.values.values()),
                    "x--" if series.is_published else "o-", color=colours[series.method])
            panel.set(title=sweep, xlabel=experiment.axis, ylabel=quantity, ylim=(0, None))
            if experiment.axis == SUBDOMAINS:
                panel.set(xscale="log")
            panel.grid(alpha=0.3)
    figure.suptitle(experiment.title)
    panels[0][-1].legend(legend.values(), legend.keys(), loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path, dpi=100)


def write_csv(experiment: Experiment, results: Results, path: Path) -> None:
    with open(path, "w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["sweep", "method", experiment.axis, *QUANTITIES, "remark"])
        for key, result in results.items():
            writer.writerow([*key, *(result.values.get(q) for q in QUANTITIES), result.remark])


def write_experiment(experiment: Experiment, results: Results, folder: Path) -> str:
    """Writes the plot and the CSV file, and returns the experiment's section of the report."""
    heading = f"## {experiment.title}\n"
    if not results:
        return f"{heading}\nEvery case is above the size limit.\n"
    write_plot(experiment, results, folder / f"{experiment.name}.png")
    write_csv(experiment, results, folder / f"{experiment.name}.csv")
    return "\n".join([heading, f"![{experiment.title}]({experiment.name}.png)\n",
                      *(table(experiment, results, quantity) for quantity in QUANTITIES)])
