#!/usr/bin/env python3
"""Times six whole jobs against release 1.1, on the same meshes and orders. The clock runs from the
start of the launcher to its end, and each job writes the files that it would by default."""

import csv
import itertools
import json
import runpy
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

from cases import ROOT, Case, Settings, meshed
from harness import PAUSE_SECONDS, parser, print_header, print_row

RELEASE = "7cc8e34"  # the commit of release 1.1


def force_and_linkage(summary: Any, _: Path) -> str:
    results = summary["magnetic"]
    return f"{-4 * results['forces']['pole'][2]:.2f} N, {results['flux_linkages'][0]:.4f} Wb"


def field_in_plate(_: Any, folder: Path) -> str:
    with open(folder / "probe_plate.csv", encoding="utf-8", newline="") as file:
        return f"{fmean(float(row['B_z']) for row in csv.DictReader(file)):.3f} T"


def losses_in_plate(summary: Any, _: Path) -> str:
    return ", ".join(f"{entry['power']['plate']:.2f} W" for entry in summary["harmonic"])


def loss_per_cycle(summary: Any, _: Path) -> str:
    joules = summary["transient"]["loss_per_cycle"]["joule"]
    return f"{sum(joules.values()) if isinstance(joules, dict) else joules:.4g} J"


@dataclass(frozen=True)
class Job:
    result: Callable[[Any, Path], str]
    settings: Settings
    small: Settings  # what --small adds
    width: float = 1  # the factor on the widths of the cells


WALL = "Boundary/Unnamed"
SHORT: Settings = {"Time/End": 2e-4, "Time/Period": 2e-4}
JOBS = {"team20": Job(force_and_linkage, {"Order": 1}, {}, width=0.415),
        "team13": Job(field_in_plate, {"Order": 2}, {"Order": 1}),
        "team7": Job(losses_in_plate, {"Order": 2, WALL: "flux parallel"}, {"Order": 1}),
        "bulk": Job(loss_per_cycle, {"Order": 2, WALL: "flux normal"}, {"Order": 1, **SHORT}),
        "tape": Job(loss_per_cycle, {"Order": 1, WALL: "flux parallel"}, SHORT),
        "pancake": Job(loss_per_cycle, {}, SHORT)}


def case_of(name: str, is_small: bool, folder: Path) -> Case:
    job = JOBS[name]
    file, script = ROOT / f"prm/{name}.prm", ROOT / f"meshes/{name}.geo"
    if name == "pancake":
        file, script = folder / "pancake.prm", ROOT / "benchmarks/jobs/pancake.geo"
        file.write_text(runpy.run_path(str(script.with_suffix(".py")))["parameters"]())
    mesh = script.with_suffix(".msh") if name == "bulk" else meshed(
        script, 1 if is_small else job.width, folder)
    return Case(name, {"Mesh/File": mesh, **job.settings, **(job.small if is_small else {})}, file)


def build_release(folder: Path) -> Path:
    """Builds release 1.1 from the repository unless the folder has it. Returns its program."""
    source = folder / "release"
    program = source / "build/curlew"
    if not program.exists():
        source.mkdir(exist_ok=True)
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True,
                                 stdout=subprocess.PIPE).stdout
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        for command in (["-S", ".", "-B", "build", "-G", "Ninja", "-DCMAKE_UNITY_BUILD=ON",
                         "-DCURLEW_BUILD_TESTS=OFF"], ["--build", "build", "--target", "curlew"]):
            subprocess.run(["cmake", *command], cwd=source, check=True, stdout=subprocess.DEVNULL)
    return program


@dataclass(frozen=True, order=True)
class Timing:
    seconds: float
    megabytes: float  # the peaks of all ranks together
    result: str


def time_job(program: Path, case: Case, ranks: int, folder: Path) -> Timing:
    output = Path(tempfile.mkdtemp(dir=folder))
    command = [*(["mpirun", "--oversubscribe", "-np", str(ranks)] if ranks > 1 else []),
               str(program), str(case.file), "--output", str(output),
               *(f"--set={key}={value}" for key, value in case.settings.items())]
    time.sleep(PAUSE_SECONDS)
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    seconds = time.perf_counter() - start
    summary = json.loads((output / "summary.json").read_bytes())
    result = JOBS[case.name].result(summary, output)
    shutil.rmtree(output)
    return Timing(seconds, summary["peak_memory_mb"]["sum"], result)


def main() -> None:
    arguments = parser(__doc__, rounds=1, keeps_records=False)
    arguments.add_argument("--release", type=Path, help="a built program of release 1.1")
    arguments.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS))
    arguments.add_argument("--ranks", nargs="+", type=int, default=[1, 2])
    arguments.add_argument("--small", action="store_true", help="only tries the script out")
    options = arguments.parse_args()
    folder = options.output.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    release = options.release or build_release(folder)

    print_header("Whole jobs", "Job", "Ranks", "Seconds: 1.1", "today", "Ratio", "MB: 1.1", "today",
                 "Results: 1.1", "today")
    ratios: dict[int, list[float]] = {ranks: [] for ranks in options.ranks}
    for name, ranks in itertools.product(options.jobs, options.ranks):
        case = case_of(name, options.small, folder)
        # Release 1.1 has no layers, and both must have the same mesh.
        own = case if name in ("team20", "team13") else case.changed({"Mesh/Layers": 0})
        rounds = [(time_job(release, case, ranks, folder),
                   time_job(options.build / "curlew", own, ranks, folder))
                  for _ in range(options.rounds)]
        old, new = (sorted(timings)[len(timings) // 2] for timings in zip(*rounds))
        ratios[ranks].append(old.seconds / new.seconds)
        print_row(name, ranks, f"{old.seconds:.1f}", f"{new.seconds:.1f}",
                  f"{ratios[ranks][-1]:.2f}", f"{old.megabytes:,.0f}", f"{new.megabytes:,.0f}",
                  old.result, new.result)
    for ranks, values in ratios.items():
        print_row("geometric mean", ranks, "", "", f"{geometric_mean(values):.2f}", *[""] * 4)


if __name__ == "__main__":
    main()
