"""The files that a run or a mesh depends on, and names that follow from their content."""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

AnyPath = str | os.PathLike[str]


def short_hash(*values: object) -> str:
    return hashlib.sha256(json.dumps(values, default=str).encode()).hexdigest()[:12]


def checksums(files: Iterable[Path]) -> dict[str, str]:
    """The checksum of each file, by its path. It is empty if the file cannot be read."""
    found = {}
    for file in files:
        digest = hashlib.sha256()
        try:
            with file.open("rb") as stream:
                while block := stream.read(1 << 20):
                    digest.update(block)
            found[str(file)] = digest.hexdigest()
        except OSError:
            found[str(file)] = ""
    return found


def text_of(file: Path) -> str:
    content = file.read_bytes()
    is_utf_16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    return content.decode("utf-16" if is_utf_16 else "utf-8-sig", errors="replace")


def with_included(file: Path, statement: str) -> list[Path]:
    """The file and all that it includes. The first group of `statement` matches such a path."""
    found = [file.resolve()]
    for including in found:
        for name in re.findall(statement, text_of(including) if including.is_file() else ""):
            path = Path(name.strip().strip("\"'").replace("\\", "/")).expanduser()
            if (included := (including.parent / path).resolve()) not in found:
                found.append(included)
    return found


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """Gives the path of a draft, which becomes the file unless the block raises."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=file.parent) as folder:
        yield Path(folder, file.name)
        Path(folder, file.name).replace(file)
