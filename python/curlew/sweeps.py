"""Runs a case for many values of its keys or of its drawing."""

import itertools
import json
import os
import sys
import threading
import warnings
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any, Literal, Union

import pandas

from .cases import Case, Keys, flattened
from .errors import Error, InputError, RunWarning
from .files import AnyPath, checksums, replacing, short_hash
from .meshes import mesh
from .results import Result
from .rows import Row
from .runs import Launcher, check_count

GEOMETRY = "Geometry/"
RECORD = ".curlew-sweep.json"

Grid = Union[Mapping[str, Any], Iterable[Keys], pandas.DataFrame]


def points_of(grid: Grid) -> list[Row]:
    if isinstance(grid, pandas.DataFrame):
        return list(grid.to_dict("records"))
    if not isinstance(grid, Mapping):
        return [flattened(point) for point in grid]
    axes: Row = flattened(grid)
    for key, values in axes.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"{key} is {values!r}, but a sweep takes a list of values. Give a "
                             "fixed one among the overrides.")
    return [dict(zip(axes, values)) for values in itertools.product(*axes.values())]


def label_of(point: Row) -> str:
    return ", ".join(f"{key} = {value}" for key, value in point.items())


def count_cores() -> int:
    """The physical cores that this process may use."""
    siblings = (Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
                for cpu in os.sched_getaffinity(0))
    return len({file.read_text() if file.is_file() else file for file in siblings})


class Study:
    """Solves points, from any thread. Each has a folder, with a record of what went into it."""

    def __init__(self, case: Case, geometry: AnyPath | None, folder: Path, ranks: int) -> None:
        self.case, self.geometry, self.folder = case, geometry, folder
        self.launcher = Launcher(ranks)
        self.inputs = checksums([self.launcher.program, *case.parameter_files()])
        self.locks: dict[str, threading.Lock] = {}

    def lock(self, *subject: object) -> threading.Lock:
        return self.locks.setdefault(short_hash(*subject), threading.Lock())

    def case_at(self, point: Row) -> Case:
        case = self.case.changed(point)
        numbers = {key.removeprefix(GEOMETRY): value for key, value in case.overrides.items()
                   if key.startswith(GEOMETRY)}
        if self.geometry is None:
            if numbers:
                raise InputError(f'{GEOMETRY}{min(numbers)} is a number of a drawing. Name that by '
                                 'geometry="FILE.geo".')
            return case
        with self.lock(numbers):  # so that points with one drawing share its mesh
            file = mesh(self.geometry, **numbers)  # type: ignore[arg-type]
        keys = {key: value for key, value in case.overrides.items() if not key.startswith(GEOMETRY)}
        return Case(case.file, keys).changed({"Mesh/File": file})

    def state_of(self, result: Result) -> Literal["finished", "started", "stale"]:
        file = result.folder / RECORD
        record = json.loads(file.read_bytes()) if file.is_file() else {}
        if record.get("inputs") != self.inputs:
            return "stale"
        if "data" in record:
            is_whole = (result.folder / "summary.json").is_file()
            is_current = record["data"] == checksums(map(Path, record["data"]))
            return "finished" if is_whole and is_current else "stale"
        is_current = all(data.is_file() and data.stat().st_ctime < file.stat().st_mtime
                         for data in result.data_files())
        return "started" if is_current else "stale"

    def record(self, folder: Path, **entries: object) -> None:
        with replacing(folder / RECORD) as draft:
            draft.write_text(json.dumps({"inputs": self.inputs, **entries}))

    def solve(self, point: Row) -> tuple[Result, bool]:
        """The result, and whether an earlier sweep had found it."""
        case = self.case_at(point)
        result = Result(self.folder / short_hash(sorted(case.overrides.items())))
        with self.lock(result.folder):
            state = self.state_of(result)
            if state == "finished":
                return result, True
            checkpoint = result.folder / "checkpoint.bin"
            if state == "stale":
                checkpoint.unlink(missing_ok=True)
                self.record(result.folder)
            self.launcher.run(case, result.folder, ["--resume"] * checkpoint.is_file())
            self.record(result.folder, data=checksums(result.data_files()))
        return result, False


def sweep(case: AnyPath | Keys, grid: Grid, overrides: Keys | None = None, *,
          geometry: AnyPath | None = None, ranks: int = 1, jobs: int | None = None,
          output: AnyPath | None = None, progress: bool = True,
          keep_going: bool = False) -> pandas.DataFrame:
    """Runs every combination of the values in `grid`, or each of a list of dicts.

    Keys such as "Geometry/gap" are numbers of the drawing `geometry`, whose mesh the run then gets.
    `jobs` runs go side by side, by default as many as fill the cores. Finished points are kept in
    the folder `output`, and are not solved again while their input stays the same.

    The table has a row for each point and frequency. A point that fails raises its error once the
    running ones have ended; with `keep_going`, it gets the message in the column "error".
    """
    points = points_of(grid)
    if not points:
        raise InputError("the sweep has no points. Give each key at least one value.")
    base = Case.of(case, overrides)
    folder = Path(output or f"output/{base.name}_sweep").expanduser().absolute()
    study = Study(base, geometry, folder, ranks)
    jobs = max(1, count_cores() // ranks) if jobs is None else jobs
    check_count("jobs", jobs)
    found: dict[int, list[Row]] = {}
    failures: list[Error] = []

    def table() -> pandas.DataFrame:
        rows = pandas.DataFrame([row for k in sorted(found) for row in found[k]])
        leading = dict.fromkeys(key for point in points for key in point)
        first = [name for name in (*leading, "frequency", "folder") if name in rows]
        return rows[first + [name for name in rows if name not in first]]

    def solve(point: Row) -> tuple[Result, bool] | Error | None:
        try:
            return None if failures else study.solve(point)
        except Error as error:
            if not keep_going:
                failures.append(type(error)(f"At {label_of(point)}: {error}"))
            return error

    with ThreadPoolExecutor(int(jobs)) as pool:
        try:
            places = {pool.submit(solve, point): k for k, point in enumerate(points)}
            for future in as_completed(places):
                point, outcome = points[places[future]], future.result()
                if outcome is None:
                    continue
                if isinstance(outcome, Error):
                    rows, remark = [{"folder": "", "error": str(outcome)}], "failed"
                else:
                    result, was_kept = outcome
                    rows = result.rows.assign(folder=str(result.folder)).to_dict("records")
                    remark = "kept" if was_kept else f"{result.summary['seconds']['total']:.1f} s"
                    for text in result.warnings:
                        warnings.warn(f"At {label_of(point)}: {text}", RunWarning, stacklevel=2)
                found[places[future]] = [point | row for row in rows]
                with replacing(folder / "sweep.csv") as draft:
                    table().to_csv(draft, index=False)
                if progress:
                    print(f"[{len(found)}/{len(points)}] {label_of(point)}: {remark}",
                          file=sys.stderr, flush=True)
        except BaseException:
            study.launcher.stop()
            pool.shutdown(cancel_futures=True)
            raise
    if failures:
        raise failures[0]
    return table()
