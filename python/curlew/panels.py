"""The panels of the plots of one run."""

import math
import re
from collections.abc import Callable

from matplotlib.axes import Axes

Table = dict[str, list[float]]  # by column


def by_owner(table: Table, prefix: str) -> Table:
    """The columns that start with the prefix, by the material or coil whose name follows it."""
    return {name.removeprefix(prefix): values for name, values in table.items()
            if name.startswith(prefix)}


def plain(name: str) -> str:
    """Matplotlib takes what follows a $ for a formula, and hides a label that starts with _."""
    return " " + name.replace("$", r"\$")


def plot_columns(panel: Axes, abscissa: list[float], columns: Table, style: str = "-") -> None:
    lines = [panel.plot(abscissa, values, style)[0] for values in columns.values()]
    if lines:
        panel.legend(lines, list(map(plain, columns)))


def convergence(panel: Axes, table: Table) -> None:
    panel.semilogy(table["iteration"], table["relative_residual"], ".-")
    panel.set(title="Convergence", xlabel="iteration", ylabel="relative residual")


def newton_steps(log: str) -> Table:
    """The steps of Newton's method, of which a run without time keeps no table but its log."""
    steps = re.findall(r"Newton step +(\d+): correction ([^,]+), length [^,]+, (\d+) linear", log)
    return {name: list(map(float, values))
            for name, values in zip(("step", "correction", "linear_iterations"), zip(*steps))}


def by_solve(steps: Table, column: str) -> dict[str, list[float]]:
    """Splits a column into its solves, since a run solves again for each order and mesh."""
    solves: list[list[float]] = []
    for step, value in zip(steps["step"], steps[column]):
        if step == 1 or not solves:
            solves.append([])
        solves[-1].append(value)
    return {f"solve {k + 1}": values for k, values in enumerate(solves)}


def newton(column: str, label: str, scale: str) -> Callable[[Axes, Table], None]:
    def paint(panel: Axes, steps: Table) -> None:
        solves = by_solve(steps, column)
        for name, values in solves.items():
            panel.plot(range(1, len(values) + 1), values, ".-", label=name)
        panel.set(title="Newton's method", xlabel="step", ylabel=label, yscale=scale)
        if 1 < len(solves) <= 10:
            panel.legend()

    return paint


def iterations(panel: Axes, history: Table) -> None:
    for kind in ("Newton", "linear"):
        panel.plot(history["time"], history[f"{kind.lower()}_iterations"], label=kind)
    panel.set(title="Convergence", xlabel="time (s)", ylabel="iterations per step",
              ylim=(0, None))
    panel.legend()


def losses(panel: Axes, history: Table) -> None:
    plot_columns(panel, history["time"], by_owner(history, "power_"))
    panel.set(title="Losses", xlabel="time (s)", ylabel="power (W)")


def magnetisation(panel: Axes, history: Table) -> None:
    """Plots the moments along the strongest field, against that field if it is uniform."""
    uniform = "applied_x" in history

    def strength(axis: str) -> float:
        columns = by_owner(history, f"applied_{axis}" if uniform else f"moment_{axis}_")
        return max(abs(value) for values in columns.values() for value in values)

    axis = max("xyz", key=strength)
    abscissa = history[f"applied_{axis}" if uniform else "time"]
    moments = by_owner(history, f"moment_{axis}_")
    if total := history.get(f"total_moment_{axis}"):  # its loop is the loss, in a slice too
        moments["total (B − applied)"] = total
    plot_columns(panel, abscissa, moments)
    panel.set(title="Magnetisation", xlabel=f"applied B{axis} (T)" if uniform else "time (s)",
              ylabel=f"moment along {axis} (A m²)")


def coil_currents(panel: Axes, history: Table) -> None:
    plot_columns(panel, history["time"], by_owner(history, "current_"))
    panel.set(title="Coils", xlabel="time (s)", ylabel="current (A)")


def temperatures(panel: Axes, history: Table) -> None:
    plot_columns(panel, history["time"], {
        f"{material}, {word}": values for kind, word in (("max", "highest"), ("mean", "mean"))
        for material, values in by_owner(history, f"{kind}_temperature_").items()})
    panel.set(title="Temperatures", xlabel="time (s)", ylabel="temperature (K)")


def against_frequency(panel: Axes, sweep: Table, columns: Table) -> None:
    """Plots the columns that hold any values, in the order of the frequencies."""
    order = sorted(range(len(sweep["frequency"])), key=sweep["frequency"].__getitem__)
    shown = {name: [values[row] for row in order] for name, values in columns.items()
             if any(value != 0 and math.isfinite(value) for value in values)}
    plot_columns(panel, sorted(sweep["frequency"]), shown, ".-")
    is_positive = bool(shown) and all(value > 0 for values in shown.values() for value in values)
    panel.set(xscale="log", yscale="log" if is_positive else "linear", xlabel="frequency (Hz)")


def impedances(panel: Axes, sweep: Table) -> None:
    against_frequency(panel, sweep, {
        f"{part} of {coil}": values for part in ("resistance", "reactance")
        for coil, values in by_owner(sweep, f"{part}_").items()})
    panel.set(title="Impedance", ylabel="V / I (ohm)")


def mean_losses(panel: Axes, sweep: Table) -> None:
    against_frequency(panel, sweep, by_owner(sweep, "power_"))
    panel.set(title="Losses", ylabel="mean power (W)")


def estimates(panel: Axes, cycles: Table) -> None:
    panel.loglog(cycles["dofs"], cycles["estimate"], ".-")
    panel.set(title="Estimate", xlabel="unknowns", ylabel="relative error in the energy norm")


def settling(prefix: str, title: str, label: str) -> Callable[[Axes, Table], None]:
    def paint(panel: Axes, cycles: Table) -> None:
        columns = {name or title.lower(): values
                   for name, values in by_owner(cycles, prefix).items()}
        plot_columns(panel, cycles["dofs"], columns, ".-")
        panel.set(title=title, xscale="log", xlabel="unknowns", ylabel=label)

    return paint


SETTLING = [("work", "Work", "integral of f . u"), ("energy", "Energy", "energy (J)"),
            ("force_", "Forces", "force (N)"), ("power_", "Losses", "mean power (W)"),
            ("inductance_", "Inductances", "inductance (H)")]

# The panels of each file. A panel is drawn if the table has a column that starts with its prefix.
PANELS: dict[str, list[tuple[Callable[[Axes, Table], None], str]]] = {
    "adaptation.csv": [(estimates, ""), *((settling(*each), each[0]) for each in SETTLING)],
    "convergence.csv": [(convergence, "")],
    "frequencies.csv": [(impedances, "resistance_"), (mean_losses, "")],
    "history.csv": [(iterations, "newton_iterations"), (losses, "power_"),
                    (magnetisation, "moment_"), (coil_currents, "current_"),
                    (temperatures, "max_temperature_")],
    "log.txt": [(newton("correction", "relative correction", "log"), "step"),
                (newton("linear_iterations", "linear iterations", "linear"), "step")]}
