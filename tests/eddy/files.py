"""What runs in the vector potential read and write: waveforms, checkpoints and sweeps."""

import unittest
import xml.etree.ElementTree as xml
from pathlib import Path

from program import Overrides, ProgramTest, read_table

BAR = Path(__file__).with_name("bar.prm")
SLAB = BAR.parents[1] / "transient/slab.prm"
SWEEP = {"Problem": "harmonic", "Coils/bar/Voltage": 1e-3, "Frequencies": "1 to 100 samples 3"}


class Files(ProgramTest):
    def test_a_table_drives_both_formulations_as_its_formula_does(self) -> None:
        table = self.output / "pulse.csv"
        table.write_text("time (ms);value (%)\n500;0\n510;0,1\n520;0\n")
        pulse = "max(0, 1 - abs(t - 0.51) / 0.01)"
        field = "Boundary/Applied flux density"
        runs: list[tuple[Path, str, Overrides, Overrides]] = [
            (BAR, "plate", {}, {"Coils/bar/Voltage": 1, "Coils/bar/Waveform": table}),
            (SLAB, "default", {field: f"0; 0; 0.3 * {pulse}"},
             {field: "0; 0; 300", "Boundary/Waveform": table})]
        for case, material, by_formula, by_table in runs:
            losses = []
            for drive in by_formula, by_table:
                self.curlew(case, {**drive, "Time/End": 0.53, "Order": 1}, "--overwrite")
                losses.append(self.summary()["transient"]["energy"][material])
            self.assertGreater(losses[0], 0)
            self.assert_near(losses[1], losses[0], 0.01)

    def test_a_run_goes_on_with_other_ranks_as_if_it_had_not_stopped(self) -> None:
        fixed = {"Time/Adaptive": "false", "Time/Step": 1e-3, "Coils/bar/Voltage": "t",
                 "Output/Forces": "plate"}
        self.curlew(BAR, {**fixed, "Time/End": 0.01})
        whole, probed = self.history(), read_table(self.output / "probe_inside.csv")
        self.curlew(BAR, {**fixed, "Time/End": 0.004}, "--overwrite", ranks=3)
        self.curlew(BAR, {**fixed, "Time/End": 0.01}, "--resume", ranks=2)
        self.assertEqual(len(self.history()), 10)
        for column in "current_bar", "power_plate", "force_x_plate":
            for row, expected in zip(self.history(), whole):
                self.assert_near(row[column], expected[column], 1e-4)
        self.assert_near(read_table(self.output / "probe_inside.csv")[-1]["J_z"],
                         probed[-1]["J_z"], 1e-4)

    def test_a_sweep_lists_its_fields_and_rows_by_frequency(self) -> None:
        self.curlew(BAR, SWEEP, ranks=3)
        frames = list(xml.parse(self.output / "fields.pvd").iter("DataSet"))
        self.assertEqual([float(frame.attrib["timestep"]) for frame in frames], [1, 10, 100])
        text = (self.output / frames[-1].attrib["file"]).read_bytes()
        for name in b"B_re", b"J_im", b"H_abs", b"loss_density":
            self.assertIn(b'Name="%s"' % name, text)
        for row in read_table(self.output / "probe_inside.csv"):
            self.assertEqual(next(iter(row)), "frequency")
            self.assert_near(row["J_abs"], abs(complex(row["J_z_re"], row["J_z_im"])), 1e-6)
            self.assert_near(row["loss_density"], row["J_abs"]**2 / 2e7, 1e-12)
        rows = read_table(self.output / "frequencies.csv")
        self.assertEqual([row["power_plate"] for row in rows],
                         [entry["power"]["plate"] for entry in self.summary()["harmonic"]])

    def test_a_sweep_that_fails_says_where_and_claims_no_result(self) -> None:
        hopeless = {**SWEEP, "Mesh/Cells": "16, 2, 2", "Partition/Subdomains": "4, 2, 2",
                    "Solver/Max iterations": 1}
        self.assertIn("At 1 Hz", self.curlew(BAR, hopeless, status=3))
        self.assertFalse(self.summary()["converged"])
        self.assertEqual(self.summary()["harmonic"], [])


if __name__ == "__main__":
    unittest.main()
