"""The true error of a default run beside the claimed one. `Table` prints the rows of
docs/models/accuracy.md."""

import functools
import math
import operator
import unittest
from dataclasses import dataclass, replace
from typing import Any

from known import DEVICES, Device

from program import EMPTY, Overrides, ProgramTest, read_table

COARSE, FINE = 5, 2.5  # the width of the cells in mm

# The relative error of the references, which take the plates and the air to be endless.
DOUBT = 5e-4


@dataclass
class Finding:
    error: float  # both relative to the true value
    claim: float


class AccuracyTest(ProgramTest):
    uses_defaults = True

    def solve(self, device: Device, width: float, more: Overrides | None = None,
              ranks: int = 1) -> str:
        materials = {f"Materials/{name}/Relative permeability": 1
                     for name in ("first", "second", "air")}
        keys = {**self.mesh("revolved", h=width, **device.sizes), "Mesh/Scale": 1e-3,
                "Output/Fields": "none", **materials, **device.keys, **(more or {})}
        if device.sectors > 1:
            keys["Boundary/Mirrors"] = "in, out"
        return self.curlew(EMPTY, keys, ranks=ranks)

    def entry(self) -> Any:
        summary = self.summary()
        return summary["magnetic"] if "magnetic" in summary else summary["harmonic"][0]

    def findings(self, device: Device) -> list[Finding]:
        found = []
        for result in device.results:
            value, claim = (functools.reduce(operator.getitem, result.path, tree)
                            for tree in (self.entry(), self.entry()["uncertainty"]))
            true = result.value
            *sideways, value = value if isinstance(value, list) else [value]
            found.append(Finding(math.hypot(value - true, *sideways) / abs(true),
                                 claim / abs(true)))
        return found

    def expect_honest(self, device: Device, largest_claim: float) -> None:
        for finding in self.findings(device):
            self.assertLessEqual(finding.error, 2 * finding.claim + DOUBT, device.name)
            self.assertLessEqual(finding.claim, largest_claim, device.name)


class Quick(AccuracyTest):
    def test_a_force_between_magnets_is_as_good_as_claimed(self) -> None:
        device = DEVICES["Opposed magnets"]
        log = self.solve(device, COARSE, ranks=3)
        self.expect_honest(device, 0.02)
        self.assertRegex(log, r"Force on first: .* \+- ")
        self.assertTrue(self.summary()["accuracy"]["met"])

    def test_a_skin_is_as_good_as_claimed_and_the_table_agrees(self) -> None:
        device = DEVICES["Steel ball at 1 kHz"]
        self.solve(device, COARSE, {"Frequencies": "1e3, 10"}, ranks=2)
        self.expect_honest(device, 0.02)
        rows = read_table(self.output / "frequencies.csv")
        for row, entry in zip(rows, self.summary()["harmonic"], strict=True):
            self.assert_near(row["power_second"], entry["power"]["second"], 1e-12)

    def test_a_force_that_vanishes_is_judged_by_those_that_cancel(self) -> None:
        device = DEVICES["Magnet under a coil"]
        self.solve(device, COARSE, {"Materials/second/Remanence": "0; 0; 0",
                                    "Output/Forces": "first"})
        self.assertTrue(self.summary()["accuracy"]["met"])
        self.assertLess(math.hypot(*self.entry()["forces"]["first"]),
                        0.01 * self.entry()["gross"]["forces"]["first"])

    def test_a_given_order_is_obeyed(self) -> None:
        log = self.solve(DEVICES["Brooks's coil"], COARSE, {"Order": 1})
        self.assertEqual(self.summary()["order"], 1)
        self.assertNotIn("uncertainty", self.entry())
        self.assertEqual(log.count("Converged"), 1)

    def test_accuracy_refines_the_mesh_or_says_that_it_is_missed(self) -> None:
        device = DEVICES["Brooks's coil"]
        keys = {"Order": 2, "Accuracy": 3e-3}
        log = self.solve(device, COARSE, keys, ranks=3)
        self.expect_honest(device, 3e-3)
        solves = self.summary()["accuracy"]["solves"]
        self.assertEqual({each["order"] for each in solves}, {2})
        self.assertGreater(solves[-1]["cells"], solves[0]["cells"])
        self.assertNotIn("is missed", log)

        self.solve(device, COARSE, keys | {"Adaptation/Max unknowns": solves[0]["dofs"]})
        self.assertFalse(self.summary()["accuracy"]["met"])
        self.assertRegex(self.summary()["warnings"][-1], "missed.*stopped by Max unknowns")

    def test_a_near_wall_counts_in_the_uncertainty(self) -> None:
        free = DEVICES["Brooks's coil"]
        boxed = replace(free, sizes=free.sizes | {"sectors": 1, "cube": 1, "reach": 20})
        log = self.solve(boxed, 4, {"Coils/first/Terminals": "", "Output/Forces": ""})
        for found in self.findings(boxed):
            self.assertGreater(found.error, 0.03)
            self.assertTrue(found.claim / 2 < found.error < 2 * found.claim, found)
        self.assertIn("with the effect of the far wall", log)

    def test_a_failure_at_a_higher_order_leaves_the_results_of_the_lower(self) -> None:
        """The cells of order 1 have no point in the slab where the formula has no value."""
        keys = {"Problem": "magnetostatic", "Mesh/Cells": "4, 4, 4", "Output/Fields": "none",
                "Materials/default/Current density": "0; 0; sqrt(abs(x - 0.125) - 0.001)"}
        log = self.curlew(EMPTY, keys, ranks=3)
        self.assertEqual((self.summary()["order"], self.summary()["converged"]), (1, True))
        self.assertIn("stopped by a failure at order 2", log)

    def test_cycles_end_with_an_uncertainty(self) -> None:
        device = DEVICES["Brooks's coil"]
        self.solve(device, COARSE, {"Adaptation/Cycles": 2})
        self.expect_honest(device, 0.3)
        self.assertEqual(self.entry()["energy"],
                         self.summary()["adaptation"][-1]["magnetic"]["energy"])


class Table(AccuracyTest):
    def test_the_error_is_within_twice_the_claim(self) -> None:
        ratios = []
        for device in DEVICES.values():
            cells: list[list[str]] = [[] for _ in device.results]
            for width in (COARSE, FINE):
                self.solve(device, width)
                for row, found in zip(cells, self.findings(device)):
                    row += [str(self.summary()["order"]), f"{100 * found.error:.2f}",
                            f"{100 * found.claim:.2f}"]
                    ratios.append(found.error / found.claim)
                with self.subTest(device=device.name, width=width):
                    self.expect_honest(device, 1)
            for result, row in zip(device.results, cells):
                print(f"| {device.name}, {result.name} | {' | '.join(row)} |", flush=True)
        print(f"The error reaches {max(ratios):.2f} times its claim, and is under a fifth of it "
              f"in {sum(ratio < 0.2 for ratio in ratios)} of {len(ratios)} values.")


if __name__ == "__main__":
    unittest.main()
