"""The iterations with which examples/deal_ii compares its own are those of the program."""

import re
import unittest

from program import CASES, ProgramTest


class References(ProgramTest):
    def test_the_example_quotes_the_program(self) -> None:
        example = (CASES.parent / "examples/deal_ii/deal_ii.cc").read_text()
        quoted = re.findall(r'(?s)\{"(\w+)",.*?\}\}\},\s*\{\{([\d, ]+)\}', example)
        self.assertEqual([name for name, _ in quoted], ["checkerboard", "channels"])
        for name, counts in quoted:
            case = self.output / "case.prm"
            case.write_text((CASES / f"{name}.prm").read_text().partition("subsection Solver")[0])
            for cycle, count in enumerate(counts.split(","), 1):
                self.curlew(case, {"Mesh/Cells": "12, 12, 12", "Materials/Pattern": "3, 3, 3",
                                   "Mesh/Local refinements": f"x + y + z < 0.7 ? {cycle} : 0",
                                   "Partition/Subdomains": "auto", "Solver/Objects": "physics",
                                   "Output/Fields": "none"})
                self.assertAlmostEqual(self.summary()["iterations"], int(count), delta=1)


if __name__ == "__main__":
    unittest.main()
