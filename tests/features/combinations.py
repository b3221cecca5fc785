"""Features in combination give the results of a plain section, or are refused by name."""

import unittest

from device import END, SHAPES, case, drawing
from program import EMPTY, ProgramTest

# These change the device, and so belong to its reference too. The others only describe it anew.
PHYSICAL = {"bulk", "tape", "foil", "heat", "magnets", "rotation", "thick shell", "thin skin"}


class DeviceTest(ProgramTest):
    uses_defaults = True

    def keys(self, shape, problem, features):
        mesh = self.mesh_text(drawing(SHAPES[shape], features), order=2)
        return case(SHAPES[shape], problem, features, self.output / "supply.cir") | {
            "Mesh/File": mesh}

    def results(self, keys, features):
        """The coil's current or linkage, the losses, and the rise of the shell's temperature."""
        ranks = 3 if "ranks" in features else 1
        if "resume" in features:
            self.curlew(EMPTY, keys | {"Time/End": END / 2}, "--overwrite")
        self.curlew(EMPTY, keys, "--resume" if "resume" in features else "--overwrite", ranks=ranks)
        summary = self.summary()
        if "magnetic" in summary:
            return {"linkage": sum(map(abs, summary["magnetic"]["flux_linkages"]))}
        if "harmonic" in summary:
            entry = summary["harmonic"][0]
            current, losses = complex(*entry["currents"][0]), entry["power"]
        else:
            current, losses = self.history()[-1]["current_go"], summary["transient"]["energy"]
        found = {"current": current, "shell": losses["shell"],
                 "core": losses["core"] + losses["heart"]}
        if "heat" in features:
            found["rise"] = summary["heat"]["mean_temperature"]["shell"] - 300
        return found

    def check(self, shape, problem, names):
        features = set(names.split(", "))
        plain = "axisymmetric" if SHAPES[shape].is_round else "planar"
        reference = {"Order": 3, "Formulation": "h-phi" if features & {"bulk", "tape"} else "a"}
        with self.subTest(shape=shape, problem=problem, features=names):
            expected = self.results(self.keys(plain, problem, features & PHYSICAL) | reference,
                                    features & PHYSICAL)
            found = self.results(self.keys(shape, problem, features), features)
            for name, value in expected.items():
                self.assertLess(abs(found[name] / value - 1), 0.025, name)


class Quick(DeviceTest):
    def test_layers_leave_the_curved_pyramids_of_a_wedge_whole(self):
        self.check("round wedge", "harmonic", "layers")

    def test_a_sector_turns_in_a_warm_sheet_and_resumes(self):
        self.check("planar sector", "transient",
                   "rotation, sheet, heat, magnets, circuit, open, constants, resume")

    def test_a_surface_impedance_lies_between_mirrors(self):
        self.check("planar quarter", "harmonic",
                   "h-phi, thin skin, impedance, sheet, heat, circuit, open")

    def test_a_foil_drives_superconductors_between_mirrors(self):
        self.check("planar quarter", "transient",
                   "bulk, tape, foil, sheet, heat, circuit, open, resume")


class Thorough(DeviceTest):
    def test_every_shape_takes_many_features_at_once(self):
        common = "heat, circuit, open, constants, ranks"
        for shape, problem, names in (
                ("planar", "magnetostatic", "magnets, rotation, adaptation"),
                ("planar quarter", "harmonic", "h-phi, adaptation"),
                ("planar sector", "magnetostatic", "h-phi, sheet, contact, magnets, uncertainty"),
                ("long eighth", "transient", "h-phi, sheet, contact, layers, magnets, resume"),
                ("long eighth", "harmonic", "a, thin skin, impedance, sheet, uncertainty"),
                ("long sector", "harmonic", "rotation, sheet"),
                ("axisymmetric", "harmonic", "h-phi, sheet, contact, layers, uncertainty"),
                ("axisymmetric half", "transient", "rotation, sheet, layers, magnets, resume"),
                ("round wedge", "transient", "a, sheet, contact, layers, magnets, resume"),
                ("round sector", "transient", "rotation, sheet, magnets"),
                ("planar sector", "transient", "tape, sheet, contact, magnets"),
                ("axisymmetric half", "transient", "bulk, foil, sheet, magnets, resume"),
                ("long eighth", "transient", "bulk, foil, sheet, layers"),
                ("long sector", "transient", "bulk, tape, sheet, contact"),
                ("round sector", "harmonic", "foil, sheet"),
                ("long eighth", "magnetostatic", "thick shell, magnets, adaptation")):
            self.check(shape, problem, f"{names}, {common}")

    def test_the_other_pairs_are_refused_by_name(self):
        for shape, names, key in (
                ("planar", "magnets", "Magnets/"),
                ("planar", "bulk", "Critical current density"),
                ("planar", "rotation, h-phi", "Angular velocity"),
                ("planar", "rotation, contact", "Contacts/joint"),
                ("planar", "rotation, thin skin, impedance", "Angular velocity"),
                ("planar quarter", "rotation", "Angular velocity"),
                ("planar", "contact, thin skin, impedance", "Contacts/joint"),
                ("planar", "adaptation, sheet", "Adaptation/Cycles"),
                ("planar", "adaptation, contact", "Adaptation/Cycles"),
                ("planar", "adaptation, thin skin, impedance", "Adaptation/Cycles"),
                ("planar", "adaptation, layers", "Mesh/Layers"),
                ("planar sector", "adaptation", "Adaptation/Cycles")):
            with self.subTest(shape=shape, features=names):
                keys = self.keys(shape, "harmonic", set(names.split(", ")))
                log = self.curlew(EMPTY, keys, "--check", status=2)
                self.assertIn(key, log.partition("error:")[2])


if __name__ == "__main__":
    unittest.main()
