"""A parameter file with its overrides."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from .errors import InputError
from .files import AnyPath, with_included

Keys = Mapping[str, object]

INCLUDE = r"""(?im)^\s*include\s+("[^"]*"|'[^']*'|[^#\r\n]*)"""


def as_text(value: object) -> str:
    """A value as a parameter file has it. Semicolons suit every list, of formulas too."""
    if value is None:
        return ""
    if isinstance(value, os.PathLike):
        return str(Path(value).absolute())
    if isinstance(value, Iterable) and not isinstance(value, str):
        return "; ".join(map(as_text, value))
    return str(value)


def flattened(keys: Keys, section: str = "") -> dict[str, object]:
    """Turns {"Mesh": {"Cells": ...}} into {"Mesh/Cells": ...}."""
    flat: dict[str, object] = {}
    for key, value in keys.items():
        if isinstance(value, Mapping):
            flat |= flattened(value, f"{section}{key}/")
        else:
            flat[f"{section}{key}"] = value
    return flat


@dataclass(frozen=True)
class Case:
    file: Path | None
    overrides: dict[str, str]

    @staticmethod
    def of(source: AnyPath | Keys, overrides: Keys | None = None) -> "Case":
        if isinstance(source, Mapping):
            return Case(None, {}).changed(source).changed(overrides or {})
        if not Path(source).expanduser().is_file():
            raise InputError(f'there is no parameter file "{source}". Check the path.')
        return Case(Path(source).expanduser(), {}).changed(overrides or {})

    def changed(self, overrides: Keys) -> "Case":
        # The last setting of a key counts, however it is spelt, so new ones go to the end.
        new = {key: as_text(value) for key, value in flattened(overrides).items()}
        return Case(self.file, {key: value for key, value in self.overrides.items()
                                if key not in new} | new)

    @property
    def name(self) -> str:
        return self.file.stem if self.file else "case"

    def parameter_files(self) -> list[Path]:
        return with_included(self.file, INCLUDE) if self.file else []
