"""What a run does to its output folder: to the user's files, to other runs, and to its own rows."""

import contextlib
import subprocess
import time
import unittest
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from program import EMPTY, Overrides, ProgramTest, read_table

BAR = Path(__file__).parents[1] / "eddy/bar.prm"
LINEAR = {"Mesh/Cells": "2, 2, 2", "Output/Probes": "inside: 0.3, 0.3, 0.3"}
IN_TIME: Overrides = {"Order": 1, "Time/End": 0.002, "Time/Step": 0.001, "Time/Adaptive": "false",
                      "Coils/bar/Voltage": "t"}
SWEEP: Overrides = {"Order": 1, "Problem": "harmonic", "Coils/bar/Voltage": 1e-3,
                    "Frequencies": "1 to 10 samples 2"}


class UsersFiles(ProgramTest):
    def save(self, name: str, text: str) -> Path:
        file = self.output / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(text)
        return file

    def contents(self) -> dict[Path, bytes]:
        return {file: file.read_bytes() for file in self.output.rglob("*") if file.is_file()}

    def test_no_result_of_any_run_replaces_a_file_of_the_users(self) -> None:
        """A rerun accepts all that the run wrote, and refuses another content under those names."""
        runs: list[tuple[Path, Overrides, str]] = [
            (EMPTY, {**LINEAR, "Adaptation/Cycles": 1}, "adaptation.csv"),
            (BAR, SWEEP, "frequency_0002.vtu"),
            (BAR, {**IN_TIME, "Output/Fields": "hdf5"}, "fields/step_000002.h5")]
        for case, overrides, name in runs:
            self.output /= "next"
            self.curlew(case, overrides)
            self.curlew(case, overrides, "--overwrite")
            self.assertEqual(list(self.output.glob("edited*")), [])
            self.save(name, "my measurements")
            before = self.contents()
            self.assertIn(name, self.curlew(case, overrides, "--overwrite", status=2))
            self.assertEqual(self.contents(), before)

    def test_files_that_the_run_does_not_need_stay_beside_its_results(self) -> None:
        for name in ("history.csv", "probe_other.csv", "parameters.prm", "summary.json.partial",
                     "run.partial/notes.txt"):
            self.save(name, "mine")
        before = self.contents()
        self.curlew(EMPTY, LINEAR)
        self.curlew(EMPTY, {**LINEAR, "Order": 2}, ranks=3)
        self.assertLessEqual(before.items(), self.contents().items())
        self.assertRegex((self.output / "parameters_as_used.prm").read_text(), "Order *= 2")

    def test_a_result_that_is_an_input_is_not_replaced(self) -> None:
        self.curlew(BAR, IN_TIME)
        record = self.output / "parameters.prm"
        before = record.read_text()
        self.curlew(record, {"Time/End": 0.003}, "--resume")
        self.assertEqual(record.read_text(), before)
        self.assertEqual(len(self.history()), 3)
        text = self.curlew(BAR, {**IN_TIME, "Coils/bar/Waveform": self.output / "history.csv"},
                           "--overwrite", ranks=3, status=2)
        self.assertEqual(text.count("history.csv is an input"), 1)

    def test_an_edited_result_is_kept_as_a_copy(self) -> None:
        self.curlew(EMPTY, LINEAR)
        edited = set()
        for name in "parameters.prm", "log.txt", "probe_inside.csv":
            edited.add(self.save(name, (self.output / name).read_text() + "# mine\n").read_text())
        self.curlew(EMPTY, LINEAR)
        self.assertEqual({file.read_text() for file in self.output.glob("edited_*")}, edited)
        self.assertNotIn("mine", (self.output / "log.txt").read_text())


class StoppedRuns(ProgramTest):
    @contextlib.contextmanager
    def killed_after(self, case: Path, overrides: Overrides, table: str) -> Iterator[None]:
        """Enters once a long run has two rows in the table, and kills the run on leaving."""
        file = self.output / table
        with subprocess.Popen(self.command(case, overrides), stdout=subprocess.DEVNULL) as run:
            try:
                while run.poll() is None and not (file.exists() and len(read_table(file)) >= 2):
                    time.sleep(0.01)
                yield
                self.assertIsNone(run.poll())
            finally:
                run.kill()

    def test_a_sweep_keeps_others_out_and_its_rows_when_it_is_killed(self) -> None:
        endless: Overrides = {**SWEEP, "Frequencies": "1 to 10 samples 5000",
                              "Mesh/Cells": "16, 8, 8", "Output/Fields": "none"}
        with self.killed_after(BAR, endless, "probe_inside.csv"):
            self.assertEqual(self.curlew(EMPTY, LINEAR, ranks=3, status=2).count("another run"), 1)
        first = read_table(self.output / "frequencies.csv")[0]
        self.curlew(BAR, {**endless, "Frequencies": 1})
        self.assert_near(first["power_bar"], self.summary()["harmonic"][0]["power"]["bar"], 1e-5)

    def test_an_adaptive_rerun_keeps_its_cycles_beside_the_earlier_results(self) -> None:
        self.curlew(EMPTY, LINEAR)
        earlier = self.summary()
        with self.killed_after(EMPTY, {**LINEAR, "Adaptation/Cycles": 30},
                               "run.partial/adaptation.csv"):
            pass
        rows = read_table(self.output / "run.partial/adaptation.csv")
        self.assertEqual([row["cycle"] for row in rows], list(range(len(rows))))
        self.assertEqual(rows[0]["dofs"], 54)
        self.assertEqual(self.summary(), earlier)

    def test_runs_start_and_end_side_by_side(self) -> None:
        with ThreadPoolExecutor(8) as pool:  # A shared scratch folder fails one start in a hundred.
            logs = list(pool.map(lambda _: self.curlew(EMPTY, {}, "--version"), range(600)))
        self.assertEqual(len(set(logs)), 1)

    def test_the_summary_has_the_warnings_of_the_log(self) -> None:
        runs: list[tuple[Path, Overrides]] = [
            (EMPTY, {**LINEAR, "Problem": "linear"}), (BAR, SWEEP), (BAR, IN_TIME)]
        for case, overrides in runs:
            idle: Overrides = {"Adaptation/Cycles" if overrides is IN_TIME else "Time/End": 2}
            log = self.curlew(case, {**overrides, **idle})
            warnings = self.summary()["warnings"]
            self.assertEqual(len(warnings), log.count("warning: "))
            self.assertTrue(any(next(iter(idle)) in text for text in warnings))


if __name__ == "__main__":
    unittest.main()
