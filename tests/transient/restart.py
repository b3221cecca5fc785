"""Checkpoints, signals and failed steps."""

import shutil
import signal
import subprocess
import time
import unittest
from xml.etree import ElementTree

from program import HERE, SMALL, Overrides, ProgramTest, read_table

HALF = {"Time/End": 2e-3}


class Restart(ProgramTest):
    def assert_complete(self, steps: int) -> None:
        """No row or frame is lost or doubled."""
        times = [row["time"] for row in self.history()]
        self.assertEqual([round(t / 5e-4) for t in times], list(range(1, steps + 1)))
        probe = read_table(self.output / "probe_centre.csv")
        self.assertEqual([row["time"] for row in probe], times)
        frames = list(ElementTree.parse(self.output / "fields.pvd").iter("DataSet"))
        self.assertEqual(float(frames[-1].attrib["timestep"]), times[-1])
        self.assertEqual([self.output / frame.attrib["file"] for frame in frames],
                         sorted((self.output / "fields").glob("*.vtu")))

    def interrupt(self, overrides: Overrides, number: signal.Signals) -> int:
        """Sends a signal to a long run once it has taken five steps. Returns its status."""
        history = self.output / "history.csv"
        history.unlink(missing_ok=True)
        command = self.command(SMALL, {**overrides, "Time/End": 100}, "--resume")
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.STDOUT) as run:
            while run.poll() is None and not (history.exists()
                                              and history.read_text().count("\n") > 5):
                time.sleep(0.01)
            run.send_signal(number)
        return run.returncode

    def test_other_ranks_and_subdomains_continue_alike(self) -> None:
        case = {"Order": 2, "Newton/Tolerance": 1e-7}
        self.curlew(SMALL, case)
        expected = self.history()[-1]["power_cube"]
        self.curlew(SMALL, {**case, **HALF}, "--overwrite", ranks=3)
        self.curlew(SMALL, {**case, "Partition/Subdomains": 3}, "--resume", ranks=2)
        self.assert_complete(8)
        self.assert_near(self.history()[-1]["power_cube"], expected, 1e-5)

    def test_resuming_a_finished_run_keeps_its_history_and_method(self) -> None:
        for method in "bddc", "direct":
            case = {"Time/End": 2e-3, "Solver/Method": method}
            self.curlew(SMALL, case, "--overwrite")
            self.assertIn("already reached", self.curlew(SMALL, case, "--resume"))
            self.assert_complete(4)
            self.assertEqual(self.summary()["solver"]["method"], method)

    def test_signals_stop_with_a_checkpoint(self) -> None:
        for number in signal.SIGUSR1, signal.SIGTERM:
            self.assertEqual(self.interrupt({}, number), 1)
            run = self.summary()["transient"]
            self.assertFalse(run["finished"])
        text = self.curlew(SMALL, {"Time/End": run["time"] + 1e-3}, "--resume")
        self.assertIn(f"after step {run['steps']} ", text)
        self.assert_complete(run["steps"] + 2)

    def test_a_killed_run_goes_on(self) -> None:
        often = {"Time/Checkpoint interval": 3, "Output/Field interval": 1}
        self.assertEqual(self.interrupt(often, signal.SIGKILL), -signal.SIGKILL)
        for table in "history.csv", "probe_centre.csv":
            with (self.output / table).open("a") as stream:
                stream.write("0.000")  # a row that was cut short
        steps = (self.output / "history.csv").read_text().count("\n") + 2
        self.assertIn("Resuming", self.curlew(SMALL, {"Time/End": steps * 5e-4}, "--resume"))
        self.assert_complete(steps)

    def test_wall_time_brings_checkpoints(self) -> None:
        self.interrupt({"Time/Checkpoint minutes": 1e-9}, signal.SIGKILL)
        steps = (self.output / "history.csv").read_text().count("\n") + 1
        self.assertIn("Resuming", self.curlew(SMALL, {"Time/End": steps * 5e-4}, "--resume"))
        self.assert_complete(steps)

    def test_a_stored_checkpoint_of_format_1_opens(self) -> None:
        self.curlew(SMALL, {})
        expected = self.history()[-1]["power_cube"]
        shutil.copy(HERE / "format_1.checkpoint", self.output / "checkpoint.bin")
        self.assertIn("after step 4 ", self.curlew(SMALL, {}, "--resume"))
        self.assert_near(self.history()[-1]["power_cube"], expected, 1e-3)

    def test_refusals_touch_nothing(self) -> None:
        file = self.output / "checkpoint.bin"
        good = (HERE / "format_1.checkpoint").read_bytes()

        def flipped(at: int) -> bytes:
            return good[:at] + bytes([good[at] ^ 2]) + good[at + 1:]

        trials: list[tuple[bytes, Overrides, str]] = [
            (good, {"Order": 2}, "Order = 1"),
            (good, {"Mesh/Distortion": 0.1}, "another mesh"),
            (good, {"Boundary/Applied flux density": "0; 0; x * t"}, "another kind"),
            (flipped(8), {}, "format 3"),
            (flipped(60), {}, "damaged"),
            (flipped(len(good) - 1), {}, "damaged"),
            (good[:-1], {}, "damaged"),
        ]
        for content, overrides, cause in trials:
            file.write_bytes(content)
            text = self.curlew(SMALL, overrides, "--resume", status=2)
            self.assertIn(cause, text)
            self.assertIn(str(file), text)
            self.assertEqual(file.read_bytes(), content)
        self.assertIn("--overwrite", self.curlew(SMALL, {}, status=2))
        self.assertEqual(list(self.output.iterdir()), [file])

    def test_a_failed_step_leaves_the_last_good_state(self) -> None:
        jump = {"Boundary/Applied flux density": "0; 0; t < 1.2e-3 ? t : 1",
                "Time/Min step": 1e-4, "Output/Fields": "none"}
        text = self.curlew(SMALL, {**jump, "Newton/Max iterations": 3}, status=3)
        self.assertIn("Newton/Max iterations", text)
        self.assertFalse(self.summary()["converged"])
        self.assertGreater(self.summary()["transient"]["rejected_steps"], 1)
        self.assertIn("Resuming", self.curlew(SMALL, jump, "--resume"))
        self.assertEqual(self.history()[-1]["time"], 4e-3)


if __name__ == "__main__":
    unittest.main()
