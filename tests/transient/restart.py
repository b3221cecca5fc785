"""Checkpoints, signals and failed steps."""

import re
import shutil
import signal
import struct
import subprocess
import time
import unittest
import zlib
from xml.etree import ElementTree

from program import CASES, EMPTY, Overrides, ProgramTest, read_table
from samples import HERE, SMALL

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

    def interrupt(self, overrides: Overrides, number: signal.Signals, repeat: bool = False) -> int:
        """Sends a signal to a long run once it has taken five steps. Returns its status."""
        history = self.output / "history.csv"
        history.unlink(missing_ok=True)
        command = self.command(SMALL, {**overrides, "Time/End": 100}, "--resume")
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.STDOUT) as run:
            while run.poll() is None and not (history.exists()
                                              and history.read_text().count("\n") > 5):
                time.sleep(0.01)
            run.send_signal(number)
            while repeat and run.poll() is None:
                time.sleep(1e-3)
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

    def test_laminations_keep_their_currents_and_their_cycle(self) -> None:
        steel = {"Relative permeability": 4000, "Conductivity": 2e6, "Normal": "1; 0; 0",
                 "Lamination thickness": 0.35e-3, "Steinmetz": "150, 1.3, 1.8"}
        case = {f"Materials/default/{key}": value for key, value in steel.items()} | {
            "Problem": "transient", "Mesh/Size": "0.01, 0.01, 0.01", "Mesh/Cells": "2, 2, 2",
            "Boundary/Applied flux density": "0; 0; 1e-4*sin(2000*pi*t)", "Output/Fields": "none",
            "Boundary/Unnamed": "flux normal", "Time/Period": 1e-3, "Time/Step": 5e-5,
            "Time/Adaptive": "false", "Time/End": 1.5e-3}
        self.curlew(EMPTY, case)
        whole = self.summary()["transient"]
        self.curlew(EMPTY, case | {"Time/End": 3e-4}, "--overwrite")
        self.curlew(EMPTY, case, "--resume", ranks=3)
        resumed = self.summary()["transient"]
        self.assert_near(resumed["energy"]["default"], whole["energy"]["default"], 1e-5)
        self.assert_near(resumed["loss_per_cycle"]["core"]["default"],
                         whole["loss_per_cycle"]["core"]["default"], 1e-5)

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

    def test_further_signals_do_not_lose_the_checkpoint(self) -> None:
        """METIS, which cuts these subdomains, meddles with the handler of SIGTERM."""
        self.interrupt({"Partition/Subdomains": 3}, signal.SIGTERM, repeat=True)
        steps = len(self.history())
        text = self.curlew(SMALL, {"Time/End": (steps + 1) * 5e-4}, "--resume")
        self.assertIn(f"after step {steps} ", text)

    def test_other_physics_are_named_or_refused(self) -> None:
        self.curlew(SMALL, HALF)
        key = "Materials/cube/Critical current density"
        before = {file: file.read_bytes() for file in self.output.iterdir() if file.is_file()}
        self.assertIn(key, self.curlew(SMALL, {**HALF, key: 2e8}, "--resume", status=2))
        self.assertEqual({file: file.read_bytes() for file in before}, before)
        self.assertNotIn("other physics", self.curlew(
            SMALL, {"Time/End": 3e-3, "Solver/Method": "direct"}, "--resume"))
        self.assertRegex(self.curlew(SMALL, {key: 2e8}, "--resume"), f"warning: .*{key}")
        self.assert_complete(8)

    def test_a_mesh_whose_groups_have_changed_is_other_physics(self) -> None:
        case = {"Time/End": 1e-6, "Time/Step": 1e-6, "Output/Fields": "none"}
        self.curlew(CASES / "wire.prm", case)
        mesh = self.output / "swapped.msh"
        names = {'"wire"': '"air"', '"air"': '"wire"'}
        mesh.write_text(re.sub("|".join(names), lambda name: names[name[0]],
                               (CASES.parent / "meshes/wire.msh").read_text()))
        text = self.curlew(CASES / "wire.prm", {**case, "Mesh/File": mesh}, "--resume", ranks=2,
                           status=2)
        self.assertIn("another material", text)

    def test_adaptive_steps_from_an_initial_field_go_on_as_if_never_stopped(self) -> None:
        """A Jc that turns negative as the field falls stops the run. Order 2 would start afresh
        after the change of that key."""
        key = "Materials/cube/Critical current density"
        case = {"Boundary/Applied flux density": "0; 0; 0.3 * cos(100 * pi * t)",
                key: "B < 10 ? 1e8 : -1", "Time/Adaptive": "true", "Time/Initial field": "applied",
                "Time/Step": 1e-4, "Time/Tolerance": 1e-2, "Newton/Tolerance": 1e-8,
                "Time/Order": 1, "Output/Fields": "none"}
        self.curlew(SMALL, case)
        expected = self.history()
        self.curlew(SMALL, {**case, key: "B == 0 || B > 0.25 ? 1e8 : -1"}, "--overwrite", status=2)
        self.assertGreater(len(self.history()), 3)
        self.assertIn("Resuming", self.curlew(SMALL, case, "--resume", ranks=3))
        for row, whole in zip(self.history(), expected, strict=True):
            self.assert_near(row["time"], whole["time"], 1e-4)
        self.assert_near(self.history()[-1]["power_cube"], expected[-1]["power_cube"], 1e-4)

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
        self.curlew(SMALL, {"Time/Order": 1})
        expected = self.history()[-1]["power_cube"]
        shutil.copy(HERE / "format_1.checkpoint", self.output / "checkpoint.bin")
        self.assertIn("after step 4 ", self.curlew(SMALL, {}, "--resume"))
        self.assert_near(self.history()[-1]["power_cube"], expected, 1e-3)

    def test_a_checkpoint_of_format_1_still_gives_the_loop(self) -> None:
        cycle = {"Time/End": 0.025, "Time/Period": 0.02, "Output/Fields": "none"}
        self.curlew(SMALL, {**cycle, "Time/Order": 1})
        expected = self.summary()["transient"]["loss_per_cycle"]["magnetisation"]
        shutil.copy(HERE / "format_1.checkpoint", self.output / "checkpoint.bin")
        self.curlew(SMALL, cycle, "--resume")
        self.assert_near(self.summary()["transient"]["loss_per_cycle"]["magnetisation"], expected,
                         1e-3)

    def test_a_checkpoint_in_another_basis_is_refused(self) -> None:
        self.curlew(SMALL, HALF)
        file = self.output / "checkpoint.bin"
        content = bytearray(file.read_bytes())
        content[content.index(b"basis\xfb") + 6] ^= 0x80  # the sign of a double in CBOR
        length, = struct.unpack_from("<Q", content, 16)
        struct.pack_into("<Q", content, 24, zlib.crc32(content[40:40 + length]))
        file.write_bytes(content)
        self.assertIn("other basis functions", self.curlew(SMALL, {}, "--resume", status=2))

    def test_refusals_touch_nothing(self) -> None:
        file = self.output / "checkpoint.bin"
        good = (HERE / "format_1.checkpoint").read_bytes()

        def flipped(at: int) -> bytes:
            return good[:at] + bytes([good[at] ^ 2]) + good[at + 1:]

        trials: list[tuple[bytes, Overrides, str]] = [
            (good, {"Order": 2}, "Order = 1"),
            (good, {"Mesh/Distortion": 0.1}, "another mesh"),
            (good, {"Boundary/Applied flux density": "0; 0; x * t"}, "another kind"),
            (flipped(9), {}, "format 513"),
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
