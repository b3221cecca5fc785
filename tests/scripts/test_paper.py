"""scripts/paper, on the smallest case of one table."""

import unittest

from scratch import CURLEW, ROOT, InScratchFolder


class Paper(InScratchFolder):
    def paper(self, program: str, status: int = 0) -> str:
        return self.call(ROOT / "scripts/paper", "checkerboard_table", "--max-unknowns=2000",
                         "--ranks=1", "--output=.", "--program", program, status=status)

    def test_failed_runs_are_tried_again_and_finished_ones_are_not(self) -> None:
        broken = self.program("broken", "exit 1")
        self.assertIn("3 of the runs failed", self.paper(broken, status=1))
        self.assertIn("| standard | failed | - |", self.text("report.md"))

        for run in (self.folder / "runs").iterdir():
            (run / "checkpoint.bin").touch()  # neither resumed nor in the way
        self.paper(CURLEW)
        report = self.text("report.md")
        self.assertRegex(report, r"\| perturbed \| [789]\*? \| - \|")
        self.assertIn("| perturbed, paper | 8 | 9 | 10 |", report)
        self.assertRegex(report, r"\| Curlew's default \| \d+ \|")
        self.assertTrue((self.folder / "checkerboard_table.png").exists())

        self.paper(broken)
        self.assertEqual(self.text("report.md"), report)

    def test_an_unknown_experiment_is_refused(self) -> None:
        self.assertIn("channels_table", self.call(ROOT / "scripts/paper", "chanels", status=2))


if __name__ == "__main__":
    unittest.main()
