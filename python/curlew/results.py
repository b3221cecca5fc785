"""Reads an output folder."""

import io
import json
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas

from .errors import Error
from .files import AnyPath
from .rows import rows_of


def read_table(file: Path) -> pandas.DataFrame:
    text = file.read_text(encoding="utf-8", errors="replace")
    # A running program may be in the middle of the last line.
    whole_lines = io.StringIO(text[:text.rfind("\n") + 1])
    return pandas.read_csv(whole_lines, float_precision="round_trip")


class Result:
    """The results in the output folder of a run, which may also be one from the command line."""

    def __init__(self, folder: AnyPath) -> None:
        self.folder = Path(folder).absolute()

    def __repr__(self) -> str:
        return f"curlew.Result({str(self.folder)!r})"

    def file(self, name: str) -> Path:
        if not (self.folder / name).is_file():
            tables = ", ".join(sorted(path.name for path in self.folder.glob("*.csv")))
            raise Error(f"{self.folder} has no {name}. Its tables are: {tables or 'none'}.")
        return self.folder / name

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        return dict(json.loads(self.file("summary.json").read_bytes()))

    @property
    def warnings(self) -> list[str]:
        return list(self.summary.get("warnings", []))

    @property
    def log(self) -> str:
        return self.file("log.txt").read_text(encoding="utf-8", errors="replace")

    def table(self, name: str) -> pandas.DataFrame:
        """Any of the run's CSV files, such as "convergence" or "adaptation"."""
        return read_table(self.file(f"{name}.csv"))

    @cached_property
    def history(self) -> pandas.DataFrame:
        """A row for each time step."""
        return self.table("history")

    @cached_property
    def frequencies(self) -> pandas.DataFrame:
        """A row for each frequency."""
        return self.table("frequencies")

    def probe(self, name: str) -> pandas.DataFrame:
        return self.table(f"probe_{name}")

    @property
    def rows(self) -> pandas.DataFrame:
        """The integral results as a sweep lists them: one row, or one for each frequency."""
        is_in_time = "transient" in self.summary and not self.history.empty
        last_step = self.history.iloc[-1].to_dict() if is_in_time else {}
        return pandas.DataFrame([last_step | row for row in rows_of(self.summary)])

    def data_files(self) -> Iterator[Path]:
        """The meshes and tables that the run has read. Its record gives them as absolute paths."""
        for record in self.folder.glob("parameters*.prm"):
            for line in record.read_text(encoding="utf-8", errors="surrogateescape").splitlines():
                if (value := line.partition("= ")[2].strip("\"'")).startswith("/"):
                    yield Path(value)
