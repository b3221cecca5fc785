"""Runs build/compare_solvers, and prints tables of its records."""

import argparse
import json
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cases import ROOT, Case

Record = dict[str, Any]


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

    def run(self, case: Case, solvers: Sequence[str], ranks: int = 1) -> dict[str, Record]:
        """Assembles the case once. Of a solver that is named several times, the fastest counts."""
        command = ["mpirun", "--oversubscribe", "-np", str(ranks), str(self.program),
                   ",".join(solvers), str(case.file),
                   *(f"--set={key}={value}" for key, value in case.settings.items())]
        records = [record for record in self.earlier if record["command"] == command]
        if not records:
            text = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
            records = [{"case": case.name, "command": command, **json.loads(line)}
                       for line in text.splitlines()]
            with self.journal.open("a") as journal:
                journal.writelines(json.dumps(record) + "\n" for record in records)
        return {record["solver"]: record for record in sorted(records, key=seconds, reverse=True)}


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
