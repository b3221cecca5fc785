"""Runs the programs of compare/, and prints tables of their records."""

import argparse
import json
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cases import ROOT, Case

Record = dict[str, Any]

CYCLES = ("ams13", "ams14")

# A virtual machine keeps freed memory for some seconds, and until then hands it out again several
# times faster. Without a pause, a small run would profit from the one before it, and a large not.
PAUSE_SECONDS = 4


def parser(description: str | None, rounds: int | None = 3,
           keeps_records: bool = True) -> argparse.ArgumentParser:
    """The common options. A script without races has no rounds, and only a Harness has records."""
    result = argparse.ArgumentParser(description=description)
    result.add_argument("--build", default=ROOT / "build", type=Path, help="CMake's folder")
    result.add_argument("--output", default=ROOT / "output/benchmarks", type=Path,
                        help="for meshes, records and charts")
    if rounds is not None:
        result.add_argument("--rounds", default=rounds, type=int,
                            help="the rounds of each race (default: %(default)s)")
    if keeps_records:
        result.add_argument("--resume", action="store_true", help="keep the runs on record there")
    return result


@dataclass(frozen=True)
class Race:
    ours: Record  # the runs of median time
    theirs: Record
    speed_ups: Sequence[float]  # one for each round

    @property
    def speed_up(self) -> float:
        return seconds(self.theirs) / seconds(self.ours)

    def __str__(self) -> str:
        return f"{self.speed_up:.2f} ({min(self.speed_ups):.1f} to {max(self.speed_ups):.1f})"


class Harness:
    def __init__(self, options: argparse.Namespace, target: str = "compare_solvers") -> None:
        subprocess.run(["cmake", "--build", str(options.build), "--target", target],
                       stdout=subprocess.DEVNULL, check=True)
        options.output.mkdir(parents=True, exist_ok=True)
        self.program = options.build / target
        self.journal = options.output / "records.jsonl"
        self.earlier: list[Record] = []
        if options.resume and self.journal.exists():
            self.earlier = [json.loads(line) for line in self.journal.read_text().splitlines()]

    def run_once(self, case: Case, solver: str, ranks: int, program: Path | None = None) -> Record:
        """Runs the solver in a new process, unless --resume has found an unused record of that."""
        command = ["mpirun", "--oversubscribe", "-np", str(ranks), str(program or self.program),
                   solver, str(case.file),
                   *(f"--set={key}={value}" for key, value in case.settings.items())]
        for place, record in enumerate(self.earlier):
            if record["command"] == command:
                return self.earlier.pop(place)
        time.sleep(PAUSE_SECONDS)
        text = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        record = {"case": case.name, "command": command, **json.loads(text)}
        with self.journal.open("a") as journal:
            journal.write(json.dumps(record) + "\n")
        return record

    def run(self, case: Case, solver: str, ranks: int = 1, repeats: int = 1) -> Record:
        return median([self.run_once(case, solver, ranks) for _ in range(repeats)])

    def race(self, case: Case, rivals: Sequence[str], ranks: int, rounds: int,
             program: Path | None = None) -> Race:
        """Runs Curlew and a rival in turns, so that both see the machine in the same state. The
        rival is the fastest one that converges in the first round. If `program` is given, it runs
        the rivals."""
        ours = [self.run_once(case, "curlew", ranks)]
        first = [self.run_once(case, rival, ranks, program) for rival in rivals]
        theirs = [min(first, key=lambda record: (not converged(record), seconds(record)))]
        for _ in range(rounds - 1):
            ours.append(self.run_once(case, "curlew", ranks))
            theirs.append(self.run_once(case, theirs[0]["solver"], ranks, program))
        return Race(median(ours), median(theirs),
                    [seconds(rival) / seconds(own) for own, rival in zip(ours, theirs)])


def median(records: Sequence[Record]) -> Record:
    return sorted(records, key=seconds)[len(records) // 2]


def converged(record: Record) -> bool:
    """A Newton solve that fails leaves no record."""
    residual = record.get("relative_residual", 0)
    return residual is not None and residual <= 1e-6


def describe_iterations(record: Record) -> str:
    return f"{record['iterations']}{'' if converged(record) else ', not converged'}"


def seconds(record: Record) -> float:
    return float(record["setup_seconds"] + record["solve_seconds"])


def microseconds(record: Record) -> float:
    """Returns the time of the set-up and the solve, per unknown."""
    return 1e6 * seconds(record) / float(record["dofs"])


def bytes_per_unknown(record: Record, key: str = "solver_memory_mb") -> float:
    return float(2**20 * record[key] / record["dofs"])


def print_header(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    print_row(*columns)
    print("|" + "---|" * len(columns))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
