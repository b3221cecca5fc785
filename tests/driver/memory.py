"""The guard against runs that cannot fit, and the peak that a run reports."""

import subprocess
import unittest

from program import EMPTY, ProgramTest


class Memory(ProgramTest):
    def test_a_limit_on_the_address_space_is_heeded(self) -> None:
        """Three million unknowns do not fit into 2 GB."""
        command = self.command(EMPTY, {"Mesh/Cells": "100, 100, 100"})
        run = subprocess.run(["bash", "-c", 'ulimit -v 2000000 && exec "$@"', "bash", *command],
                             capture_output=True, text=True, check=False)
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertIn("ulimit -v", run.stderr)

    def test_the_peak_leaves_out_that_of_the_parent(self) -> None:
        ballast = b"x" * (400 << 20)
        self.curlew(EMPTY, {"Mesh/Cells": "2, 2, 2"})
        self.assertTrue(10 < self.summary()["peak_memory_mb"]["max"] < len(ballast) >> 20)


if __name__ == "__main__":
    unittest.main()
