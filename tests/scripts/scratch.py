"""What the tests of the scripts share."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CURLEW = os.environ.get("CURLEW", str(ROOT / "build/curlew"))


class InScratchFolder(unittest.TestCase):
    """Each test runs commands in an empty folder, whose programs come first on the path."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="curlew test ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.environment = {**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"}

    def program(self, name: str, body: str) -> str:
        path = self.folder / name
        path.write_text(f"#!/usr/bin/env bash\n{body}\n")
        path.chmod(0o755)
        return str(path)

    def call(self, *command: object, status: int = 0) -> str:
        result = subprocess.run(list(map(str, command)), cwd=self.folder, env=self.environment,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                                timeout=300)
        self.assertEqual(result.returncode, status, result.stdout)
        return result.stdout

    def text(self, name: str) -> str:
        return (self.folder / name).read_text()
