"""Runs build/compare_solvers, and prints tables of its records."""

import argparse
import json
import subprocess
import time
from pathlib import Path
from typing import Any

from cases import ROOT, Case

Record = dict[str, Any]

# A virtual machine keeps freed memory for some seconds, and until then hands it out again several
# times faster. Without a pause, a small run would profit from the one before it, and a large not.
PAUSE_SECONDS = 4


def parser(description: str | None) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=description)
    result.add_argument("--build", default=ROOT / "build", type=Path, help="CMake's folder")
    result.add_argument("--output", default=ROOT / "output/benchmarks", type=Path,
                        help="for meshes, records and charts")
    result.add_argument("--resume", action="store_true", help="keep the runs on record there")
    return result


class Harness:
    def __init__(self, options: argparse.Namespace) -> None:
        subprocess.run(["cmake", "--build", str(options.build), "--target", "compare_solvers"],
                       stdout=subprocess.DEVNULL, check=True)
        options.output.mkdir(parents=True, exist_ok=True)
        self.program = options.build / "compare_solvers"
        self.journal = options.output / "records.jsonl"
        self.earlier: list[Record] = []
        if options.resume and self.journal.exists():
            self.earlier = [json.loads(line) for line in self.journal.read_text().splitlines()]

    def run(self, case: Case, solver: str, ranks: int = 1, repeats: int = 1) -> Record:
        """The run of median time, among `repeats` that each start a new process."""
        command = ["mpirun", "--oversubscribe", "-np", str(ranks), str(self.program),
                   solver, str(case.file),
                   *(f"--set={key}={value}" for key, value in case.settings.items())]
        records = [record for record in self.earlier if record["command"] == command][:repeats]
        while len(records) < repeats:
            time.sleep(PAUSE_SECONDS)
            text = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
            records.append({"case": case.name, "command": command, **json.loads(text)})
            with self.journal.open("a") as journal:
                journal.write(json.dumps(records[-1]) + "\n")
        return sorted(records, key=seconds)[len(records) // 2]


def seconds(record: Record) -> float:
    return float(record["setup_seconds"] + record["solve_seconds"])


def microseconds(record: Record) -> float:
    """Set-up and solve, an unknown."""
    return 1e6 * seconds(record) / float(record["dofs"])


def bytes_per_unknown(record: Record, key: str = "solver_memory_mb") -> float:
    return float(2**20 * record[key] / record["dofs"])


def print_header(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    print_row(*columns)
    print("|" + "---|" * len(columns))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
